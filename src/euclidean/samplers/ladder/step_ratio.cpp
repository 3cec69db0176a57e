#include "dualym/euclidean/samplers/ladder/step_ratio.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kPoorOverlap{"poor-overlap",
                               "a step seldom crosses: the share of foams that pair off with the next rung is "
                               "{share:.2g} +- {error:.2g} (3 sigma)"};
/// The relative sigma of a share beyond which its logarithm is not to be trusted.
constexpr double kRoughOverlap = 0.1;

}  // namespace

std::vector<Observable> step_observables() {
  return {
      {.name = "overlap",
       .meaning =
           "for each step at this rung, the share of foams that pair off, times norm; all do where there is no step",
       .axes = {Axis::counting("step", 0, RungPlan::kMostSteps - 1)},
       .event = 1.0 / 16,
       .per = "norm",
       .paired = true},
      {.name = "norm", .meaning = "the mean sign of a sweep's passes, over the sign at its end", .per = "norm"}};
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

void check_steps(const Evidence& evidence, Findings& findings) {
  for (const Estimate& overlap : evidence["overlap"]) {
    const double share = overlap.mean;
    const double sigma = overlap.sigma_blocks;
    if (std::isnan(overlap.sigma) || sigma < kRoughOverlap * share) continue;
    const double growth = share > sigma ? std::pow(sigma / (kRoughOverlap * share), 2) : 2;
    return findings.push_back({kPoorOverlap, {{"share", share}, {"error", 3 * sigma}}, growth});
  }
}

}  // namespace dualym::euclidean
