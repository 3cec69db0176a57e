// Chooses the order in which a tensor network is contracted.
#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "dualym/euclidean/tensor/tensor.hpp"

namespace dualym::euclidean {

struct ContractionLimits {
  double bytes = 256e6;  ///< of intermediate tensors alive at once; a contraction is sliced to fit
  double work = 4e9;     ///< multiplications in one contraction; beyond it, TooLarge
};

struct ContractionPlan {
  std::vector<std::array<int, 2>> steps;  ///< each multiplies two tensors and leaves the product in place of the second
  std::vector<int> sliced;                ///< edges that are summed over outside all the steps
  double work = 0;                        ///< of one slice
  double entries = 0;                     ///< the most that are alive at once
};

/// Orders the contraction of a connected network: greedily, and then with a little noise for as long as the search
/// costs less than the contraction. The plan is a pure function of the network and the limits.
class ContractionPlanner {
 public:
  const ContractionPlan& plan(std::span<const Legs> tensors, Dimensions dimensions, const ContractionLimits& limits);

 private:
  struct Edge {
    std::array<int, 2> ends{-1, -1};
    double score = 0;
    int place = -1;  ///< in inner_, or -1 once it no longer joins two tensors
  };
  struct Shape {
    Legs legs;
    double size = 1;
    double held = 0;  ///< its size if it is an intermediate
  };

  void start(std::span<const Legs> tensors);
  /// Carries out one step on the shapes and counts its cost. False if the rank grows too high.
  bool take_step(std::array<int, 2> step, ContractionPlan& plan);
  bool greedy(std::span<const Legs> tensors, int trial, double give_up, ContractionPlan& plan);
  /// The inner edge of the lowest score, and of those the first; -1 if there is none.
  int best_edge();
  void recost(std::span<const Legs> tensors, ContractionPlan& plan);
  void slice_to_fit(std::span<const Legs> tensors, const ContractionLimits& limits);

  std::vector<double> dimensions_;
  std::vector<Shape> shapes_;
  std::vector<Edge> edges_;
  std::vector<int> inner_;  ///< edges that joined two tensors at the start
  /// For a large network, a heap of the scores and places of those edges. Some entries are out of date.
  std::vector<std::pair<double, int>> queue_;
  std::vector<int> alive_;  ///< for a small one, those that still do
  double held_ = 0;
  Legs step_legs_;
  Legs widest_;  ///< of the largest tensor of the step at which the most is alive
  ContractionPlan best_;
  ContractionPlan trial_;
};

}  // namespace dualym::euclidean
