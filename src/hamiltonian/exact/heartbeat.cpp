#include "dualym/hamiltonian/exact/heartbeat.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <condition_variable>
#include <utility>

#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym::hamiltonian {

Heartbeat::Heartbeat(std::chrono::milliseconds first_pause)
    : thread_([this, first_pause](const std::stop_token& stop) { beat(stop, first_pause); }) {}

void Heartbeat::begin_task(std::string task) {
  const std::scoped_lock guard(mutex_);
  task_ = std::move(task);
}

void Heartbeat::begin_stage(const char* stage) {
  const std::scoped_lock guard(mutex_);
  stage_ = stage;
  steps_ = 0;
}

void Heartbeat::beat(const std::stop_token& stop, std::chrono::milliseconds pause) {
  constexpr std::chrono::milliseconds kLongestPause = std::chrono::minutes(1);
  const double start = real_seconds();
  std::condition_variable_any alarm;
  std::unique_lock guard(mutex_);
  while (!alarm.wait_for(guard, stop, pause, [&] { return stop.stop_requested(); })) {
    const std::int64_t steps = steps_;
    spdlog::info("after {}, at {}: {}{}", format_seconds(real_seconds() - start), task_, stage_,
                 steps > 0 ? fmt::format(", step {}", steps) : "");
    pause = std::min(2 * pause, kLongestPause);
  }
}

}  // namespace dualym::hamiltonian
