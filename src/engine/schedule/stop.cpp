#include "dualym/engine/schedule/stop.hpp"

#include <spdlog/spdlog.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

std::atomic<int> caught_signal = 0;

bool is_hangup_ignored() {
  struct sigaction now {};
  return sigaction(SIGHUP, nullptr, &now) == 0 && now.sa_handler == SIG_IGN;
}

// UCX takes SIGHUP for its own log when it is loaded, which may be before main(). This runs before any library does.
bool began_under_nohup = false;
#ifdef __linux__
[[gnu::used, gnu::section(".preinit_array")]] void (*const note_nohup)(int, char**, char**) =
    [](int /*count*/, char** /*words*/, char** /*environment*/) { began_under_nohup = is_hangup_ignored(); };
#endif

/// The job's time left, or nothing.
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
  std::vector<int> others{SIGQUIT, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGIO};
#ifdef __linux__
  others.insert(others.end(), {SIGPWR, SIGSTKFLT});
  for (int number = SIGRTMIN; number <= SIGRTMAX; ++number) others.push_back(number);
#endif
  for (const int number : others) {  // but not one that is turned off, or that a profiler uses
    struct sigaction before {};
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler == SIG_DFL) sigaction(number, &action, nullptr);
  }
  static const bool nohup = began_under_nohup || is_hangup_ignored();
  setenv("UCX_DEBUG_SIGNO", "0", 0);
  if (nohup) action.sa_handler = SIG_IGN;
  sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);  // the run goes on when nobody reads its log
}

int stop_signal() { return caught_signal; }

// The variable is set when the job starts, and does not follow a change of its limit. So squeue is asked first.
std::optional<double> slurm_seconds_left() {
  constexpr double kTooLate = 2;
  const char* job = std::getenv("SLURM_JOB_ID");
  const char* end = std::getenv("SLURM_JOB_END_TIME");
  if (job == nullptr && end == nullptr) return {};
  std::string cause = "squeue gives no answer";
  try {
    const std::string answer = job == nullptr ? "" : ask_squeue(parse_count(job, 0, std::int64_t{1} << 40));
    if (answer == "UNLIMITED") return {};
    if (!answer.empty()) return parse_seconds(answer);
  } catch (const InputError&) {  // on to the variable
  }
  try {
    if (end != nullptr) {
      const double left = parse_number(end) - static_cast<double>(std::time(nullptr));
      if (left > kTooLate) return left;
      cause = "SLURM_JOB_END_TIME has passed, so it is stale";
    }
  } catch (const InputError&) {
    cause = "SLURM_JOB_END_TIME is not a time";
  }
  spdlog::warn("cannot tell when the SLURM job ends ({}); rely on --time-limit or sbatch --signal", cause);
  return {};
}

}  // namespace dualym
