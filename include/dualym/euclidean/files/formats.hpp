// What stands before and after the links in each format. The parsers throw InputError.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "dualym/euclidean/files/layout.hpp"
#include "dualym/euclidean/gauge/field_summary.hpp"

namespace dualym::euclidean {

/// What we say of a configuration that we write.
struct GaugeLabel {
  Coord extents;
  std::string ensemble;  ///< plain ASCII, with no space and nothing that XML must escape
  std::int64_t sequence;
};

inline constexpr std::string_view kNerscStart = "BEGIN_HEADER";
GaugeHeader parse_nersc(std::istream& file, std::uint64_t size);
/// Its length does not depend on the last two.
std::string nersc_header(const GaugeLabel& label, const FieldSummary& summary, const GaugeChecksum::Sums& checksum);

inline constexpr std::string_view kLimeStart = "\x45\x67\x89\xab";
GaugeHeader parse_ildg(std::istream& file, std::uint64_t size);
std::string ildg_header(const GaugeLabel& label);
std::string ildg_trailer(const GaugeChecksum::Sums& checksum);

}  // namespace dualym::euclidean
