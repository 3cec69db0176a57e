#pragma once

#include "dualym/input/settings.hpp"

namespace dualym {

/// Progress on standard error: one updating line on a terminal, or ever rarer plain lines in a log.
class Progress {
 public:
  explicit Progress(ProgressStyle style);

  /// A negative time is not known yet.
  void show(double fraction, double seconds_left);
  /// Makes way for other output.
  void clear();

 private:
  ProgressStyle style_;
  double start_;
  double next_;
  bool drawn_ = false;
};

}  // namespace dualym
