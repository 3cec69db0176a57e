#include "dualym/hamiltonian/uncut/pair_loops.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {

Observable PairLoops::observable(const Model& model) {
  return moment(kLoops,
                "Wilson loops over a quarter and a half of the time; at a temperature, the first is the product of two "
                "Polyakov loops",
                {{"span", {"quarter", "half"}}, distance_axis(model)});
}

Formula PairLoops::potential(const Model& model, const Setting& setting, const std::string& ensemble,
                             const StepPlan& plan) {
  const auto logarithms = [&](int span) {
    std::vector<int> entries(model.polyakov);
    std::iota(entries.begin(), entries.end(), span * model.polyakov);
    return Formula::log_mean(ensemble, kLoops).take(entries);
  };
  return setting.is_ground_state() ? (logarithms(0) - logarithms(1)) / (plan.time / 4) : logarithms(0) / -plan.time;
}

PairLoops::PairLoops(const PathKernels& kernels, const PathWeight& weight, const Model& model, const Setting& setting,
                     const StepPlan& plan)
    : kernels_(kernels), smearing_steps_(2 * SmearedSlices::steps_for_a_glueball(model, setting)) {
  for (int distance = 1; distance <= model.polyakov; ++distance) {
    std::vector<Line>& lines = lines_.emplace_back();
    for (const auto& [from, to, links] : straight_strings(model, distance))
      lines.push_back({from, to, add_walk(weight.lattice, from, links, strides_)});
  }
  const std::int64_t quarter = plan.steps / 4;
  if (setting.is_ground_state()) quarters_.emplace(kernels, weight, std::vector{quarter, 2 * quarter, 3 * quarter});
}

void PairLoops::measure(const Paths& paths, std::span<double> loops) {
  std::ranges::fill(loops, 0);
  quarters_ ? measure_wilson_loops(paths, loops) : measure_polyakov_loops(paths, loops);
  for (double& loop : loops) loop /= static_cast<double>(kWalkers * lines_.front().size());
}

void PairLoops::measure_polyakov_loops(const Paths& paths, std::span<double> loops) const {
  const auto trace = [&](int site, int walker) { return 2.0 * paths.closers()[site].w.of[walker]; };
  for (std::size_t distance = 0; distance < lines_.size(); ++distance) {
    for (const Line& line : lines_[distance]) {
      for (int walker = 0; walker < kWalkers; ++walker)
        loops[distance] += trace(line.from, walker) * trace(line.to, walker);
    }
  }
}

// In the temporal gauge, a loop is its two lines in space.
void PairLoops::measure_wilson_loops(const Paths& paths, std::span<double> loops) {
  SmearedSlices& quarters = quarters_.value();
  quarters.take(paths);
  quarters.smear(smearing_steps_);
  std::array<WalkerMatrices, 3> products{};
  const auto& [early, middle, late] = products;
  for (std::size_t distance = 0; distance < lines_.size(); ++distance) {
    for (const Line& line : lines_[distance]) {
      kernels_.multiply(strides_.data(), line.walk, quarters.field(), products.data());
      for (int walker = 0; walker < kWalkers; ++walker) {
        loops[distance] += (half_trace_of(early, middle, walker) + half_trace_of(middle, late, walker)) / 2;
        loops[lines_.size() + distance] += half_trace_of(early, late, walker);
      }
    }
  }
}

}  // namespace dualym::hamiltonian
