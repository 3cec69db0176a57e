#include <spdlog/fmt/fmt.h>

#include <bit>
#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <cstdint>
#include <map>
#include <span>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/formats.hpp"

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
  Coord& extents = header.extents.emplace();
  for (int mu = 0; mu < 4; ++mu) {
    const std::string name{'l', "xyzt"[mu]};
    extents[mu] = parse_extent(name, format[name]);
  }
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
    } else if (type == "ildg-binary-data") {
      if (header.offset != 0) throw InputError("it holds more than one field");
      std::tie(header.offset, header.bytes) = std::pair{offset, bytes};
    }
    offset += padded(bytes);
  }
  if (header.offset == 0) throw InputError("it has no record ildg-binary-data, so it is cut short or holds no links");
  return header;
}

std::string ildg_header(const GaugeLabel& label) {
  const auto [x, y, z, t] = label.extents;
  const std::string format =
      fmt::format(R"(<ildgFormat xmlns="http://www.lqcd.org/ildg"><version>1.0</version><field>su2gauge</field>)"
                  "<precision>64</precision><lx>{}</lx><ly>{}</ly><lz>{}</lz><lt>{}</lt></ildgFormat>",
                  x, y, z, t);
  return lime_record("ildg-format", xml(format), kBegins) +
         lime_record("ildg-data-lfn", fmt::format("{}_{}", label.ensemble, label.sequence), 0) +
         lime_header("ildg-binary-data", volume(label.extents) * sizeof(EncodedSite), 0);
}

std::string ildg_trailer(const GaugeChecksum::Sums& checksum) {
  const std::string sums = fmt::format("<suma>{:08x}</suma><sumb>{:08x}</sumb>", checksum[0], checksum[1]);
  return lime_record("scidac-checksum", xml("<scidacChecksum><version>1.0</version>" + sums + "</scidacChecksum>"),
                     kEnds);
}

}  // namespace dualym::euclidean
