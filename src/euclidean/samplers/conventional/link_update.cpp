#include "dualym/euclidean/samplers/conventional/link_update.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace dualym::euclidean {

double fixed_point_scale(const Torus& torus) {
  return std::ldexp(1.0,
                    std::min(26, 52 - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(torus.sites())))));
}

LinkUpdate::LinkUpdate(const SamplerSetup& setup, LinkField& field)
    : field_(&field),
      expansion_(setup.expansion()),
      beta_(setup.beta),
      heat_bath_(is_uncut_wilson(setup.model)),
      overrelaxation_(setup.method.overrelaxation) {}

void LinkUpdate::whole(const ChainKey& key, std::int64_t sweep, bool one_link, Tally& tally) {
  update({}, 0, key, sweep, one_link ? fixed_point_scale(field_->domain().torus()) : 0, tally);
}

void LinkUpdate::within(const Slabs& slabs, bool light, const ChainKey& key, std::int64_t sweep, Tally& tally) {
  update(slabs, light && heat_bath_ && overrelaxation_ > 0 ? 1 : 0, key, sweep, 0, tally);
}

void LinkUpdate::update(const std::optional<Slabs>& slabs, int first_round, const ChainKey& key, std::int64_t sweep,
                        double scale, Tally& tally) {
  // A slab's lines need reflections in proportion to its thickness, and one costs less than measuring them.
  const int rounds = overrelaxation_ * (slabs && heat_bath_ ? std::max(1, slabs->thickness - 1) : 1);
  for (int round = first_round; round <= rounds; ++round) {
    std::array<Stream, 4> streams{};
    for (int mu = 0; mu < 4; ++mu) streams[mu] = key.stream(sweep, 4 * round + mu);
    field_->update(streams, slabs, [&](const LinkPass& pass) { apply(round, pass, scale, tally); });
  }
}

void LinkUpdate::apply(int round, const LinkPass& pass, double scale, Tally& tally) {
  const LinkKernels& kernels = field_->kernels();
  const auto count = [&](Move move, const PassCounts& counts) {
    tally.proposed[move] += counts.proposed;
    tally.accepted[move] += counts.accepted;
    tally.one_link_plaquettes += counts.plaquettes;
  };
  if (round > 0) {
    count(kOverrelaxation, heat_bath_ ? kernels.overrelax(pass) : kernels.reflect(pass, series()));
  } else if (heat_bath_) {
    count(kHeatBath, kernels.heat_bath(pass, beta_, scale));
  } else {
    count(kMetropolis, kernels.metropolis(pass, series(), step));
  }
}

void LinkUpdate::tune(std::int64_t sweep, const Tally& tally) {
  constexpr double kTargetAcceptance = 0.45;
  constexpr double kLargestStep = 2;
  if (heat_bath_) return;
  const double acceptance =
      static_cast<double>(tally.accepted[kMetropolis]) / static_cast<double>(tally.proposed[kMetropolis]);
  const double gain = 1 / std::sqrt(1 + static_cast<double>(sweep) / 10);
  step = std::min(kLargestStep, step * (1 + gain * (acceptance - kTargetAcceptance)));
}

void randomise(LinkField& field, const ChainKey& key) {
  constexpr int kStartPurpose = 1000;  // beyond those of any update
  const Torus& torus = field.domain().torus();
  field.domain().owned().for_each([&](const Coord& x) {
    PlaceRandom random(key.stream(0, kStartPurpose), torus.number(x));
    const auto component = [&] { return 2 * uniform(random()) - 1; };
    LinkField::SiteLinks links{};
    for (Su2& link : links) {
      do link = {component(), component(), component(), component()};
      while (dot(link, link) > 1);
      link = link * (1 / std::sqrt(dot(link, link)));
    }
    field.set(x, links);
  });
  field.exchange_all();
}

}  // namespace dualym::euclidean
