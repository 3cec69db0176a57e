// A state that is too large for one rank is an array of sites, each of a fixed number of bytes. It moves in pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace dualym {

/// The extents of that array, which has at least two. The last runs fastest.
using SiteShape = std::vector<std::size_t>;

/// Sites that follow one another.
struct SiteRange {
  std::int64_t first = 0;
  std::int64_t count = 0;
};

using TakePiece = std::function<void(const SiteRange& piece, std::span<const std::byte> bytes)>;

/// The sites in one value of the first `axes` indices. With none, that is all.
std::int64_t sites_within(const SiteShape& shape, std::size_t axes = 0);

/// Cuts the array along its first index, or its first two, into pieces of a few megabytes.
std::vector<SiteRange> site_pieces(const SiteShape& shape, int site_bytes);

/// One of those pieces as a block of the array.
struct SiteBlock {
  SiteBlock(const SiteShape& shape, const SiteRange& piece);

  SiteShape start;
  SiteShape count;
};

}  // namespace dualym
