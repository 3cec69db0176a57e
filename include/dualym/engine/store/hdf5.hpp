// The little of HDF5's C interface that the result file needs. Failures throw std::runtime_error.
//
// A path that starts with @ names an attribute of the root group, and any other a dataset.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace dualym {

class Hdf5File {
 public:
  using Shape = std::vector<std::size_t>;  ///< empty for a scalar
  enum class Type : char { kByte = 'b', kInt64 = 'i', kUint64 = 'u', kDouble = 'f', kText = 't' };
  enum class Mode { kRead, kCreate };

  template <class T>
  static constexpr Type type_of() {
    if constexpr (std::is_same_v<T, std::int64_t>) return Type::kInt64;
    if constexpr (std::is_same_v<T, std::uint64_t>) return Type::kUint64;
    if constexpr (std::is_same_v<T, double>) return Type::kDouble;
    if constexpr (std::is_same_v<T, char> || std::is_same_v<T, std::byte>) return Type::kByte;
    return Type::kText;
  }
  static std::size_t entries(const Shape& shape);

  /// HDF5's file locking stays off, as it fails on Lustre.
  Hdf5File(const std::filesystem::path& path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();
  /// Unlike the destructor, this reports a failure to write.
  void close();

  [[nodiscard]] bool has(const std::string& path) const;
  [[nodiscard]] Shape shape(const std::string& path) const;

  /// Makes the groups on the way too.
  template <class T>
  void write(const std::string& path, const std::vector<T>& values, const Shape& shape) {
    write_whole(path, type_of<T>(), shape, values.data());
  }
  void write(const std::string& path, const std::vector<std::string>& texts, const Shape& shape);

  /// Throws unless it has this many values.
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& path, std::size_t count) const {
    if (entries(shape(path)) != count) throw std::runtime_error(path + " has the wrong shape");
    if constexpr (std::is_same_v<T, std::string>) {
      return read_texts(path, count);
    } else {
      std::vector<T> values(count);
      read_whole(path, type_of<T>(), values.data());
      return values;
    }
  }
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& path) const {
    return read<T>(path, entries(shape(path)));
  }
  template <class T>
  [[nodiscard]] T get(const std::string& path) const {
    return read<T>(path, 1).front();
  }

  /// A dataset of bytes that is written and read in parts. It takes no room until it is first written.
  void create(const std::string& path, const Shape& shape);
  void write_part(const std::string& path, const Shape& start, const Shape& count, const std::byte* bytes);
  void read_part(const std::string& path, const Shape& start, const Shape& count, std::byte* bytes) const;

  /// Copies all that others added to an older file: objects, links and attributes, wherever they stand.
  /// `ours` tells which of its datasets and root attributes are not to be copied, and which groups hold such.
  /// Returns what it could not copy, with the cause. Such an object becomes a link into the file `spare`.
  std::vector<std::string> copy_foreign(const Hdf5File& older, const std::function<bool(const std::string&)>& ours,
                                        const std::string& spare);

 private:
  void write_whole(const std::string& path, Type type, const Shape& shape, const void* values);
  void read_whole(const std::string& path, Type type, void* values) const;
  [[nodiscard]] std::vector<std::string> read_texts(const std::string& path, std::size_t count) const;

  std::int64_t file_ = -1;
};

}  // namespace dualym
