// The definition of an ensemble with a source, and its text in a file.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "dualym/euclidean/foam/sheet.hpp"

namespace dualym::euclidean {

/// Two sheets that differ by a few plaquettes in a row.
struct SheetStep {
  Sheet smaller;
  Sheet larger;
};

/// What becomes of the far sheet, which has the same edge as a near one and goes round the torus the other way.
enum class FarSheet {
  kLeftOut,
  kSwapped,  ///< the near sheet's own chains reach it, by plane moves
  kSeparate  ///< it has rungs of its own
};

/// All that the sampler of an ensemble with a source is told. A run stores it as the ensemble's definition, so that it
/// resumes with the ladder that it began with, whatever today's rules would choose.
struct RungPlan {
  static constexpr int kMostSteps = 4;

  Sheet sheet;
  FarSheet far = FarSheet::kLeftOut;
  std::array<bool, 2> winds{};  ///< whether to look for a string that winds round direction 1, and 2
  std::vector<SheetStep> steps;

  /// docs/file-format.md defines it.
  [[nodiscard]] std::string text() const;
  /// Throws std::runtime_error.
  static RungPlan parse(const std::string& text);
};

}  // namespace dualym::euclidean
