// Shares independent tasks among the cores. The tasks never depend on their number, so neither does a result.
#pragma once

#include <cstddef>
#include <functional>

namespace dualym::hamiltonian {

class Threads {
 public:
  explicit Threads(int most = 1) : most_(most) {}

  /// The cores that this process may run on, or $OMP_NUM_THREADS if that is fewer.
  static int given();

  [[nodiscard]] int most() const { return most_; }
  /// Calls work(task) for each, and then throws whatever one of them threw. A task should take 50 microseconds or more.
  void for_each(std::size_t tasks, const std::function<void(std::size_t)>& work) const;

 private:
  int most_;
};

}  // namespace dualym::hamiltonian
