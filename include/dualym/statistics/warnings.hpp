// The warnings that follow from any series. A sampler adds those of its physics.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dualym/statistics/analysis.hpp"

namespace dualym {

/// Each reads "code: explanation". The codes are stable; docs/errors.md lists them.
using Warnings = std::vector<std::string>;

/// What the warnings need to know beyond the bins.
struct Circumstances {
  /// For each replica, the sweeps before its first bin in use.
  std::vector<std::int64_t> thermalizations;
  std::int64_t discarded = 0;  ///< what --discard asked for
  std::int64_t accepted_moves = 0;
  bool chosen_blocks = false;  ///< by the user
  std::string sign_advice;
};

Warnings find_warnings(const Replicas& replicas, const Analysis& analysis, const Circumstances& circumstances);

inline std::string warning_code(const std::string& warning) { return warning.substr(0, warning.find(':')); }

/// Each replica's bins between two fractions of its length.
std::vector<RatioSeries> portion(std::vector<RatioSeries> replicas, double from, double to);

}  // namespace dualym
