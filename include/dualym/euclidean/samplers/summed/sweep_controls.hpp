// The control variates of `dual-summed`.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/euclidean/samplers/census.hpp"
#include "dualym/euclidean/samplers/proposals.hpp"

namespace dualym::euclidean {

/// The control variates for the signed numbers of plaquettes at each spin. For each kind of decision in a sweep, the
/// control is what happened minus its average over the outcomes open to that cube or plane, given the rest of the foam.
class SweepControls : public ControlVariates {
 public:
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

  explicit SweepControls(int top) : ControlVariates(kControls, top, kFitBlock, 2 * kClasses) {}

  void visit(int occupied, int sign, double cubes = 1) {
    count(occupied) += sign * cubes;
    count(kClasses + occupied) += cubes;
  }
  void passed(int occupied, bool flip, int sign) { control(flip ? kFlip + occupied : kRaise + occupied - 1) += sign; }

  /// Any threshold keeps a test's mean at zero, and a coarse one keeps rounding in the ratio out of the bins.
  static double threshold(double ratio) {
    constexpr double kOffGrid = 0.4142;  // keeps the simple fractions that ratios often are away from a step
    return static_cast<int>(std::min(1.0, ratio) * 64 + kOffGrid) / 64.0;
  }
  /// The test u < ratio, for a move that would change the signed series by `effect`.
  void tested(Control which, double u, double ratio, double effect) {
    const double chance = threshold(ratio);
    control(which) += ((u < chance ? 1 : 0) - chance) * effect;
    variance(which) += chance * (1 - chance);
  }

  /// Subtracts the expected numbers of passes, and finishes the sweep.
  void close(const CubeProposal& proposal, const Census& census) {
    const auto expect = [&](int which, int occupied, double chance) {
      control(which) -= count(occupied) * chance;
      variance(which) += count(kClasses + occupied) * chance * (1 - chance);
    };
    for (int occupied = 0; occupied < kClasses; ++occupied) {
      expect(kFlip + occupied, occupied, proposal.odds(occupied).flip);
      if (occupied > 0) expect(kRaise + occupied - 1, occupied, proposal.odds(occupied).other);
    }
    std::array<double, kMaxTwoJ> values{};
    const double sign = census.sign();
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = sign * static_cast<double>(census.plaquettes[k + 1]);
    finish_sweep(sign, values);
  }

  /// The corrections by twice-spin, from 0. They add up to zero, as the number of plaquettes is fixed.
  [[nodiscard]] std::array<double, kMaxTwoJ + 1> by_spin() const {
    std::array<double, kMaxTwoJ + 1> all{};
    std::ranges::copy(corrections(), all.begin() + 1);
    for (const double correction : corrections()) all[0] -= correction;
    return all;
  }

 private:
  static constexpr int kClasses = 7;
  static constexpr int kFitBlock = 32;
};

}  // namespace dualym::euclidean
