#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <boost/algorithm/string/replace.hpp>
#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/formats.hpp"
#include "dualym/euclidean/options/model_values.hpp"

namespace dualym::euclidean {
namespace {

constexpr std::uint64_t kLimeHeaderBytes = 144;
constexpr unsigned kBegins = 0x8000;
constexpr unsigned kEnds = 0x4000;

std::uint64_t padded(std::uint64_t bytes) { return (bytes + 7) / 8 * 8; }

/// The children of a record's root element, by their names without any prefix.
class XmlRecord {
 public:
  XmlRecord(std::istream& file, std::string type, std::uint64_t offset, std::uint64_t bytes) : type_(std::move(type)) {
    constexpr std::uint64_t kLongest = 8192;  // which also bounds the parser's recursion
    if (bytes > kLongest) throw InputError("its record " + type_ + " is too long to be one");
    std::string text = read_exactly(file, offset, bytes);
    std::istringstream stream(text.substr(0, text.find('\0')));
    boost::property_tree::ptree tree;
    try {
      read_xml(stream, tree);
    } catch (const boost::property_tree::ptree_error&) {
      throw InputError("its record " + type_ + " is not valid XML");
    }
    for (const auto& root : tree) {
      for (const auto& [name, child] : root.second) values_[name.substr(name.find(':') + 1)] = trim(child.data());
    }
  }

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  const std::string& operator[](const std::string& name) const {
    if (!has(name)) throw InputError("its record " + type_ + " has no " + name);
    return values_.at(name);
  }

