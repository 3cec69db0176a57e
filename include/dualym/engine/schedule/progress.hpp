// Progress on standard error: one updating line on a terminal, or ever rarer plain lines in a log.
#pragma once

#include <cstddef>
#include <string>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/schedule/placing/demand.hpp"

namespace dualym {

class Progress {
 public:
  explicit Progress(ProgressStyle style);

  /// It is next told after `period` seconds.
  void foresee(const Forecast& forecast, double period, std::string status);
  /// If it is time to. The limit may be infinite.
  void show(double seconds_to_the_limit);
  /// Makes way for other output.
  void clear();

 private:
  [[nodiscard]] std::string text_at(double now, double seconds_to_the_limit) const;

  ProgressStyle style_;
  double start_;
  double next_;
  std::size_t drawn_ = 0;  ///< the length of the line

  Forecast forecast_;
  double forecast_at_ = 0;
  double period_ = 0;
  std::string status_;
};

}  // namespace dualym
