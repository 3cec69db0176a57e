// The moves of `dual` that wrap the torus.
#pragma once

#include <cstdint>
#include <vector>

#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"
#include "dualym/euclidean/samplers/proposals.hpp"

namespace dualym::euclidean {

/// The homology move of `dual`: every plaquette of a wrapped plane steps up or down, and its links draw new labels.
///
/// Planes of one orientation share no vertex, so they are tried together. Each rank works out its own vertices, from
/// random numbers tied to the global plaquettes and links, and one sum of fixed-point logarithms decides each stage.
class PlaneMoves {
 public:
  PlaneMoves(const SamplerSetup& setup, LabelledState& state);

  void sweep(std::int64_t sweep, MoveCounts& counts);

  /// The purposes of its random streams start here.
  static constexpr int kFirstPurpose = 64;

 private:
  enum Draw { kFaceDraw, kLinkDraw, kTestDraw = kLinkDraw + 2, kDraws };
  struct Attempt {
    int plane;
    std::int64_t sweep;
  };

  void try_planes(const Attempt& attempt, PlaneSchedule::Range range, MoveCounts& counts);
  /// Keeps the planes whose summed logarithm passes the test of this stage.
  template <class LogRatio>
  void filter(const Attempt& attempt, int stage, LogRatio log_ratio);
  [[nodiscard]] PlaceRandom random(const Attempt& attempt, int draw, const Coord& x) const;
  [[nodiscard]] int new_spin(const Attempt& attempt, const Coord& lowest, int two_j) const;
  /// Moves the site at x. Returns its factor in the second stage's ratio, with that of its forward face and links.
  double move_site(const Attempt& attempt, const Coord& x, Site& site);

  LabelledState* state_;
  Team* team_;
  IntertwinerSpaces* spaces_;
  ChainKey key_;
  Alternating<FaceProposal> faces_;
  PlaneSchedule schedule_;
  std::vector<int> alive_;
  std::vector<std::int64_t> logs_;
};

}  // namespace dualym::euclidean
