#include "dualym/schedule/progress.hpp"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "dualym/input/values.hpp"
#include "dualym/support/clock.hpp"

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

void Progress::show(double fraction, double seconds_left) {
  const double now = wall_seconds();
  if (style_ == ProgressStyle::kNone || now < next_) return;
  const std::string text = fmt::format("{:.1f}% done in {}{}", 100 * fraction, format_seconds(now - start_),
                                       seconds_left < 0 ? "" : ", about " + format_seconds(seconds_left) + " left");
  if (style_ == ProgressStyle::kLine) {
    std::fputs(fmt::format("\r{:<50}", text).c_str(), stderr);  // fmt::print would throw once nobody reads it
    drawn_ = true;
    next_ = now + 0.5;
  } else {
    spdlog::info("{}", text);
    next_ = now + std::min(now - start_, 1800.0);
  }
}

void Progress::clear() {
  if (drawn_) std::fputs(fmt::format("\r{:<50}\r", "").c_str(), stderr);
  drawn_ = false;
}

}  // namespace dualym
