#include "dualym/engine/schedule/progress.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "dualym/engine/options/values.hpp"
#include "dualym/engine/parallel/launcher.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

// In seconds. The lines of a log come at doubling intervals.
constexpr double kRedraw = 0.5;
constexpr double kFirstLogLine = 5;
constexpr double kLongestSilence = 1800;

/// mpirun gives its ranks pipes, so what counts is where its own standard error goes.
bool reaches_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  std::error_code absent;
  const auto target = [&](const std::string& process) {
    return std::filesystem::read_symlink("/proc/" + process + "/fd/2", absent).string();
  };
  const std::string launcher = target(std::to_string(getppid()));
  return is_under_mpirun() && target("self").starts_with("pipe:") &&
         (launcher.starts_with("/dev/pts/") || launcher.starts_with("/dev/tty"));
}

std::string until_the_limit(double seconds) {
  return std::isfinite(seconds) ? ", " + format_seconds(seconds) + " left until the time limit" : "";
}

/// fmt::print would throw once nobody reads it.
void draw(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

Progress::Progress(ProgressStyle style) : style_(style), start_(wall_seconds()) {
  if (style_ == ProgressStyle::kAuto) style_ = reaches_terminal() ? ProgressStyle::kLine : ProgressStyle::kLog;
  next_ = start_ + (style_ == ProgressStyle::kLine ? kRedraw : kFirstLogLine);
}

void Progress::foresee(const Forecast& forecast, double period, std::string status) {
  forecast_ = forecast;
  forecast_at_ = wall_seconds();
  period_ = period;
  status_ = std::move(status);
}

std::string Progress::text_at(double now, double seconds_to_the_limit) const {
  constexpr double kLeastPercent = 0.05;
  const std::string elapsed = format_seconds(now - start_);
  if (!forecast_.end) return elapsed + " so far, and no forecast yet" + until_the_limit(seconds_to_the_limit);

  // A forecast that has run out still leaves a part of the period.
  const double end = *forecast_.end;
  const double left = std::max(end - (now - forecast_at_), std::min(end, period_) / 4);
  const double percent = 100 * (1 - (end > 0 ? (1 - forecast_.done) * left / end : 0));
  const std::string done = fmt::format("{:.1f}% done in {}", percent, elapsed);
  if (left <= seconds_to_the_limit) return done + ", about " + format_seconds(left) + " left";
  return (percent < kLeastPercent ? elapsed + " so far" : done) + until_the_limit(seconds_to_the_limit);
}

void Progress::show(double seconds_to_the_limit) {
  const double now = wall_seconds();
  if (style_ == ProgressStyle::kNone || now < next_) return;
  const std::string text = text_at(now, seconds_to_the_limit) + (status_.empty() ? "" : "; " + status_);
  if (style_ == ProgressStyle::kLine) {
    drawn_ = std::max(drawn_, text.size());
    draw(fmt::format("\r{:<{}}", text, drawn_));
    next_ = now + kRedraw;
  } else {
    spdlog::info("{}", text);
    next_ = now + std::min(now - start_, kLongestSilence);
  }
}

void Progress::clear() {
  if (drawn_ > 0) draw(fmt::format("\r{:<{}}\r", "", drawn_));
  drawn_ = 0;
}

}  // namespace dualym
