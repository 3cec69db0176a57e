#include "dualym/hamiltonian/uncut/link_sampler.hpp"

#include <algorithm>
#include <iterator>

#include "dualym/engine/support/clock.hpp"
#include "dualym/hamiltonian/space/model_key.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

/// It rises whenever the same seed would give other bins.
constexpr int kLinkRevision = 2;
/// Beyond that of the foams.
constexpr std::uint32_t kKindOfLinks = 2 << 24;
/// A pass takes its own number.
constexpr int kPurposeOfTheStart = 0xFFFF;
constexpr const char* kPassState = "pass";

/// The middle fifth of an open time.
Slices middle_of(const StepPlan& plan) {
  const std::int64_t margin = std::min(plan.steps / 2, (2 * plan.steps + 4) / 5);
  return {margin, plan.steps + 1 - margin};
}

/// The steps that have a slice of those at either end.
Slices steps_beside(Slices slices) { return {std::max<std::int64_t>(0, slices.first - 1), slices.end}; }

}  // namespace

Family LinkSampler::short_family(const Model& model) {
  std::vector<Observable> all = scalar_observables();
  if (model.polyakov > 0) all.push_back(PairLoops::observable(model));
  return {kShortFamily, kLinkRevision, {all}, LinkPass::move_names(), {kPassState}};
}

Family LinkSampler::family(const Model& model) {
  Family own = short_family(model);
  own.name = kFamily;
  std::vector<Observable>& all = own.schema.observables;
  if (model.has_maps()) all.insert(all.end(), {electric_map(model.lattice()), plaquette_map(model.lattice())});
  all.push_back({kHeatCapacity, "from the scatter of the walkers' energies", {}, Role::kIngredient});
  all.push_back(moment(kPolyakovSquare, "M^2, where M is the mean of the Polyakov loop's half trace"));
  all.push_back(moment(kPolyakovFourth, "M^4"));
  if (model.gap) all.push_back(GlueballCorrelator::observable());
  if (model.dispersion) all.push_back(GlueballWaves::observable(model));
  return own;
}

// Smearing takes two copies of half the slices.
double LinkSampler::bytes_for(const Model& model, const Setting& setting, const StepPlan& plan) {
  constexpr double kSlicesForTheRest = 10;
  const double slices = static_cast<double>(slices_of(plan, setting)) * (model.gap ? 2 : 1) + kSlicesForTheRest;
  const double of_the_waves = model.dispersion ? GlueballWaves::memory_bytes(model) : 0;
  return slices * (model.lattice().link_count() + 1) * sizeof(WalkerMatrices) +
         static_cast<double>(plan.steps) * of_the_waves;
}

LinkSampler::LinkSampler(const ChainSetup& setup, const Family& own_family)
    : model_(model_of(*setup.model)),
      setting_(model_.at(setup.id.couplings)),
      plan_(StepPlan::parse(setup.definition)),
      schema_(own_family.schema),
      first_move_(static_cast<int>(own_family.moves.size() - LinkPass::move_names().size())),
      key_(setup.id, kKindOfLinks, key_of(model_)),
      workspace_(setup.workspace),
      kernels_(workspace_->instructions->kernels<PathKernels>()),
      weight_(model_.lattice(), setting_, plan_.step()),
      paths_(weight_.lattice.link_count(), setting_.is_ground_state() ? 0 : weight_.lattice.sites(),
             slices_of(plan_, setting_)),
      estimators_(kernels_, weight_, paths_),
      passes_(passes_of_a_sweep(model_, setting_, plan_)) {
  if (setup.id.replica % 2 == 1) paths_.scramble(key_.stream(0, kPurposeOfTheStart));
  if (model_.polyakov > 0) pair_loops_.emplace(kernels_, weight_, model_, setting_, plan_);
  if (setting_.is_ground_state() && schema_.find(GlueballCorrelator::kMatrices) != nullptr)
    glueball_.emplace(kernels_, weight_, model_, setting_, plan_);
  if (setting_.is_ground_state() && schema_.find(GlueballWaves::kMatrices) != nullptr)
    waves_.emplace(kernels_, weight_, model_, setting_, plan_);
}

void LinkSampler::run_pass(const LinkPass& pass, const Stream& stream, MoveCounts& counts) {
  const PathTables tables = weight_.tables();
  const PathField field = paths_.field();
  const auto count = [&](std::int64_t items, std::int64_t each, std::int64_t accepted) {
    counts.add(first_move_ + pass.kind, kWalkers * items * each, accepted);
  };
  switch (pass.kind) {
    case LinkPass::kHeatBath:
      return count(tables.link_count, pass.slices.count(), kernels_.heat_bath(tables, field, pass.slices, stream));
    case LinkPass::kRegauge:
      return count(tables.site_count, plan_.steps, kernels_.regauge(tables, field, stream));
    case LinkPass::kTurn:
      return count(tables.link_count, 1, kernels_.turn(tables, field, stream));
    case LinkPass::kOverrelax:
      return kernels_.overrelax(tables, field, pass.slices);
    case LinkPass::kMeasureTheEnds:
      sum_at_the_ends_ += energy_at_the_ends();
  }
}

