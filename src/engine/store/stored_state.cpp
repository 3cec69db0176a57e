#include "dualym/engine/store/stored_state.hpp"

#include <boost/crc.hpp>
#include <stdexcept>
#include <system_error>

#include "dualym/engine/store/checksums.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {

StoredState StoredState::of(const RunRecord& run, const Family& family, std::size_t row) {
  const std::string group = family_path("/checkpoint", family.name);
  if (family.site_bytes == 0) return {.path = group + "/bytes/" + std::to_string(row)};
  return {.path = group + "/sites",
          .row = row,
          .shape = run.theory->files().site_shape(run.model),
          .site_bytes = family.site_bytes};
}

SiteBlock StoredState::block(const SiteRange& piece) const {
  SiteBlock result(shape, piece);
  result.start.insert(result.start.begin(), row);
  result.count.insert(result.count.begin(), 1);
  result.start.push_back(0);
  result.count.push_back(site_bytes);
  return result;
}

std::uint32_t read_pieces(const Hdf5File& file, const StoredState& sites, const TakePiece& take) {
  boost::crc_32_type crc;
  Bytes bytes;
  for (const SiteRange& piece : site_pieces(sites.shape, sites.site_bytes)) {
    const SiteBlock block = sites.block(piece);
    bytes.resize(Hdf5File::entries(block.count));
    try {
      file.read_part(sites.path, block.start, block.count, bytes.data());
    } catch (const std::system_error&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw std::runtime_error("its dataset " + sites.path + " is corrupted (" + error.what() + ")");
    }
    crc.process_bytes(bytes.data(), bytes.size());
    if (take) take(piece, bytes);
  }
  return crc.checksum();
}

Bytes read_bytes(const Hdf5File& file, const StoredState& state) {
  Bytes bytes = file.read<std::byte>(state.path);
  check_crc(state, crc_of(bytes));
  return bytes;
}

void check_crc(const StoredState& state, std::uint32_t found) {
  if (found == state.crc) return;
  throw std::runtime_error("its dataset " + state.path + " was changed or corrupted (its checksum does not match)");
}

}  // namespace dualym
