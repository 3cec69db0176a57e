#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dualym/support/scaled_real.hpp"
#include "dualym/tensor/contraction_plan.hpp"
#include "dualym/tensor/tensor.hpp"

namespace dualym {

/// A connected tensor network and its contraction. It keeps its buffers from one network to the next.
/// An edge joins two different tensors, or is open.
class Network {
 public:
  /// With `exact_zeros`, terms that cancel to within rounding give exactly zero, at twice the work.
  Network(const ContractionLimits& limits, bool exact_zeros) : limits_(limits), exact_zeros_(exact_zeros) {}

  void clear();
  int add_edge(int dimension);
  /// The entries must outlive the contraction. `edge_of` turns the tensor's legs into edges of this network.
  template <class EdgeOf>
  void add(const Tensor& tensor, EdgeOf edge_of) {
    if (count_ == tensors_.size()) tensors_.emplace_back();
    Tensor& added = tensors_[count_];
    added.data = tensor.data;
    added.size = tensor.size;
    added.legs.clear();
    for (const int leg : tensor.legs) {
      const int edge = edge_of(leg);
      added.legs.push_back(edge);
      ends_[edge][ends_[edge][0] < 0 ? 0 : 1] = static_cast<int>(count_);
    }
    ++count_;
  }

  /// The value of a network with no open edge. Throws TooLarge.
  ScaledReal value();
  /// The tensor on the open edges, of a network that is small enough to need neither slicing nor scaling.
  Tensor open_tensor();

  /// How many contractions were sliced so far.
  [[nodiscard]] std::int64_t sliced() const { return sliced_; }

 private:
  /// Leaves the product in `into`, and takes a power of two out of it if it is very small or large.
  void multiply(Tensor& from, Tensor& into, Dimensions dimensions, std::int64_t& exponent);
  void absorb_leaves_and_chains();
  [[nodiscard]] int host_for(int tensor) const;
  /// Absorbs what it can, then plans the rest, which it lists in core_. Null if one tensor is left.
  const ContractionPlan* simplify();
  Tensor& run(const ContractionPlan& plan);
  ScaledReal sum_slices(const ContractionPlan& plan);

  ContractionLimits limits_;
  bool exact_zeros_;
  std::vector<int> dimensions_;
  std::vector<std::array<int, 2>> ends_;
  std::vector<Tensor> tensors_;
  std::size_t count_ = 0;
  std::int64_t exponent_ = 0;
  std::int64_t sliced_ = 0;
  std::vector<int> core_;
  std::vector<Legs> core_legs_;
  Tensor spare_;
  TensorAlgebra algebra_;
  ContractionPlanner planner_;
};

}  // namespace dualym
