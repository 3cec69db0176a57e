// The times at which a correlator of link variables is read, and the rates of decay between them.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {

/// The next glueball is some 1.5 times as heavy. Against the lowest it then falls by exp(-0.35) in each span, so this
/// many times the first fall of the rate is still to come.
inline constexpr double kFallsToCome = 2.5;

/// It is read at 0, at one span of time and at two. Those two lie between slices.
class GlueballLags {
 public:
  static constexpr int kCount = 5;
  /// The first lag that is over a span.
  static constexpr int kAfterASpan = 2;

  /// For a guess of the level.
  GlueballLags(double level, const StepPlan& plan);

  /// The sum of these times the correlator's logarithms is its rate of decay in the span 0 or 1.
  [[nodiscard]] Formula factors_of_the_rate(int number) const;

  double span;
  std::array<std::int64_t, kCount> slices{};  ///< 0, and then the two round each time

 private:
  /// Those that give the logarithm after so many spans.
  [[nodiscard]] std::array<double, kCount> factors_at(int spans) const;

  std::array<double, 2> shares_{};  ///< of the later of two slices
};

/// The slices that are far enough from the ends.
std::vector<std::int64_t> middle_half(const StepPlan& plan);

}  // namespace dualym::hamiltonian
