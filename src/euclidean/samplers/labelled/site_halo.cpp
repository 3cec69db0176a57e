#include "dualym/euclidean/samplers/labelled/site_halo.hpp"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <span>

namespace dualym::euclidean {

SiteHalo::SiteHalo(LabelledFoam& foam, Team& team) : foam_(&foam), team_(&team) {
  const Domain& domain = foam.domain();
  for (int mu = 0; mu < 4; ++mu) {
    if (!domain.split(mu)) continue;
    shared_.resize(volume(domain.stored().size));
    for (const int layer : {domain.owned().lower[mu], domain.owned().upper(mu)}) {
      domain.stored().layer(mu, layer).for_each([&](const Coord& x) { shared_[domain.index(x)] = true; });
    }
  }
}

void SiteHalo::exchange() {
  const Domain& domain = foam_->domain();
  for (int mu = 0; mu < 4; ++mu) {
    if (!domain.split(mu)) continue;
    const std::array<int, 2> layers{domain.owned().lower[mu], domain.owned().upper(mu)};
    for (Bytes& bytes : out_) bytes.clear();
    for (const int index : changed_) {
      const Coord x = domain.coord(index);
      if (x[mu] != layers[0] && x[mu] != layers[1]) continue;
      Parcel parcel{{}, (*foam_)[index]};
      std::copy(x.begin(), x.end(), parcel.x.begin());
      const auto bytes = std::as_bytes(std::span(&parcel, 1));
      Bytes& out = out_[x[mu] == layers[0] ? 0 : 1];
      out.insert(out.end(), bytes.begin(), bytes.end());
    }
    team_->exchange(domain.neighbours(mu), out_, in_);
    for (int side = 0; side < 2; ++side) {
      for (std::size_t offset = 0; offset < in_[side].size(); offset += sizeof(Parcel)) {
        Parcel parcel{};
        std::memcpy(&parcel, &in_[side][offset], sizeof parcel);
        Coord x{parcel.x[0], parcel.x[1], parcel.x[2], parcel.x[3]};
        x[mu] = layers[side];
        foam_->set(domain.index(x), parcel.site);
        changed_.push_back(domain.index(x));
      }
    }
  }
  changed_.clear();
}

}  // namespace dualym::euclidean
