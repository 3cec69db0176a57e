#pragma once

#include "dualym/gauge/pair_averages.hpp"
#include "dualym/samplers/conventional/link_update.hpp"

namespace dualym {

/// Which ways of cutting the noise of loops are in use at one beta.
struct LoopMethods {
  LoopMethods(const Model& model, const Method& method, double beta);

  bool negative_weights;
  bool multilevel;
  double one_link_beta;  ///< 0 if the one-link integral is not used
};

/// The sub-updates of one sweep, and the choice of their number.
class Multilevel {
 public:
  Multilevel(const SamplerSetup& setup, LinkField& field, LinkUpdate& update, const ChainKey& key);

  void start(std::int64_t sweep);
  /// Makes one sub-update. True once the sweep has had all of its own.
  bool advance(std::int64_t sweep, LinkUpdate::Tally& tally);
  void measure(std::span<double> correlator) const { averages_.measure(correlator); }

  int sub_updates;

 private:
  /// Whether the pilot has found their number. It is asked at each power of two.
  bool pilot_is_done();

  LinkField* field_;
  LinkUpdate* update_;
  ChainKey key_;
  double one_link_beta_;
  std::int64_t pilot_sweep_;  ///< in which their number is chosen, if that is left to the data
  Slabs slabs_;
  PairAverages averages_;

  // Where the sweep under way stands.
  bool piloting_ = false;
  int made_ = 0;
  int averaged_ = 0;
  int wanted_ = 0;
};

}  // namespace dualym
