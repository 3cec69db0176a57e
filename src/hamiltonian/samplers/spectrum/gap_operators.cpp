#include "dualym/hamiltonian/samplers/spectrum/gap_operators.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <iterator>
#include <numeric>

#include "dualym/hamiltonian/samplers/spectrum/junctions.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

using History = std::vector<double>;

// A measurement and the file grow as the square of the operators.
constexpr std::size_t kMostOrbits = 21;
constexpr std::size_t kUsualSums = 12;

/// The mean of a(t) b(t + lag) and b(t) a(t + lag) over the first `starts` times, for each lag.
void correlate(const History& a, const History& b, std::size_t starts, std::span<double> products) {
  std::array<double, kCorrelatorTimes> sums{};
  for (std::size_t t = 0; t < starts; ++t) {
    for (std::size_t lag = 0; lag < sums.size(); ++lag) sums[lag] += a[t] * b[t + lag] + b[t] * a[t + lag];
  }
  std::ranges::transform(sums, products.begin(), [&](double sum) { return sum / static_cast<double>(2 * starts); });
}

void write_in_two_parts(std::span<const double> all, std::array<const char*, 2> names, const Schema& schema,
                        std::vector<double>& values) {
  const std::span first = schema.columns(names[0]).of(values);
  std::ranges::copy(all.first(first.size()), first.begin());
  if (all.size() > first.size())
    std::ranges::copy(all.subspan(first.size()), schema.columns(names[1]).of(values).begin());
}

void add_sums_over_all(const Lattice& lattice, const std::vector<PlaquetteField>& fields,
                       std::initializer_list<PlaquetteField> wanted, std::vector<GapOperatorList::Sum>& sums) {
  std::vector<int> all(lattice.plaquettes.size());
  std::iota(all.begin(), all.end(), 0);
  for (const PlaquetteField field : wanted) {
    if (std::ranges::count(fields, field) > 0) sums.push_back({field, all, PlaquetteFields::name_of(field)});
  }
}

/// Where a field's sum over all plaquettes is there, one orbit would add nothing.
void add_sums_by_orbit(const Partition& orbits, std::vector<PlaquetteField> fields,
                       std::vector<GapOperatorList::Sum>& sums) {
  fields.resize(std::clamp<std::size_t>(kUsualSums / orbits.size(), 1, fields.size()));
  for (const PlaquetteField field : fields) {
    const bool has_its_total = std::ranges::count(sums, field, &GapOperatorList::Sum::field) > 0;
    for (const std::vector<int>& orbit : std::span(orbits).subspan(has_its_total ? 1 : 0))
      sums.push_back({field, orbit, fmt::format("{}-{}", PlaquetteFields::name_of(field), orbit.front())});
  }
}

}  // namespace

// A graph's symmetries are not known, so the operator of a single plaquette might reach levels that K does not.
GapOperatorList::GapOperatorList(const Model& model) {
  using enum PlaquetteField;
  const std::vector<PlaquetteField> fields = PlaquetteFields::of(model);
  add_sums_over_all(model.lattice(), fields, {kLoop, kArea}, sums);
  first_count = 1 + static_cast<int>(sums.size());
  if (model.has_few_gap_operators()) return;
  const Partition& orbits = model.orbits_of(model.sector()).of_plaquettes;
  has_junctions = Junctions::exist(model);
  has_every_orbit = !model.graph && orbits.size() <= kMostOrbits;
  if (has_every_orbit && orbits.size() > 1) {
    add_sums_by_orbit(orbits, fields, sums);
  } else {
    add_sums_over_all(model.lattice(), fields, {kCorners, kAreaOfLoops}, sums);
  }
}

std::vector<std::array<int, 2>> GapOperatorList::pairs() const {
  const auto count = static_cast<int>(names().size());
  std::vector<std::array<int, 2>> all;
  for (int a = 0; a < count; ++a) {
    for (int b = a; b < count; ++b) all.push_back({a, b});
  }
  std::stable_partition(all.begin(), all.end(), [&](const std::array<int, 2>& pair) { return pair[1] < first_count; });
  return all;
}

