#include "dualym/samplers/conventional/conventional.hpp"

#include <cstring>

#include "dualym/samplers/algorithms.hpp"
#include "dualym/samplers/conventional/polyakov_loops.hpp"
#include "dualym/samplers/observables.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym {
namespace {

static_assert(kMaxDistribution == kMaxTwoJ + 1);

/// Above this beta, the one-link integral takes less from the plaquette's variance than it adds to the time.
constexpr double kOneLinkPaysUpTo = 2.0;

}  // namespace

Family ConventionalSampler::family(const Model& model) {
  Schema schema = shared_observables(model);
  schema.observables.push_back({"plain_plaquette", "the mean of tr U / 2"});
  for (Observable& observable : schema.observables) observable.resolution = 0.5 / (6 * fixed_point_scale(model.torus));
  for (const Observable& observable : LinkCharges::observables(model)) schema.observables.push_back(observable);
  std::ranges::copy(polyakov_moments(), std::back_inserter(schema.observables));
  return {kVacuum, 3, schema, {"heat_bath", "metropolis", "overrelaxation"}, {"step", "sub_updates"}, kSiteBytes};
}

ConventionalSampler::ConventionalSampler(const SamplerSetup& setup)
    : setup_(setup),
      key_(setup.model, kConventionalKey, setup.id),
      schema_(family(setup.model).schema),
      field_(setup.domain, *setup.team, *setup.workspace->instructions, setup.method.single),
      update_(setup, field_),
      one_link_plaquette_(is_uncut_wilson(setup.model) && setup.id.beta <= kOneLinkPaysUpTo) {
  if (setup.method.hot) randomise(field_, key_);
  if (!setup.model.charges.any()) return;
  charges_.emplace(setup, schema_);
  if (LoopMethods(setup.model, setup.method, setup.id.beta).multilevel)
    multilevel_.emplace(setup, field_, update_, key_);
}

bool ConventionalSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  const bool measured = sweep >= setup_.method.thermalization;
  if (!in_sub_updates_) {
    sweep_ = sweep;
    tally_ = {};
    in_sub_updates_ = multilevel_ && measured;
    if (in_sub_updates_) {
      at_start_ = field_.storage();
      multilevel_->start(sweep);
    }
    update_.whole(key_, sweep, one_link_plaquette_ && measured, tally_);
  }
  if (in_sub_updates_ && !multilevel_->advance(sweep, tally_)) return false;
  in_sub_updates_ = false;
  tally_ = setup_.team->summed(tally_);
  for (int move = 0; move < LinkUpdate::kMoves; ++move) counts.add(move, tally_.proposed[move], tally_.accepted[move]);
  if (!measured) update_.tune(sweep, tally_);
  return true;
}

void ConventionalSampler::measure(Measurement& measurement) {
  const Torus& torus = setup_.model.torus;
  const double scale = fixed_point_scale(torus);
  const auto columns = [&](const char* name) { return schema_.columns(name).of(measurement.values); };
  const std::span distribution = columns("spin_distribution");
  PlaquetteSums sums{};
  for (int parity = 0; parity < 2; ++parity) {
    field_.kernels().measure_plaquettes(field_.view(0, parity), update_.series(), static_cast<int>(distribution.size()),
                                        scale, sums);
  }
  sums = setup_.team->summed(sums);
  const auto mean = [&](std::int64_t sum) {
    return static_cast<double>(sum) / (scale * 6 * static_cast<double>(torus.sites()));
  };
  measurement.sign = sums.negative % 2 == 0 ? 1 : -1;
  columns("spin")[0] = mean(sums.spin);
  columns("plaquette")[0] = mean(sums.plaquette);
  columns("plain_plaquette")[0] = mean(sums.plain);
  for (std::size_t n = 0; n < distribution.size(); ++n) distribution[n] = mean(sums.distribution[n]);
  if (one_link_plaquette_) {
    measurement.corrections.resize(measurement.values.size());
    schema_.columns("plaquette").of(measurement.corrections)[0] =
        mean(tally_.one_link_plaquettes) / 4 - mean(sums.plaquette);
  }
  measure_moments(field_, std::span(measurement.values).subspan(schema_.columns("polyakov_loop").first));
  if (charges_) charges_->measure(field_, update_.series(), multilevel_ ? &*multilevel_ : nullptr, sweep_, measurement);
}

void ConventionalSampler::save_site(const Coord& x, std::byte* to) const {
  std::memcpy(to, field_.at(x, in_sub_updates_ ? &at_start_ : nullptr).data(), kSiteBytes);
}

void ConventionalSampler::load_site(const Coord& x, const std::byte* from) {
  LinkField::SiteLinks links{};
  std::memcpy(links.data(), from, kSiteBytes);
  field_.set(x, links);
}

State ConventionalSampler::save_state() const {
  State state{{"step", {update_.step}}};
  if (multilevel_) state["sub_updates"] = {static_cast<double>(multilevel_->sub_updates)};
  return state;
}

void ConventionalSampler::restore(const State& state) {
  update_.step = state.at("step").at(0);
  if (multilevel_) multilevel_->sub_updates = static_cast<int>(state.at("sub_updates").at(0));
  field_.exchange_all();
}

}  // namespace dualym
