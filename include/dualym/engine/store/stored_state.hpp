// The bulk of each chain's state in a checkpoint, with its checksum. Sites are too many to hold at once, so they go in
// pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/store/hdf5.hpp"

namespace dualym {

/// Where one chain's is.
struct StoredState {
  std::string path;
  std::uint32_t crc = 0;
  // These are for sites, whose dataset has a row for each chain of a family.
  std::size_t row = 0;
  SiteShape shape;
  int site_bytes = 0;

  /// Of the chain in some row of its family.
  static StoredState of(const RunRecord& run, const Family& family, std::size_t row);

  /// Where a piece lies in the dataset, whose first index is the row, and whose last is the byte.
  [[nodiscard]] SiteBlock block(const SiteRange& piece) const;
};
using StateIndex = std::map<ChainId, StoredState>;

/// Hands over each piece in turn, if `take` is given, and returns the CRC-32 of them all.
std::uint32_t read_pieces(const Hdf5File& file, const StoredState& sites, const TakePiece& take);

/// A state that has no sites. Throws as check_crc() does.
Bytes read_bytes(const Hdf5File& file, const StoredState& state);

/// Throws std::runtime_error, naming the dataset, unless that is the stored one.
void check_crc(const StoredState& state, std::uint32_t found);

}  // namespace dualym
