#include "dualym/engine/store/trailer.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cstddef>
#include <string>
#include <vector>

#include "dualym/engine/store/descriptor.hpp"

namespace dualym {
namespace {

constexpr off_t kTrailerBytes = 44;

std::string trailer_of(const Descriptor& file, off_t length) {
  boost::crc_32_type crc;
  std::vector<char> buffer(1 << 20);
  for (off_t done = 0, got = 1; done < length && got > 0; done += got) {
    got = system_checked(
        pread(file.number(), buffer.data(), std::min(buffer.size(), static_cast<std::size_t>(length - done)), done));
    crc.process_bytes(buffer.data(), got);
  }
  return fmt::format("\ndualym-crc32 {:020} {:08x}\n", length, crc.checksum());
}

}  // namespace

Trailer check_trailer(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  const off_t length = system_checked(lseek(file.number(), 0, SEEK_END)) - kTrailerBytes;
  std::string stored(kTrailerBytes, '\0');
  if (length <= 0 || system_checked(pread(file.number(), stored.data(), stored.size(), length)) != kTrailerBytes ||
      !stored.starts_with("\ndualym-crc32 ")) {
    return Trailer::kAbsent;
  }
  return stored == trailer_of(file, length) ? Trailer::kIntact : Trailer::kWrong;
}

}  // namespace dualym
