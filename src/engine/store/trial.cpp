#include "dualym/engine/store/trial.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <string>
#include <system_error>

#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

enum Outcome { kDone, kBadInput, kOtherError, kUnreported, kSystemError };

bool children_allowed = true;

/// Those that damage can cause. The last comes from the limit on time.
constexpr std::array kCrashes{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGTRAP, SIGXCPU};

[[noreturn]] void be_child(const std::function<void()>& work, int cpu_seconds, int report) {
  const rlimit time{static_cast<rlim_t>(cpu_seconds), static_cast<rlim_t>(cpu_seconds) + 2};
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CPU, &time);
  setrlimit(RLIMIT_CORE, &no_core);
  for (const int number : kCrashes) std::signal(number, SIG_DFL);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  try {
    work();
  } catch (const std::system_error& error) {
    const std::string number = std::to_string(error.code().value());
    _exit(write(report, number.data(), number.size()) < 0 ? kUnreported : kSystemError);
  } catch (const std::exception& error) {
    if (write(report, error.what(), std::min<std::size_t>(std::strlen(error.what()), PIPE_BUF)) < 0) _exit(kUnreported);
    _exit(dynamic_cast<const InputError*>(&error) != nullptr ? kBadInput : kOtherError);
  }
  _exit(kDone);
}

}  // namespace

void forbid_children() { children_allowed = false; }

void try_in_child(const std::function<void()>& work, int cpu_seconds) {
  std::array<int, 2> ends{};
  if (!children_allowed || pipe(ends.data()) != 0) return;
  const pid_t child = fork();  // with no room for a child, the work goes ahead untried
  if (child == 0) be_child(work, cpu_seconds, ends[1]);
  close(ends[1]);
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string message(PIPE_BUF, '\0');
  message.resize(std::max<ssize_t>(0, read(ends[0], message.data(), message.size())));
  close(ends[0]);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kBadInput) throw InputError(message);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kSystemError)
    throw std::system_error(std::stoi(message), std::generic_category());
  if (WIFSIGNALED(status) && std::ranges::count(kCrashes, WTERMSIG(status)) == 0)
    throw std::system_error(EINTR, std::generic_category(),
                            "its reader was killed by signal " + std::to_string(WTERMSIG(status)));
  if (!message.empty()) throw std::runtime_error(message);
  if (status != 0) throw std::runtime_error("HDF5 cannot read its structure or its text, which is corrupted");
}

}  // namespace dualym
