#include "dualym/euclidean/tensor/tensor_kernels.hpp"

#include "dualym/engine/simd/lanes.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {
namespace {

// The sums are the processor's own vectors, and so stay in registers. Wider ones would go through memory.
inline void multiply_panel(const StridedMatrix& left, const double* panel, double* product, std::size_t stride) {
  constexpr std::size_t kRows = TensorKernels::kFewestRows;
  constexpr std::size_t kParts = TensorKernels::kPanelWidth / kLanes;
  for (std::size_t next = 0; next < left.row_count; next += kRows) {
    const std::size_t first = next + kRows > left.row_count ? left.row_count - kRows : next;  // the last may overlap
    Real sums[kRows][kParts]{};
    for (std::size_t s = 0; s < left.column_count; ++s) {
      for (std::size_t part = 0; part < kParts; ++part) {
        Real right;
        __builtin_memcpy(&right, panel + (s * kParts + part) * kLanes, sizeof right);
        for (std::size_t row = 0; row < kRows; ++row)
          sums[row][part] += left.entries[left.rows[first + row] + left.columns[s]] * right;
      }
    }
    for (std::size_t row = 0; row < kRows; ++row) {
      for (std::size_t part = 0; part < kParts; ++part) {
        const Real sum = sums[row][part];
        __builtin_memcpy(product + (first + row) * stride + part * kLanes, &sum, sizeof sum);
      }
    }
  }
}

}  // namespace

const TensorKernels& TensorKernels::of(Lanes<kLanes>) {
  static constexpr TensorKernels kTable{euclidean::multiply_panel};
  return kTable;
}

}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
