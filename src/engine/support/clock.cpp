#include "dualym/engine/support/clock.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <optional>

namespace dualym {
namespace {

struct SimulatedClock {
  double seconds_per_step = 0;
  double wall = 0;
  double cpu = 0;
};

std::optional<SimulatedClock> clock_from_the_environment() noexcept {
  const char* text = std::getenv("DUALYM_SECONDS_PER_STEP");
  const double seconds = text == nullptr ? 0 : std::strtod(text, nullptr);
  return seconds > 0 ? std::optional(SimulatedClock{.seconds_per_step = seconds}) : std::nullopt;
}

std::optional<SimulatedClock> simulated = clock_from_the_environment();

}  // namespace

double real_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double wall_seconds() { return simulated ? simulated->wall : real_seconds(); }

double cpu_seconds() { return simulated ? simulated->cpu : static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void count_a_step() {
  if (!simulated) return;
  simulated->wall += simulated->seconds_per_step;
  simulated->cpu += simulated->seconds_per_step;
}

void catch_up_with(double seconds) {
  if (simulated) simulated->wall = std::max(simulated->wall, seconds);
}

}  // namespace dualym
