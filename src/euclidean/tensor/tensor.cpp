#include "dualym/euclidean/tensor/tensor.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dualym/euclidean/tensor/tensor_kernels.hpp"

namespace dualym::euclidean {
namespace {

int position_of(const Legs& legs, int edge) {
  for (std::size_t k = 0; k < legs.size(); ++k) {
    if (legs[k] == edge) return static_cast<int>(k);
  }
  return -1;
}

constexpr std::size_t kPanelWidth = TensorKernels::kPanelWidth;

Tensor absolute_values(const Tensor& tensor) {
  Tensor result;
  result.legs = tensor.legs;
  std::transform(tensor.data, tensor.data + tensor.size, result.allocate(tensor.size),
                 [](double x) { return std::abs(x); });
  return result;
}

}  // namespace

void TensorAlgebra::Offsets::prepend(std::size_t dimension, std::size_t stride) {
  if (values.size() < count * dimension) values.resize(count * dimension);
  for (std::size_t k = count; k < count * dimension; ++k)
    values[k] = values[k - count] + static_cast<std::uint32_t>(stride);
  count *= dimension;
}

void TensorAlgebra::multiply(const Tensor& small, const Tensor& large, Dimensions dimensions, Tensor& product) {
  rows_.count = columns_.count = shared_small_.count = shared_large_.count = 1;
  std::array<std::size_t, kMaxRank> large_strides;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  product.legs.clear();
  std::size_t stride = 1;
  for (std::size_t k = large.legs.size(); k-- > 0; stride *= dimensions[large.legs[k]]) {
    large_strides[k] = stride;
    if (position_of(small.legs, large.legs[k]) >= 0) continue;
    columns_.prepend(dimensions[large.legs[k]], stride);
    product.legs.push_back(large.legs[k]);
  }
  stride = 1;
  for (std::size_t k = small.legs.size(); k-- > 0; stride *= dimensions[small.legs[k]]) {
    const int edge = small.legs[k];
    if (const int position = position_of(large.legs, edge); position >= 0) {
      shared_small_.prepend(dimensions[edge], stride);
      shared_large_.prepend(dimensions[edge], large_strides[position]);
    } else {
      rows_.prepend(dimensions[edge], stride);
      product.legs.push_back(edge);
    }
  }
  std::reverse(product.legs.begin(), product.legs.end());

  double* out = product.allocate(rows_.count * columns_.count);
  if (rows_.count >= TensorKernels::kFewestRows && columns_.count >= kPanelWidth)
    return multiply_rows(small, large, out);
  for (std::size_t row = 0; row < rows_.count; ++row) {
    const double* left = small.data + rows_.values[row];
    for (std::size_t column = 0; column < columns_.count; ++column) {
      const double* right = large.data + columns_.values[column];
      double sum = 0;
      for (std::size_t s = 0; s < shared_small_.count; ++s)
        sum += left[shared_small_.values[s]] * right[shared_large_.values[s]];
      *out++ = sum;
    }
  }
}

// Gathers panels of `large`, so that the inner loop is contiguous.
void TensorAlgebra::multiply_rows(const Tensor& small, const Tensor& large, double* product) {
  static const auto& kernels = find_instruction_set("auto")->kernels<TensorKernels>();
  const std::size_t shared = shared_small_.count;
  const StridedMatrix left{small.data, rows_.values.data(), rows_.count, shared_small_.values.data(), shared};
  if (panel_.size() < shared * kPanelWidth) panel_.resize(shared * kPanelWidth);
  for (std::size_t next = 0; next < columns_.count; next += kPanelWidth) {
    const std::size_t first = std::min(next, columns_.count - kPanelWidth);  // the last panel may overlap
    for (std::size_t s = 0; s < shared; ++s) {
      const double* from = large.data + shared_large_.values[s];
      for (std::size_t k = 0; k < kPanelWidth; ++k) panel_[s * kPanelWidth + k] = from[columns_.values[first + k]];
    }
    kernels.multiply_panel(left, panel_.data(), product + first, columns_.count);
  }
}

void TensorAlgebra::multiply_exactly(const Tensor& small, const Tensor& large, Dimensions dimensions, Tensor& product) {
  Tensor magnitude;
  multiply(absolute_values(small), absolute_values(large), dimensions, magnitude);
  multiply(small, large, dimensions, product);
  for (std::size_t k = 0; k < product.size; ++k) {
    if (std::abs(product.data[k]) <= kRoundingResidue * magnitude.data[k]) product.storage[k] = 0;
  }
}

void TensorAlgebra::slice(const Tensor& whole, Dimensions dimensions, std::span<const int> fixed, Tensor& part) {
  part.borrow(whole);
  if (std::ranges::all_of(whole.legs, [&](int edge) { return fixed[edge] < 0; })) return;
  columns_.count = 1;
  const double* from = whole.data;
  std::size_t stride = 1;
  for (std::size_t k = whole.legs.size(); k-- > 0; stride *= dimensions[whole.legs[k]]) {
    if (fixed[whole.legs[k]] < 0) {
      columns_.prepend(dimensions[whole.legs[k]], stride);
    } else {
      from += fixed[whole.legs[k]] * stride;
    }
  }
  double* out = part.allocate(columns_.count);
  for (std::size_t k = 0; k < columns_.count; ++k) out[k] = from[columns_.values[k]];
}

}  // namespace dualym::euclidean
