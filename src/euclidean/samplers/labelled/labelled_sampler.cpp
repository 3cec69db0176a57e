#include "dualym/euclidean/samplers/labelled/labelled_sampler.hpp"

#include <cstring>

#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"

namespace dualym::euclidean {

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

void LabelledSampler::check_invariants() const {
  const LabelledFoam& foam = state_.foam;
  const Domain& domain = foam.domain();
  Census recount;
  domain.owned().for_each([&](const Coord& x) {
    const Site& site = foam[domain.index(x)];
    require(site.amplitude != 0 && site.amplitude == (*state_.amplitudes)(site.vertex), "a site knows its amplitude");
    recount.add_site(x, site.vertex.spins);
    if (site.amplitude < 0) ++recount.sign_flips;
    for (int mu = 0; mu < 4; ++mu) {
      const Vertex& next = foam[domain.index(x) + domain.step_up(mu, x[mu])].vertex;
      const int link = forward_colour(mu, x[mu]);
      require(site.vertex.links[link] == next.links[link] && site.vertex.spins.legs(link) == next.spins.legs(link),
              "the two ends of a link agree on it");
    }
  });
  require(recount.agrees_with(state_.census), "the census is that of the foam");
}

}  // namespace dualym::euclidean
