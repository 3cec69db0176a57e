#include "dualym/samplers/conventional/multilevel.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace dualym {
namespace {

constexpr int kFirstGuess = 8;
/// The pilot's estimate of the noise is itself noisy below this.
constexpr int kFewestChosen = 32;
constexpr int kMostChosen = 256;
/// A pilot needs links that are near equilibrium.
constexpr std::int64_t kEarliestPilot = 20;

/// A slab must be about as thick as the inverse of the deconfining temperature, or its averages stay large. In the
/// Wilson action's beta, these bounds on u are 2.1, 2.5 and 2.7.
int slab_thickness(double u, int time) {
  const int wanted = u < 0.449 ? 2 : (u < 0.507 ? 4 : (u < 0.533 ? 6 : 8));
  int best = 1;
  for (int thickness = 2; thickness <= time / 2; ++thickness) {
    if (time % thickness == 0 && std::abs(thickness - wanted) <= std::abs(best - wanted)) best = thickness;
  }
  return best;
}

}  // namespace

LoopMethods::LoopMethods(const Model& model, const Method& method, double beta)
    : negative_weights(model.cutoff && CharacterExpansion(model.action, beta, model.cutoff).minimum() < 0),
      multilevel(method.multilevel != 0 && model.charges.polyakov > 0 && !negative_weights),
      one_link_beta(method.multilevel != 0 && is_uncut_wilson(model) && beta <= kMostOneLinkBeta ? beta : 0) {}

Multilevel::Multilevel(const SamplerSetup& setup, LinkField& field, LinkUpdate& update, const ChainKey& key)
    : sub_updates(setup.method.multilevel.value_or(kFirstGuess)),
      field_(&field),
      update_(&update),
      key_(key),
      one_link_beta_(LoopMethods(setup.model, setup.method, setup.id.beta).one_link_beta),
      pilot_sweep_(setup.method.multilevel ? -1 : std::max(setup.method.thermalization, kEarliestPilot)),
      slabs_{slab_thickness(setup.expansion().a[1] / 2, setup.model.torus.extents[3])},
      averages_(setup.domain, *setup.team, field.kernels(), setup.model.charges.polyakov) {}

// The frozen slices move from sweep to sweep, so that the sub-updates of one renew those of the next.
void Multilevel::start(std::int64_t sweep) {
  slabs_.offset = sweep % 2 == 0 ? 0 : slabs_.thickness / 2;
  averages_.start(slabs_);
  piloting_ = sweep == pilot_sweep_;
  wanted_ = sub_updates;
  made_ = averaged_ = 0;
}

bool Multilevel::advance(std::int64_t sweep, LinkUpdate::Tally& tally) {
  update_->within(slabs_, made_++, key_, sweep, tally);
  averages_.add(TimeLinks(*field_, one_link_beta_));
  ++averaged_;
  if (piloting_) {  // its own samples are dropped, as their number depends on their values
    if (!std::has_single_bit(static_cast<unsigned>(averaged_)) || !pilot_is_done()) return false;
    piloting_ = false;
    wanted_ = std::exchange(averaged_, 0);
    averages_.start(slabs_);
  }
  if (averaged_ < wanted_) return false;
  sub_updates = wanted_;
  return true;
}

// After N samples a slab's average has the mean square S + V / N, and the cost goes as N. For n slabs, the variance of
// the product round time goes as K S^n + (V / N)^n. K is large, as translations average the noise away far better than
// the signal. The best N has (V / N S)^n = K / (n - 1), and K is some hundreds, as measured from beta = 1.5 to 2.3.
bool Multilevel::pilot_is_done() {
  const auto [signal, noise] = averages_.compare_halves();
  const int slabs = field_->domain().torus().extents[3] / slabs_.thickness;
  const double best_ratio = slabs <= 2 ? 20 : (slabs == 3 ? 4 : 2);
  return averaged_ >= kMostChosen || (averaged_ >= kFewestChosen && noise <= best_ratio * signal);
}

}  // namespace dualym
