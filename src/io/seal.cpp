#include "dualym/io/seal.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <string>
#include <vector>

#include "dualym/io/descriptor.hpp"

namespace dualym {
namespace {

constexpr off_t kSealBytes = 44;

std::string seal_of(const Descriptor& file, off_t length) {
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

void seal_and_rename(const std::filesystem::path& partial, const std::filesystem::path& target) {
  {
    const Descriptor file(partial, O_RDWR);
    const std::string seal = seal_of(file, system_checked(lseek(file.number(), 0, SEEK_END)));
    for (std::size_t done = 0; done < seal.size();)
      done += system_checked(write(file.number(), &seal[done], seal.size() - done));
    system_checked(fsync(file.number()));
  }
  std::error_code absent;
  if (const auto old = std::filesystem::status(target, absent); !absent)
    std::filesystem::permissions(partial, old.permissions(), absent);
  system_checked(rename(partial.c_str(), target.c_str()));
  // Not every file system can sync a folder. The file is whole either way.
  fsync(Descriptor(std::filesystem::absolute(target).parent_path(), O_RDONLY).number());
}

bool seal_is_intact(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  const off_t length = system_checked(lseek(file.number(), 0, SEEK_END)) - kSealBytes;
  std::string stored(kSealBytes, '\0');
  return length > 0 && system_checked(pread(file.number(), stored.data(), stored.size(), length)) == kSealBytes &&
         stored.starts_with("\ndualym-crc32 ") && stored == seal_of(file, length);
}

}  // namespace dualym
