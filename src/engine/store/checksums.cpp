#include "dualym/engine/store/checksums.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <system_error>

#include "dualym/engine/options/text.hpp"

namespace dualym {
namespace {

constexpr char kInParts = 'p';

struct Entry {
  std::string crc;
  char type;
  std::string shape;
  std::string path;
};

std::string format_shape(const Hdf5File::Shape& shape) {
  return shape.empty() ? "-" : fmt::format("{}", fmt::join(shape, "x"));
}

std::string format_crc(std::uint32_t crc) { return fmt::format("{:08x}", crc); }

std::string with_last_line(const std::string& list) {
  return list + format_crc(crc_of(std::vector<char>(list.begin(), list.end()))) + "\n";
}

/// Calls `check`, and names the item if that fails or throws.
template <class Check>
void expect(const std::string& path, Check check) {
  std::string cause = "its checksum does not match";
  try {
    if (check()) return;
  } catch (const std::system_error&) {
    throw;
  } catch (const std::exception& error) {
    cause = error.what();
  }
  const std::string name = path.starts_with('@') ? "its attribute " + path.substr(1) : "its dataset " + path;
  throw std::runtime_error(fmt::format("{} was changed, removed or corrupted ({})", name, printable(cause)));
}

std::vector<Entry> read_list(const Hdf5File& file) {
  constexpr std::size_t kLastLine = 9;
  std::string list;
  expect(kChecksumsPath, [&] {
    const std::vector<char> bytes = file.read<char>(kChecksumsPath);
    list.assign(bytes.data(), std::max(bytes.size(), kLastLine) - kLastLine);
    return with_last_line(list) == std::string(bytes.begin(), bytes.end());
  });
  std::vector<Entry> entries;
  for (const std::string& line : words(list, "\n")) {
    const std::vector<std::string> fields = words(line, " ");
    entries.push_back({fields.at(0), fields.at(1).front(), fields.at(2), fields.at(3)});
  }
  return entries;
}

std::uint32_t stored_crc(const Hdf5File& file, const Entry& entry) {
  switch (static_cast<Hdf5File::Type>(entry.type)) {
    case Hdf5File::Type::kInt64:
      return crc_of(file.read<std::int64_t>(entry.path));
    case Hdf5File::Type::kUint64:
      return crc_of(file.read<std::uint64_t>(entry.path));
    case Hdf5File::Type::kDouble:
      return crc_of(file.read<double>(entry.path));
    case Hdf5File::Type::kText:
      return crc_of(file.read<std::string>(entry.path));
    case Hdf5File::Type::kByte:
      return crc_of(file.read<std::byte>(entry.path));
    default:
      return 0;
  }
}

}  // namespace

void CheckedWriter::enter(std::uint32_t crc, char type, const Hdf5File::Shape& shape, const std::string& path) {
  list_ += fmt::format("{} {} {} {}\n", format_crc(crc), type, format_shape(shape), path);
}

void CheckedWriter::create(const std::string& path, const Hdf5File::Shape& shape) {
  file_->create(path, shape);
  enter(0, kInParts, shape, path);
}

void CheckedWriter::finish() {
  const std::string list = with_last_line(list_);
  file_->write(kChecksumsPath, std::vector<char>(list.begin(), list.end()), {list.size()});
}

std::set<std::string> listed_paths(const Hdf5File& file) {
  std::set<std::string> paths{kChecksumsPath};
  for (const Entry& entry : read_list(file)) {
    for (std::size_t end = 0; end != std::string::npos;) {
      end = entry.path.find('/', end + 1);
      paths.insert(entry.path.substr(0, end));
    }
  }
  return paths;
}

void verify_checksums(const Hdf5File& file, bool numbers) {
  for (const Entry& entry : read_list(file)) {
    expect(entry.path, [&] {
      if (format_shape(file.shape(entry.path)) != entry.shape) throw std::runtime_error("it has another shape");
      const bool skipped = !numbers && entry.type != static_cast<char>(Hdf5File::Type::kText);
      return skipped || format_crc(stored_crc(file, entry)) == entry.crc;
    });
  }
}

}  // namespace dualym
