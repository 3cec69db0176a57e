#include "dualym/euclidean/files/gauge_file.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <boost/crc.hpp>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <system_error>
#include <utility>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/gauge/field_summary.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {
namespace {

using SiteLinks = LinkField::SiteLinks;

GaugeHeader parse_header(std::istream& file) {
  const auto size = static_cast<std::uint64_t>(std::max<std::streamoff>(0, file.seekg(0, std::ios::end).tellg()));
  const std::string start = read_exactly(file, 0, std::min<std::uint64_t>(size, 64));
  if (start.starts_with(kLimeStart)) return parse_ildg(file, size);
  if (trim(start).starts_with(kNerscStart)) return parse_nersc(file, size);
  throw InputError(size == 0 ? "it is empty" : "it is neither a NERSC nor an ILDG file");
}

Coord extents_of(const GaugeHeader& header, const std::optional<Coord>& lattice) {
  if (!lattice && !header.extents) throw InputError("it does not give its extents; give them with --lattice");
  const Coord extents = header.extents.value_or(lattice.value_or(Coord{}));
  if (lattice && extents != *lattice)
    throw InputError(fmt::format("its lattice is {}, not {}", format_extents(extents), format_extents(*lattice)));
  return extents;
}

/// Of those that fit the size, the first in which the first site is in SU(2).
LinkEncoding encoding_of(std::istream& file, const GaugeHeader& header, const Coord& extents) {
  const auto sites = static_cast<std::uint64_t>(volume(extents));
  std::vector<LinkEncoding> fitting = header.encodings;
  std::erase_if(fitting, [&](const LinkEncoding& encoding) { return sites * encoding.site_bytes() != header.bytes; });
  if (fitting.empty()) {
    for (const std::uint64_t of_su3 : {192, 288, 384, 576}) {
      if (header.bytes == sites * of_su3) throw InputError("its group is not SU(2): its size is that of SU(3) links");
    }
    throw InputError(fmt::format("its size is wrong: the lattice {} needs {} bytes of links, and it has {}",
                                 format_extents(extents), sites * header.encodings.front().site_bytes(), header.bytes));
  }
  const std::string first = read_exactly(file, header.offset, fitting.front().site_bytes());
  const auto found = std::ranges::find_if(fitting, [&](const LinkEncoding& encoding) {
    SiteLinks links{};
    return encoding.decode(std::as_bytes(std::span(first)), links);
  });
  return found == fitting.end() ? fitting.front() : *found;
}

void check_stated(const char* name, const std::optional<double>& stated, double found, double tolerance) {
  if (stated && !(std::abs(*stated - found) <= tolerance))
    throw InputError(fmt::format("its {} is {:.12g}, but its header says {:.12g}", name, found, *stated));
}

void check_link_trace(const GaugeHeader& header, double found) {
  constexpr double kTolerance = 1e-6;
  if (header.labelled_su3 && header.link_trace && std::abs(*header.link_trace - found * 2 / 3) <= kTolerance) return;
  check_stated("link trace", header.link_trace, found, kTolerance);
}

/// Each row of an SU(2) matrix would pass for a link by itself, on twice the volume.
void check_rows_are_links(std::istream& file, const GaugeHeader& header, LinkEncoding encoding, const Coord& extents) {
  if (encoding.rows == 2) return;
  encoding.rows = 2;
  SiteLinks links{};
  if (header.bytes < encoding.site_bytes() ||
      !encoding.decode(std::as_bytes(std::span<const char>(read_exactly(file, header.offset, encoding.site_bytes()))),
                       links))
    return;
  throw InputError(fmt::format("its size is wrong: it holds whole matrices for {} sites, and the lattice {} has {}",
                               header.bytes / encoding.site_bytes(), format_extents(extents), volume(extents)));
}

/// Doubles keep their bits, unless they are further from SU(2) than rounding leaves them.
void make_unitary(SiteLinks& links) {
  for (Su2& link : links) {
    if (std::abs(dot(link, link) - 1) > 1e-14) link = link * (1 / std::sqrt(dot(link, link)));
  }
}

GaugeContents read_links(std::istream& file, const GaugeHeader& header, const Coord& extents, const TakePiece& take) {
  // A damaged link is better named by the checksum, but not if that takes long to reach.
  constexpr std::uint64_t kQuickBytes = 1 << 28;
  const LinkEncoding encoding = encoding_of(file, header, extents);
  check_rows_are_links(file, header, encoding, extents);
  const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (FieldMeter::memory_bytes(extents) > memory) throw std::bad_alloc();
  GaugeChecksum checksum(header.format, encoding.order);
  FieldMeter meter(extents);
  boost::crc_32_type crc;
  std::optional<std::string> fault;
  std::uint64_t offset = header.offset;
  std::vector<SiteLinks> sites;
  for (const SiteRange& piece : site_pieces(site_shape_of({extents}), sizeof(SiteLinks))) {
    const std::string stored = read_exactly(file, offset, piece.count * encoding.site_bytes());
    offset += stored.size();
    sites.clear();
    for_each_site({extents}, piece, [&](const Coord& x) {
      const auto site =
          std::as_bytes(std::span(stored)).subspan(sites.size() * encoding.site_bytes(), encoding.site_bytes());
      checksum.add(site);
      if (!encoding.decode(site, sites.emplace_back()) && !fault)
        fault = fmt::format("a link at the site {} {} {} {} is not in the group SU(2)", x[0], x[1], x[2], x[3]);
      if (fault && (!header.checksum || header.bytes > kQuickBytes)) throw InputError(*fault);
      meter.add(sites.back());
      make_unitary(sites.back());
    });
    crc.process_bytes(sites.data(), sites.size() * sizeof(SiteLinks));
    if (take && !fault) take(piece, std::as_bytes(std::span(sites)));
  }
  if (header.checksum && checksum.sums() != *header.checksum) {
    const int k = checksum.sums()[0] != (*header.checksum)[0] ? 0 : 1;
    throw InputError(
        fmt::format("its checksum is {:08x}, but it states {:08x}", checksum.sums()[k], (*header.checksum)[k]));
  }
  if (fault) throw InputError(*fault);
  return {header.format,
          extents,
          meter.summary(),
          static_cast<std::uint32_t>(crc.checksum()),
          header.checksum || header.plaquette,
          header.extents || header.plaquette};
}

bool same_bytes(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Reader = std::istreambuf_iterator<char>;
  return std::equal(Reader(first), Reader(), Reader(second), Reader());
}

}  // namespace

