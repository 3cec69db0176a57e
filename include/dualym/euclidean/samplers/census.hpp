// The counts of a foam's spins, and the observables that follow from them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/susceptibility.hpp"
#include "dualym/su2/action.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {

/// All that the dual observables need of a foam, kept up to date move by move. Each rank counts the changes that it
/// makes, so only the sum over a team has a meaning.
struct Census {
  std::array<std::int64_t, kMaxTwoJ + 1> plaquettes{};  ///< how many have each twice-spin
  std::array<std::int64_t, 6> twists{};                 ///< odd where an orientation is twisted
  std::int64_t sign_flips = 0;

  void change(int from, int to) {
    --plaquettes[from];
    ++plaquettes[to];
  }
  /// Counts the six plaquettes whose lowest corner is x.
  void add_site(const Coord& x, const VertexSpins& spins);
  [[nodiscard]] int sign() const { return sign_flips % 2 == 0 ? 1 : -1; }

  [[nodiscard]] double mean_spin() const;

  /// In all that is measured.
  [[nodiscard]] bool agrees_with(const Census& other) const;

  static Census of_empty_foam(std::int64_t sites) { return {.plaquettes = {6 * sites}}; }
};

Schema dual_observables(const Model& model);

/// Turns a census into the columns of dual_observables().
class DualMeter {
 public:
  DualMeter(const Model& model, const CharacterExpansion& expansion);

  void measure(const Census& census, Measurement& measurement) const;
  /// The columns that are linear in the numbers of plaquettes. The others are set to zero.
  void linear_columns(std::span<const double> plaquettes, std::vector<double>& columns) const;

  /// What a plaquette of this spin adds to `plaquette`.
  [[nodiscard]] double plaquette_value(int two_j) const { return plaquette_values_[two_j]; }

 private:
  DualMeter(const Schema& schema, const Model& model);
  [[nodiscard]] Slopes mean_slopes(const Census& census) const;

  int width_;
  Columns spin_;
  Columns plaquette_;
  Columns distribution_;
  Columns twist_;
  Columns twist_by_plane_;
  Columns slope_terms_;
  double total_;
  std::vector<double> plaquette_values_;
  std::vector<Slopes> slopes_;  ///< of one plaquette, by twice-spin
};

}  // namespace dualym::euclidean
