#include "dualym/samplers/ladder/step_estimator.hpp"

#include <algorithm>
#include <stdexcept>

namespace dualym {
namespace {

constexpr int kKinds = FlipMove::Luck::kKinds;
constexpr int kStepFitBlock = 1;  // a sweep's passes outlast a bump many times over

}  // namespace

StepEstimator::StepEstimator(int steps, bool in_use)
    : in_use_(in_use), fit_(kKinds * steps, steps, kStepFitBlock), luck_(2 * kKinds * steps), corrections_(steps) {}

void StepEstimator::note(std::size_t step, int sign, const FlipMove::Luck& luck) {
  for (int kind = 0; kind < kKinds; ++kind) {
    luck_[kKinds * step + kind] += sign * luck.surplus[kind];
    luck_[luck_.size() / 2 + kKinds * step + kind] += luck.events[kind];
  }
}

void StepEstimator::finish_sweep(std::span<const double> sums, double passes) {
  if (in_use_) {
    const std::span controls = std::span(luck_).first(luck_.size() / 2);
    fit_.corrections(controls, corrections_);
    for (double& correction : corrections_) correction /= passes;
    fit_.learn({controls, std::span(luck_).subspan(controls.size()), sums.back(), sums});
  }
  std::ranges::fill(luck_, 0);
}

void StepEstimator::save(State& state) const {
  state["noise"] = luck_;
  state["estimator"] = fit_.state();
}

void StepEstimator::restore(const State& state) {
  if (state.at("noise").size() != luck_.size() || state.at("estimator").size() != fit_.state().size()) {
    throw std::runtime_error("the stored state of the improved estimator has the wrong length");
  }
  luck_ = state.at("noise");
  fit_.state() = state.at("estimator");
}

}  // namespace dualym
