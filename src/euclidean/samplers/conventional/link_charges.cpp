#include "dualym/euclidean/samplers/conventional/link_charges.hpp"

#include <algorithm>
#include <utility>

#include "dualym/engine/support/exact_sum.hpp"
#include "dualym/euclidean/gauge/pair_field.hpp"
#include "dualym/euclidean/gauge/wilson_loops.hpp"
#include "dualym/euclidean/lattice/transport.hpp"
#include "dualym/euclidean/samplers/conventional/multilevel.hpp"
#include "dualym/euclidean/samplers/conventional/polyakov_loops.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/polyakov_map.hpp"

namespace dualym::euclidean {

std::vector<Observable> LinkCharges::observables(const Model& model) {
  std::vector<Observable> measured;
  if (model.charges.polyakov > 0) measured.push_back(polyakov_correlator(model));
  if (model.charges.loop_r > 0) measured.push_back(wilson_loop(model));
  for (Observable& observable : measured) observable.resolution = ExactSum::kResolution;
  for (const int distance : model.charges.tubes()) {
    const auto name = [&](const char* stem) { return model.charges.tube_name(stem, distance); };
    measured.push_back({name("flux_pair"), "the product of the flux tube's two Polyakov loops", {}, Role::kIngredient});
    measured.push_back({name("flux_background"), "the effective plaquette", {plane_axis()}, Role::kIngredient});
    measured.push_back(
        FluxOrbits(model, distance).observable(name("flux_product"), "flux_pair times the effective plaquette"));
  }
  if (model.charges.polyakov_map) {
    measured.push_back(map_orbits(model, "polyakov_orbits", "G, by orbit of displacements"));
    measured.back().resolution = 1e-15;  // of the Fourier transforms
  }
  return measured;
}

std::string LinkCharges::formulas(const Model& model) {
  FormulaSheet sheet;
  if (model.charges.polyakov > 0) define_potential(model, Formula::log_mean(kVacuum, "polyakov_correlator"), sheet);
  if (model.charges.loop_r > 0) define_creutz_ratios(model, Formula::log_mean(kVacuum, "wilson_loop"), sheet);
  for (const int distance : model.charges.tubes()) {
    const auto name = [&](const char* stem) { return model.charges.tube_name(stem, distance); };
    const Formula pair = exp(Formula::log_mean(kVacuum, name("flux_pair")));  // withheld unless it has a signal
    FluxOrbits(model, distance)
        .define_flux_tube(Formula::mean(kVacuum, name("flux_product")) / pair,
                          Formula::mean(kVacuum, name("flux_background")), sheet);
  }
  if (model.charges.polyakov_map) {
    const Formula orbits = Formula::mean(kVacuum, "polyakov_orbits");
    define_map(model, orbits, Formula::log_mean(kVacuum, "polyakov_orbits"), orbits, sheet);
  }
  define_results_of_moments(model, sheet);
  return sheet.text();
}

double LinkCharges::memory_bytes(const Model& model, const Method& method) {
  constexpr int kWorkingFields = 11;
  if (!model.charges.any()) return 0;
  const auto pairs =
      static_cast<double>(sizeof(Su2Pair) * directions_like_0(model.torus).size() * model.charges.polyakov);
  const double slices = model.torus.extents[3];
  const bool multilevel = !method.plain_loops() && model.charges.polyakov > 0;
  // Multilevel keeps a copy of the links, and sums in slabs that may be as thin as two slices, and four with a second
  // level.
  return kWorkingFields * sizeof(Su2) + 3 * pairs / slices +
         (multilevel ? LinkField::storage_bytes_per_site(model.torus, method.single) + pairs * 3 / 4 : 0);
}

LinkCharges::LinkCharges(const SamplerSetup& setup, Schema schema)
    : charges_(setup.model.charges),
      schema_(std::move(schema)),
      one_link_beta_(LoopMethods(setup.model, setup.method, setup.beta).one_link_beta) {
  for (const int distance : charges_.tubes()) orbits_.try_emplace(distance, setup.model, distance);
}

void LinkCharges::measure(const LinkField& field, const Series& series, bool with_pair, std::int64_t turn,
                          std::span<double> values) {
  const auto columns = [&](const char* name) { return schema_.columns(name).of(values); };
  for (const auto& [distance, orbits] : orbits_)
    measure_flux(PairField(field, series, distance, turn), field.domain().torus(), distance, values);
  with_pair = with_pair && charges_.polyakov > 0;
  if (!with_pair && charges_.loop_r == 0 && !charges_.polyakov_map) return;
  const TimeLinks time(field, one_link_beta_);
  if (with_pair) {
    PairAverages plain(field.domain(), field.team(), field.kernels(), charges_.polyakov);
    plain.start({field.domain().torus().extents[3]});
    plain.add(time);
    plain.measure(columns("polyakov_correlator"));
  }
  if (charges_.loop_r > 0) measure_wilson_loops(field, time, charges_.loop_r, charges_.loop_t, columns("wilson_loop"));
  if (charges_.polyakov_map) measure_map(field, time, columns("polyakov_orbits"));
}

void LinkCharges::measure_flux(const PairField& found, const Torus& torus, int distance,
                               std::span<double> values) const {
  const auto columns = [&](const char* stem) { return schema_.columns(charges_.tube_name(stem, distance)).of(values); };
  const FluxOrbits& orbits = orbits_.at(distance);
  columns("flux_pair")[0] = found.pair;
  std::ranges::copy(found.plaquettes, columns("flux_background").begin());
  const std::span products = columns("flux_product");
  std::ranges::fill(products, 0);
  auto product = found.products.begin();
  for (int plane = 0; plane < 6; ++plane) {
    torus.box().layer(3, 0).for_each([&](const Coord& x) {
      const int orbit = orbits.of(plane, x);
      products[orbit] += *product++ / orbits.size(orbit);
    });
  }
}

}  // namespace dualym::euclidean
