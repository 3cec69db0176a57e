#include "dualym/app/stop.hpp"

#include <spdlog/spdlog.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

std::atomic<int> caught_signal = 0;

/// SLURM before 23.02 does not put the job's end in the environment.
std::string ask_squeue(std::int64_t job) {
  std::array<char, 64> answer{};
  FILE* pipe =
      popen(fmt::format("timeout 10 squeue -h -j {} -o '%A %L' 2>/dev/null | grep '^{} '", job, job).c_str(), "r");
  if (pipe == nullptr) return "";
  const bool answered = std::fgets(answer.data(), answer.size(), pipe) != nullptr;
  pclose(pipe);
  return answered ? words(answer.data(), " \n").back() : "";
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { caught_signal = number; };
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) sigaction(number, &action, nullptr);
}

int stop_signal() { return caught_signal; }

std::optional<double> slurm_seconds_left() {
  try {
    if (const char* end = std::getenv("SLURM_JOB_END_TIME"))
      return parse_number(end) - static_cast<double>(std::time(nullptr));
    if (const char* job = std::getenv("SLURM_JOB_ID")) {
      const std::string left = ask_squeue(parse_count(job, 0, std::int64_t{1} << 40));
      if (left != "UNLIMITED") return parse_seconds(left);
    }
  } catch (const InputError&) {
    spdlog::warn("cannot tell when the SLURM job ends; rely on --time-limit or sbatch --signal");
  }
  return {};
}

}  // namespace dualym