std::vector<std::string> GapOperatorList::names() const {
  std::vector<std::string> all{"K"};
  std::ranges::transform(sums, std::back_inserter(all), &Sum::name);
  if (has_junctions) all.insert(all.end(), {"junctions", "singlets"});
  return all;
}

std::vector<Observable> GapOperators::observables(const Model& model) {
  const GapOperatorList list(model);
  const std::vector<std::string> names = list.names();
  std::array pairs{Axis{"pair", {}}, Axis{"pair", {}}};
  for (const auto& [a, b] : list.pairs())
    pairs[b < list.first_count ? 0 : 1].labels.push_back(names[a] + "_" + names[b]);
  const auto split = names.begin() + list.first_count;
  std::vector all{
      moment(kMeans, "the operators that give the gap, at some times", {{"operator", {names.begin(), split}}}),
      moment(kProducts, "one of them at those times, times another later on", {pairs[0], time_axis(model)})};
  if (split == names.end()) return all;
  all.push_back(moment(kFurtherMeans, "more such operators", {{"operator", {split, names.end()}}}));
  all.push_back(moment(kFurtherProducts, "the products that have one of those", {pairs[1], time_axis(model)}));
  return all;
}

GapOperators::GapOperators(const Model& model, const Setting& setting)
    : list_(model),
      pairs_(list_.pairs()),
      fields_(model),
      step_(correlator_step(model) * setting.unit()),
      measures_junctions_(list_.has_junctions && setting.top == 1 && setting.is_ground_state()) {}

std::vector<double> GapOperators::values_of(const Lattice& lattice, const std::vector<int>& spins) {
  fields_.take(spins);
  std::vector<double> values(1 + list_.sums.size());
  values.front() = electric_energy(lattice, spins);
  for (std::size_t k = 0; k < list_.sums.size(); ++k) {
    for (const int plaquette : list_.sums[k].plaquettes) values[k + 1] += fields_.at(list_.sums[k].field, plaquette);
  }
  return values;
}

std::vector<History> GapOperators::histories(Foam& foam, const TimeSlices& slices) {
  std::vector<History> all(1 + list_.sums.size());
  std::vector<double> values;
  for_each_slice(foam, slices, [&](const std::vector<int>& spins, bool is_new) {
    if (is_new) values = values_of(foam.lattice, spins);
    for (std::size_t k = 0; k < all.size(); ++k) all[k].push_back(values[k]);
  });
  return all;
}

void GapOperators::measure(Foam& foam, const Schema& schema, std::vector<double>& values) {
  const TimeSlices slices(foam, step_, kCorrelatorTimes);
  const auto starts = static_cast<double>(slices.starts);
  std::vector<History> all = histories(foam, slices);
  History contact(kCorrelatorTimes);
  if (measures_junctions_) {
    const Junctions junctions(foam, slices, kCorrelatorTimes);
    all.insert(all.end(), {junctions.number, junctions.singlets});
    contact = junctions.contact;
  }
  all.resize(pairs_.back().back() + 1, History(slices.count));

  std::vector<double> means(all.size());
  std::ranges::transform(all, means.begin(), [&](const History& own) {
    return std::accumulate(own.begin(), own.begin() + static_cast<std::ptrdiff_t>(slices.starts), 0.0) / starts;
  });
  std::vector<double> products(pairs_.size() * kCorrelatorTimes);
  for (std::size_t k = 0; k < pairs_.size(); ++k)
    correlate(all[pairs_[k][0]], all[pairs_[k][1]], slices.starts, std::span(products).subspan(k * kCorrelatorTimes));
  for (int lag = 0; lag < kCorrelatorTimes; ++lag)
    std::span(products).last(kCorrelatorTimes)[lag] += contact[lag] / starts;
  write_in_two_parts(means, {kMeans, kFurtherMeans}, schema, values);
  write_in_two_parts(products, {kProducts, kFurtherProducts}, schema, values);
}

}  // namespace dualym::hamiltonian
