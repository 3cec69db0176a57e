#include "dualym/hamiltonian/uncut/estimators.hpp"

#include <algorithm>
#include <numeric>

namespace dualym::hamiltonian {
namespace {

double mean_over_walkers(const WalkerNumbers& numbers) {
  return std::accumulate(std::begin(numbers.of), std::end(numbers.of), 0.0) / kWalkers;
}

}  // namespace

double mean_of(const ByWalker& values) { return std::accumulate(values.begin(), values.end(), 0.0) / kWalkers; }

double covariance_of(const ByWalker& first, const ByWalker& second) {
  const double first_mean = mean_of(first);
  const double second_mean = mean_of(second);
  double sum = 0;
  for (int walker = 0; walker < kWalkers; ++walker)
    sum += (first[walker] - first_mean) * (second[walker] - second_mean);
  return sum / (kWalkers - 1);
}

Estimators::Estimators(const PathKernels& kernels, const PathWeight& weight, Paths& paths)
    : kernels_(kernels),
      weight_(weight),
      paths_(paths),
      sums_(std::max(weight.lattice.link_count(), weight.lattice.plaquette_count())) {}

Term Estimators::magnetic(Slices slices) {
  kernels_.sum_plaquettes(weight_.tables(), paths_.field(), slices, sums_.data());
  const double share = 1 / static_cast<double>(slices.count());
  Term term;
  term.map.reserve(weight_.lattice.plaquettes.size());
  for (const WalkerNumbers& sums : std::span(sums_).first(weight_.lattice.plaquettes.size())) {
    term.map.push_back(1 - share * mean_over_walkers(sums));
    for (int walker = 0; walker < kWalkers; ++walker) term.total[walker] += 2 * (1 - share * sums.of[walker]);
  }
  return term;
}

ElectricTerm Estimators::electric(Slices slices) {
  step_sums_.resize(weight_.lattice.links.size());
  kernels_.sum_steps(weight_.tables(), paths_.field(), slices, step_sums_.data());
  const double share = 1 / static_cast<double>(slices.count());
  ElectricTerm term;
  term.map.resize(step_sums_.size());
  for (int link = 0; link < weight_.lattice.link_count(); ++link) {
    const WilsonStep& step = weight_.step_of(link);
    const StepSums& sums = step_sums_[link];
    const double factor = weight_.lattice.links[link].factor;
    for (int walker = 0; walker < kWalkers; ++walker) {
      const WilsonStep::Means means{share * sums.distance.of[walker], share * sums.overlap.of[walker],
                                    share * sums.electric_pull.of[walker], share * sums.magnetic_pull.of[walker]};
      const double casimir = step.virial_estimate(means);
      term.map[link] += casimir / kWalkers;
      term.total[walker] += factor * casimir;
      term.plain_total[walker] += factor * step.plain_estimate(means);
      term.slope += share * factor * factor * step.slope_of_the_virial(means) / kWalkers;
    }
  }
  return term;
}

double Estimators::electric_of_the_trial(std::int64_t slice) {
  kernels_.apply_to_the_trial(weight_.tables(), paths_.field(), slice, sums_.data());
  double electric = 0;
  for (int link = 0; link < weight_.lattice.link_count(); ++link)
    electric += weight_.lattice.links[link].factor * mean_over_walkers(sums_[link]);
  return electric;
}

}  // namespace dualym::hamiltonian
