#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/chain/random.hpp"
#include "dualym/chain/workspace.hpp"
#include "dualym/lattice/domain.hpp"
#include "dualym/lattice/team.hpp"
#include "dualym/statistics/observables.hpp"

namespace dualym {

enum Move { kCubeMove, kEdgeMove, kHomologyMove, kHeatBathMove, kMetropolisMove, kOverrelaxationMove, kMoveKinds };
inline constexpr std::array<const char*, kMoveKinds> kMoveNames{"cube",      "edge",       "homology",
                                                                "heat_bath", "metropolis", "overrelaxation"};

struct MoveCounts {
  std::array<std::int64_t, kMoveKinds> proposed{};
  std::array<std::int64_t, kMoveKinds> accepted{};
  std::int64_t refused = 0;  ///< for the size of their contraction

  MoveCounts& operator+=(const MoveCounts& other) {
    for (int move = 0; move < kMoveKinds; ++move) {
      proposed[move] += other.proposed[move];
      accepted[move] += other.accepted[move];
    }
    refused += other.refused;
    return *this;
  }
  bool operator==(const MoveCounts&) const = default;
};

/// What a sampler is built from. The team and the workspace outlive it.
struct SamplerSetup {
  Model model;
  Method method;
  ChainId id;
  Domain domain;
  Team* team;
  Workspace* workspace;

  [[nodiscard]] ChainKey key() const { return {model, method.algorithm, id}; }
  [[nodiscard]] CharacterExpansion expansion() const { return {model.action, id.beta, model.cutoff}; }
};

/// One rank's part of a Markov chain. All members of a team make the same calls, save those on sites, and get the
/// same results.
class Sampler {
 public:
  virtual ~Sampler() = default;

  /// Works on the sweep of this number, and adds the team's moves to `counts`. A sampler whose sweeps can be very long
  /// may return false, and goes on at the next call.
  virtual bool advance(std::int64_t sweep, MoveCounts& counts) = 0;
  /// Measures the sweep just finished.
  virtual void measure(Measurement& measurement) = 0;

  /// The state is a fixed number of bytes for each site, and a few numbers that do not depend on the layout.
  virtual void save_site(const Coord& x, std::byte* to) const = 0;
  virtual void load_site(const Coord& x, const std::byte* from) = 0;
  [[nodiscard]] virtual std::vector<double> save_memo() const { return {}; }
  /// Called once all owned sites are loaded.
  virtual void restore(std::span<const double> memo) = 0;
};

}  // namespace dualym
