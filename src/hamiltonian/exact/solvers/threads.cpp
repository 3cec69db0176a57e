#include "dualym/hamiltonian/exact/solvers/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <future>
#include <vector>

namespace dualym::hamiltonian {

int Threads::given() {
  cpu_set_t allowed;
  const int cores = sched_getaffinity(0, sizeof(allowed), &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  const char* text = std::getenv("OMP_NUM_THREADS");
  const int asked = text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
  return asked > 0 ? std::min(asked, cores) : cores;
}

// Where no further thread can be started, std::async defers the call, and the others take its share.
void Threads::for_each(std::size_t tasks, const std::function<void(std::size_t)>& work) const {
  constexpr std::size_t kTasksThatPayForAThread = 3;
  std::atomic<std::size_t> next = 0;
  const auto take_tasks = [&] {
    for (std::size_t task = next++; task < tasks; task = next++) work(task);
  };
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min<std::size_t>(most_, tasks / kTasksThatPayForAThread))
    helpers.push_back(std::async(take_tasks));
  take_tasks();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace dualym::hamiltonian
