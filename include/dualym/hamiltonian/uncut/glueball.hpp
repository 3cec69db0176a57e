// The gap on link variables, from the decay in time of sums of smeared plaquettes. docs/uncut.md gives the method.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/uncut/estimators.hpp"
#include "dualym/hamiltonian/uncut/glueball_lags.hpp"
#include "dualym/hamiltonian/uncut/smeared_slices.hpp"
#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {

class GlueballCorrelator {
 public:
  static constexpr const char* kMatrices = "glueball_correlators";
  /// Each has more smearing than the last.
  static constexpr int kOperators = 3;

  static Observable observable();

  GlueballCorrelator(const PathKernels& kernels, const PathWeight& weight, const Model& model, const Setting& setting,
                     const StepPlan& plan);

  void measure(const Paths& paths, std::span<double> matrices);

 private:
  using History = std::vector<ByWalker>;  ///< by slice

  History sums_of_the_plaquettes();

  const PathKernels& kernels_;
  const PathWeight& weight_;
  GlueballLags lags_;
  int smearing_steps_;
  SmearedSlices middle_;  ///< the middle half of the time
};

/// Writes the formulas of the gap.
class GlueballFormulas {
 public:
  static constexpr const char* kFall = "gap_fall";

  static Observable diagnostic();

  /// Defines the mixture of the operators that decays most slowly at the finest step, and kFall.
  GlueballFormulas(const Model& model, const Setting& setting, const StepPlan& finest, FormulaSheet& sheet);

  [[nodiscard]] Formula gap(const std::string& ensemble, const StepPlan& plan) const;

 private:
  /// Of that mixture's decay, in the span 0 or 1.
  [[nodiscard]] Formula rate(const std::string& ensemble, const StepPlan& plan, int span) const;

  const Model& model_;
  const Setting& setting_;
  Formula weights_;  ///< of the entries of a matrix
};

/// `excited-states` and `faint-states`.
void check_glueball(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
