// What the samplers with summed intertwiners share.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "dualym/engine/chain/sampler.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/euclidean/foam/cluster_weights.hpp"
#include "dualym/euclidean/foam/sheet.hpp"
#include "dualym/euclidean/samplers/census.hpp"
#include "dualym/euclidean/samplers/foam_caches.hpp"
#include "dualym/euclidean/samplers/summed/cube_classes.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// A foam of spins alone, with its census and the classes of its cubes: what the moves of `dual-summed` act on.
class SummedFoam {
 public:
  static constexpr int kSiteBytes = 6;
  static constexpr std::size_t kBytesPerSite = SpinFoam::kBytesPerSite + ClusterWeights::kBytesPerSite + 4;

  explicit SummedFoam(const SamplerSetup& setup);
  SummedFoam(const SummedFoam&) = delete;
  SummedFoam& operator=(const SummedFoam&) = delete;

  /// The one way to change the foam. `accepts` gets H after over H before, and decides. `known` is that ratio, where it
  /// follows without a contraction. A move that has to be refused for its size has a ratio of 0.
  template <class Change, class Test>
  bool attempt(const Change& change, std::optional<double> known, MoveCounts& counts, Test accepts) {
    const double ratio = known ? *known : contract(change, counts);
    if (!accepts(ratio)) {
      if (!known) change.undo(spins);
      return false;
    }
    if (known) {
      change.write(spins);
      weights.forget(change.region().sites);
    } else {
      weights.commit();
    }
    change.for_each(
        [&](int site, const std::array<int, 2>& across, int from, int to) { count(site, across, from, to); });
    if (ratio < 0) ++census.sign_flips;
    return true;
  }
  /// The same for a change of a known, positive ratio, which has been accepted.
  template <class Change>
  void commit(const Change& change) {
    MoveCounts none;
    attempt(change, 1, none, [](double /*ratio*/) { return true; });
  }

  /// Starts an empty foam from a flat sheet, with its edge as the source.
  void span(const Sheet& sheet);

  /// A sweep hands back control once a contraction ends after the time allowed.
  void start_clock() {
    pausing_ = false;
    pause_at_ = wall_seconds() + workspace_->pause_seconds;
  }
  void check_clock() { pausing_ = wall_seconds() >= pause_at_; }
  [[nodiscard]] bool pausing() const { return pausing_; }

  void save_site(const Coord& x, std::byte* to) const;
  void load_site(const Coord& x, const std::byte* from);
  void save(State& state) const;
  void restore(const State& state);
  void check_invariants() const;

  SpinFoam spins;
  CubeClasses classes;
  ClusterWeights weights;
  Census census;

 private:
  /// Leaves the change written.
  template <class Change>
  double contract(const Change& change, MoveCounts& counts) {
    double ratio = 0;
    try {
      const ScaledReal before = weights.before(change.region());
      change.write(spins);
      ratio = weights.after(change.region()).over(before);
    } catch (const TooLarge&) {
      ++counts.refused;
    }
    check_clock();
    return ratio;
  }
  /// A plaquette is given by its lowest corner and the two directions across it.
  void count(int site, const std::array<int, 2>& across, int from, int to) {
    census.change(from, to);
    classes.change(site, across[0], across[1], from, to);
  }
  /// Sets a plaquette outside any move, before any cluster is contracted.
  void place(int site, int plane, int two_j);

  [[nodiscard]] Census recount() const;

  const Workspace* workspace_;
  SummedCaches* caches_;
  double pause_at_ = 0;
  bool pausing_ = false;
};

/// Saving and restoring the sites, which is the same for every sampler of a SummedFoam.
class SummedSampler : public TorusSampler {
 public:
  explicit SummedSampler(const SamplerSetup& setup)
      : TorusSampler(setup.model.torus, SummedFoam::kSiteBytes), foam_(setup) {}

  void save_site(const Coord& x, std::byte* to) const final { foam_.save_site(x, to); }
  void load_site(const Coord& x, const std::byte* from) final { foam_.load_site(x, from); }
  void check_invariants() const final { foam_.check_invariants(); }

 protected:
  SummedFoam foam_;
};

}  // namespace dualym::euclidean
