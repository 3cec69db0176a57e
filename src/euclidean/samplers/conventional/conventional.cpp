#include "dualym/euclidean/samplers/conventional/conventional.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <iterator>

#include "dualym/euclidean/samplers/conventional/link_update.hpp"
#include "dualym/euclidean/samplers/conventional/multilevel.hpp"
#include "dualym/euclidean/samplers/conventional/polyakov_loops.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/susceptibility.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {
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
  schema.observables.push_back(slope_terms());
  return {kVacuum,   3, schema, {"heat_bath", "metropolis", "overrelaxation"}, {"step", "sub_updates", "slabs"},
          kSiteBytes};
}

ConventionalSampler::ConventionalSampler(const SamplerSetup& setup)
    : TorusSampler(setup.model.torus, kSiteBytes),
      setup_(setup),
      key_(setup.key(kConventionalKey)),
      schema_(family(setup.model).schema),
      field_(setup.domain, *setup.team, *setup.workspace->instructions, setup.method.single),
      update_(setup, field_),
      one_link_plaquette_(is_uncut_wilson(setup.model) && setup.beta <= kOneLinkPaysUpTo) {
  if (setup.method.start == Start::kHot) randomise(field_, key_);
  if (!setup.model.charges.any()) return;
  charges_.emplace(setup, schema_);
  if (LoopMethods(setup.model, setup.method, setup.beta).multilevel) multilevel_.emplace(setup, field_, update_, key_);
}

void ConventionalSampler::start_sweep(std::int64_t sweep) {
  sweep_ = sweep;
  tally_ = {};
  whole_updates_ = 0;
  earlier_.clear();
  in_sub_updates_ = multilevel_ && (sweep >= setup_.thermalization || multilevel_->pilots(sweep));
  if (!in_sub_updates_) return;
  at_start_ = field_.storage();
  multilevel_->start(sweep);
}

bool ConventionalSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  const bool measured = sweep >= setup_.thermalization;
  if (!in_sub_updates_) start_sweep(sweep);
  if (const int wanted = in_sub_updates_ ? multilevel_->whole_updates() : 1; whole_updates_ < wanted) {
    update_.whole(whole_updates_ == 0 ? key_ : key_.branch(-whole_updates_), sweep, one_link_plaquette_ && measured,
                  tally_);
    if (++whole_updates_ < wanted) {
      std::vector<double> values(schema_.width());
      measure_links(values);
      earlier_.resize(values.size());
      std::ranges::transform(earlier_, values, earlier_.begin(), std::plus{});
      return false;
    }
  }
  if (in_sub_updates_ && !multilevel_->advance(tally_)) return false;
  in_sub_updates_ = false;
  tally_ = setup_.team->summed(tally_);
  for (int move = 0; move < LinkUpdate::kMoves; ++move) counts.add(move, tally_.proposed[move], tally_.accepted[move]);
  if (!measured) update_.tune(sweep, tally_);
  return true;
}

int ConventionalSampler::measure_links(std::span<double> values) {
  const Torus& torus = setup_.model.torus;
  const double scale = fixed_point_scale(torus);
  const auto columns = [&](const char* name) { return schema_.columns(name).of(values); };
  const std::span distribution = columns("spin_distribution");
  const bool is_wilsons = is_uncut_wilson(setup_.model);
  const Series series = is_wilsons ? update_.series() : update_.series_with_slopes();
  PlaquetteSums sums{};
  for (int parity = 0; parity < 2; ++parity) {
    field_.kernels().measure_plaquettes(field_.view(0, parity), series, static_cast<int>(distribution.size()), scale,
                                        sums);
  }
  sums = setup_.team->summed(sums);
  const auto mean = [&](std::int64_t sum) {
    return static_cast<double>(sum) / (scale * 6 * static_cast<double>(torus.sites()));
  };
  columns("spin")[0] = mean(sums.spin);
  columns("plaquette")[0] = mean(sums.plaquette);
  columns("plain_plaquette")[0] = mean(sums.plain);
  for (std::size_t n = 0; n < distribution.size(); ++n) distribution[n] = mean(sums.distribution[n]);
  // Wilson's ln w has the slope tr U / 2, but for a constant, and that is his effective plaquette too.
  const Slopes slopes = is_wilsons ? Slopes{mean(sums.plain), mean(sums.plain)}
                                   : Slopes{mean(sums.plaquette), mean(sums.log_weight_slope),
                                            mean(sums.plaquette_slope) * kSlopeHeadroom};
  slopes.write(6 * static_cast<double>(torus.sites()), columns(kSlopeTerms));
  measure_moments(field_, values.subspan(schema_.columns("polyakov_loop").first));
  if (charges_) charges_->measure(field_, update_.series(), !multilevel_, sweep_ + whole_updates_, values);
  return sums.negative % 2 == 0 ? 1 : -1;
}

// Multilevel needs a weight that is never negative, so the measurements that are averaged have no sign.
void ConventionalSampler::measure(Measurement& measurement) {
  std::vector<double>& values = measurement.values;
  measurement.sign = measure_links(values);
  for (std::size_t k = 0; k < earlier_.size(); ++k) values[k] = (values[k] + earlier_[k]) / whole_updates_;
  if (multilevel_) multilevel_->measure(schema_.columns("polyakov_correlator").of(values));
  if (!one_link_plaquette_) return;
  const Torus& torus = setup_.model.torus;
  const int column = schema_.columns("plaquette").first;
  const double links = 4 * static_cast<double>(torus.sites()) * whole_updates_;
  measurement.corrections.resize(values.size());
  measurement.corrections[column] =
      static_cast<double>(tally_.one_link_plaquettes) / (6 * fixed_point_scale(torus) * links) - values[column];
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
  if (multilevel_) multilevel_->save(state);
  return state;
}

void ConventionalSampler::restore(const State& state) {
  update_.step = state.at("step").at(0);
  if (multilevel_) multilevel_->restore(state);
  field_.exchange_all();
}

void ConventionalSampler::check_invariants() const {
  const double tolerance = setup_.method.single ? 1e-5 : 1e-12;
  setup_.domain.owned().for_each([&](const Coord& x) {
    for (const Su2& link : field_.at(x)) require(std::abs(dot(link, link) - 1) < tolerance, "every link is in SU(2)");
  });
  require(field_.copies_agree(), "every copy of a link is up to date");
}

}  // namespace dualym::euclidean
