#include "dualym/euclidean/files/layout.hpp"

#include <boost/crc.hpp>
#include <charconv>
#include <cmath>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym::euclidean {
namespace {

/// The real and imaginary parts of w - i (x, y, z) . sigma, row by row.
std::array<double, 8> matrix_of(const Su2& q) { return {q.w, -q.z, -q.y, -q.x, q.y, -q.x, q.w, q.z}; }

}  // namespace

std::uint64_t read_unsigned(std::span<const std::byte> bytes, std::endian order) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k)
    value = value << 8 | static_cast<std::uint64_t>(bytes[order == std::endian::big ? k : bytes.size() - 1 - k]);
  return value;
}

void write_big_endian(std::uint64_t value, std::span<std::byte> bytes) {
  for (std::size_t k = bytes.size(); k-- > 0; value >>= 8) bytes[k] = static_cast<std::byte>(value & 0xFF);
}

bool LinkEncoding::decode(std::span<const std::byte> site, LinkField::SiteLinks& links) const {
  constexpr double kTolerance = 1e-4;
  bool fits = true;
  for (Su2& link : links) {
    std::array<double, 8> parts{};
    for (int k = 0; k < 4 * rows; ++k, site = site.subspan(real_bytes)) {
      const std::uint64_t bits = read_unsigned(site.first(real_bytes), order);
      parts[k] = real_bytes == 8 ? std::bit_cast<double>(bits) : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    }
    link = {parts[0], -parts[3], -parts[2], -parts[1]};
    fits = fits && std::abs(dot(link, link) - 1) < kTolerance;
    for (int k = 4; k < 4 * rows; ++k) fits = fits && std::abs(matrix_of(link)[k] - parts[k]) < kTolerance;
  }
  return fits;
}

EncodedSite encode(const LinkField::SiteLinks& links) {
  EncodedSite site{};
  std::span<std::byte> rest = site;
  for (const Su2& link : links) {
    for (const double part : matrix_of(link)) {
      write_big_endian(std::bit_cast<std::uint64_t>(part), rest.first(8));
      rest = rest.subspan(8);
    }
  }
  return site;
}

void GaugeChecksum::add(std::span<const std::byte> site) {
  if (format_ == GaugeFormat::kNersc) {
    for (; !site.empty(); site = site.subspan(4)) sums_[0] += read_unsigned(site.first(4), order_);
    return;
  }
  boost::crc_32_type crc;
  crc.process_bytes(site.data(), site.size());
  sums_[0] ^= std::rotl<std::uint32_t>(crc.checksum(), static_cast<int>(site_ % 29));
  sums_[1] ^= std::rotl<std::uint32_t>(crc.checksum(), static_cast<int>(site_ % 31));
  ++site_;
}

std::string read_exactly(std::istream& file, std::uint64_t offset, std::size_t bytes) {
  std::string text(bytes, '\0');
  if (!file.seekg(static_cast<std::streamoff>(offset)).read(text.data(), static_cast<std::streamsize>(bytes)))
    throw InputError("it cannot be read to the end of its size");
  return text;
}

int parse_extent(const std::string& name, const std::string& text) {
  constexpr int kMostExtent = 1024;  // the places of a time slice then fit 32 bits
  return with_context("its lattice is wrong, with " + name + " " + in_quotes(text),
                      [&] { return static_cast<int>(parse_count(text, 1, kMostExtent)); });
}

std::uint32_t parse_checksum(const std::string& name, const std::string& text) {
  const std::string digits = normalise(text).substr(normalise(text).starts_with("0x") ? 2 : 0);
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  if (error != std::errc{} || end != digits.data() + digits.size())
    throw InputError("its checksum " + name + " " + in_quotes(text) + " is not 32 bits in hexadecimal");
  return value;
}

}  // namespace dualym::euclidean
