// Informed proposals and the first stage of their delayed acceptance, shared by `dual` and `dual-summed`.
//
// A face steps from n to n' = n +- 1 with probability h(n') / Z(n), where Z(n) = h(n - 1) + h(n + 1), h = g^t, and g
// guesses the weight of a face. On the guessed weights the Hastings ratio is then the product of
// (g(n') / g(n))^(1 - t) Z(n) / Z(n'), and the first stage tests that. The second stage tests the true ratio of weights
// over the guessed one, which restores detailed balance.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/su2/action.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {

/// In units of 2^-32. A ratio of zero counts as e^-30000, which vetoes a move and cannot overflow on a 256^2 plane.
inline std::int64_t fixed_log(double ratio) { return std::llround((ratio > 0 ? quick_log(ratio) : -3e4) * 0x1p32); }

/// Two proposals, of which the sweep's number picks one.
///
/// With t = 1, surfaces of spin 1/2 come and go at once. But a cube of spin 1 is then made far too seldom, and so lives
/// for 1 / g(1)^6 sweeps: over a thousand at strong coupling, where a run could miss it and still show a small error.
/// With t = 1/2 every spin is mobile, at a price for spin 1/2. So every seventh sweep uses that.
template <class Proposal>
class Alternating {
 public:
  template <class... Arguments>
  explicit Alternating(const Arguments&... arguments)
      : proposals_{Proposal(arguments..., 1), Proposal(arguments..., 0.5)} {}

  void choose(std::int64_t sweep) { chosen_ = sweep % 7 == 6 ? 1 : 0; }
  const Proposal& operator*() const { return proposals_[chosen_]; }
  const Proposal* operator->() const { return &proposals_[chosen_]; }

 private:
  std::array<Proposal, 2> proposals_;
  std::size_t chosen_ = 0;
};

class FaceProposal {
 public:
  /// g = c_j (2j + 1)^power
  FaceProposal(const CharacterExpansion& expansion, double power, double t);

  template <class Random>
  int step(int n, Random& random) const {
    return std::abs(n - 1) + (has_choice(n) && happens(up_[n], random) ? 2 : 0);
  }
  /// The same for each side of a cube in turn, with few branches.
  template <class Random>
  SixSpins step(const SixSpins& before, Random& random) const {
    SixSpins after{};
    unsigned open = 0;
    for (int side = 0; side < 6; ++side) {
      after[side] = std::abs(before[side] - 1);
      open |= (has_choice(before[side]) ? 1U : 0U) << side;
    }
    for (; open != 0; open &= open - 1) {
      const int side = std::countr_zero(open);
      after[side] += happens(up_[before[side]], random) ? 2 : 0;
    }
    return after;
  }
  [[nodiscard]] double up_probability(int n) const { return up_[n]; }
  /// A face's factors in the ratios of the two stages.
  [[nodiscard]] double first(int from, int to) const { return first_[from][to > from ? 1 : 0]; }
  [[nodiscard]] std::int64_t log_first(int from, int to) const { return log_first_[from][to > from ? 1 : 0]; }
  [[nodiscard]] double second(int from, int to) const { return second_[from][to > from ? 1 : 0]; }

 private:
  /// Spin 0 can only go up, and the top spin only down.
  [[nodiscard]] bool has_choice(int n) const { return static_cast<unsigned>(n - 1) < static_cast<unsigned>(top_ - 1); }

  int top_;
  std::array<double, kMaxTwoJ + 1> up_{};
  std::array<std::array<double, 2>, kMaxTwoJ + 1> first_{};
  std::array<std::array<double, 2>, kMaxTwoJ + 1> second_{};
  std::array<std::array<std::int64_t, 2>, kMaxTwoJ + 1> log_first_{};
};

struct CubeChange {
  SixSpins before{};
  SixSpins after{};
  double first = 1;   ///< the first stage's ratio
  double second = 1;  ///< the second stage's ratio, but for that of the amplitudes
  bool flip = false;  ///< every side swaps spin 0 and spin 1/2
};

class CubeProposal {
 public:
  CubeProposal(const CharacterExpansion& expansion, double t);

  template <class Random>
  CubeChange draw(const SixSpins& before, Random& random) const {
    return describe(before, faces_.step(before, random));
  }

  /// For a cube with `occupied` sides of spin 1/2 and the rest empty: no proposal passes the first stage more often
  /// than `bound`, and these are the chances that it passes with a flip, and with anything else.
  struct Odds {
    double bound = 0;
    double flip = 0;
    double other = 0;
  };
  [[nodiscard]] const Odds& odds(int occupied) const { return odds_[occupied]; }
  /// 1 / ln(1 - p), where p is the chance that an empty cube passes the first stage.
  [[nodiscard]] double inverse_log_no_birth() const { return inverse_log_no_birth_; }

 private:
  [[nodiscard]] CubeChange describe(const SixSpins& before, const SixSpins& after) const {
    CubeChange change{before, after};
    int occupied = 0;
    int any_bits = 0;
    for (int side = 0; side < 6; ++side) {
      change.first *= faces_.first(before[side], after[side]);
      change.second *= faces_.second(before[side], after[side]);
      occupied += before[side];
      any_bits |= before[side] | after[side];
    }
    change.flip = any_bits == 1;
    if (change.flip) {
      change.first *= flip_guess_[occupied];
      change.second *= flip_guess_[6 - occupied];
    }
    return change;
  }

  FaceProposal faces_;
  std::array<double, 7> flip_guess_{};
  std::array<Odds, 7> odds_{};
  double inverse_log_no_birth_ = 0;
};

/// A plane is small if a flat sheet on it has over this weight.
inline constexpr double kLightestPlane = 1e-8;

/// Which planes a sweep offers to the homology move. Wrapped surfaces matter only where planes are small. There every
/// plane is tried in every sweep; of large planes, one is tried in every sixth.
class PlaneSchedule {
 public:
  PlaneSchedule(const Torus& torus, const CharacterExpansion& expansion);

  void always_try(int plane) { small_[plane] = true; }

  /// Planes of one orientation are numbered by their two transverse coordinates.
  struct Range {
    int first = 0;
    int count = 0;
  };
  [[nodiscard]] Range planes(int plane, std::int64_t sweep) const;
  /// The part of a plane that lies in a box. It may be empty.
  [[nodiscard]] Box sites(int plane, int number, const Box& within) const;

 private:
  Torus torus_;
  std::array<bool, 6> small_{};
};

}  // namespace dualym::euclidean
