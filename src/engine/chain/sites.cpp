#include "dualym/engine/chain/sites.hpp"

#include <algorithm>

namespace dualym {

std::int64_t sites_within(const SiteShape& shape, std::size_t axes) {
  std::int64_t sites = 1;
  for (const std::size_t extent : std::span(shape).subspan(axes)) sites *= static_cast<std::int64_t>(extent);
  return sites;
}

std::vector<SiteRange> site_pieces(const SiteShape& shape, int site_bytes) {
  constexpr std::int64_t kPieceBytes = 2 << 20;
  const std::size_t axis = sites_within(shape, 1) * site_bytes <= kPieceBytes ? 0 : 1;
  const std::int64_t layer = sites_within(shape, axis + 1);
  const std::int64_t longest = layer * std::max<std::int64_t>(1, kPieceBytes / (layer * site_bytes));
  const std::int64_t period = sites_within(shape, axis);

  std::vector<SiteRange> pieces;
  for (std::int64_t first = 0; first < sites_within(shape); first += pieces.back().count)
    pieces.push_back({.first = first, .count = std::min(longest, period - first % period)});
  return pieces;
}

SiteBlock::SiteBlock(const SiteShape& shape, const SiteRange& piece) {
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    const std::int64_t layer = sites_within(shape, axis + 1);
    start.push_back(static_cast<std::size_t>(piece.first / layer) % shape[axis]);
    count.push_back(std::clamp<std::size_t>(piece.count / layer, 1, shape[axis]));
  }
}

}  // namespace dualym
