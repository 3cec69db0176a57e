#include "dualym/engine/schedule/progress.hpp"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

/// mpirun gives its ranks pipes, so what counts is where its own standard error goes.
bool reaches_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  std::error_code absent;
  const auto target = [&](const std::string& process) {
    return std::filesystem::read_symlink("/proc/" + process + "/fd/2", absent).string();
  };
  const std::string launcher = target(std::to_string(getppid()));
  return std::getenv("OMPI_COMM_WORLD_RANK") != nullptr && target("self").starts_with("pipe:") &&
         (launcher.starts_with("/dev/pts/") || launcher.starts_with("/dev/tty"));
}

}  // namespace

Progress::Progress(ProgressStyle style) : style_(style), start_(wall_seconds()) {
  if (style_ == ProgressStyle::kAuto) style_ = reaches_terminal() ? ProgressStyle::kLine : ProgressStyle::kLog;
  next_ = start_ + (style_ == ProgressStyle::kLine ? 0.5 : 5);
}

void Progress::foresee(double done, std::optional<double> end, double period, std::string status) {
  told_ = wall_seconds();
  std::tie(done_, end_, period_, status_) = std::tuple{done, end, period, std::move(status)};
}

void Progress::show(double seconds_to_the_limit) {
  const double now = wall_seconds();
  if (style_ == ProgressStyle::kNone || now < next_) return;
  const std::string elapsed = format_seconds(now - start_);
  std::string text = elapsed + " so far, and no forecast yet";
  if (end_) {
    const double left = std::max(*end_ - (now - told_), std::min(*end_, period_) / 4);
    const double percent = 100 * (1 - (1 - done_) * left / std::max(*end_, 1e-9));
    const bool endless = percent < 0.05 && left > seconds_to_the_limit;  // the limit alone ends it
    text = endless ? elapsed + " so far" : fmt::format("{:.1f}% done in {}", percent, elapsed);
    if (left <= seconds_to_the_limit) {
      text += ", about " + format_seconds(left) + " left";
      seconds_to_the_limit = std::numeric_limits<double>::infinity();
    }
  }
  if (std::isfinite(seconds_to_the_limit))
    text += ", " + format_seconds(seconds_to_the_limit) + " left until the time limit";
  if (!status_.empty()) text += "; " + status_;
  if (style_ == ProgressStyle::kLine) {
    drawn_ = std::max(drawn_, text.size());
    std::fputs(fmt::format("\r{:<{}}", text, drawn_).c_str(), stderr);  // fmt::print would throw once nobody reads it

    next_ = now + 0.5;
  } else {
    spdlog::info("{}", text);
    next_ = now + std::min(now - start_, 1800.0);
  }
}

void Progress::clear() {
  if (drawn_ > 0) std::fputs(fmt::format("\r{:<{}}\r", "", drawn_).c_str(), stderr);
  drawn_ = 0;
}

}  // namespace dualym
