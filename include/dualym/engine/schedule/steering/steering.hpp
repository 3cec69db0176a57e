// The root's part of a look at the chains: it analyses them, chooses their discards and recipes, gives up what no time
// can help, and asks the scheduler for the next period.
#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/schedule/placing/scheduler.hpp"

namespace dualym {

class Steering {
 public:
  Steering(RunRecord& run, std::string file, Scheduler scheduler);

  Period look(const Timing& timing);

  /// The error of the target where it is furthest off, for the progress line. It may be empty.
  [[nodiscard]] const std::string& status() const { return status_; }
  struct News {
    std::string text;
    bool is_bad = true;
  };
  /// What the user should hear, since the last call.
  std::vector<News> take_news() { return std::exchange(news_, {}); }

 private:
  void analyse();
  /// Takes on the better recipes that the algorithm finds, and returns the chains that start again.
  std::vector<ChainId> improve_recipes(const Timing& timing);
  /// Whether a point is still worth working on.
  bool pursue(const Point& point, const Timing& timing);

  RunRecord* run_;
  std::string file_;
  Scheduler scheduler_;
  std::map<Couplings, Point> points_;
  std::set<std::pair<Couplings, std::string>> obstacles_said_;
  std::vector<News> news_;
  std::string status_;
};

}  // namespace dualym
