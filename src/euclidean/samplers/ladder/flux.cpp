#include "dualym/euclidean/samplers/ladder/flux.hpp"

#include <algorithm>
#include <cstddef>
#include <span>

#include "dualym/euclidean/samplers/charges.hpp"
#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"
#include "dualym/euclidean/samplers/observables.hpp"

namespace dualym::euclidean {

namespace {

PlaneRoles flux_planes(const SamplerSetup& setup) {
  if (setup.id.ensemble == FluxSampler::kBackground) return kVacuumPlanes;
  return source_planes(RungPlan::parse(setup.definition).far == FarSheet::kSwapped);
}

}  // namespace

std::vector<Family> FluxSampler::families(const Model& model) {
  Family background = DualSummedSampler::family(model);
  background.name = kBackground;
  background.revision = 2;
  background.schema.observables.resize(1);
  std::vector<Family> all;
  for (const int distance : model.charges.tubes()) {
    Family& field = all.emplace_back(background);
    field.name = model.charges.tube_name(kField, distance);
    field.moves = summed_moves_up_to(SummedMove::kSwap);
    field.schema.observables.push_back(
        FluxOrbits(model, distance).observable("field", "the plaquette, with the pair of charges"));
  }
  background.schema.observables.push_back(
      {"field", "the plaquette, with no charges", {plane_axis()}, Role::kIngredient});
  all.push_back(background);
  return all;
}

FluxSampler::FluxSampler(const SamplerSetup& setup)
    : DualSummedSampler(setup, flux_planes(setup)), plaquette_(dual_observables(setup.model).columns("plaquette")) {
  const Torus& torus = setup.model.torus;
  const bool background = setup.id.ensemble == kBackground;
  const int distance = background ? 0 : RungPlan::parse(setup.definition).sheet.columns;
  if (!background)
    foam_.span(setup.id.ensemble.starts_with(kNear) ? Sheet::strip(0, distance)
                                                    : Sheet::strip(distance, torus.extents[0] - distance));
  const FluxOrbits orbits(setup.model, distance);
  sizes_.resize(background ? 6 : orbits.count());
  torus.box().layer(3, 0).for_each([&](const Coord& x) {
    for (int plane = 0; plane < 6; ++plane)
      sizes_[entries_.emplace_back(background ? plane : orbits.of(plane, x))] += torus.extents[3];
  });
}

void FluxSampler::measure(Measurement& measurement) {
  measurement.sign = foam_.census.sign();
  std::ranges::fill(measurement.values, 0);
  measurement.values[kWatchedColumn] = foam_.census.mean_spin();
  const std::span field = std::span(measurement.values).last(sizes_.size());
  const double empty = meter_.plaquette_value(0);
  const auto slice = static_cast<int>(entries_.size() / 6);
  for (int site = 0; site < foam_.spins.torus().sites(); ++site) {
    if (foam_.spins.spins(site) == VertexSpins{}) continue;
    const std::span entries = std::span(entries_).subspan(std::size_t{6} * (site % slice), 6);
    for (int plane = 0; plane < 6; ++plane)
      field[entries[plane]] += meter_.plaquette_value(foam_.spins.plaquette(site, plane)) - empty;
  }
  for (std::size_t entry = 0; entry < field.size(); ++entry) field[entry] = empty + field[entry] / sizes_[entry];

  // The improved estimator knows only the whole lattice's plaquette. Spread evenly, it takes that noise out of the
  // total.
  meter_.linear_columns(controls_.by_spin(), columns_);
  measurement.corrections.assign(measurement.values.size(), plaquette_.of(columns_)[0]);
  measurement.corrections[kWatchedColumn] = columns_[kWatchedColumn];
}

}  // namespace dualym::euclidean
