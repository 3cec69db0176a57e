// Measures rectangular Wilson loops on link variables.
#pragma once

#include <span>

#include "dualym/euclidean/gauge/lines.hpp"

namespace dualym::euclidean {

/// W(r, t) for all r and t up to these, with t running fastest, averaged over translations and like directions.
void measure_wilson_loops(const LinkField& field, const TimeLinks& time, int most_r, int most_t,
                          std::span<double> loops);

}  // namespace dualym::euclidean
