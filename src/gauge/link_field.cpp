#include "dualym/gauge/link_field.hpp"

#include <cstring>

namespace dualym {
namespace {

int site_parity(const Coord& x) { return (x[0] + x[1] + x[2] + x[3]) & 1; }

}  // namespace

LinkField::LinkField(const Domain& domain, Team& team)
    : domain_(domain), team_(&team), links_(volume(domain.stored().size)) {
  for (auto& sites : sites_) sites.reserve(volume(domain.owned().size) / 2 + 1);
  const auto mark_slice = [&] {
    for (int parity = 0; parity < 2; ++parity) slice_starts_[parity].push_back(std::ssize(sites_[parity]));
  };
  domain.owned().for_each([&](const Coord& x) {
    if (x == domain.owned().layer(3, x[3]).lower) mark_slice();
    LinkSite site{domain.index(x), domain.torus().number(x), {}, {}};
    for (int mu = 0; mu < 4; ++mu) {
      site.up[mu] = domain.step_up(mu, x[mu]);
      site.down[mu] = domain.step_down(mu, x[mu]);
    }
    sites_[site_parity(x)].push_back(site);
  });

  mark_slice();

  Box known = domain.owned();
  for (int nu = 0; nu < 4; ++nu) {
    if (!domain.split(nu)) continue;
    for (int side = 0; side < 2; ++side) {
      const int edge = side == 0 ? known.lower[nu] : known.upper(nu) - 1;
      known.layer(nu, edge).for_each([&](const Coord& x) {
        const Coord beyond = shifted(x, nu, 2 * side - 1);
        borders_[site_parity(x)][nu][side].sent.push_back(domain.index(x));
        borders_[site_parity(beyond)][nu][side].received.push_back(domain.index(beyond));
      });
    }
    known.lower[nu] -= 1;
    known.size[nu] += 2;
  }
}

LinkPass LinkField::pass(int mu, int parity, const Stream& stream) {
  return pass(mu, parity, stream, 0, domain_.torus().extents[3]);
}

LinkPass LinkField::pass(int mu, int parity, const Stream& stream, int first, int end) {
  const Box& owned = domain_.owned();
  const auto start = [&](int x3) { return slice_starts_[parity][std::clamp(x3 - owned.lower[3], 0, owned.size[3])]; };
  return {&links_.front().along[0].w, sites_[parity].data() + start(first), start(end) - start(first), mu, stream};
}

void LinkField::exchange(int mu, int parity) {
  constexpr std::size_t kLinkBytes = 4 * sizeof(double);
  const auto link = [&](int index) { return &links_[index].along[mu]; };
  for (int nu = 0; nu < 4; ++nu) {
    if (!domain_.split(nu)) continue;
    for (int side = 0; side < 2; ++side) {
      const std::vector<int>& sent = borders_[parity][nu][side].sent;
      out_[side].resize(sent.size() * kLinkBytes);
      for (std::size_t k = 0; k < sent.size(); ++k) std::memcpy(&out_[side][k * kLinkBytes], link(sent[k]), kLinkBytes);
    }
    team_->exchange(nu, out_, in_);
    for (int side = 0; side < 2; ++side) {
      const std::vector<int>& received = borders_[parity][nu][side].received;
      for (std::size_t k = 0; k < received.size(); ++k) {
        std::memcpy(link(received[k]), &in_[side][k * kLinkBytes], kLinkBytes);
      }
    }
  }
}

}  // namespace dualym
