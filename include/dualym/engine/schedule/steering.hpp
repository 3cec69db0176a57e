#pragma once

#include <set>

#include "dualym/engine/schedule/scheduler.hpp"

namespace dualym {

/// The root's part of a look at the chains: it analyses them, chooses their discards, gives up what no time can
/// help, and asks the scheduler for the next period.
class Steering {
 public:
  Steering(RunRecord& run, const Algorithm& algorithm, std::string file, Scheduler scheduler);

  Period look(const Timing& timing);
  /// The error of the target where it is furthest off, for the progress line. It may be empty.
  [[nodiscard]] const std::string& status() const { return status_; }
  /// What the user should hear, since the last call.
  std::vector<std::string> take_news() { return std::exchange(news_, {}); }

 private:
  void analyse();
  /// Whether a beta is still worth working on.
  bool pursue(const Point& point, const Standing& standing, const Timing& timing);
  void say_once(const std::string& key, double beta, const std::string& text);
  [[nodiscard]] std::string entry_text(const Point& point, int entry) const;

  RunRecord* run_;
  const Algorithm* algorithm_;
  std::string file_;
  Scheduler scheduler_;
  std::map<double, Point> points_;
  std::set<std::pair<double, std::string>> said_;
  std::vector<std::string> news_;
  std::string status_;
};

}  // namespace dualym
