#include "dualym/samplers/summed/improved_estimator.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace dualym {
namespace {

constexpr int kFitBlock = 32;

using NoiseValues = std::array<double, sizeof(MoveNoise) / sizeof(double)>;

}  // namespace

ImprovedEstimator::ImprovedEstimator(int top, bool in_use)
    : in_use_(in_use), fit_(MoveNoise::kControls, top, kFitBlock), corrections_(top + 1) {}

void ImprovedEstimator::finish_sweep(const CubeProposal& proposal, const Census& census) {
  if (!in_use_) return;
  noise_.close(proposal);
  const std::span excited = std::span(corrections_).subspan(1);
  fit_.corrections(noise_.controls, excited);
  corrections_[0] = 0;
  for (const double correction : excited) corrections_[0] -= correction;
  std::array<double, kMaxTwoJ> values{};
  const double sign = census.sign();
  for (std::size_t k = 0; k < excited.size(); ++k) values[k] = sign * static_cast<double>(census.plaquettes[k + 1]);
  fit_.learn({noise_.controls, noise_.events, sign, values});
  noise_ = {};
}

void ImprovedEstimator::save(State& state) const {
  const auto noise = std::bit_cast<NoiseValues>(noise_);
  state["noise"].assign(noise.begin(), noise.end());
  state["estimator"] = fit_.state();
}

void ImprovedEstimator::restore(const State& state) {
  NoiseValues noise{};
  if (state.at("noise").size() != noise.size() || state.at("estimator").size() != fit_.state().size()) {
    throw std::runtime_error("the stored state of the improved estimator has the wrong length");
  }
  std::ranges::copy(state.at("noise"), noise.begin());
  noise_ = std::bit_cast<MoveNoise>(noise);
  fit_.state() = state.at("estimator");
}

}  // namespace dualym
