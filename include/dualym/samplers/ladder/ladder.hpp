// The ensembles that lead from the vacuum to each loop that is asked for. docs/algorithms.md gives the method.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/chain/model.hpp"
#include "dualym/foam/sheet.hpp"
#include "dualym/statistics/formulas.hpp"

namespace dualym {

/// Each rung is the ensemble of one sheet's edge, in that sheet's homology class unless it is free. A step joins two
/// rungs whose sheets differ by a few plaquettes in a row, and the steps form a tree.
///
/// Stored runs name their rungs and number their steps as this class does, so a model and a beta must keep their
/// ladder.
class Ladder {
 public:
  static constexpr int kMostSteps = 4;  ///< at one rung
  /// A homology class is left out if its weight is sure to be under e^-this of the class that is kept.
  static constexpr double kNegligible = 14;
  /// The same for the far sheet of a rough string. Results are less precise there, and so wide a sheet loses its sign.
  static constexpr double kNegligibleWhenRough = 8;

  struct Step {
    Sheet smaller;
    Sheet larger;
  };
  struct Rung {
    Sheet sheet;
    std::vector<Step> steps;
  };

  Ladder(const Model& model, double beta);

  [[nodiscard]] const std::map<std::string, Rung>& rungs() const { return rungs_; }
  /// The ladder's formulas, to which the results' are to be added.
  [[nodiscard]] const FormulaSheet& formulas() const { return formulas_; }

  // Logarithms of the partition function with a trace for each loop, over that of the vacuum.
  [[nodiscard]] Formula log_strip(int width) const;
  [[nodiscard]] Formula log_pair(int r) const;
  [[nodiscard]] Formula log_loop(int r, int t) const;

  /// Whether the sheet that goes round the other way is kept, when the near one has this area.
  [[nodiscard]] bool keeps_far_sheet(int area) const;

  /// Whether the chains of a sheet's edge are left free to find the far sheet by themselves. They are where it is a
  /// small part, and the near one is small enough to be swapped for it in one move.
  [[nodiscard]] bool is_free(const Sheet& sheet) const;
  /// The time that a rung deserves, over that of the bare one. A rough sheet loses sign with its area.
  [[nodiscard]] double priority(const Sheet& sheet) const;
  /// Whether the far sheet of this one is a separate ensemble.
  [[nodiscard]] bool climbs_to_far_sheet(const Sheet& sheet) const {
    return keeps_far_sheet(area(sheet)) && !is_free(sheet);
  }

  /// Whether a string that winds round direction 1 or 2 is worth looking for.
  [[nodiscard]] bool may_wind(int mu) const;
  /// Of a sheet's rung.
  [[nodiscard]] std::string name(const Sheet& sheet) const;

 private:
  [[nodiscard]] Sheet tidy(Sheet sheet) const;
  [[nodiscard]] int area(const Sheet& sheet) const;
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
  double u_;
  double least_tension_;
  double spoilt_;  ///< roughly, how often one plaquette of a sheet does not lie flat
  std::map<std::string, Rung> rungs_;
  std::map<std::string, Formula> logs_;
  FormulaSheet formulas_;
};

}  // namespace dualym
