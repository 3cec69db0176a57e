#include "dualym/hamiltonian/uncut/pair_loops.hpp"

#include <algorithm>
#include <array>
#include <cstddef>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

std::vector<std::int64_t> marks_of(const StepPlan& plan) {
  const std::int64_t parts = plan.loops.parts;
  std::vector<std::int64_t> slices;
  for (std::int64_t mark = parts / 4; mark <= 3 * parts / 4; ++mark) slices.push_back(mark * plan.steps / parts);
  return slices;
}

/// The mean over all first marks, summed over the walkers: of a line's loops over one span, and over two.
std::array<double, 2> loops_of(std::span<const WalkerMatrices> line, std::size_t span) {
  const std::size_t origins = line.size() - 2 * span;
  std::array<double, 2> sums{};
  for (std::size_t first = 0; first < origins; ++first) {
    const WalkerMatrices& early = line[first];
    const WalkerMatrices& middle = line[first + span];
    const WalkerMatrices& late = line[first + 2 * span];
    for (int walker = 0; walker < kWalkers; ++walker) {
      sums[0] += (half_trace_of(early, middle, walker) + half_trace_of(middle, late, walker)) / 2;
      sums[1] += half_trace_of(early, late, walker);
    }
  }
  return {sums[0] / static_cast<double>(origins), sums[1] / static_cast<double>(origins)};
}

/// The rows of the observable. The last two have the span of the next distance.
enum Row { kOneSpan, kTwoSpans, kOneOfTheNext, kTwoOfTheNext };

/// From the span of this distance, or of the next.
Formula potential_at(int entry, bool as_the_next, const Model& model, const Setting& setting,
                     const std::string& ensemble, const StepPlan& plan) {
  const auto logarithm = [&](Row row) {
    return Formula::log_mean(ensemble, PairLoops::kLoops)[row * model.polyakov + entry];
  };
  if (!setting.is_ground_state()) return logarithm(kOneSpan) / -plan.time;
  return as_the_next ? (logarithm(kOneOfTheNext) - logarithm(kTwoOfTheNext)) / (plan.time * plan.loops.share(entry + 1))
                     : (logarithm(kOneSpan) - logarithm(kTwoSpans)) / (plan.time * plan.loops.share(entry));
}

}  // namespace

Observable PairLoops::observable(const Model& model) {
  return moment(
      kLoops,
      "Wilson loops over one and two spans of time, and over those of the next distance; at a temperature, the "
      "first is the product of two Polyakov loops",
      {{"spans", {"one", "two", "one-of-the-next", "two-of-the-next"}}, distance_axis(model)});
}

Formula PairLoops::potential(const Model& model, const Setting& setting, const std::string& ensemble,
                             const StepPlan& plan) {
  std::vector<Formula> values;
  values.reserve(model.polyakov);
  for (int entry = 0; entry < model.polyakov; ++entry)
    values.push_back(potential_at(entry, false, model, setting, ensemble, plan));
  return Formula::list(values);
}

Formula PairLoops::force(const Model& model, const Setting& setting, const std::string& ensemble,
                         const StepPlan& plan) {
  std::vector<Formula> values;
  for (int entry = 1; entry < model.polyakov; ++entry)
    values.push_back(potential_at(entry, false, model, setting, ensemble, plan) -
                     potential_at(entry - 1, true, model, setting, ensemble, plan));
  return Formula::list(values);
}

PairLoops::PairLoops(const PathKernels& kernels, const PathWeight& weight, const Model& model, const Setting& setting,
                     const StepPlan& plan)
    : kernels_(kernels), smearing_steps_(2 * SmearedSlices::steps_for_a_glueball(model, setting)), times_(plan.loops) {
  for (int distance = 1; distance <= model.polyakov; ++distance) {
    std::vector<Line>& lines = lines_.emplace_back();
    for (const auto& [from, to, links] : straight_strings(model, distance))
      lines.push_back({from, to, add_walk(weight.lattice, from, links, strides_)});
  }
  if (setting.is_ground_state()) marks_.emplace(kernels, weight, marks_of(plan));
}

void PairLoops::measure(const Paths& paths, std::span<double> loops) {
  std::ranges::fill(loops, 0);
  marks_ ? measure_wilson_loops(paths, loops) : measure_polyakov_loops(paths, loops);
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
  SmearedSlices& marks = marks_.value();
  marks.take(paths);
  marks.smear(smearing_steps_);
  std::vector<WalkerMatrices> products(marks.field().slices);
  for (std::size_t distance = 0; distance < lines_.size(); ++distance) {
    for (const Line& line : lines_[distance]) {
      kernels_.multiply(strides_.data(), line.walk, marks.field(), products.data());
      const std::array own = loops_of(products, times_.span(distance));
      const std::array next =
          times_.span(distance + 1) == times_.span(distance) ? own : loops_of(products, times_.span(distance + 1));
      for (const Row row : {kOneSpan, kTwoSpans}) {
        loops[row * lines_.size() + distance] += own[row];
        loops[(kOneOfTheNext + row) * lines_.size() + distance] += next[row];
      }
    }
  }
}

}  // namespace dualym::hamiltonian
