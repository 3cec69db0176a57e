#include "dualym/samplers/ladder/step_ratio.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <numbers>

#include "dualym/samplers/ladder/sheet_geometry.hpp"
#include "dualym/support/portable_math.hpp"

namespace dualym {

std::vector<Observable> step_observables() {
  return {
      {.name = "overlap",
       .meaning =
           "for each step at this rung, the share of foams that pair off, times norm; all do where there is no step",
       .axes = {Axis::counting("step", 0, RungPlan::kMostSteps - 1)},
       .event = 1.0 / 16},
      {"norm", "the mean sign of a sweep's passes, over the sign at its end"}};
}

// The bins weight each value with the sign at the sweep's end, so that is divided out here.
void measure_steps(std::span<const double> sums, std::span<const double> controls, std::int64_t passes, int sign,
                   std::span<double> values, std::span<double> corrections) {
  const auto count = static_cast<double>(passes);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = sums[std::min(k, controls.size())] / (sign * count);
  for (std::size_t step = 0; step < controls.size(); ++step) corrections[step] = controls[step] / count;
}

Formula log_across_step(const Torus& torus, double u, const Formula& log_near, const RungPlan& near,
                        const RungPlan& far) {
  const auto log_share = [](const RungPlan& rung) {
    const std::string name = rung_name(rung.sheet);
    return Formula::log_mean(name, "overlap")[static_cast<int>(rung.steps.size()) - 1] -
           log(Formula::mean(name, "norm"));
  };
  const int added = sheet_area(torus, far.sheet) - sheet_area(torus, near.sheet);
  const int handles = euler_characteristic(torus, far.sheet) - euler_characteristic(torus, near.sheet);
  return log_near + (added * rounded_log(u) + handles * std::numbers::ln2) + log_share(near) - log_share(far);
}

void check_steps(const Evidence& evidence, Warnings& warnings) {
  constexpr double kRoughShare = 0.1;
  const auto blocks_of = [&](const char* name, int entry) {
    return blocked(signed_series(evidence.sample.replicas, evidence.sample.schema->columns(name).first + entry),
                   evidence.analysis.block_sweeps);
  };
  for (int step = 0; step < RungPlan::kMostSteps; ++step) {
    RatioSeries blocks = blocks_of("overlap", step);
    const RatioSeries norms = blocks_of("norm", 0);
    for (std::size_t k = 0; k < blocks.size(); ++k) blocks[k].bottom = norms[k].top;
    const double share = total(blocks).ratio();
    if (jackknife(blocks) < kRoughShare * share) continue;
    warnings.push_back(
        fmt::format("poor-overlap: a step seldom crosses: the share of foams that pair off with the next rung is "
                    "{:.2g} +- {:.2g} (3 sigma); raise --sweeps",
                    share, 3 * jackknife(blocks)));
    return;
  }
}

}  // namespace dualym
