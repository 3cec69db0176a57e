// The sampler whose foams have a pair of moving sources.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/euclidean/samplers/summed/dual_summed.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"
#include "dualym/euclidean/samplers/worm/worm.hpp"

namespace dualym::euclidean {

/// The vacuum of `dual-summed`, whose every sweep starts with a turn of each of some worms. As the ensemble `worm`, it
/// measures the Polyakov correlator from the one that goes round time.
class WormSampler final : public DualSummedSampler {
 public:
  static constexpr const char* kEnsemble = "worm";  ///< and its family

  static constexpr const char* kWinding = "winding";  ///< the family of worms that wind, and the start of their names

  /// Gives a family the worms' moves and state.
  static Family with_worms(Family family);
  static Family family(const Model& model);
  /// Of a vacuum whose worms reach every class. It is empty where plane moves do that.
  static std::string vacuum_definition(const Model& model, double beta);
  static Ensemble ensemble(const Model& model, double beta, int axis_reach);
  /// G by orbit of displacements, and its logarithm.
  static Formula correlator(const Model& model, double beta);
  static Formula log_correlator(const Model& model, double beta);
  static bool has_worms(const std::string& ensemble, const std::string& definition) {
    return ensemble == kEnsemble || ensemble.starts_with(kWinding) || (ensemble == kVacuum && !definition.empty());
  }

  /// `few-trips`.
  static void check(const Evidence& evidence, Findings& findings);

  explicit WormSampler(const SamplerSetup& setup);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;

 private:
  void average_like_planes(std::span<double> twists) const;

  bool measures_pairs_;
  Columns twists_;
  std::vector<Worm> worms_;  ///< by rising direction
  std::size_t turn_ = 0;     ///< the worm under way, or their number during the sweep of the lattice
};

}  // namespace dualym::euclidean
