#include "dualym/engine/schedule/placing/placement.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>
#include <utility>

namespace dualym {
namespace {

class Teams {
 public:
  Teams(std::vector<Load> loads, int teams, std::size_t resident)
      : loads_(std::move(loads)), resident_(resident), members_(teams), seconds_(teams) {
    for (int team = 0; team < teams; ++team) with_room_.emplace(0, team);
    for (std::size_t chain = 0; chain < loads_.size(); ++chain) {
      if (const std::optional<int> team = loads_[chain].team) enter(chain, *team);
    }
  }

  [[nodiscard]] const std::vector<Load>& loads() const { return loads_; }

  void add_to_the_emptiest(std::size_t chain) { enter(chain, with_room_.begin()->second); }

  /// Moves one chain at a time from the fullest team that can spare one to the emptiest.
  void balance() {
    constexpr std::size_t kTriesForAChain = 4;
    std::set<Entry, std::greater<>> givers;
    for (int team = 0; team < std::ssize(seconds_); ++team) givers.insert(entry(team));
    for (std::size_t tries = 0; tries < kTriesForAChain * loads_.size(); ++tries) {
      if (givers.empty() || with_room_.empty()) return;
      const int from = givers.extract(givers.begin()).value().second;
      const int to = with_room_.begin()->second;
      const std::optional<std::size_t> chain = best_to_move(from, to);
      if (!chain) continue;
      givers.erase(entry(to));
      leave(*chain, from);
      enter(*chain, to);
      givers.insert({entry(from), entry(to)});
    }
  }

  /// The share of the time that teams below the mean lack.
  [[nodiscard]] double idle_share() const {
    const double all = std::reduce(seconds_.begin(), seconds_.end());
    double idle = 0;
    for (const double own : seconds_) idle += std::max(0.0, all / static_cast<double>(seconds_.size()) - own);
    return all > 0 ? idle / all : 0;
  }

 private:
  using Entry = std::pair<double, int>;  ///< a team's seconds, and the team

  [[nodiscard]] Entry entry(int team) const { return {seconds_[team], team}; }

  /// The chain that is nearest to half the gap between two teams, if moving it narrows that gap.
  [[nodiscard]] std::optional<std::size_t> best_to_move(int from, int to) const {
    constexpr double kLargestMisfit = 0.49;
    const double gap = seconds_[from] - seconds_[to];
    const auto misfit = [&](std::size_t chain) { return std::abs(gap / 2 - loads_[chain].seconds); };
    const auto best = std::ranges::min_element(members_[from], {}, misfit);
    if (best == members_[from].end() || !(misfit(*best) < kLargestMisfit * gap)) return {};
    return *best;
  }

  void enter(std::size_t chain, int team) {
    members_[team].push_back(chain);
    loads_[chain].team = team;
    add_seconds(team, loads_[chain].seconds);
  }

  void leave(std::size_t chain, int team) {
    std::erase(members_[team], chain);
    add_seconds(team, -loads_[chain].seconds);
  }

  void add_seconds(int team, double seconds) {
    with_room_.erase(entry(team));
    seconds_[team] += seconds;
    if (members_[team].size() < resident_) with_room_.insert(entry(team));
  }

  std::vector<Load> loads_;
  std::size_t resident_;
  std::vector<std::vector<std::size_t>> members_;
  std::vector<double> seconds_;
  std::set<Entry> with_room_;
};

/// The chains that want time or are in memory, with those that want time first.
std::vector<std::size_t> by_urgency(const std::vector<Load>& loads) {
  std::vector<std::size_t> order;
  for (std::size_t chain = 0; chain < loads.size(); ++chain) {
    if (loads[chain].seconds > 0 || loads[chain].team) order.push_back(chain);
  }
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t chain) {
    return std::pair{loads[chain].seconds > 0, loads[chain].urgency};
  });
  return order;
}

/// Keeps the first `room` of the chains. True if that took one out of memory.
bool drop_the_rest(std::vector<std::size_t>& chains, std::size_t room, std::vector<Load>& loads) {
  bool evicted = false;
  for (; chains.size() > room; chains.pop_back()) {
    if (std::exchange(loads[chains.back()].team, std::nullopt)) evicted = true;
  }
  return evicted;
}

}  // namespace

void place_loads(std::vector<Load>& loads, int teams, std::size_t resident, double worth_moving) {
  std::vector<std::size_t> chosen = by_urgency(loads);
  const bool saves_anyway = drop_the_rest(chosen, resident * teams, loads);

  Teams kept(loads, teams, resident);
  std::ranges::stable_sort(chosen, std::greater(), [&](std::size_t chain) { return loads[chain].seconds; });
  for (const std::size_t chain : chosen) {
    if (!loads[chain].team) kept.add_to_the_emptiest(chain);
  }

  Teams moved = kept;
  moved.balance();
  const double gain = kept.idle_share() - moved.idle_share();
  loads = (gain > (saves_anyway ? 0 : worth_moving) ? moved : kept).loads();
}

}  // namespace dualym
