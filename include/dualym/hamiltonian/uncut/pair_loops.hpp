// The potential of a static pair on link variables: from Polyakov loops at a temperature, and from Wilson loops in the
// ground state.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"
#include "dualym/hamiltonian/uncut/smeared_slices.hpp"
#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {

class PairLoops {
 public:
  static constexpr const char* kLoops = "pair_loops";
  static constexpr std::array<std::string_view, 2> kResults{"potential", "force"};

  static Observable observable(const Model& model);
  /// By distance, at one ensemble's step.
  static Formula potential(const Model& model, const Setting& setting, const std::string& ensemble,
                           const StepPlan& plan);
  /// Both its distances take the loops' times of the larger, so that their noise cancels.
  static Formula force(const Model& model, const Setting& setting, const std::string& ensemble, const StepPlan& plan);

  PairLoops(const PathKernels& kernels, const PathWeight& weight, const Model& model, const Setting& setting,
            const StepPlan& plan);

  void measure(const Paths& paths, std::span<double> loops);

 private:
  struct Line {
    int from;
    int to;
    Walk walk;
  };

  void measure_polyakov_loops(const Paths& paths, std::span<double> loops) const;
  void measure_wilson_loops(const Paths& paths, std::span<double> loops);

  const PathKernels& kernels_;
  std::vector<Stride> strides_;
  std::vector<std::vector<Line>> lines_;  ///< by distance, less 1
  int smearing_steps_;
  LoopTimes times_;
  std::optional<SmearedSlices> marks_;  ///< where the parts of an open time meet, in its middle half
};

}  // namespace dualym::hamiltonian
