#include "dualym/hamiltonian/uncut/smeared_slices.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {
namespace {

/// A link's staples together weigh half as much as the link. Much more would turn the shortest waves over. If B is
/// negative, a plaquette's trace tends to -2.
float weight_of_a_staple(const PathWeight& weight) {
  const auto& faces = weight.lattice.plaquettes_of_links;
  const auto most = static_cast<float>(std::ranges::max(faces, {}, &std::vector<int>::size).size());
  return std::copysign(0.5F / std::max(2.0F, most), weight.tables().magnetic);
}

}  // namespace

SmearedSlices::SmearedSlices(const PathKernels& kernels, const PathWeight& weight, std::vector<std::int64_t> chosen)
    : kernels_(kernels),
      weight_(weight),
      chosen_(std::move(chosen)),
      weight_of_a_staple_(weight_of_a_staple(weight)),
      now_(weight.lattice.link_count(), 0, std::ssize(chosen_)),
      next_(now_) {}

// A step damps a wave of frequency w by about exp(-2/3 (w / that of a plaquette)^2).
int SmearedSlices::steps_for_a_glueball(const Model& model, const Setting& setting) {
  constexpr double kMostSteps = 16;
  const double size = frequency_of_a_plaquette(model.lattice(), setting) / guessed_glueball(model, setting);
  return static_cast<int>(std::min(kMostSteps, std::ceil(1.5 * size * size)));
}

void SmearedSlices::smear(int steps) {
  for (int step = 0; step < steps; ++step) {
    kernels_.smear(weight_.tables(), now_.field(), weight_of_a_staple_, next_.field().links);
    std::swap(now_, next_);
  }
}

}  // namespace dualym::hamiltonian
