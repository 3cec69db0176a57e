#pragma once

#include "dualym/chain/sampler.hpp"
#include "dualym/gauge/link_field.hpp"

namespace dualym {

Family conventional_family(const Model& model);

/// Link matrices: a heat bath for the uncut Wilson action, and Metropolis on |w| for any other weight. It uses none of
/// the dual side's amplitude code.
class ConventionalSampler final : public Sampler {
 public:
  static constexpr int kSiteBytes = sizeof(LinkField::SiteLinks);

  explicit ConventionalSampler(const SamplerSetup& setup);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;
  void save_site(const Coord& x, std::byte* to) const override;
  void load_site(const Coord& x, const std::byte* from) override;
  [[nodiscard]] State save_state() const override { return {{"step", {step_}}}; }
  void restore(const State& state) override;

 private:
  /// Applies `update` to the eight colours of links in turn.
  template <class Update>
  void for_each_colour(std::int64_t sweep, int round, Update update);
  [[nodiscard]] Series series() const;

  SamplerSetup setup_;
  ChainKey key_;
  CharacterExpansion expansion_;
  LinkField field_;
  double step_ = 0.5;
};

}  // namespace dualym
