#include "dualym/engine/schedule/placement.hpp"

#include <algorithm>
#include <cmath>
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
      if (loads_[chain].team != Load::kNowhere) put(chain, std::exchange(loads_[chain].team, Load::kNowhere));
    }
  }

  [[nodiscard]] const std::vector<Load>& loads() const { return loads_; }

  void add(std::size_t chain) { put(chain, with_room_.begin()->second); }

  /// Moves one chain at a time from the fullest team that can spare one to the emptiest.
  void balance() {
    std::set<std::pair<double, int>, std::greater<>> givers;
    for (int team = 0; team < std::ssize(seconds_); ++team) givers.emplace(seconds_[team], team);
    for (std::size_t round = 0; round < 4 * loads_.size() && !givers.empty() && !with_room_.empty(); ++round) {
      const int from = givers.extract(givers.begin()).value().second;
      const int to = with_room_.begin()->second;
      const double gap = seconds_[from] - seconds_[to];
      const auto misfit = [&](std::size_t chain) { return std::abs(gap / 2 - loads_[chain].seconds); };
      const auto best = std::ranges::min_element(members_[from], {}, misfit);
      if (best == members_[from].end() || !(misfit(*best) < 0.49 * gap)) continue;
      givers.erase({seconds_[to], to});
      put(*best, to);
      givers.insert({{seconds_[from], from}, {seconds_[to], to}});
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
  void put(std::size_t chain, int team) {
    for (const int changed : {loads_[chain].team, team}) {
      if (changed == Load::kNowhere) continue;
      with_room_.erase({seconds_[changed], changed});
      seconds_[changed] += changed == team ? loads_[chain].seconds : -loads_[chain].seconds;
      if (std::erase(members_[changed], chain) == 0) members_[changed].push_back(chain);
      if (members_[changed].size() < resident_) with_room_.emplace(seconds_[changed], changed);
    }
    loads_[chain].team = team;
  }

  std::vector<Load> loads_;
  std::size_t resident_;
  std::vector<std::vector<std::size_t>> members_;
  std::vector<double> seconds_;
  std::set<std::pair<double, int>> with_room_;
};

}  // namespace

void place(std::vector<Load>& loads, int teams, std::size_t resident, double worth_moving) {
  std::vector<std::size_t> order(loads.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order,
                [&](std::size_t chain) { return loads[chain].seconds == 0 && loads[chain].team == Load::kNowhere; });
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t chain) {
    return std::pair{loads[chain].seconds > 0, loads[chain].urgency};
  });
  for (; order.size() > resident * teams; order.pop_back()) {
    if (std::exchange(loads[order.back()].team, Load::kNowhere) != Load::kNowhere)
      worth_moving = 0;  // it is saved anyway
  }

  Teams kept(loads, teams, resident);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t chain) { return loads[chain].seconds; });
  for (const std::size_t chain : order) {
    if (loads[chain].team == Load::kNowhere) kept.add(chain);
  }
  Teams moved = kept;
  moved.balance();
  loads = (kept.idle_share() - moved.idle_share() > worth_moving ? moved : kept).loads();
}

}  // namespace dualym
