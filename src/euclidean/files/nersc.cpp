#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/formats.hpp"
#include "dualym/euclidean/gauge/field_summary.hpp"

namespace dualym::euclidean {
namespace {

constexpr std::string_view kSu3Label = "4d_su3_gauge_3x3";

int nersc_rows(const std::string& type) {
  const std::string plain = normalise(type);
  if (plain == "4d_su2_gauge" || plain == "4d_su2_gauge_2x2") return plain.ends_with("2x2") ? 2 : 1;
  if (plain == kSu3Label) return 2;  // only the size tells
  if (plain == "4d_su2_gauge_small")
    throw InputError(
        "it holds SU(2) links in GLU's compressed form, which is not read here; have GLU write it as NERSC_NCxNC");
  throw InputError("its group is not SU(2) in four dimensions, as its DATATYPE is " + in_quotes(type));
}

/// Codes differ on the byte order of a bare IEEE32.
std::vector<LinkEncoding> nersc_encodings(const std::string& floating_point, int rows) {
  std::vector<LinkEncoding> encodings;
  for (const int bytes : {4, 8}) {
    for (const auto& [suffix, order] : {std::pair{"little", std::endian::little}, {"big", std::endian::big}}) {
      const std::string bare = fmt::format("ieee{}", 8 * bytes);
      if (normalise(floating_point) == bare || normalise(floating_point) == bare + suffix)
        encodings.push_back({bytes, rows, order});
    }
  }
  if (encodings.empty()) throw InputError("its FLOATING_POINT " + in_quotes(floating_point) + " is not known");
  return encodings;
}

}  // namespace

GaugeHeader parse_nersc(std::istream& file, std::uint64_t size) {
  constexpr std::uint64_t kLongestHeader = 1 << 16;
  const std::string text = read_exactly(file, 0, std::min(size, kLongestHeader));
  GaugeHeader header{GaugeFormat::kNersc};
  std::map<std::string, std::string> values;
  for (std::string_view line; line != "END_HEADER";) {
    const std::size_t end = text.find('\n', header.offset);
    if (end == std::string::npos) throw InputError("its header has no END_HEADER, so it is cut short or corrupted");
    line = std::string_view(text).substr(header.offset, end - header.offset);
    line = trim(line.substr(0, line.find('\r')));
    header.offset = end + 1;
    if (const std::size_t equals = line.find('='); equals != std::string::npos)
      values[std::string(trim(line.substr(0, equals)))] = trim(line.substr(equals + 1));
  }
  header.bytes = size - header.offset;
  const auto required = [&](const std::string& key) {
    if (!values.contains(key)) throw InputError("its header has no " + key);
    return values.at(key);
  };
  const auto number = [&](const std::string& key) -> std::optional<double> {
    if (!values.contains(key)) return {};
    return with_context("its " + key + " " + in_quotes(values.at(key)), [&] { return parse_number(values.at(key)); });
  };
  const int rows = nersc_rows(required("DATATYPE"));
  header.encodings = nersc_encodings(values.emplace("FLOATING_POINT", "IEEE32").first->second, rows);
  Coord& extents = header.extents.emplace();
  for (int mu = 0; mu < 4; ++mu) {
    const std::string key = fmt::format("DIMENSION_{}", mu + 1);
    extents[mu] = parse_extent(key, required(key));
  }
  if (values.contains("CHECKSUM")) header.checksum = {parse_checksum("CHECKSUM", values.at("CHECKSUM")), 0};
  header.labelled_su3 = normalise(required("DATATYPE")) == kSu3Label;
  header.plaquette = number("PLAQUETTE");
  header.link_trace = number("LINK_TRACE");
  return header;
}

std::string nersc_header(const GaugeLabel& label, const FieldSummary& summary, const GaugeChecksum::Sums& checksum) {
  const auto fixed_width = [](double value) { return fmt::format("{:.{}f}", value, std::signbit(value) ? 15 : 16); };
  std::string text = "BEGIN_HEADER\nHDR_VERSION = 1.0\nDATATYPE = 4D_SU2_GAUGE_2x2\nSTORAGE_FORMAT = 1.0\n";
  for (int mu = 0; mu < 4; ++mu) text += fmt::format("DIMENSION_{} = {}\n", mu + 1, label.extents[mu]);
  text += fmt::format("CHECKSUM = {:08x}\nLINK_TRACE = {}\nPLAQUETTE = {}\n", checksum[0],
                      fixed_width(summary.link_trace), fixed_width(summary.plaquette));
  for (int mu = 0; mu < 4; ++mu) text += fmt::format("BOUNDARY_{} = PERIODIC\n", mu + 1);
  return text +
         fmt::format("ENSEMBLE_ID = dualym\nENSEMBLE_LABEL = {}\nSEQUENCE_NUMBER = {}\n", label.ensemble,
                     label.sequence) +
         "CREATOR = dualym\nFLOATING_POINT = IEEE64BIG\nEND_HEADER\n";
}

}  // namespace dualym::euclidean
