#pragma once

#include <map>
#include <string>
#include <vector>

#include "dualym/statistics/analysis.hpp"

namespace dualym {

struct AnalysedSample {
  Sample sample;
  Analysis analysis;
};

/// Works out a sheet of formulas over independent ensembles, and returns the estimates of each of `results`.
///
/// One block of one ensemble is left out at a time, from all its observables at once, so every correlation is kept.
/// The ensembles' variances add up. An entry that rests on a mean with no signal is undefined.
std::vector<std::vector<Estimate>> derive(const std::string& formulas, const std::vector<Observable>& results,
                                          const std::map<std::string, AnalysedSample>& ensembles);

}  // namespace dualym
