#include "dualym/hamiltonian/space/momenta.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <set>
#include <span>

namespace dualym::hamiltonian {
namespace {

/// The phase of a wave, in turns over the number of cells.
int phase_at(const Shape& periods, const Momentum& momentum, const Place& shift) {
  const std::int64_t cells = periods.cells();
  std::int64_t phase = 0;
  for (int mu = 0; mu < 3; ++mu) phase += cells / periods.extents[mu] * momentum[mu] * shift[mu];
  return static_cast<int>((phase % cells + cells) % cells);
}

/// The wave that has along each axis the phase which the first has along that axis's image.
Momentum turned(const Shape& periods, const Momentum& momentum, const Rotation& rotation) {
  Momentum image{};
  for (int mu = 0; mu < 3; ++mu) {
    if (periods.extents[mu] > 1)
      image[mu] = phase_at(periods, momentum, rotation[mu]) / (periods.cells() / periods.extents[mu]);
  }
  return image;
}

bool lies_in_the_lower_halves(const Shape& periods, const Momentum& momentum) {
  return 2 * momentum[0] <= periods.extents[0] && 2 * momentum[1] <= periods.extents[1] &&
         2 * momentum[2] <= periods.extents[2];
}

}  // namespace

Shape periods_of(const Lattice& lattice, const Sector& sector) {
  if (!lattice.tiling || !sector.charges.empty()) return kNoPeriods;
  Shape periods = lattice.tiling->box;
  for (int mu = 0; mu < periods.dimensions; ++mu) periods.extents[mu] = periods.periodic[mu] ? periods.extents[mu] : 1;
  return periods;
}

Shape periods_of(const Model& model) { return periods_of(model.lattice(), model.sector()); }

Place wrapped(const Shape& periods, Place x) {
  for (int mu = 0; mu < 3; ++mu) x[mu] = (x[mu] % periods.extents[mu] + periods.extents[mu]) % periods.extents[mu];
  return x;
}

bool is_real(const Shape& periods, const Momentum& momentum) { return wrapped(periods, -1 * momentum) == momentum; }

std::complex<double> wave_at(const Shape& periods, const Momentum& momentum, const Place& shift) {
  const int phase = phase_at(periods, momentum, shift);
  if (2 * phase % periods.cells() == 0) return phase == 0 ? 1 : -1;
  const long double angle = 2 * std::numbers::pi_v<long double> * phase / periods.cells();
  return {static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))};
}

std::vector<MomentumStar> stars_of(const Lattice& lattice, const Sector& sector) {
  const Shape periods = periods_of(lattice, sector);
  if (periods.cells() == 1) return {{Momentum{}}};
  const std::vector<Rotation> rotations = rotations_of(lattice, sector);
  std::set<std::set<Momentum>> stars;
  for (int number = 0; number < periods.cells(); ++number) {
    std::set<Momentum> star;
    for (const Rotation& rotation : rotations) {
      const Momentum image = turned(periods, periods.place(number), rotation);
      star.insert({image, wrapped(periods, -1 * image)});
    }
    stars.insert(star);
  }
  std::vector<MomentumStar> listed;
  listed.reserve(stars.size());
  for (const std::set<Momentum>& star : stars) listed.emplace_back(star.begin(), star.end());
  return listed;
}

std::vector<Momentum> without_opposites(const Shape& periods, MomentumStar star) {
  std::erase_if(star, [&](const Momentum& momentum) { return wrapped(periods, -1 * momentum) < momentum; });
  return star;
}

std::vector<Momentum> listed_momenta(const Model& model) {
  const Shape periods = periods_of(model);
  std::vector<Momentum> listed;
  for (int number = 0; number < periods.cells(); ++number) {
    const Momentum momentum = periods.place(number);
    const bool is_first_of_its_like = model.geometry == Geometry::kSquare ? lies_in_the_lower_halves(periods, momentum)
                                                                          : momentum <= wrapped(periods, -1 * momentum);
    if (is_first_of_its_like) listed.push_back(momentum);
  }
  std::ranges::sort(listed);
  return listed;
}

std::string label_of(const Momentum& momentum, int dimensions) {
  return fmt::format("{}", fmt::join(std::span(momentum).first(dimensions), "_"));
}

}  // namespace dualym::hamiltonian