 private:
  std::string type_;
  std::map<std::string, std::string> values_;
};

void take_extents(const Coord& extents, GaugeHeader& header) {
  if (header.extents && header.extents != extents)
    throw InputError(fmt::format("its records disagree on its lattice: {} and {}", format_extents(*header.extents),
                                 format_extents(extents)));
  header.extents = extents;
}

// GLU labels SU(2) links su3gauge, so there only their size tells.
void take_format(const XmlRecord& format, GaugeHeader& header) {
  if (format["field"] != "su2gauge" && format["field"] != "su3gauge")
    throw InputError("its group is not SU(2), as its field is " + in_quotes(format["field"]));
  std::erase_if(header.encodings, [&](const LinkEncoding& encoding) {
    return format["precision"] != std::to_string(8 * encoding.real_bytes) ||
           (format.has("rows") && format["rows"] != std::to_string(encoding.rows));
  });
  if (header.encodings.empty())
    throw InputError("its precision is not 32 or 64, or its rows are not those of the group SU(2)");
  Coord extents{};
  for (int mu = 0; mu < 4; ++mu) {
    const std::string name{'l', "xyzt"[mu]};
    extents[mu] = parse_extent(name, format[name]);
  }
  take_extents(extents, header);
}

/// The text of the first element of a name. Other codes' records are not always valid XML: GLU has closed <scidacFile>
/// with </ScidacFile>.
std::optional<std::string> element(const std::string& text, const std::string& name) {
  const std::size_t start = text.find("<" + name + ">");
  const std::size_t end = text.find("</" + name + ">", start);
  if (end == std::string::npos) return {};
  return text.substr(start + name.size() + 2, end - start - name.size() - 2);
}

/// From "4 4 4 8", or from Grid's list of <elem>.
void take_listed_extents(std::optional<std::string> list, GaugeHeader& header) {
  if (!list) return;
  for (const char* tag : {"<elem>", "</elem>"}) boost::replace_all(*list, tag, " ");
  const std::vector<std::string> sides = words(*list, " \t\r\n");
  if (sides.size() != 4) throw InputError(fmt::format("its lattice has {} dimensions, not 4", sides.size()));
  Coord extents{};
  for (int mu = 0; mu < 4; ++mu) extents[mu] = parse_extent("an extent", sides[mu]);
  take_extents(extents, header);
}

/// A plaquette of 0 is one that was not stated.
void take_plaquette(const std::optional<std::string>& text, GaugeHeader& header) {
  if (!text) return;
  const double value = with_context("its plaquette", [&] { return parse_number(*text); });
  if (value != 0) header.plaquette = value;
}

/// The records in which SciDAC, Grid and USQCD describe a field.
void take_description(std::istream& file, const std::string& type, std::uint64_t offset, std::uint64_t bytes,
                      GaugeHeader& header) {
  constexpr std::uint64_t kLongest = 1 << 20;
  const auto text = [&] { return read_exactly(file, offset, std::min(bytes, kLongest)); };
  if (type == "scidac-private-file-xml") take_listed_extents(element(text(), "dims"), header);
  if (type == "grid-format") {
    take_listed_extents(element(text(), "dimension"), header);
    take_plaquette(element(text(), "plaquette"), header);
  }
  if (type == "scidac-record-xml" && text().find("<usqcdInfo") != std::string::npos)
    take_plaquette(element(text(), "plaq"), header);
}

std::string lime_header(const std::string& type, std::uint64_t bytes, unsigned flags) {
  std::string header(kLimeStart);
  header.resize(16);
  const auto numbers = std::as_writable_bytes(std::span(header));
  write_big_endian(1, numbers.subspan(4, 2));
  write_big_endian(flags, numbers.subspan(6, 2));
  write_big_endian(bytes, numbers.subspan(8, 8));
  header += type;
  header.resize(kLimeHeaderBytes);
  return header;
}

std::string lime_record(const std::string& type, const std::string& payload, unsigned flags) {
  return lime_header(type, payload.size(), flags) + payload +
         std::string(padded(payload.size()) - payload.size(), '\0');
}

std::string xml(const std::string& body) { return R"(<?xml version="1.0" encoding="UTF-8"?>)" + body; }

/// Without these in front, QIO takes any ILDG file for SU(3).
std::string scidac_records(const GaugeLabel& label) {
  const std::string file = fmt::format(
      "<scidacFile><version>1.1</version><spacetime>4</spacetime><dims>{} </dims><volfmt>0</volfmt></scidacFile>",
      fmt::join(label.extents, " "));
  const std::string record =
      "<scidacRecord><version>1.1</version><date>unstated</date><recordtype>0</"
      "recordtype><datatype>QDP_D2_ColorMatrix</datatype><precision>D</precision><colors>2</colors><spins>1</"
      "spins><typesize>64</typesize><datacount>4</datacount></scidacRecord>";
  return lime_record("scidac-private-file-xml", xml(file), kBegins) +
         lime_record("scidac-file-xml", xml("<title>dualym</title>"), kEnds) +
         lime_record("scidac-private-record-xml", xml(record), kBegins) +
         lime_record("scidac-record-xml", xml("<info>" + label.ensemble + "</info>"), 0);
}

}  // namespace

GaugeHeader parse_ildg(std::istream& file, std::uint64_t size) {
  GaugeHeader header{.format = GaugeFormat::kIldg, .encodings = {{8, 2}, {4, 2}, {8, 1}, {4, 1}}};
  for (std::uint64_t offset = 0; offset < size;) {
    if (size - offset < kLimeHeaderBytes) throw InputError("its size is wrong: it ends within a record's header");
    const std::string start = read_exactly(file, offset, kLimeHeaderBytes);
    if (!start.starts_with(kLimeStart))
      throw InputError(fmt::format("it is corrupted: no record starts at byte {}", offset));
    const std::uint64_t bytes = read_unsigned(std::as_bytes(std::span(start)).subspan(8, 8), std::endian::big);
    const std::string type = start.substr(16, start.find('\0', 16) - 16);
    offset += kLimeHeaderBytes;
    if (bytes > size - offset) {
      throw InputError(fmt::format("its size is wrong: the record {} promises {} bytes, and {} are left",
                                   in_quotes(type), bytes, size - offset));
    }
    if (type == "ildg-format") {
      take_format({file, type, offset, bytes}, header);
    } else if (type == "scidac-checksum") {
      const XmlRecord sums(file, type, offset, bytes);
      header.checksum = {parse_checksum("suma", sums["suma"]), parse_checksum("sumb", sums["sumb"])};
    } else if (type == "ildg-binary-data" || type == "scidac-binary-data") {
      if (header.offset != 0) throw InputError("it holds more than one field");
      std::tie(header.offset, header.bytes) = std::pair{offset, bytes};
    } else {
      take_description(file, type, offset, bytes, header);
    }
    offset += padded(bytes);
  }
  if (header.offset == 0)
    throw InputError("it has no record ildg-binary-data or scidac-binary-data, so it is cut short or holds no links");
  return header;
}

std::string ildg_header(const GaugeLabel& label) {
  const auto [x, y, z, t] = label.extents;
  const std::string format =
      fmt::format(R"(<ildgFormat xmlns="http://www.lqcd.org/ildg"><version>1.0</version><field>su2gauge</field>)"
                  "<precision>64</precision><lx>{}</lx><ly>{}</ly><lz>{}</lz><lt>{}</lt></ildgFormat>",
                  x, y, z, t);
  return scidac_records(label) + lime_record("ildg-format", xml(format), 0) +
         lime_record("ildg-data-lfn", fmt::format("{}_{}", label.ensemble, label.sequence), 0) +
         lime_header("ildg-binary-data", volume(label.extents) * sizeof(EncodedSite), 0);
}

std::string ildg_trailer(const GaugeChecksum::Sums& checksum) {
  const std::string sums = fmt::format("<suma>{:08x}</suma><sumb>{:08x}</sumb>", checksum[0], checksum[1]);
  return lime_record("scidac-checksum", xml("<scidacChecksum><version>1.0</version>" + sums + "</scidacChecksum>"),
                     kEnds);
}

}  // namespace dualym::euclidean
