// The ground state usually has no momentum, but signs in W can give it one. So each other momentum is shown to lie
// higher, which takes far fewer steps than to solve it.

#include "dualym/hamiltonian/exact/states/ground_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"
#include "dualym/hamiltonian/exact/solvers/near_levels.hpp"

namespace dualym::hamiltonian {
namespace {

class GroundSearch {
 public:
  GroundSearch(const Operators& operators, double x, double room) : operators_(operators), x_(x), room_(room) {}

  void look_at(const Momentum& momentum) {
    const ShiftedHamiltonian hamiltonian(operators_, momentum, x_);
    if (hamiltonian.dimension() == 0 || (!found_.empty() && lies_above(hamiltonian, floor_))) return;
    NearLevels near = near_levels(hamiltonian, room_left());
    floor_ = std::min(floor_, near.known.levels[0]);
    found_.emplace_back(momentum, std::move(near));
    std::erase_if(found_,
                  [&](const Found& one) { return one.second.known.levels[0] > floor_ + window_of(hamiltonian); });
  }

  [[nodiscard]] bool is_low(const Momentum& momentum) const {
    return std::ranges::count(found_, momentum, &Found::first) > 0;
  }

  GroundSpace lowest_group() && {
    GroundSpace ground;
    for (const auto& [momentum, near] : found_) ground.resolution = std::max(ground.resolution, near.resolution);
    const std::vector<double> levels = levels_in_steps_of(ground.resolution);
    ground.size = std::ssize(levels);
    ground.level = std::reduce(levels.begin(), levels.end()) / static_cast<double>(ground.size);
    for (auto& [momentum, near] : found_) {
      const Eigen::Index size = (near.known.levels.array() <= levels.back()).count();
      if (size > 0) ground.parts.push_back({momentum, std::move(near.known), size});
    }
    return ground;
  }

 private:
  using Found = std::pair<Momentum, NearLevels>;

  [[nodiscard]] double room_left() const {
    double room = room_;
    for (const auto& [momentum, near] : found_) room -= 2 * bytes_of(near.known.vectors);  // with a copy to measure
    return room;
  }

  /// From the lowest on, for as long as each is that close to the one before.
  [[nodiscard]] std::vector<double> levels_in_steps_of(double resolution) const {
    std::vector<double> levels;
    for (const auto& [momentum, near] : found_)
      levels.insert(levels.end(), near.known.levels.begin(), near.known.levels.end());
    std::ranges::sort(levels);
    const auto last = std::ranges::adjacent_find(levels, [&](double a, double b) { return b - a > resolution; });
    if (last != levels.end()) levels.erase(last + 1, levels.end());
    return levels;
  }

  const Operators& operators_;
  double x_;
  double room_;
  double floor_ = kInfinity;
  std::vector<Found> found_;
};

}  // namespace

Mixture GroundSpace::mixture(const Basis& basis) const {
  Mixture all;
  for (const GroundPart& part : parts)
    all.push_back({Wave(basis, part.momentum), part.vectors().transpose() / std::sqrt(size)});
  return all;
}

GroundSpace ground_space(const Operators& operators, const std::vector<MomentumStar>& stars, double x, double room) {
  GroundSearch search(operators, x, room);
  for (const MomentumStar& star : stars) search.look_at(star.front());
  for (const MomentumStar& star : stars) {
    if (!search.is_low(star.front())) continue;
    for (const Momentum& momentum : without_opposites(operators.basis.translations.periods, star)) {
      if (momentum != star.front()) search.look_at(momentum);
    }
  }
  return std::move(search).lowest_group();
}

}  // namespace dualym::hamiltonian
