// What each translation of a sector does to the sites, the links and the plaquettes.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/shape.hpp"

namespace dualym::hamiltonian {

/// The number of a translation among the periods. That of none is 0.
using Shift = std::uint8_t;
/// A bit for each. A lattice whose states can be numbered has under 64 cells.
using Shifts = std::uint64_t;

template <class Take>
void for_each_shift(Shifts shifts, Take take) {
  for (; shifts != 0; shifts &= shifts - 1) take(static_cast<Shift>(std::countr_zero(shifts)));
}

class Translations {
 public:
  /// By shift, the image of each.
  using Images = std::vector<std::vector<int>>;

  Translations(const Lattice& lattice, const Shape& its_periods);

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] Shifts all() const { return (Shifts{1} << size_) - 1; }
  [[nodiscard]] Shift sum(Shift a, Shift b) const { return sums_[a * size_ + b]; }
  [[nodiscard]] Shift inverse(Shift shift) const { return inverses_[shift]; }

  /// Gives each entry of a map the mean of its images.
  static std::vector<double> averaged(const std::vector<double>& map, const Images& images);

  Shape periods;
  Images sites;
  Images links;
  Images plaquettes;

 private:
  void check_legs(const Lattice& lattice) const;

  int size_;
  std::vector<Shift> sums_;
  std::vector<Shift> inverses_;
};

}  // namespace dualym::hamiltonian
