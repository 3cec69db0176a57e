// The dispersion on link variables, from the decay in time of waves of smeared plaquettes.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/spectrum/waves.hpp"
#include "dualym/hamiltonian/uncut/glueball_lags.hpp"
#include "dualym/hamiltonian/uncut/smeared_slices.hpp"

namespace dualym::hamiltonian {

class GlueballWaves {
 public:
  /// As Waves gives them. Each star has its own lags.
  static constexpr const char* kMatrices = "glueball_waves";

  static Observable observable(const Model& model);
  /// For each slice of the whole time.
  static double memory_bytes(const Model& model);

  GlueballWaves(const PathKernels& kernels, const PathWeight& weight, const Model& model, const Setting& setting,
                const StepPlan& plan);

  void measure(const Paths& paths, std::span<double> matrices);

 private:
  /// As one of the plaquettes' operators, by slice and walker.
  void take_the_traces(std::size_t field);

  const PathKernels& kernels_;
  const PathWeight& weight_;
  int smearing_steps_;
  SmearedSlices middle_;
  Waves waves_;
  std::vector<GlueballLags> lags_;  ///< by star
};

/// Writes the formulas of the dispersion.
class GlueballWaveFormulas {
 public:
  /// Defines each star's slowest mixture at the finest step, the marks and the diagnostics.
  GlueballWaveFormulas(const Model& model, const Setting& setting, const StepPlan& finest, FormulaSheet& sheet);

  Formula dispersion(const std::string& ensemble, const StepPlan& plan);
  Formula spectral_gap(const std::string& ensemble, const StepPlan& plan);

 private:
  [[nodiscard]] Formula matrix(const std::string& ensemble, std::size_t star, int lag) const;
  /// By star and lag. They are defined at their first use.
  const std::vector<Formula>& correlators(const std::string& ensemble);
  /// In the span 0 or 1.
  Formula rate(const std::string& ensemble, const StepPlan& plan, std::size_t star, int span);
  Formula rates_at_the_momenta(const std::string& ensemble, const StepPlan& plan, int span);
  /// That of the star whose first rate is the least. To choose by the second rates would pick their noise.
  Formula lowest_rate(const std::string& ensemble, const StepPlan& plan, int span);

  const Model& model_;
  const Setting& setting_;
  FormulaSheet& sheet_;
  Channels channels_;
  // By star.
  std::vector<Formula> weights_;
  std::vector<Formula> shares_of_the_lowest_;
  std::map<std::string, std::vector<Formula>> correlators_;
};

/// Marks the entries that are only upper bounds, and warns if spectral_gap is one.
void check_glueball_waves(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
