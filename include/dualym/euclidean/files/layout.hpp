// What the NERSC and ILDG formats share. docs/configurations.md describes both.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <istream>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/euclidean/gauge/link_field.hpp"
#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

/// How a site's four matrices are stored.
struct LinkEncoding {
  int real_bytes = 8;
  int rows = 2;
  std::endian order = std::endian::big;

  [[nodiscard]] std::size_t site_bytes() const { return std::size_t{16} * rows * real_bytes; }
  /// False unless each matrix is in SU(2), to single precision.
  bool decode(std::span<const std::byte> site, LinkField::SiteLinks& links) const;
};

/// In the default encoding, which is the one that we write.
using EncodedSite = std::array<std::byte, 256>;
EncodedSite encode(const LinkField::SiteLinks& links);

std::uint64_t read_unsigned(std::span<const std::byte> bytes, std::endian order);
void write_big_endian(std::uint64_t value, std::span<std::byte> bytes);

enum class GaugeFormat { kNersc, kIldg };

/// NERSC's checksum and 0, or SciDAC's two.
class GaugeChecksum {
 public:
  using Sums = std::array<std::uint32_t, 2>;

  GaugeChecksum(GaugeFormat format, std::endian order) : format_(format), order_(order) {}
  void add(std::span<const std::byte> site);
  [[nodiscard]] const Sums& sums() const { return sums_; }

 private:
  GaugeFormat format_;
  std::endian order_;
  std::uint64_t site_ = 0;
  Sums sums_{};
};

/// What a file says of its links.
struct GaugeHeader {
  GaugeFormat format;
  std::optional<Coord> extents;
  std::vector<LinkEncoding> encodings;  ///< those that it may have, the likeliest first
  std::uint64_t offset = 0;
  std::uint64_t bytes = 0;
  std::optional<GaugeChecksum::Sums> checksum;
  std::optional<double> plaquette;
  std::optional<double> link_trace;
  bool labelled_su3 = false;  ///< as older Grid labels SU(2) links, whose trace it then divides by 3
};

// For the two parsers. They throw InputError.
std::string read_exactly(std::istream& file, std::uint64_t offset, std::size_t bytes);
int parse_extent(const std::string& name, const std::string& text);
std::uint32_t parse_checksum(const std::string& name, const std::string& text);

}  // namespace dualym::euclidean
