// /checksums lists every dataset and root attribute of ours, with the CRC-32 of its values. As that covers values and
// not their storage, it outlasts copying, repacking and compression. docs/file-format.md defines it.
#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "dualym/engine/store/hdf5.hpp"

namespace dualym {

inline constexpr const char* kChecksumsPath = "/checksums";

template <class T>
std::uint32_t crc_of(const std::vector<T>& values) {
  boost::crc_32_type crc;
  if constexpr (std::is_same_v<T, std::string>) {
    for (const std::string& text : values) crc.process_bytes(text.c_str(), text.size() + 1);
  } else {
    crc.process_bytes(values.data(), values.size() * sizeof(T));
  }
  return crc.checksum();
}

/// Writes to a file, and keeps the list.
class CheckedWriter {
 public:
  explicit CheckedWriter(Hdf5File& file) : file_(&file) {}

  template <class T>
  void write(const std::string& path, const std::vector<T>& values, const Hdf5File::Shape& shape) {
    file_->write(path, values, shape);
    enter(crc_of(values), static_cast<char>(Hdf5File::type_of<T>()), shape, path);
  }
  template <class T>
  void write(const std::string& path, const std::vector<T>& values) {
    write(path, values, {values.size()});
  }
  template <class T>
  void set(const std::string& path, const T& value) {
    write(path, std::vector<T>{value}, {});
  }
  /// A dataset with what `pick` makes of each item.
  template <class T, class Items, class Pick>
  void write_each(const std::string& path, const Items& items, Pick pick) {
    std::vector<T> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(static_cast<T>(std::invoke(pick, item)));
    write(path, values);
  }

  /// A dataset of bytes whose parts have checksums of their own. The list holds only its shape.
  void create(const std::string& path, const Hdf5File::Shape& shape);
  /// Writes the list.
  void finish();

 private:
  void enter(std::uint32_t crc, char type, const Hdf5File::Shape& shape, const std::string& path);

  Hdf5File* file_;
  std::string list_;
};

/// The paths in a file's list, with the groups on the way to them. Throws std::runtime_error if the list is damaged.
std::set<std::string> listed_paths(const Hdf5File& file);

/// Throws std::runtime_error, naming the first item that is missing or changed.
/// Without `numbers`, it reads only the shapes and the text.
void verify_checksums(const Hdf5File& file, bool numbers = true);

}  // namespace dualym
