// The length of imaginary time and its steps, for link variables: the first guess at them, and the ensembles that
// follow.
//
// A run measures what is left of the step and of excited states. It can do so only if the guess is roughly right.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {

/// At each distance, the shorter of two Wilson loops lasts a span of the equal `parts` of the time.
struct LoopTimes {
  std::vector<std::int64_t> spans;  ///< by distance, less 1. Each is at most a quarter, and with none all are.
  std::int64_t parts = 4;

  /// Beyond the last distance, it is that one's.
  [[nodiscard]] std::int64_t span(std::size_t entry) const {
    return spans.empty() ? 1 : spans[std::min(entry, spans.size() - 1)];
  }
  [[nodiscard]] double share(std::size_t entry) const {
    return static_cast<double>(span(entry)) / static_cast<double>(parts);
  }
};

/// The definition of one ensemble.
struct StepPlan {
  double time = 0;
  std::int64_t steps = 0;
  LoopTimes loops{};

  [[nodiscard]] double step() const { return time / static_cast<double>(steps); }
  [[nodiscard]] std::string text() const;
  /// Whether a definition is one of these, and not that of a foam.
  static bool is_one(const std::string& text);
  /// Throws std::runtime_error.
  static StepPlan parse(const std::string& text);
};

/// Those whose steps are 1, 2, 3 and 4 times the finest.
inline const std::array<std::string, 4> kStepEnsembles{kVacuum, "step-2", "step-3", "step-4"};
/// For the ground state, a half and a quarter of the time, at the step of one of those.
inline const std::array<std::string, 2> kShortEnsembles{"short-2", "short-4"};
inline constexpr int kStepOfTheShort = 2;

/// The ensembles of a point. Its time is a whole number of units, which all four steps divide.
struct TimeGrid {
  static constexpr std::int64_t kStepsInAUnit = 12;

  /// With that time, and a finest step of at most that.
  static TimeGrid covering(const Model& model, const Setting& setting, double time, double step);
  /// With Wilson loops of at least these times, or else of a quarter of its own.
  [[nodiscard]] TimeGrid with_loops_of(const std::vector<double>& times) const;

  /// By their places in the lists above.
  [[nodiscard]] StepPlan at_step(int number) const { return {time, units * kStepsInAUnit / (number + 1), loops}; }
  [[nodiscard]] StepPlan shortened(int number) const {
    return {time / (2 << number), at_step(kStepOfTheShort).steps / (2 << number), loops};
  }
  [[nodiscard]] double finest_step() const { return at_step(0).step(); }

  double time;
  std::int64_t units;
  LoopTimes loops{};
};

/// The first time that stands for the ground state, unless the user gives one.
double usual_projection(const Model& model, const Setting& setting);
/// The first of the finest steps is at most this, unless the user gives one.
double usual_step(const Model& model, const Setting& setting);
TimeGrid first_grid(const Model& model, const Setting& setting);

// These only set scales.
/// The frequency of the stiffest plaquette by itself, at weak coupling.
double frequency_of_a_plaquette(const Lattice& lattice, const Setting& setting);
/// That of the fastest excitation.
double highest_frequency(const Lattice& lattice, const Setting& setting);
/// The lowest level with no momentum.
double guessed_glueball(const Model& model, const Setting& setting);
/// The lowest level at a momentum.
double guessed_wave(const Model& model, const Setting& setting, const Momentum& momentum);

}  // namespace dualym::hamiltonian
