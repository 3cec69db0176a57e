// Prints, for each j, the seconds that one vertex amplitude takes with no amplitude cached: first with its 6j symbols
// already known, then with nothing known. All 48 labels equal j.

#include <cstdio>

#include "dualym/engine/support/clock.hpp"
#include "dualym/euclidean/foam/vertex_amplitude.hpp"

int main() {
  using namespace dualym;
  using namespace dualym::euclidean;
  for (const int two_j : {2, 4, 6, 8, 12}) {
    Vertex vertex;
    for (int face = 0; face < kFaces; ++face) vertex.spins.set_spin(face, two_j);
    vertex.links.fill(Intertwiner::of(two_j, two_j, two_j));
    const auto seconds_each = [&](bool fresh) {
      VertexAmplitudes amplitudes;
      double seconds = 0;
      int count = 0;
      for (amplitudes.uncached(vertex); seconds < 0.2 && count < (fresh ? 20 : 100000); ++count) {
        if (fresh) amplitudes = VertexAmplitudes();
        const double start = wall_seconds();
        const volatile double value = amplitudes.uncached(vertex);
        static_cast<void>(value);
        seconds += wall_seconds() - start;
      }
      return seconds / count;
    };
    std::printf("%g %g %g\n", two_j / 2.0, seconds_each(false), seconds_each(true));
  }
}
