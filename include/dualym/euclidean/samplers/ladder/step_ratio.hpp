// The ratio of two rungs' partition functions: what each rung measures of it, and the formula that joins the two.
//
// Where a step's A plaquettes lie flat, the foams of its two rungs pair off, and their weights have the fixed ratio of
// two flat sheets. So, with p the signed share of such foams in each rung,
//
//     Z(larger) / Z(smaller) = u^A 2^(change of the Euler characteristic) p(smaller) / p(larger).
//
// A sweep measures p after each of many passes, whose signs differ. So p is the sum of `overlap` over that of
// `norm`. The formula divides by the mean of `norm`, which is 1, as stored formulas do.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

/// `overlap` and `norm`.
std::vector<Observable> step_observables();

/// Writes those two, which `values` and `corrections` hold alone. `sums` are over the sweep's passes: the signed share
/// of each step, and then the sign. `controls` are the corrections to the first.
void measure_steps(std::span<const double> sums, std::span<const double> controls, std::int64_t passes, int sign,
                   std::span<double> values, std::span<double> corrections);

/// ln Z of a step's far end, from that of its near end. The step is the last that either rung has so far.
Formula log_across_step(const Torus& torus, double u, const Formula& log_near, const RungPlan& near,
                        const RungPlan& far);

/// `poor-overlap`, for a step that seldom pairs off.
void check_steps(const Evidence& evidence, Findings& findings);

}  // namespace dualym::euclidean
