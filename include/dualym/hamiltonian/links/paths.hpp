// The link variables of all the walkers, at every slice of time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/hamiltonian/links/path_kernels.hpp"

namespace dualym::hamiltonian {

class Paths {
 public:
  /// Every matrix is 1. `closers` is the number of sites if time is periodic, and otherwise 0.
  Paths(int links, int closers, std::int64_t slices);

  /// Gives each link of each walker one random value at all times.
  void scramble(const Stream& stream);
  /// Takes these slices of other paths, of which there must be as many as it has itself.
  void copy_slices(const Paths& other, std::span<const std::int64_t> chosen);

  [[nodiscard]] PathField field();
  [[nodiscard]] std::int64_t slices() const { return std::ssize(scratch_); }
  [[nodiscard]] std::span<const WalkerMatrices> closers() const { return std::span(matrices_).last(closers_); }

  [[nodiscard]] Bytes save() const;
  /// Throws std::runtime_error.
  void load(std::span<const std::byte> bytes);
  /// Whether every matrix lies in the group, up to rounding.
  [[nodiscard]] bool is_unitary() const;

 private:
  std::int64_t links_;
  std::size_t closers_;
  std::vector<WalkerMatrices> matrices_;  ///< the links' paths, and then the closers
  std::vector<WalkerMatrices> scratch_;
};

/// tr a b^dagger / 2, in one walker.
inline double half_trace_of(const WalkerMatrices& a, const WalkerMatrices& b, int walker) {
  return (a.w.of[walker] * b.w.of[walker] + a.x.of[walker] * b.x.of[walker]) +
         (a.y.of[walker] * b.y.of[walker] + a.z.of[walker] * b.z.of[walker]);
}

}  // namespace dualym::hamiltonian
