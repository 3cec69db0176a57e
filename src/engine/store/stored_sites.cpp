#include "dualym/engine/store/stored_sites.hpp"

#include <boost/crc.hpp>
#include <stdexcept>

namespace dualym {

std::vector<Box> site_pieces(const Torus& torus, int site_bytes) {
  constexpr std::int64_t kPieceBytes = 2 << 20;
  std::vector<Box> pieces;
  const auto bytes_of = [&](const Box& box) { return volume(box.size) * site_bytes; };
  const auto cut = [&](const Box& box, int mu) {
    const auto layers =
        static_cast<int>(std::clamp<std::int64_t>(kPieceBytes / bytes_of(box.layer(mu, 0)), 1, box.size[mu]));
    for (int first = 0; first < box.size[mu]; first += layers) {
      pieces.emplace_back(box.layer(mu, first)).size[mu] = std::min(layers, box.size[mu] - first);
    }
  };
  if (bytes_of(torus.box().layer(3, 0)) <= kPieceBytes) {
    cut(torus.box(), 3);
  } else {
    for (int x3 = 0; x3 < torus.extents[3]; ++x3) cut(torus.box().layer(3, x3), 2);
  }
  return pieces;
}

SiteBlock::SiteBlock(const StoredSites& sites, const Box& box) : start{sites.row}, count{1} {
  for (int mu = 3; mu >= 0; --mu) {
    start.push_back(box.lower[mu]);
    count.push_back(box.size[mu]);
  }
  start.push_back(0);
  count.push_back(sites.site_bytes);
}

std::uint32_t read_pieces(const Hdf5File& file, const Torus& torus, const StoredSites& sites, const TakePiece& take) {
  boost::crc_32_type crc;
  std::vector<std::byte> bytes;
  for (const Box& box : site_pieces(torus, sites.site_bytes)) {
    const SiteBlock block(sites, box);
    bytes.resize(Hdf5File::entries(block.count));
    try {
      file.read_part(sites.path, block.start, block.count, bytes.data());
    } catch (const std::system_error&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error("its dataset " + sites.path + " is corrupted (" + error.what() + ")");
    }
    crc.process_bytes(bytes.data(), bytes.size());
    if (take) take(box, bytes);
  }
  return crc.checksum();
}

void check_site_crc(const StoredSites& sites, std::uint32_t found) {
  if (found == sites.crc) return;
  throw std::runtime_error("its dataset " + sites.path + " was changed or corrupted (its checksum does not match)");
}

}  // namespace dualym
