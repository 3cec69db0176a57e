// Dense tensors, and the contraction of two of them.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace dualym::euclidean {

/// A contraction would pass its limit on work, or cannot be sliced to fit its limit on memory.
class TooLarge : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A tensor of this rank has at least 2^40 entries, so nothing within any limit on work goes beyond it.
inline constexpr std::size_t kMaxRank = 40;

/// The edges of a network that a tensor's indices run over, the last one fastest.
using Legs = boost::container::static_vector<int, kMaxRank>;
using Dimensions = std::span<const int>;  ///< by edge

/// A dense tensor. Its entries are its own, or borrowed.
struct Tensor {
  Legs legs;
  const double* data = nullptr;
  std::size_t size = 0;
  std::vector<double> storage;

  Tensor() = default;
  Tensor(const Tensor&) = delete;
  Tensor& operator=(const Tensor&) = delete;
  Tensor(Tensor&&) = default;
  Tensor& operator=(Tensor&&) = default;
  ~Tensor() = default;

  /// Makes room for entries of its own, which are left as they happen to be.
  double* allocate(std::size_t entries) {
    if (storage.size() < entries) storage.resize(entries);
    size = entries;
    data = storage.data();
    return storage.data();
  }
  void borrow(const Tensor& other) {
    legs = other.legs;
    data = other.data;
    size = other.size;
  }
};

/// Arithmetic on tensors, with its scratch space.
class TensorAlgebra {
 public:
  /// Sums over the legs that the two share. Takes scratch space for one copy of `large`.
  void multiply(const Tensor& small, const Tensor& large, Dimensions dimensions, Tensor& product);
  /// The same, but an entry whose terms cancel to within rounding is exactly zero.
  void multiply_exactly(const Tensor& small, const Tensor& large, Dimensions dimensions, Tensor& product);
  /// The part of a tensor where each edge with fixed[edge] >= 0 has that value. Those legs stay, with one value each.
  void slice(const Tensor& whole, Dimensions dimensions, std::span<const int> fixed, Tensor& part);

 private:
  /// The offsets of all the values of some indices.
  struct Offsets {
    std::vector<std::uint32_t> values = std::vector<std::uint32_t>(1);
    std::size_t count = 1;

    /// Adds an index that runs slower than those before it.
    void prepend(std::size_t dimension, std::size_t stride);
  };

  void multiply_rows(const Tensor& small, const Tensor& large, double* product);

  Offsets rows_;
  Offsets columns_;
  Offsets shared_small_;
  Offsets shared_large_;
  std::vector<double> panel_;
};

/// Rounding leaves some 1e-16 of the terms' magnitude where they cancel exactly. True values lie far above this.
inline constexpr double kRoundingResidue = 1e-13;

}  // namespace dualym::euclidean
