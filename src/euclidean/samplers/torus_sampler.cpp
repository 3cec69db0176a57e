#include "dualym/euclidean/samplers/torus_sampler.hpp"

#include <algorithm>
#include <utility>

namespace dualym::euclidean {

SamplerSetup::SamplerSetup(const ChainSetup& chain)
    : model(parameters_of(*chain.model).model),
      method(parameters_of(*chain.model).method),
      tuning(parameters_of(*chain.model).tuning()),
      id(chain.id),
      beta(beta_of(chain.id.couplings)),
      thermalization(chain.thermalization),
      definition(chain.definition),
      domain(parameters_of(*chain.model).domain(chain.member)),
      team(chain.team),
      workspace(chain.workspace) {}

ChainKey SamplerSetup::key(SamplerKey sampler) const {
  std::uint32_t shape = 0;
  for (const int extent : model.torus.extents) shape = shape << 8 | static_cast<std::uint32_t>(extent - 1);
  const int kind = sampler << 16 | static_cast<int>(model.action) << 8 | model.cutoff.value_or(0);
  return {id, static_cast<std::uint32_t>(kind), shape};
}

SiteShape site_shape_of(const Torus& torus) { return {torus.extents.rbegin(), torus.extents.rend()}; }

std::vector<SiteRange> owned_ranges(const Domain& domain, const SiteRange& piece) {
  const Torus& torus = domain.torus();
  const SiteBlock block(site_shape_of(torus), piece);
  Box whole;
  std::ranges::reverse_copy(block.start, whole.lower.begin());
  std::ranges::reverse_copy(block.count, whole.size.begin());
  const Box own = overlap(whole, domain.owned());

  std::vector<SiteRange> ranges;
  own.layer(0, own.lower[0]).for_each([&](const Coord& row) {
    const std::int64_t first = torus.number(row);
    if (ranges.empty() || ranges.back().first + ranges.back().count != first) ranges.push_back({.first = first});
    ranges.back().count += own.size[0];
  });
  return ranges;
}

void TorusSampler::save_sites(const SiteRange& sites, std::byte* to) const {
  for_each_site(torus_, sites, [&](const Coord& x) { save_site(x, std::exchange(to, to + site_bytes_)); });
}

void TorusSampler::load_sites(const SiteRange& sites, const std::byte* from) {
  for_each_site(torus_, sites, [&](const Coord& x) { load_site(x, std::exchange(from, from + site_bytes_)); });
}

}  // namespace dualym::euclidean
