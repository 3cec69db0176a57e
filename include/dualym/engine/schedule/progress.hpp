#pragma once

#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// Progress on standard error: one updating line on a terminal, or ever rarer plain lines in a log.
class Progress {
 public:
  explicit Progress(ProgressStyle style);

  /// `done` is a share of the work, and `end` the seconds until it is all done. It is next told after `period` seconds.
  void foresee(double done, std::optional<double> end, double period, std::string status);
  void show(double seconds_to_the_limit);
  /// Makes way for other output.
  void clear();

 private:
  ProgressStyle style_;
  double start_;
  double next_;
  std::size_t drawn_ = 0;  ///< the length of the line
  double told_ = 0;
  double done_ = 0;
  std::optional<double> end_;
  double period_ = 0;
  std::string status_;
};

}  // namespace dualym
