#include "dualym/euclidean/tensor/contraction_plan.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <random>
#include <utility>

namespace dualym::euclidean {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr int kMostTrials = 64;
/// Up to this many edges, a plain search for the best is faster than a heap.
constexpr std::size_t kFewEdges = 200;
/// With no plan in sight, the trials end once they have handled this many tensors.
constexpr std::size_t kMostInVain = 64000;

}  // namespace

void ContractionPlanner::start(std::span<const Legs> tensors) {
  shapes_.resize(tensors.size());
  held_ = 0;
  for (std::size_t k = 0; k < tensors.size(); ++k) {
    shapes_[k].legs = tensors[k];
    shapes_[k].size = 1;
    shapes_[k].held = 0;
    for (const int edge : tensors[k]) shapes_[k].size *= dimensions_[edge];
  }
}

bool ContractionPlanner::take_step(std::array<int, 2> step, ContractionPlan& plan) {
  const Shape& from = shapes_[step[0]];
  Shape& into = shapes_[step[1]];
  const double larger = std::max(from.size, into.size);
  step_legs_ = (from.size > into.size ? from : into).legs;
  double shared = 1;
  for (const int edge : from.legs) {
    if (const auto found = std::find(into.legs.begin(), into.legs.end(), edge); found != into.legs.end()) {
      into.legs.erase(found);
      shared *= dimensions_[edge];
    } else if (into.legs.size() < kMaxRank) {
      into.legs.push_back(edge);
    } else {
      return false;
    }
  }
  const double size = from.size * into.size / (shared * shared);
  plan.work += size * shared + larger;
  if (const double alive = held_ + size + larger; alive > plan.entries) {
    plan.entries = alive;
    widest_ = size > larger ? into.legs : step_legs_;
  }
  held_ += size - from.held - into.held;
  into.size = into.held = size;
  return true;
}

int ContractionPlanner::best_edge() {
  if (inner_.size() <= kFewEdges) {
    std::erase_if(alive_, [&](int edge) { return edges_[edge].place < 0; });
    return alive_.empty() ? -1 : *std::ranges::min_element(alive_, {}, [&](int edge) { return edges_[edge].score; });
  }
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater{});
    const auto [score, place] = queue_.back();
    queue_.pop_back();
    if (const Edge& edge = edges_[inner_[place]]; edge.place >= 0 && edge.score == score) return inner_[place];
  }
  return -1;
}

bool ContractionPlanner::greedy(std::span<const Legs> tensors, int trial, double give_up, ContractionPlan& plan) {
  start(tensors);
  plan.steps.clear();
  plan.sliced.clear();
  plan.work = plan.entries = 0;
  edges_.assign(dimensions_.size(), {});
  inner_.clear();
  for (int k = 0; k < static_cast<int>(tensors.size()); ++k) {
    for (const int edge : tensors[k]) {
      auto& ends = edges_[edge].ends;
      if (ends[0] >= 0) {
        edges_[edge].place = static_cast<int>(inner_.size());
        inner_.push_back(edge);
      }
      ends[ends[0] < 0 ? 0 : 1] = k;
    }
  }
  alive_ = inner_;
  queue_.clear();
  std::minstd_rand noise(trial + 1);
  // The lowest score goes first: the product's size over that of its factors.
  const auto rate = [&](Edge& edge) {
    const Shape& a = shapes_[edge.ends[0]];
    const Shape& b = shapes_[edge.ends[1]];
    double shared = 1;
    for (const int leg : a.legs) {
      const auto& ends = edges_[leg].ends;
      shared *= ends[0] + ends[1] == edge.ends[0] + edge.ends[1] ? dimensions_[leg] : 1;
    }
    edge.score = a.size * b.size / (shared * shared * (a.size + b.size));
    if (trial > 0) edge.score *= 1 + static_cast<double>(noise() % 1024) * (trial % 4 + 1) / 1024;
    if (inner_.size() <= kFewEdges) return;
    queue_.emplace_back(edge.score, edge.place);
    std::ranges::push_heap(queue_, std::greater{});
  };
  for (const int edge : inner_) rate(edges_[edge]);

  for (int next = best_edge(); next >= 0; next = best_edge()) {
    const auto step = edges_[next].ends;
    plan.steps.push_back(step);
    if (!take_step(step, plan) || plan.work > give_up) return false;
    const Legs& joined = shapes_[step[1]].legs;
    for (const int leg : joined) std::ranges::replace(edges_[leg].ends, step[0], step[1]);
    for (const int leg : shapes_[step[0]].legs) {
      if (edges_[leg].ends[0] == step[0] || edges_[leg].ends[1] == step[0]) edges_[leg].place = -1;
    }
    for (const int leg : joined) {
      if (edges_[leg].ends[1] >= 0) rate(edges_[leg]);
    }
  }
  return true;
}

void ContractionPlanner::recost(std::span<const Legs> tensors, ContractionPlan& plan) {
  start(tensors);
  plan.work = plan.entries = 0;
  for (const auto& step : plan.steps) take_step(step, plan);
}

void ContractionPlanner::slice_to_fit(std::span<const Legs> tensors, const ContractionLimits& limits) {
  double slices = 1;
  while (best_.entries * sizeof(double) > limits.bytes) {
    recost(tensors, best_);
    const Legs candidates = widest_;
    trial_ = best_;
    int choice = -1;
    double least = kNever;
    for (const int edge : candidates) {
      const double dimension = std::exchange(dimensions_[edge], 1);
      recost(tensors, trial_);
      dimensions_[edge] = dimension;
      if (const double cost = trial_.work * dimension * trial_.entries; dimension > 1 && cost < least) {
        least = cost;
        choice = edge;
      }
    }
    if (choice < 0) throw TooLarge("a contraction cannot be sliced to fit in its memory");
    slices *= std::exchange(dimensions_[choice], 1);
    best_.sliced.push_back(choice);
    recost(tensors, best_);
    if (slices * best_.work > limits.work) throw TooLarge("a sliced contraction needs more work than its limit");
  }
}

const ContractionPlan& ContractionPlanner::plan(std::span<const Legs> tensors, Dimensions dimensions,
                                                const ContractionLimits& limits) {
  dimensions_.assign(dimensions.begin(), dimensions.end());
  const double trial_cost = 8000 * static_cast<double>(tensors.size());  // in multiplications, with a margin
  best_.work = kNever;
  for (int trial = 0; trial < kMostTrials && trial * trial_cost < best_.work; ++trial) {
    if (greedy(tensors, trial, std::min(best_.work, limits.work), trial_)) std::swap(best_, trial_);
    if (best_.work == kNever && trial * tensors.size() > kMostInVain) break;
  }
  if (best_.work > limits.work) throw TooLarge("a contraction needs more work than its limit");
  slice_to_fit(tensors, limits);
  return best_;
}

}  // namespace dualym::euclidean
