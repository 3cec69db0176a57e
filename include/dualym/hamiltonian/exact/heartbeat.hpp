// Says in the log what a long solution is doing.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>

namespace dualym::hamiltonian {

/// It writes from a thread of its own, since a dense diagonalization is one call of many minutes. The pauses between
/// its lines double, up to a minute.
class Heartbeat {
 public:
  explicit Heartbeat(std::chrono::milliseconds first_pause = std::chrono::seconds(5));

  /// What is being solved.
  void begin_task(std::string task);
  /// The part of that which is under way.
  void begin_stage(const char* stage);
  void count_step() { ++steps_; }

 private:
  void beat(const std::stop_token& stop, std::chrono::milliseconds pause);

  std::mutex mutex_;
  std::string task_;
  const char* stage_ = "starting";
  std::atomic<std::int64_t> steps_ = 0;
  std::jthread thread_;
};

}  // namespace dualym::hamiltonian
