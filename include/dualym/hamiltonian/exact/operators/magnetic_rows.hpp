// The rows of W for a range of blocks, in two forms: with every element stored, or with only the hops.
#pragma once

#include <cstddef>
#include <memory>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/bases/wave.hpp"

namespace dualym::hamiltonian {

/// From `first` up to `end`.
struct BlockRange {
  std::size_t first;
  std::size_t end;
};

enum class Storage { kElements, kHops };

class MagneticRows {
 public:
  virtual ~MagneticRows() = default;

  /// The corner matrices must have been learnt.
  static std::unique_ptr<MagneticRows> make(Storage storage, const Basis& basis, BlockRange blocks);
  /// For all the rows of a sector.
  static double memory_bytes(Storage storage, const SectorSize& size);

  /// Adds a factor times its rows of W's product with a vector. Both pointers are to whole vectors.
  virtual void add_product(const Wave& wave, double factor, const double* in, double* out) const = 0;
};

}  // namespace dualym::hamiltonian
