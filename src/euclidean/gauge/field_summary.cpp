#include "dualym/euclidean/gauge/field_summary.hpp"

#include <cstddef>

namespace dualym::euclidean {

double FieldMeter::memory_bytes(const Coord& extents) {
  return static_cast<double>(volume(extents)) / extents[3] * (3 * sizeof(LinkField::SiteLinks) + sizeof(Su2));
}

void FieldMeter::add(const LinkField::SiteLinks& links) {
  const std::size_t places = volume(extents_) / extents_[3];
  filling_.reserve(places);
  filling_.push_back(links);
  if (filling_.size() < places) return;
  lines_.resize(places, kUnitMatrix);
  for (std::size_t place = 0; place < places; ++place) {
    lines_[place] = lines_[place] * filling_[place][3];
    for (const Su2& link : filling_[place]) traces_ += link.w;
  }
  if (first_.empty()) first_ = filling_;
  if (!last_.empty()) plaquettes_ += plaquettes(last_, filling_);
  last_.swap(filling_);
  filling_.clear();
}

double FieldMeter::plaquettes(const Slice& slice, const Slice& next) const {
  const Torus space{{extents_[0], extents_[1], extents_[2], 1}};
  double sum = 0;
  space.box().for_each([&](const Coord& x) {
    const auto ahead = [&](int mu) -> const auto& {
      return (mu == 3 ? next : slice)[space.number(space.wrap(shifted(x, mu)))];
    };
    const LinkField::SiteLinks& here = slice[space.number(x)];
    for (const auto& [mu, nu] : kPlanes) sum += dot(here[mu] * ahead(mu)[nu], here[nu] * ahead(nu)[mu]);
  });
  return sum;
}

FieldSummary FieldMeter::summary() const {
  const auto sites = static_cast<double>(volume(extents_));
  double loops = 0;
  for (const Su2& line : lines_) loops += line.w;
  return {(plaquettes_ + plaquettes(last_, first_)) / (6 * sites), traces_ / (4 * sites), loops * extents_[3] / sites};
}

}  // namespace dualym::euclidean
