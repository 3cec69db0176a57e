// The sites of a checkpoint. They are too large to hold at once, so they go in pieces, with a checksum for each chain.
#pragma once

#include <functional>
#include <map>
#include <span>

#include "dualym/engine/store/hdf5.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym {

/// Where one chain's sites are.
struct StoredSites {
  std::string path;
  std::size_t row = 0;
  int site_bytes = 0;
  std::uint32_t crc = 0;
};
using SiteIndex = std::map<ChainId, StoredSites>;

/// Cuts the lattice into boxes of a few megabytes that follow one another in the file.
std::vector<Box> site_pieces(const Torus& torus, int site_bytes);

/// Where a box of one chain lies in a dataset whose indices are chain, x3, x2, x1, x0 and byte.
struct SiteBlock {
  SiteBlock(const StoredSites& sites, const Box& box);
  Hdf5File::Shape start;
  Hdf5File::Shape count;
};

using TakePiece = std::function<void(const Box& box, std::span<const std::byte> bytes)>;
/// Hands over each piece in turn, and returns the CRC-32 of them all.
std::uint32_t read_pieces(const Hdf5File& file, const Torus& torus, const StoredSites& sites, const TakePiece& take);
/// Throws std::runtime_error, naming the dataset, unless that is the stored one.
void check_site_crc(const StoredSites& sites, std::uint32_t found);

}  // namespace dualym
