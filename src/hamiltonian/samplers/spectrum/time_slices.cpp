#include "dualym/hamiltonian/samplers/spectrum/time_slices.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// A link's step, at the first of a grid of times that comes after it.
struct GridStep {
  int link;
  int step;
};

/// By that time.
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

TimeSlices::TimeSlices(const Foam& foam, double its_step, std::size_t lags)
    : step(its_step),
      starts(static_cast<std::size_t>(std::min(kMostStarts, std::ceil(foam.period / step)))),
      count(starts + lags - 1) {}

void for_each_slice(Foam& foam, const TimeSlices& slices,
                    const std::function<void(const std::vector<int>&, bool)>& visit) {
  std::vector<int> spins(foam.lattice.links.size());
  for (int link = 0; link < std::ssize(spins); ++link) spins[link] = foam.spin_at(link, 0);
  bool is_first = true;
  for (const std::vector<GridStep>& steps : steps_on_a_grid(foam, slices.step, slices.count)) {
    for (const GridStep& one : steps) spins[one.link] += one.step;
    visit(spins, std::exchange(is_first, false) || !steps.empty());
  }
}

}  // namespace dualym::hamiltonian
