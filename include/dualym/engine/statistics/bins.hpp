// What a chain keeps of its measurements.
#pragma once

#include <cstdint>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"

namespace dualym {

/// One chain's series, summed over bins. Neighbours merge as it grows, so it stays small, and what it holds depends
/// on the measurements alone. The last bin may be partly filled.
struct Bins {
  static constexpr std::size_t kCapacity = 128;
  /// The sums kept for every column: of O, of s O and of O^2.
  enum Kind { kPlain, kSigned, kSquare, kKinds };

  void add(const Measurement& measurement);
  /// Without the bins that hold any of the first `discarded` sweeps.
  [[nodiscard]] Bins after(std::int64_t discarded) const;
  /// With these of its columns, in this order.
  [[nodiscard]] Bins only(std::span<const int> kept) const;

  [[nodiscard]] std::size_t size() const { return counts.size(); }
  [[nodiscard]] std::int64_t sweeps() const;
  [[nodiscard]] std::size_t position(std::size_t bin, Kind kind, int column) const {
    return (bin * kKinds + kind) * columns + column;
  }
  [[nodiscard]] double sum(std::size_t bin, Kind kind, int column) const { return sums[position(bin, kind, column)]; }
  bool operator==(const Bins&) const = default;

  int columns = 0;
  std::int64_t bin_sweeps = 1;
  std::vector<std::int64_t> counts;
  std::vector<std::int64_t> signs;
  std::vector<double> sums;
};

}  // namespace dualym
