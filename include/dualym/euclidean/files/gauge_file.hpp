// Gauge configurations, read and written piece by piece. A piece holds sites as a checkpoint of link variables does.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <span>
#include <string>

#include "dualym/engine/chain/sites.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/euclidean/files/formats.hpp"

namespace dualym::euclidean {

struct GaugeContents {
  GaugeFormat format;
  Coord extents;
  FieldSummary summary;
  std::uint32_t crc;  ///< of the pieces, so it does not depend on the format
  bool links_checked;
  bool shape_checked;
};

/// Logs what a file had nothing to check by.
void warn_if_unchecked(const std::string& path, const GaugeContents& contents);

/// Verifies a file as it reads, and hands `take`, if there is one, the site_pieces() of `lattice`. That lattice must be
/// the file's, and is needed if the file names none. Throws InputError.
GaugeContents read_gauge_field(std::istream& file, const std::optional<Coord>& lattice, const TakePiece& take = {});
GaugeContents read_gauge_file(const std::string& path, const std::optional<Coord>& lattice, const TakePiece& take = {});

/// The target appears only in commit(), and then whole. Failures throw std::runtime_error.
class GaugeWriter {
 public:
  GaugeWriter(const std::filesystem::path& target, GaugeFormat format, GaugeLabel label);

  /// All the sites, in their order.
  void write(std::span<const std::byte> sites);
  /// Unless `overwrite`, a target that exists must have the same bytes.
  void commit(bool overwrite);

 private:
  std::filesystem::path target_;
  GaugeFormat format_;
  GaugeLabel label_;
  Replacement replacement_;
  std::ofstream file_;
  GaugeChecksum checksum_;
  FieldMeter meter_;
};

}  // namespace dualym::euclidean
