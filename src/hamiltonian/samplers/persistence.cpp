#include "dualym/hamiltonian/samplers/persistence.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// A link's parity at evenly spaced times, with a bit for each.
using Parities = std::uint16_t;
constexpr int kTimes = 16;
constexpr std::array kLags{kTimes / 2, kTimes / 4};

std::vector<Parities> parities_of(Foam& foam) {
  constexpr unsigned kAll = 0xffff;
  std::vector<Parities> parities(foam.lattice.links.size());
  for (int link = 0; link < std::ssize(parities); ++link) parities[link] = foam.spin_at(link, 0) % 2 == 1 ? kAll : 0;
  foam.for_each_step([&](int link, Tick time, int /*before*/, int /*after*/) {
    parities[link] ^= kAll << (time / (kCircle / kTimes) + 1);
  });
  return parities;
}

/// At each time, the parities of an orbit, added up and over the root of their number.
std::array<double, kTimes> sums_over(const std::vector<int>& orbit, const std::vector<Parities>& parities) {
  std::array<double, kTimes> sums{};
  const double weight = 1 / std::sqrt(orbit.size());
  for (const int link : orbit) {
    for (int time = 0; time < kTimes; ++time) sums[time] += weight * (parities[link] >> time & 1);
  }
  return sums;
}

}  // namespace

std::vector<Observable> Persistence::observables(const Model& model, const Sector& sector) {
  Axis orbits{"orbit", {}};
  for (const std::vector<int>& orbit : model.orbits_of(sector).of_links)
    orbits.labels.push_back(model.lattice().link_label(orbit.front()));
  return {moment(kMeans, "the links of half-integer spin in each orbit, over the root of its size", {orbits}),
          moment(kProducts, "those at one time, times those a part of the period later, summed",
                 {{"of", {"links", "orbits"}}, {"lag", {"half", "quarter"}}})};
}

Observable Persistence::result(std::string name, const std::string& of_which) {
  return {std::move(name),
          "for the ground state: the links of " + of_which +
              " that keep their place for half the time at twice its temperature",
          {{"of", {"links", "orbits"}}, {"entry", {"value", "fall"}}},
          Role::kDiagnostic};
}

Formula Persistence::formula(const std::string& ensemble) {
  const Formula means = Formula::mean(ensemble, kMeans);
  const Formula products = Formula::mean(ensemble, kProducts);
  std::vector<Formula> entries;
  for (const int of : {kLinks, kOrbits})
    entries.insert(entries.end(), {products[2 * of] - sum(means * means), products[2 * of + 1] - products[2 * of]});
  return Formula::list(entries);
}

void Persistence::measure(Foam& foam, std::span<double> means, std::span<double> products) const {
  const std::vector<Parities> parities = parities_of(foam);
  std::ranges::fill(products, 0);
  for (std::size_t number = 0; number < orbits_.size(); ++number) {
    const std::array<double, kTimes> sums = sums_over(orbits_[number], parities);
    means[number] = std::accumulate(sums.begin(), sums.end(), 0.0) / kTimes;
    for (std::size_t k = 0; k < kLags.size(); ++k) {
      for (const int link : orbits_[number])
        products[kLags.size() * kLinks + k] +=
            std::popcount<Parities>(parities[link] & std::rotl(parities[link], kLags[k]));
      for (int time = 0; time < kTimes; ++time)
        products[kLags.size() * kOrbits + k] += sums[time] * sums[(time + kLags[k]) % kTimes];
    }
  }
  for (double& product : products) product /= kTimes;
}

}  // namespace dualym::hamiltonian
