#pragma once

#include <optional>

#include "dualym/chain/sampler.hpp"
#include "dualym/foam/cluster_weights.hpp"
#include "dualym/foam/sheet.hpp"
#include "dualym/samplers/census.hpp"
#include "dualym/samplers/summed/cube_classes.hpp"
#include "dualym/support/clock.hpp"

namespace dualym {

/// A foam of spins alone, with its books: what the moves of `dual-summed` act on.
class SummedFoam {
 public:
  static constexpr int kSiteBytes = 6;
  static constexpr std::size_t kBytesPerSite = SpinFoam::kBytesPerSite + ClusterWeights::kBytesPerSite + 4;

  explicit SummedFoam(const SamplerSetup& setup);
  SummedFoam(const SummedFoam&) = delete;
  SummedFoam& operator=(const SummedFoam&) = delete;

  /// Makes the change and returns H after over H before. Nothing if the move has to be refused.
  template <class Change>
  std::optional<double> contracted_ratio(const ClusterWeights::Region& region, Change change, MoveCounts& counts) {
    std::optional<double> ratio;
    try {
      const ScaledReal before = weights.before(region);
      change();
      ratio = weights.after(region).over(before);
    } catch (const TooLarge&) {
      ++counts.refused;
    }
    pausing_ = wall_seconds() >= pause_at_;
    return ratio;
  }

  /// Books a plaquette's new spin. It is given by its lowest corner and the two directions across it.
  void book(int site, const std::array<int, 2>& across, int from, int to) {
    census.change(from, to);
    classes.change(site, across[0], across[1], from, to);
  }
  /// Books the sides of the cube that does not extend along `omitted`.
  void book(const Cube& cube, int omitted, const SixSpins& before, const SixSpins& after) {
    for (int side = 0; side < 6; ++side) {
      book(cube.corners[(side % 2) << side / 2], {cube.colour->axes[side / 2], omitted}, before[side], after[side]);
    }
  }
  /// Starts an empty foam from a flat sheet, with its edge as the source.
  void span(const Sheet& sheet);

  /// A sweep hands back control once a contraction ends after the time allowed.
  void start_clock() {
    pausing_ = false;
    pause_at_ = wall_seconds() + tuning_->pause_seconds;
  }
  [[nodiscard]] bool pausing() const { return pausing_; }

  void save_site(const Coord& x, std::byte* to) const;
  void load_site(const Coord& x, const std::byte* from);
  void save(State& state) const;
  void restore(const State& state);

  SpinFoam spins;
  CubeClasses classes;
  ClusterWeights weights;
  Census census;

 private:
  /// Sets a plaquette outside any move, before any cluster is contracted.
  void place(int site, int plane, int two_j);

  const Tuning* tuning_;
  double pause_at_ = 0;
  bool pausing_ = false;
};

/// Saving and restoring the sites, which is the same for every sampler of a SummedFoam.
class SummedSampler : public Sampler {
 public:
  explicit SummedSampler(const SamplerSetup& setup) : foam_(setup) {}

  void save_site(const Coord& x, std::byte* to) const final { foam_.save_site(x, to); }
  void load_site(const Coord& x, const std::byte* from) final { foam_.load_site(x, from); }

 protected:
  SummedFoam foam_;
};

}  // namespace dualym
