// One rung of the ladder of distances, which gives the potential as a ratio of traces.
//
// Shifting one link by half a spin for all time moves a charge along it. With R the Hastings ratio of that change,
//
//     Z(r + 1) / Z(r) = < sqrt |R| > at r, over < sqrt |R| sign R > for the way back at r + 1.
//
// This is the geometric bridge of Meng and Wong, whose variance is finite. R depends only on the foam near that link,
// so most of a sweep's work goes there, and the error does not grow with the volume.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/samplers/census.hpp"
#include "dualym/hamiltonian/samplers/foam_sampler.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {

class PairSampler final : public FoamSampler {
 public:
  static constexpr const char* kFamily = "pair";
  static Family family();

  /// ln [Z(r + 1) / Z(r)], from the ensembles of those two distances.
  static Formula log_ratio(const std::string& shorter, const std::string& longer);

  /// For each entry of the bridge, whether it leads to another rung.
  static std::array<bool, 2> has_ways(const Model& model, const EnsemblePlan& plan);

  explicit PairSampler(const ChainSetup& setup);

  void measure(Measurement& measurement) override;
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;

 private:
  enum Way { kFurther, kNearer };

  // The first pass is of the whole foam, and the others are near the links that lead to the next rungs.
  [[nodiscard]] int passes(std::int64_t sweep) const override { return sweep < thermalization_ ? 1 : 1 + near_passes_; }
  Sweep::Pass pass(int number) override;
  void finish_pass(int number, SerialRandom& random) override;

  double shift_ratio(const FluxStep& step, SerialRandom& random);
  void add_bridges(SerialRandom& random);

  std::int64_t thermalization_;
  std::array<std::optional<FluxStep>, 2> steps_;  ///< that lead each way, if there is a rung
  std::vector<int> touching_;                     ///< the plaquettes that share a site with their links
  std::vector<int> near_;                         ///< and those that share one with these
  int near_passes_;
  Redraw redraw_;
  Census census_;

  // Over the passes of the last sweep, with their signs.
  std::array<double, 2> bridges_{};
  double signs_ = 0;
};

}  // namespace dualym::hamiltonian
