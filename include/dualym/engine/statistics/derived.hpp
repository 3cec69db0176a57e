// Results that are formulas of several ensembles' means, with their errors.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "dualym/engine/statistics/analysis.hpp"

namespace dualym {

struct AnalysedSample {
  Sample sample;
  Analysis analysis;
};

/// The estimates of one observable, one for each of its entries.
struct Result {
  Observable observable;
  std::vector<Estimate> values;
  /// The part of each entry's variance that comes from each ensemble.
  std::map<std::string, std::vector<double>> shares;
  std::set<int> underflows;  ///< the entries that are undefined for being too small
};

/// Works out a sheet of formulas over independent ensembles, and returns each of `results`.
///
/// The formulas are worked out again for each fluctuation of each ensemble, so every correlation is kept, and the
/// squares of the shifts add up. An entry is undefined if it rests on a mean with no signal, or fails for any of these.
std::vector<Result> derive(const std::string& formulas, const std::vector<Observable>& results,
                           const std::map<std::string, AnalysedSample>& ensembles);

}  // namespace dualym
