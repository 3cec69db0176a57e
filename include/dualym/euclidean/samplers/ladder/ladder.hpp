// The ensembles that lead from the vacuum to each loop that is asked for: the snake algorithm, with steps of several
// plaquettes. docs/algorithms.md gives the method.
#pragma once

#include <map>
#include <string>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/samplers/ladder/ladder_rules.hpp"

namespace dualym::euclidean {

/// Each rung is the ensemble of one sheet's edge. A step joins two rungs, and the steps form a tree.
class Ladder {
 public:
  Ladder(const Model& model, double beta);

  [[nodiscard]] const LadderRules& rules() const { return rules_; }
  [[nodiscard]] const std::map<std::string, RungPlan>& rungs() const { return rungs_; }
  /// The ladder's formulas, to which the results' are to be added.
  [[nodiscard]] const FormulaSheet& formulas() const { return formulas_; }
  // Logarithms of the partition function with a trace for each loop, over that of the vacuum.
  [[nodiscard]] Formula log_strip(int width) const;
  [[nodiscard]] Formula log_pair(int r) const;
  [[nodiscard]] Formula log_loop(int r, int t) const;

 private:
  [[nodiscard]] bool has_far_rung(const Sheet& near) const { return rules_.far_sheet(near) == FarSheet::kSeparate; }
  /// Adds the rung `next`, unless it is there, with a step from `known`.
  void reach(const Sheet& known, const Sheet& next);
  /// Adds one column to a sheet or to its hole, in as few steps as their length allows.
  Sheet add_column(const Sheet& sheet, int height);
  void climb_strips(int width);
  void climb_loops(int most_r, int most_t);
  /// Lowers a hole of r columns by one, plaquette by plaquette, to the height t.
  void lower_hole(int r, int t);
  void climb_holes(int most_r, int most_t);

  Torus torus_;
  LadderRules rules_;
  std::map<std::string, RungPlan> rungs_;
  std::map<std::string, Formula> logs_;
  FormulaSheet formulas_;
};

}  // namespace dualym::euclidean
