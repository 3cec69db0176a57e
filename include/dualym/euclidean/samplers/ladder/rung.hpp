// The sampler of an ensemble with a loop or a pair of charges.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "dualym/euclidean/samplers/ladder/near_cubes.hpp"
#include "dualym/euclidean/samplers/ladder/overlap.hpp"
#include "dualym/euclidean/samplers/summed/flip_move.hpp"
#include "dualym/euclidean/samplers/summed/summed_sweep.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// One rung of the ladder. Its sweep is one of the whole lattice, and then many passes over the cubes near its steps,
/// with a measurement after each. The noise of a step is local, so that is where the work goes.
class RungSampler final : public SummedSampler {
 public:
  static constexpr const char* kFamily = "rung";
  static Family family();

  explicit RungSampler(const SamplerSetup& setup) : RungSampler(setup, RungPlan::parse(setup.definition)) {}

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;

  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;

 private:
  RungSampler(const SamplerSetup& setup, const RungPlan& plan);
  /// Flips the cubes on the steps, these, and those round each plaquette of a step that does not lie flat. Returns how
  /// many flipped.
  std::int64_t flip(std::span<const std::int64_t> cubes, SerialRandom& random, MoveCounts& counts);
  /// Offers the homology move to one of the planes that meet the sheet.
  void try_near_plane(std::int64_t turn, SerialRandom& random, MoveCounts& counts);
  /// Offers the full cube move to some cubes. False if it paused.
  bool finish_pass(std::span<const std::int64_t> cubes, SerialRandom& random, MoveCounts& counts);

  ChainKey key_;
  const InstructionSet* instructions_;
  std::int64_t thermalization_;
  Sheet sheet_;

  SummedSweep sweep_;
  CubeMove cubes_;
  FlipMove flips_;
  HomologyMove homology_;
  std::vector<std::pair<int, Box>> near_planes_;  ///< with their orientations
  std::vector<Overlap> overlaps_;
  NearCubes near_;
  bool improved_;
  /// Much of a step's noise comes from the flips that lift its own plaquettes.
  ControlVariates controls_;

  /// Where the sweep under way stands.
  struct Progress {
    std::int64_t pass = -1;  ///< -1 during the sweep of the whole lattice
    std::int64_t cursor = 0;
    std::int64_t next_birth = 0;
    std::int64_t random_position = 0;
  } progress_;
  /// Over the passes so far: the signed shares of the steps, and then the sign.
  std::vector<double> sums_;
};

}  // namespace dualym::euclidean
