#include "dualym/hamiltonian/samplers/gap_operators.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <string>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

using History = std::vector<double>;

/// The mean of a(t) b(t + lag) and b(t) a(t + lag) over the first `starts` times, for each lag.
void correlate(const History& a, const History& b, std::size_t starts, std::span<double> products) {
  std::array<double, kCorrelatorTimes> sums{};
  for (std::size_t t = 0; t < starts; ++t) {
    for (std::size_t lag = 0; lag < sums.size(); ++lag) sums[lag] += a[t] * b[t + lag] + b[t] * a[t + lag];
  }
  std::ranges::transform(sums, products.begin(), [&](double sum) { return sum / static_cast<double>(2 * starts); });
}

double electric(const Lattice& lattice, const std::vector<int>& spins) {
  double sum = 0;
  for (std::size_t link = 0; link < spins.size(); ++link) sum += lattice.links[link].factor * casimir(spins[link]);
  return sum;
}

double loops(const Lattice& lattice, const std::vector<int>& spins) {
  double sum = 0;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    double product = 1;
    for (const int link : plaquette.links) product *= casimir(spins[link]);
    sum += product;
  }
  return sum;
}

/// A link's step, at the first of a grid of times that comes after it.
struct GridStep {
  int link;
  int step;
};

/// By that time. It goes round the circle more than once if need be.
std::vector<std::vector<GridStep>> steps_on_a_grid(Foam& foam, double step, std::size_t count) {
  std::vector<std::vector<GridStep>> steps(count);
  const double lap = foam.period / step;
  foam.for_each_step([&](int link, Tick time, int before, int after) {
    // Whole laps between two times add up to nothing, so a period far below the step costs no more than another.
    const double first = foam.span(time) / step;
    for (double passed = 0, place = first; place < static_cast<double>(count - 1); place = first + passed * lap) {
      const double next = std::floor(place) + 1;
      const double laps = std::max(1.0, std::ceil((next - first) / lap) - passed);
      steps[static_cast<std::size_t>(next)].push_back({link, static_cast<int>(laps) * (after - before)});
      passed += laps;
    }
  });
  return steps;
}

}  // namespace

bool GapOperators::has_area(const Model& model) { return Sides::exist(model.lattice(), model.sector()); }

std::vector<Observable> GapOperators::observables(const Model& model) {
  std::vector<std::string> names{"K", "Q", "area"};
  names.resize(count(model));
  Axis pairs{"pair", {}};
  for (std::size_t a = 0; a < names.size(); ++a) {
    for (std::size_t b = a; b < names.size(); ++b) pairs.labels.push_back(names[a] + "_" + names[b]);
  }
  return {moment(kMeans, "the operators that give the gap, at some times", {{"operator", names}}),
          moment(kProducts, "one of them at those times, times another later on", {pairs, time_axis(model)})};
}

GapOperators::GapOperators(const Model& model) : step_(correlator_step(model)) {
  if (has_area(model)) sides_.emplace(model.lattice());
}

// A closed surface has no outside, so the smaller part counts.
double GapOperators::area(const std::vector<int>& spins) {
  if (!sides_) return 0;
  const std::span<const std::uint8_t> sides = sides_->inside(spins);
  const std::ptrdiff_t inside = std::ranges::count(sides, 1);
  return static_cast<double>(sides_->has_an_outside() ? inside : std::min(inside, std::ssize(sides) - inside));
}

std::vector<History> GapOperators::histories(Foam& foam, double step, std::size_t count) {
  std::vector<int> spins(foam.lattice.links.size());
  for (int link = 0; link < std::ssize(spins); ++link) spins[link] = foam.spin_at(link, 0);
  std::vector<History> all(sides_ ? 3 : 2);
  std::array<double, 3> values{};
  for (const std::vector<GridStep>& steps : steps_on_a_grid(foam, step, count)) {
    for (const GridStep& one : steps) spins[one.link] += one.step;
    if (!steps.empty() || all.front().empty())
      values = {electric(foam.lattice, spins), loops(foam.lattice, spins), area(spins)};
    for (std::size_t k = 0; k < all.size(); ++k) all[k].push_back(values[k]);
  }
  return all;
}

void GapOperators::measure(Foam& foam, double unit, std::span<double> means, std::span<double> products) {
  const double step = step_ * unit;
  const auto starts = static_cast<std::ptrdiff_t>(std::min(kMostStarts, std::ceil(foam.period / step)));
  const std::vector<History> all = histories(foam, step, starts + kCorrelatorTimes);
  for (std::size_t a = 0; a < all.size(); ++a) {
    means[a] = std::accumulate(all[a].begin(), all[a].begin() + starts, 0.0) / static_cast<double>(starts);
    for (std::size_t b = a; b < all.size(); ++b) {
      correlate(all[a], all[b], starts, products);
      products = products.subspan(kCorrelatorTimes);
    }
  }
}

}  // namespace dualym::hamiltonian
