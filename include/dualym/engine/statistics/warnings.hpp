// The warnings that follow from any series. A sampler adds those of its physics.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/statistics/analysis.hpp"

namespace dualym {

/// Options by name.
using NamedValues = std::vector<std::pair<std::string, std::string>>;

inline std::string warning_code(const std::string& warning) { return warning.substr(0, warning.find(':')); }

/// A warning, and what would cure it.
struct Finding {
  std::string text;  ///< "code: explanation". The codes are stable; docs/errors.md lists them.
  /// For a warning of length: the sweeps that it needs, over those in use. Otherwise 0.
  double growth = 0;
  NamedValues instead;        ///< the options in which a new run that avoids it differs
  bool of_the_start = false;  ///< a discard may cure it

  [[nodiscard]] std::string code() const { return warning_code(text); }
};
using Findings = std::vector<Finding>;

bool has_code(const Findings& findings, std::string_view code);

/// What the warnings need to know beyond the bins.
struct Circumstances {
  /// For each replica, the sweeps before its first bin in use.
  std::vector<std::int64_t> thermalizations;
  bool discarded = false;       ///< some measured sweeps are left out
  int started_from_a_file = 0;  ///< replicas
  std::int64_t accepted_moves = 0;
  bool chosen_blocks = false;  ///< by the user
  NamedValues fallback;        ///< the options of a run that has a sign, and moves
};

Findings find_warnings(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances);

/// `few-moves`. `kind` is empty, or ends in a space.
Finding few_moves(std::int64_t accepted, std::int64_t wanted, std::string_view kind);

}  // namespace dualym
