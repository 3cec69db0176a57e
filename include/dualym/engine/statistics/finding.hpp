// A warning as data: a code, the fields that explain it, and what would cure it. Its text is made last.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/support/fields.hpp"

namespace dualym {

/// One kind of warning. Several kinds may share a code. The codes are stable, and docs/errors.md lists them.
struct Wording {
  constexpr Wording(const char* its_code, const char* its_pattern) : code(its_code), pattern(its_pattern) {}

  std::string_view code;
  std::string_view pattern;  ///< for filled_in()
};

/// What helps against a warning of length.
enum class Cure { kLongerRun, kLaterStart, kResuming, kNothing };

struct Finding {
  Wording kind;
  Fields fields;
  /// For a warning of length: the sweeps that it needs, over those in use. Otherwise 0.
  double growth = 0;
  Cure cure = Cure::kLongerRun;
  NamedValues instead;   ///< the options in which a new run that avoids it differs
  bool trapped = false;  ///< some chain has no sign, and no longer run will give it one
  bool general = false;  ///< it follows from the bins alone, so any reader can work it out again

  [[nodiscard]] std::string explanation() const { return filled_in(kind.pattern, fields); }
};
using Findings = std::vector<Finding>;

/// Whether any has the code of this kind.
inline bool has_code(const Findings& findings, const Wording& kind) {
  return std::ranges::any_of(findings, [&](const Finding& finding) { return finding.kind.code == kind.code; });
}

}  // namespace dualym
