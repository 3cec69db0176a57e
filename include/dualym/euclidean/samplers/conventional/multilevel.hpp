// Luscher and Weisz's multilevel method: when it is used, and its sub-updates.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dualym/euclidean/gauge/pair_averages.hpp"
#include "dualym/euclidean/samplers/conventional/link_update.hpp"
#include "dualym/euclidean/samplers/conventional/multilevel_pilot.hpp"

namespace dualym::euclidean {

/// Which ways of cutting the noise of loops are in use at one beta.
struct LoopMethods {
  LoopMethods(const Model& model, const Method& method, double beta);

  bool negative_weights;
  bool multilevel;
  double one_link_beta;  ///< 0 if the one-link integral is not used
};

/// The sub-updates of one sweep.
class Multilevel {
 public:
  Multilevel(const SamplerSetup& setup, LinkField& field, LinkUpdate& update, const ChainKey& key);

  /// The updates of all links that a sweep starts with. Every other observable is averaged over them.
  [[nodiscard]] int whole_updates() const { return whole_updates_; }
  /// Whether the scheme is to be chosen in this sweep, which is the last of the thermalization if that is long enough.
  [[nodiscard]] bool pilots(std::int64_t sweep) const { return !chosen_ && sweep >= first_pilot_; }
  void start(std::int64_t sweep);
  /// Makes one sub-update. True once the sweep has had all of its own.
  bool advance(LinkUpdate::Tally& tally);
  void measure(std::span<double> correlator) const { outer_.measure(correlator); }

  /// As the sweep under way found it.
  void save(State& state) const;
  void restore(const State& state);

 private:
  void begin(const SlabScheme& scheme);
  void update_within(const Slabs& slabs, int turn, LinkUpdate::Tally& tally);
  /// True if that completes a sample of the outer slabs.
  bool sample(LinkUpdate::Tally& tally);
  void start_pilot();
  void hear_pilot(LinkUpdate::Tally& tally);

  LinkField* field_;
  LinkUpdate* update_;
  ChainKey key_;
  double one_link_beta_;
  int sub_updates_for_a_whole_one_;
  std::int64_t first_pilot_;
  bool chosen_;
  SlabScheme scheme_;
  int whole_updates_ = 1;
  PairAverages outer_;
  PairAverages inner_;

  // Where the sweep under way stands.
  std::int64_t sweep_ = 0;
  std::optional<MultilevelPilot> pilot_;
  std::vector<SlabScheme> votes_;  ///< the choices of this sweep's pilots so far
  SlabScheme running_;
  Slabs slabs_{};
  int made_ = 0;
  int outer_samples_ = 0;
  int inner_samples_ = 0;
};

}  // namespace dualym::euclidean
