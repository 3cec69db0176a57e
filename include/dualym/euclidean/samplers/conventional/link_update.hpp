// Updates link variables by the heat bath, Metropolis and overrelaxation.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/sampler.hpp"
#include "dualym/euclidean/gauge/link_field.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {

/// Whether a heat bath and the one-link integral apply.
inline bool is_uncut_wilson(const Model& model) { return model.action == Action::kWilson && !model.cutoff; }

/// The unit in which a site's share of an observable is summed. It leaves room for values up to 3e7, which the
/// effective observables pass with a probability near 1e-15, and for a mean of 500 on the largest lattice.
double fixed_point_scale(const Torus& torus);

/// One update of the links: a heat bath for the uncut Wilson action and Metropolis on |w| for any other weight,
/// followed by the overrelaxation.
class LinkUpdate {
 public:
  enum Move { kHeatBath, kMetropolis, kOverrelaxation, kMoves };
  /// This rank's part of what updates did.
  struct Tally {
    std::array<std::int64_t, kMoves> proposed{};
    std::array<std::int64_t, kMoves> accepted{};
    std::int64_t one_link_plaquettes = 0;  ///< four times their sum, in fixed point
  };

  LinkUpdate(const SamplerSetup& setup, LinkField& field);

  /// Of all the links. With `one_link`, the heat bath also estimates the plaquette.
  void whole(const ChainKey& key, std::int64_t sweep, bool one_link, Tally& tally);
  /// Of all but the spatial links between the slabs. A `light` one leaves out the heat bath, if it has reflections.
  void within(const Slabs& slabs, bool light, const ChainKey& key, std::int64_t sweep, Tally& tally);
  /// What each slice beyond two adds to the cost of a sub-update and its measurement, as a share of that cost.
  [[nodiscard]] double cost_of_a_slice() const { return heat_bath_ ? overrelaxation_ / (overrelaxation_ + 2.0) : 0; }
  /// Moves the Metropolis step towards its target, from the team's tally of a sweep. That breaks detailed balance.
  void tune(std::int64_t sweep, const Tally& tally);

  [[nodiscard]] Series series_with_slopes() const {
    return {expansion_.a.data(), expansion_.plaquette.data(), expansion_.top() + 1, expansion_.a_slope.data(),
            expansion_.plaquette_slope.data()};
  }
  [[nodiscard]] Series series() const {
    return {expansion_.a.data(), expansion_.plaquette.data(), expansion_.top() + 1};
  }

  double step = 0.5;

 private:
  void update(const std::optional<Slabs>& slabs, int first_round, const ChainKey& key, std::int64_t sweep, double scale,
              Tally& tally);
  void apply(int round, const LinkPass& pass, double scale, Tally& tally);

  LinkField* field_;
  CharacterExpansion expansion_;
  double beta_;
  bool heat_bath_;
  int overrelaxation_;
};

/// Gives every link, a value from the Haar measure.
void randomise(LinkField& field, const ChainKey& key);

}  // namespace dualym::euclidean
