#include "dualym/hamiltonian/space/hidden_loops.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <queue>
#include <random>
#include <utility>

#include "dualym/hamiltonian/space/homology.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {
namespace {

/// The plaquettes of one class differ by up to this factor.
constexpr double kWidthOfAClass = 1.15;

/// A word for each link. Those of a loop's links cancel if it crosses every seam evenly, and otherwise all but never.
std::vector<std::uint64_t> marks_of(const std::vector<std::vector<int>>& seams, const Lattice& lattice) {
  std::mt19937_64 words;  // NOLINT(cert-msc32-c, cert-msc51-cpp): it serves as a hash
  std::vector<std::uint64_t> marks(lattice.links.size());
  for (const std::vector<int>& seam : seams) {
    const std::uint64_t word = words();
    for (const int link : seam) marks[link] ^= word;
  }
  return marks;
}

/// Horton's search: such a loop is two shortest paths from one of its sites, and a link between their ends.
class LoopSearch {
 public:
  LoopSearch(const Lattice& lattice, const std::vector<std::uint64_t>& holes, double heaviest)
      : lattice_(lattice), holes_(holes), gaps_(marks_of(seams_of(lattice, heaviest), lattice)) {}

  /// The K of the lightest loop that is no sum of the plaquettes up to `heaviest`, or else this bound.
  double lightest(double bound) {
    std::vector<bool> is_tried(lattice_.sites());
    for (int link = 0; link < lattice_.link_count(); ++link) {
      const int site = lattice_.links[link].from;
      if (gaps_[link] == 0 || is_tried[site]) continue;
      is_tried[site] = true;
      bound = lightest_through(site, bound);
    }
    return bound;
  }

 private:
  struct Way {
    double electric;
    int end;
    std::uint64_t gaps;
    std::uint64_t holes;

    bool operator>(const Way& other) const { return electric > other.electric; }
  };

  [[nodiscard]] Way longer(const Way& way, int link) const {
    return {way.electric + casimir(1) * lattice_.links[link].factor, lattice_.links[link].other_end(way.end),
            way.gaps ^ gaps_[link], way.holes ^ holes_[link]};
  }

  // This is Dijkstra's algorithm. H keeps the parity of the flux round a hole, so such loops come in pairs.
  [[nodiscard]] double lightest_through(int site, double bound) const {
    std::map<int, Way> shortest;
    std::priority_queue<Way, std::vector<Way>, std::greater<>> open;
    for (open.push({0, site, 0, 0}); !open.empty();) {
      const Way way = open.top();
      open.pop();
      const auto [known, is_first] = shortest.emplace(way.end, way);
      if (const Way& other = known->second; other.gaps != way.gaps)
        bound = std::min(bound, (other.holes == way.holes ? 1 : 2) * (other.electric + way.electric));
      if (!is_first || 2 * way.electric > bound) continue;
      for (const int link : lattice_.legs[way.end]) {
        if (link != kNoLink) open.push(longer(way, link));
      }
    }
    return bound;
  }

  const Lattice& lattice_;
  const std::vector<std::uint64_t>& holes_;
  std::vector<std::uint64_t> gaps_;  ///< the marks of the holes and of the plaquettes that are too heavy
};

double heaviest_up_to(const Lattice& lattice, double bound) {
  double heaviest = 0;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    if (plaquette.loop <= bound) heaviest = std::max(heaviest, plaquette.loop);
  }
  return heaviest;
}

}  // namespace

std::vector<HiddenLoop> hidden_loops(const Lattice& lattice) {
  const std::vector<std::uint64_t> holes = marks_of(seams_of(lattice), lattice);
  std::vector<HiddenLoop> found;
  for (double plaquette = heaviest_up_to(lattice, kInfinity); plaquette > 0;) {
    const double lighter = plaquette / kWidthOfAClass;
    const double loop = LoopSearch(lattice, holes, lighter).lightest(lighter);
    if (loop < lighter) found.push_back({loop, plaquette});
    plaquette = heaviest_up_to(lattice, lighter);
  }
  return found;
}

}  // namespace dualym::hamiltonian
