#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dualym/statistics/analysis.hpp"
#include "dualym/su2/action.hpp"

namespace dualym {

/// What the warnings need to know beyond the bins.
struct Circumstances {
  Cutoff cutoff;
  std::int64_t thermalization = 0;
  std::int64_t accepted_moves = 0;
  std::int64_t refused_moves = 0;  ///< for the size of their contraction
  bool labelled = false;           ///< intertwiner labels are sampled, so the false dense phase exists
  bool heavy_tails = false;        ///< the effective observables divide by a weight that comes near zero
  std::string sign_advice;
};

/// Each warning reads "code: explanation". The codes are stable; docs/errors.md lists them.
std::vector<std::string> find_warnings(const Replicas& replicas, const Analysis& analysis,
                                       const Circumstances& circumstances);

inline std::string warning_code(const std::string& warning) { return warning.substr(0, warning.find(':')); }

}  // namespace dualym
