// The sampler `conventional`, on link variables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/euclidean/samplers/conventional/link_charges.hpp"
#include "dualym/euclidean/samplers/conventional/link_update.hpp"
#include "dualym/euclidean/samplers/conventional/multilevel.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// Link matrices. It uses none of the dual side's amplitude code.
///
/// A sweep with multilevel hands back control after each sub-update. A checkpoint in such a sweep holds its start, so
/// that the averages need not be stored, and a resumed chain makes that sweep again.
class ConventionalSampler final : public TorusSampler {
 public:
  static constexpr int kSiteBytes = sizeof(LinkField::SiteLinks);
  static Family family(const Model& model);

  explicit ConventionalSampler(const SamplerSetup& setup);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;
  void save_site(const Coord& x, std::byte* to) const override;
  void load_site(const Coord& x, const std::byte* from) override;
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;
  void check_invariants() const override;

 private:
  void start_sweep(std::int64_t sweep);
  /// All but the pair of multilevel, on the links as they stand. Returns the sign.
  int measure_links(std::span<double> values);

  SamplerSetup setup_;
  ChainKey key_;
  Schema schema_;
  LinkField field_;
  LinkUpdate update_;
  bool one_link_plaquette_;
  std::optional<Multilevel> multilevel_;
  std::optional<LinkCharges> charges_;

  std::int64_t sweep_ = 0;
  LinkUpdate::Tally tally_;
  int whole_updates_ = 0;        ///< made so far
  std::vector<double> earlier_;  ///< the sums of the measurements after all of those but the last
  bool in_sub_updates_ = false;
  LinkField::Storage at_start_;  ///< of the sweep, while it is in its sub-updates
};

}  // namespace dualym::euclidean
