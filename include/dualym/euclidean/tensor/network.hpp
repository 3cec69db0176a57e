// Contracts a tensor network.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "dualym/engine/support/scaled_real.hpp"
#include "dualym/euclidean/tensor/contraction_plan.hpp"
#include "dualym/euclidean/tensor/pruner.hpp"

namespace dualym::euclidean {

/// A connected tensor network and its contraction. It keeps its buffers from one network to the next.
/// An edge joins two different tensors, or is open.
class Network {
 public:
  /// With `exact_zeros`, terms that cancel to within rounding give exactly zero, at twice the work.
  Network(const ContractionLimits& limits, bool exact_zeros)
      : limits_(limits), exact_zeros_(exact_zeros), given_(exact_zeros) {}

  void clear() { given_.clear(); }
  int add_edge(int dimension) { return given_.add_edge(dimension); }
  /// The entries must outlive the contraction. `edge_of` turns the tensor's legs into edges of this network.
  template <class OwnLegs, class EdgeOf>
  void add(const double* entries, std::size_t size, const OwnLegs& legs, EdgeOf edge_of) {
    given_.add(entries, size, legs, edge_of);
  }
  template <class EdgeOf>
  void add(const Tensor& tensor, EdgeOf edge_of) {
    add(tensor.data, tensor.size, tensor.legs, edge_of);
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

  /// Absorbs what it can, then plans the rest, which it leaves in core_. Null if one tensor is left.
  const ContractionPlan* simplify();
  Tensor& run(const ContractionPlan& plan);
  ScaledReal sum_slices(const ContractionPlan& plan);

  ContractionLimits limits_;
  bool exact_zeros_;
  Pruner given_;
  std::int64_t exponent_ = 0;
  std::int64_t sliced_ = 0;
  std::vector<Tensor> core_;  ///< it may have spare ones at its end
  std::vector<Legs> core_legs_;
  Tensor spare_;
  TensorAlgebra algebra_;
  ContractionPlanner planner_;
};

}  // namespace dualym::euclidean
