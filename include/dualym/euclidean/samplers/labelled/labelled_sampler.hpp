// Measuring, saving and restoring, which are the same for both samplers of labelled foams.
#pragma once

#include <cstddef>

#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/samplers/census.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"

namespace dualym::euclidean {

class LabelledSampler : public TorusSampler {
 public:
  static constexpr int kSiteBytes = sizeof(Vertex);

  explicit LabelledSampler(const SamplerSetup& setup)
      : TorusSampler(setup.model.torus, kSiteBytes),
        state_(setup),
        team_(setup.team),
        meter_(setup.model, setup.expansion()) {}

  void measure(Measurement& measurement) final;
  void save_site(const Coord& x, std::byte* to) const final;
  void load_site(const Coord& x, const std::byte* from) final;
  void restore(const State& state) final;
  void check_invariants() const final;

 protected:
  LabelledState state_;
  Team* team_;

 private:
  DualMeter meter_;
};

}  // namespace dualym::euclidean
