// The rules by which a new run plans its ladder of sources.
#pragma once

#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

/// How long a new ladder's steps are, and which homology classes it keeps.
///
/// A run stores what these rules chose. Format 2 did not, so its ladders are rebuilt from them, and refused unless
/// their formulas come out as stored. tests/data/format-2-ladder.h5 holds that to today's constants.
class LadderRules {
 public:
  LadderRules(const Model& model, double beta);

  /// c_1/2, the weight of each plaquette of a flat sheet.
  [[nodiscard]] double u() const { return u_; }
  [[nodiscard]] int longest_step() const;
  [[nodiscard]] FarSheet far_sheet(const Sheet& near) const;
  /// With no steps.
  [[nodiscard]] RungPlan plan(const Sheet& sheet) const;

 private:
  Torus torus_;
  double u_;
  double least_tension_;
  double bump_density_;  ///< roughly, how often one plaquette of a sheet does not lie flat
};

}  // namespace dualym::euclidean
