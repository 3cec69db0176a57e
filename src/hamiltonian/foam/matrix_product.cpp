#include "dualym/hamiltonian/foam/matrix_product.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace dualym::hamiltonian {
namespace {

/// Of terms of size 1.
constexpr double kCancelled = 1e-11;

}  // namespace

void MatrixProduct::start(SiteState state, const SiteTable& table) {
  state_ = state;
  scale_ = {};
  rows_ = columns_ = table.dimension(state);
  is_scalar_ = rows_ == 1;
  if (is_scalar_) return;
  elements_.assign(std::max(1, rows_ * rows_), 0);
  for (int k = 0; k < rows_; ++k) elements_[k * rows_ + k] = 1;
}

void MatrixProduct::multiply_matrix(const double* matrix, int rows) {
  const auto size = static_cast<std::size_t>(rows) * columns_;
  if (next_.size() < size) next_.resize(size);
  if (is_scalar_) elements_[0] = 1;
  double largest = 0;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns_; ++column) {
      double sum = 0;
      for (int k = 0; k < rows_; ++k) sum += matrix[row * rows_ + k] * elements_[k * columns_ + column];
      next_[row * columns_ + column] = sum;
      largest = std::max(largest, std::abs(sum));
    }
  }
  elements_.swap(next_);
  rows_ = rows;
  is_scalar_ = rows_ == 1 && columns_ == 1;
  if (largest < kCancelled) {
    scale_ = {0};
  } else if (is_scalar_) {
    scale_ *= {elements_[0]};
  } else {
    scale_ *= {largest};
    for (double& element : std::span(elements_).first(size)) element /= largest;
  }
}

ScaledReal MatrixProduct::trace() const {
  if (is_scalar_) return scale_;
  double sum = 0;
  for (int k = 0; k < rows_; ++k) sum += elements_[k * columns_ + k];
  ScaledReal value = scale_;
  return value *= {std::abs(sum) < kCancelled ? 0 : sum};
}

}  // namespace dualym::hamiltonian