bool LinkSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  if (next_pass_ == 0) sum_at_the_ends_ = 0;
  const double pause = wall_seconds() + workspace_->pause_seconds;
  do {
    run_pass(passes_[next_pass_], key_.stream(sweep, static_cast<int>(next_pass_)), counts);
    next_pass_ = (next_pass_ + 1) % passes_.size();
  } while (next_pass_ != 0 && wall_seconds() < pause);
  return next_pass_ == 0;
}

double LinkSampler::reduced_energy(double electric, double magnetic) const {
  return electric - setting_.magnetic_sign() * setting_.x() * magnetic;
}

// H commutes with the evolution in time, so it may act on the trial state, where its noise is small.
double LinkSampler::energy_at_the_ends() {
  const auto at = [&](std::int64_t slice) {
    return reduced_energy(estimators_.electric_of_the_trial(slice),
                          mean_of(estimators_.magnetic({slice, slice + 1}).total));
  };
  return (at(0) + at(plan_.steps)) / 2;
}

std::span<double> LinkSampler::columns(std::string_view name, std::vector<double>& values) const {
  return schema_.find(name) == nullptr ? std::span<double>() : schema_.columns(name).of(values);
}

void LinkSampler::write_scalars(double electric, double magnetic, std::vector<double>& values) const {
  const int plaquettes = weight_.lattice.plaquette_count();
  const double energy = setting_.unit() * reduced_energy(electric, magnetic) + setting_.constant(plaquettes);
  columns("electric", values).front() = electric / weight_.lattice.link_count();
  columns("energy", values).front() = energy;
  columns("energy_density", values).front() = energy / plaquettes;
  columns("plaquette", values).front() = magnetic / (2 * plaquettes);
}

// K is what the energy has beside W, which is far less noisy than the sum of its map.
void LinkSampler::measure_the_ground_state(std::vector<double>& values) {
  const auto looks = std::ranges::count(passes_, LinkPass::kMeasureTheEnds, &LinkPass::kind);
  const Term magnetic = estimators_.magnetic(middle_of(plan_));
  const double traces = mean_of(magnetic.total);
  write_scalars(sum_at_the_ends_ / static_cast<double>(looks) - reduced_energy(0, traces), traces, values);
  if (glueball_) glueball_->measure(paths_, columns(GlueballCorrelator::kMatrices, values));
  if (waves_) waves_->measure(paths_, columns(GlueballWaves::kMatrices, values));
  if (schema_.find("electric_map") == nullptr || !model_.has_maps()) return;
  std::ranges::copy(magnetic.map, columns("plaquette_map", values).begin());
  std::ranges::copy(estimators_.electric(steps_beside(middle_of(plan_))).map, columns("electric_map", values).begin());
}

// A mean's derivative in 1 / T is minus its covariance with the plain energy, plus that of the estimator itself.
void LinkSampler::measure_the_heat(std::vector<double>& values) {
  const ElectricTerm electric = estimators_.electric({0, plan_.steps});
  const Term magnetic = estimators_.magnetic({0, plan_.steps});
  write_scalars(mean_of(electric.total), mean_of(magnetic.total), values);
  const auto energies = [&](ByWalker totals) {
    for (int walker = 0; walker < kWalkers; ++walker)
      totals[walker] = reduced_energy(totals[walker], magnetic.total[walker]);
    return totals;
  };
  const double period = setting_.unit() * plan_.time;
  columns(kHeatCapacity, values).front() =
      period * period * (covariance_of(energies(electric.total), energies(electric.plain_total)) - electric.slope);
  write_polyakov_moments(values);
  if (!model_.has_maps()) return;
  std::ranges::copy(magnetic.map, columns("plaquette_map", values).begin());
  std::ranges::copy(electric.map, columns("electric_map", values).begin());
}

void LinkSampler::write_polyakov_moments(std::vector<double>& values) const {
  ByWalker squares{};
  ByWalker fourths{};
  for (int walker = 0; walker < kWalkers; ++walker) {
    double mean = 0;
    for (const WalkerMatrices& loop : paths_.closers()) mean += loop.w.of[walker];
    mean /= weight_.lattice.sites();
    squares[walker] = mean * mean;
    fourths[walker] = squares[walker] * squares[walker];
  }
  columns(kPolyakovSquare, values).front() = mean_of(squares);
  columns(kPolyakovFourth, values).front() = mean_of(fourths);
}

void LinkSampler::measure(Measurement& measurement) {
  setting_.is_ground_state() ? measure_the_ground_state(measurement.values) : measure_the_heat(measurement.values);
  if (pair_loops_) pair_loops_->measure(paths_, columns(PairLoops::kLoops, measurement.values));
}

State LinkSampler::save_state() const { return {{kPassState, {static_cast<double>(next_pass_), sum_at_the_ends_}}}; }

void LinkSampler::restore(const State& state) {
  next_pass_ = static_cast<std::size_t>(state.at(kPassState).at(0)) % passes_.size();
  sum_at_the_ends_ = state.at(kPassState).at(1);
}

void LinkSampler::check_invariants() const { require(paths_.is_unitary(), "every link lies in the group"); }

}  // namespace dualym::hamiltonian
