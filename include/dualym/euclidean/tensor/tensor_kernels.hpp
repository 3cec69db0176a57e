// The inner loop of a product of tensors.
#pragma once

#include <cstddef>
#include <cstdint>

#include "dualym/engine/simd/instruction_set.hpp"

namespace dualym::euclidean {

/// A matrix whose entry (r, s) is entries[rows[r] + columns[s]].
struct StridedMatrix {
  const double* entries;
  const std::uint32_t* rows;
  std::size_t row_count;
  const std::uint32_t* columns;
  std::size_t column_count;
};

struct TensorKernels {
  static constexpr std::size_t kFewestRows = 3;
  static constexpr std::size_t kPanelWidth = 8;

  /// The panel is dense, with a row for each column of `left`. The product's rows are `stride` apart.
  void (*multiply_panel)(const StridedMatrix& left, const double* panel, double* product, std::size_t stride);

  static const TensorKernels& of(Lanes<1>);
  static const TensorKernels& of(Lanes<4>);
  static const TensorKernels& of(Lanes<8>);
};

}  // namespace dualym::euclidean
