#pragma once

#include <algorithm>
#include <array>

#include "dualym/samplers/proposals.hpp"

namespace dualym {

/// The luck of one sweep of `dual-summed`: for each kind of decision, what happened minus its average over the outcomes
/// open to that cube or plane, given the rest of the foam. These are the controls of the improved estimator.
struct MoveNoise {
  enum Control {
    kFlip = 0,           ///< seven: the first stage, for cubes with that many sides of spin 1/2 and none higher
    kRaise = kFlip + 7,  ///< six: the same, where a side goes up to spin 1
    kHighCube = kRaise + 6,
    kPlaneFirst,
    kPlaneSecond,
    kCubeSecondSpin,
    kCubeSecondArea,
    kControls
  };

  std::array<double, kControls> controls{};
  std::array<double, kControls> events{};
  std::array<double, 7> signed_visits{};
  std::array<double, 7> visits{};

  void visit(int occupied, int sign, double cubes = 1) {
    signed_visits[occupied] += sign * cubes;
    visits[occupied] += cubes;
  }
  void passed(int occupied, bool flip, int sign) { controls[flip ? kFlip + occupied : kRaise + occupied - 1] += sign; }

  /// Any threshold keeps a test's mean at zero, and a coarse one keeps rounding in the ratio out of the bins.
  static double threshold(double ratio) {
    constexpr double kOffGrid = 0.4142;  // keeps the simple fractions that ratios often are away from a step
    return static_cast<int>(std::min(1.0, ratio) * 64 + kOffGrid) / 64.0;
  }
  /// The test u < ratio, for a move that would change the signed series by `effect`.
  void tested(Control control, double u, double ratio, double effect) {
    const double chance = threshold(ratio);
    controls[control] += ((u < chance ? 1 : 0) - chance) * effect;
    events[control] += chance * (1 - chance);
  }

  /// Subtracts the expected numbers of passes.
  void close(const CubeProposal& proposal) {
    const auto expect = [&](int control, int occupied, double chance) {
      controls[control] -= signed_visits[occupied] * chance;
      events[control] += visits[occupied] * chance * (1 - chance);
    };
    for (int occupied = 0; occupied <= 6; ++occupied) {
      expect(kFlip + occupied, occupied, proposal.odds(occupied).flip);
      if (occupied > 0) expect(kRaise + occupied - 1, occupied, proposal.odds(occupied).other);
    }
  }
};

}  // namespace dualym
