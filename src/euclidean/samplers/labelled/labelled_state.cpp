#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"

#include <cstring>

namespace dualym {

void LabelledSampler::measure(Measurement& measurement) { meter_.measure(team_->summed(state_.census), measurement); }

void LabelledSampler::save_site(const Coord& x, std::byte* to) const {
  std::memcpy(to, &state_.foam[state_.foam.domain().index(x)].vertex, kSiteBytes);
}

void LabelledSampler::load_site(const Coord& x, const std::byte* from) {
  Site site;
  std::memcpy(&site.vertex, from, kSiteBytes);
  state_.evaluate(site);
  state_.commit(state_.foam.domain().index(x), site);
}

void LabelledSampler::restore(const State& /*state*/) {
  const Domain& domain = state_.foam.domain();
  state_.halo.exchange();
  state_.census = {.sign_flips = state_.census.sign_flips};
  domain.owned().for_each(
      [&](const Coord& x) { state_.census.add_site(x, state_.foam[domain.index(x)].vertex.spins); });
}

}  // namespace dualym