GaugeContents read_gauge_field(std::istream& file, const std::optional<Coord>& lattice, const TakePiece& take) {
  const GaugeHeader header = parse_header(file);
  const Coord extents = extents_of(header, lattice);
  try {
    const GaugeContents contents = read_links(file, header, extents, take);
    check_stated("plaquette", header.plaquette, contents.summary.plaquette, 1e-5);  // Grid's tolerances
    check_link_trace(header, contents.summary.link_trace);
    return contents;
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("checking its lattice {} needs {} of memory, which is more than there is",
                                 format_extents(extents), format_bytes(FieldMeter::memory_bytes(extents))));
  }
}

GaugeContents read_gauge_file(const std::string& path, const std::optional<Coord>& lattice, const TakePiece& take) {
  return with_context("file " + in_quotes(path), [&] {
    std::error_code absent;
    if (std::filesystem::exists(path, absent) && !std::filesystem::is_regular_file(path, absent))
      throw InputError("it is not a regular file");
    std::ifstream file(path, std::ios::binary);
    if (!file) throw InputError("it cannot be read: " + std::generic_category().message(errno));
    return read_gauge_field(file, lattice, take);
  });
}

void warn_if_unchecked(const std::string& path, const GaugeContents& contents) {
  if (!contents.links_checked)
    spdlog::warn("{} states no checksum and no plaquette, so there was nothing to check its links by", in_quotes(path));
  if (!contents.shape_checked)
    spdlog::warn("{} states no extents, so any lattice of this volume would have been taken", in_quotes(path));
}

GaugeWriter::GaugeWriter(const std::filesystem::path& target, GaugeFormat format, GaugeLabel label)
    : target_(target),
      format_(format),
      label_(std::move(label)),
      replacement_(target),
      file_(replacement_.partial(), std::ios::binary),
      checksum_(format, std::endian::big),
      meter_(label_.extents) {
  file_ << (format == GaugeFormat::kNersc ? nersc_header(label_, {}, {}) : ildg_header(label_));
}

void GaugeWriter::write(std::span<const std::byte> sites) {
  for (SiteLinks links{}; !sites.empty(); sites = sites.subspan(sizeof links)) {
    std::memcpy(links.data(), sites.data(), sizeof links);
    make_unitary(links);
    const EncodedSite site = encode(links);
    checksum_.add(site);
    if (format_ == GaugeFormat::kNersc) meter_.add(links);
    if (!file_.write(reinterpret_cast<const char*>(site.data()), site.size()))
      throw std::system_error(errno, std::generic_category());
  }
}

void GaugeWriter::commit(bool overwrite) {
  if (format_ == GaugeFormat::kNersc) {
    file_.seekp(0) << nersc_header(label_, meter_.summary(), checksum_.sums());
  } else {
    file_ << ildg_trailer(checksum_.sums());
  }
  file_.close();
  if (!file_) throw std::system_error(errno, std::generic_category());
  if (overwrite || !exists(target_)) return replacement_.commit();
  if (!same_bytes(target_, replacement_.partial()))
    throw std::runtime_error("another file has that name, and is left as it is");
}

}  // namespace dualym::euclidean
