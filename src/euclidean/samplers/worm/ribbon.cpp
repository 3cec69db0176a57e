#include "dualym/euclidean/samplers/worm/ribbon.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "dualym/euclidean/foam/intertwiners.hpp"

namespace dualym::euclidean {

Ribbon::Ribbon(const Torus& torus, int along) : along_(along), length_(torus.extents[along]) {
  for (int mu = 0; mu < along; ++mu) stride_ *= torus.extents[mu];
  plaquettes_.steps.resize(length_);
  plaquettes_.corners.resize(std::size_t{2} * length_);
}

void Ribbon::lay(const SpinFoam& foam, int lower, int mu, const std::array<bool, 2>& sourced) {
  plaquettes_.plane = static_cast<int>(
      std::ranges::find(kPlanes, std::array{std::min(mu, along_), std::max(mu, along_)}) - kPlanes.begin());
  rung_ = foam.forward(lower, mu);
  sourced_ = sourced;
  const int across = foam.step(lower, rung_);
  for (int t = 0; t < length_; ++t, lower += stride_) {
    plaquettes_.corners[2 * t] = lower;
    plaquettes_.corners[2 * t + 1] = lower + across;
    plaquettes_.steps[t] = {lower, foam.spins(lower).spin(face(t)), 0};
  }
}

void Ribbon::set(SpinFoam& foam, bool after) const {
  for (int t = 0; t < length_; ++t) {
    const NewPlaquettes::Step& step = plaquettes_.steps[t];
    for (const int line : {0, 1}) {
      foam.set_source(site(line, t), sourced_[line] != after ? colours_along(along_) : 0);
      for (const int end : {t, t + 1 == length_ ? 0 : t + 1})
        foam.spins(site(line, end)).set_spin(face(t), after ? step.after : step.before);
    }
  }
}

// A link is private if no plaquette outside the ribbon is on it.
bool Ribbon::is_private(const SpinFoam& foam, int line, int t) const {
  const std::uint32_t others = kLegBits[forward_colour(along_, t)] & ~(1U << VertexSpins::occupancy_bit(face(t)));
  return (foam.spins(site(line, t)).occupancy() & others) == 0;
}

bool Ribbon::rung_is_private(const SpinFoam& foam, int t) const {
  const std::uint32_t own = 1U << VertexSpins::occupancy_bit(face(0)) | 1U << VertexSpins::occupancy_bit(face(1));
  return (foam.spins(site(0, t)).occupancy() & kLegBits[rung_] & ~own) == 0;
}

/// Whether every plaquette is joined to this line through private links.
bool Ribbon::unzips(const SpinFoam& foam, int line) const {
  int start = 0;
  while (start < length_ && rung_is_private(foam, start)) ++start;
  bool joined = false;
  for (int k = 0; k < length_; ++k) {
    const int t = (start + k) % length_;
    if (k > 0 && !rung_is_private(foam, t) && !std::exchange(joined, false)) return false;
    joined = joined || is_private(foam, line, t);
  }
  return joined;
}

// Take the foam in which the ribbon has spin 1/2. Integrating private links leads a source round its plaquettes to the
// other line, for a factor 1/2 each. A second source on that line then cancels it, if one link there is private. With
// no source, private rungs turn the ribbon into the two lines' characters, for the same factor.
bool Ribbon::is_flat_strip(const SpinFoam& foam, bool laid_now) const {
  const auto any = [&](auto test) {
    for (int t = 0; t < length_; ++t) {
      if (test(t)) return true;
    }
    return false;
  };
  const auto sourced = [&](int line) { return sourced_[line] == laid_now; };
  if (!sourced(0) && !sourced(1)) return !any([&](int t) { return !rung_is_private(foam, t); });
  return std::ranges::any_of(std::array{0, 1}, [&](int line) {
    return sourced(line) && unzips(foam, line) &&
           (!sourced(1 - line) || any([&](int t) { return is_private(foam, 1 - line, t); }));
  });
}

std::optional<double> Ribbon::shortcut(SpinFoam& foam) const {
  const int first = plaquettes_.steps.front().before;
  const auto flips = [&](const NewPlaquettes::Step& step) {
    return step.before == first && step.before + step.after == 1;
  };
  if (std::ranges::all_of(plaquettes_.steps, flips) && is_flat_strip(foam, first == 1))
    return std::ldexp(1.0, first == 1 ? length_ : -length_);
  write(foam);
  bool fits = true;
  for (int t = 0; t < length_ && fits; ++t) {
    const auto link_fits = [&](int line) {
      return admissible(foam.spins(site(line, t)).legs(forward_colour(along_, t)), !sourced_[line]);
    };
    fits = link_fits(0) && link_fits(1) && admissible(foam.spins(site(0, t)).legs(rung_), false);
  }
  undo(foam);
  return fits ? std::nullopt : std::optional(0.0);
}

}  // namespace dualym::euclidean
