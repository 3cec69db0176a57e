#include "dualym/io/trial.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

namespace dualym {

bool survives_trial(const std::function<void()>& work, int cpu_seconds) {
  const pid_t child = fork();
  if (child < 0) return true;  // with no room for a child, the work goes ahead untried
  if (child == 0) {
    const rlimit time{static_cast<rlim_t>(cpu_seconds), static_cast<rlim_t>(cpu_seconds)};
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CPU, &time);
    setrlimit(RLIMIT_CORE, &no_core);
    for (const int number : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE}) std::signal(number, SIG_DFL);  // MPI's would report
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    try {
      work();
    } catch (...) {  // the parent will meet the same exception
    }
    _exit(0);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status == 0;
}

}  // namespace dualym
