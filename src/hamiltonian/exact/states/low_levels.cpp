#include "dualym/hamiltonian/exact/states/low_levels.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"
#include "dualym/hamiltonian/exact/solvers/level_search.hpp"

namespace dualym::hamiltonian {
namespace {

/// A search for each star of momenta.
class Searches {
 public:
  Searches(const Operators& operators, const std::vector<MomentumStar>& stars, double x, double room)
      : operators_(operators), stars_(stars), x_(x), room_(room), searches_(stars.size()) {
    for (std::size_t star = 0; star < stars.size(); ++star) go_on(star);
  }

  /// Until no search can still find a level under the last of these.
  std::vector<LowLevels::Level> lowest(std::size_t count) {
    while (true) {
      std::vector<LowLevels::Level> levels = all_found();
      levels.resize(std::min(levels.size(), count));
      const std::optional<std::size_t> star = least_advanced();
      if (!star || (levels.size() == count && searches_[*star].levels().back() >= levels.back().level)) return levels;
      go_on(*star);
    }
  }

  std::map<Momentum, double> dispersion(const LowLevels::Level& ground) {
    std::map<Momentum, double> levels;
    for (std::size_t star = 0; star < stars_.size(); ++star) {
      const std::size_t taken = stars_[star] == MomentumStar{ground.momentum} ? 1 : 0;
      const std::vector<double>& found = searches_[star].levels();
      if (found.size() == taken && !searches_[star].has_found_all()) go_on(star);
      if (found.size() == taken) continue;
      for (const Momentum& momentum : stars_[star]) levels[momentum] = std::max(0.0, found[taken] - ground.level);
    }
    return levels;
  }

 private:
  void go_on(std::size_t star) {
    double room = room_;
    for (const LevelSearch& search : searches_) room -= search.bytes();
    searches_[star].go_on(ShiftedHamiltonian(operators_, stars_[star].front(), x_), room);
  }

  [[nodiscard]] std::vector<LowLevels::Level> all_found() const {
    std::vector<LowLevels::Level> levels;
    for (std::size_t star = 0; star < stars_.size(); ++star) {
      for (const double level : searches_[star].levels()) {
        for (const Momentum& momentum : stars_[star]) levels.push_back({level, momentum});
      }
    }
    std::ranges::stable_sort(levels, {}, &LowLevels::Level::level);
    return levels;
  }

  /// Of those that have more to find, the one whose last level is the lowest.
  [[nodiscard]] std::optional<std::size_t> least_advanced() const {
    const auto reached = [](const LevelSearch& search) {
      return search.has_found_all() ? kInfinity : search.levels().back();
    };
    const auto least = std::ranges::min_element(searches_, {}, reached);
    return least->has_found_all() ? std::nullopt : std::optional<std::size_t>(least - searches_.begin());
  }

  const Operators& operators_;
  const std::vector<MomentumStar>& stars_;
  double x_;
  double room_;
  std::vector<LevelSearch> searches_;
};

}  // namespace

LowLevels low_levels(const Operators& operators, const std::vector<MomentumStar>& stars, double x, int count,
                     double room) {
  Searches searches(operators, stars, x, room);
  LowLevels found{searches.lowest(count)};
  found.dispersion = searches.dispersion(found.lowest.front());
  return found;
}

// Each search ends on a level that is not wanted. A complex one takes two vectors of twice the length, for two momenta.
double vectors_for_levels(const Shape& periods, const std::vector<MomentumStar>& stars, int count) {
  double most_parts = 1;
  double unwanted = 0;
  for (const MomentumStar& star : stars) {
    const double parts = is_real(periods, star.front()) ? 1 : 2;
    most_parts = std::max(most_parts, parts);
    unwanted += parts * parts;
  }
  return most_parts * count + unwanted;
}

}  // namespace dualym::hamiltonian
