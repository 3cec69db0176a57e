// The little of HDF5's C interface that the result file needs. Failures throw std::runtime_error.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace dualym {

class Hdf5File {
 public:
  using Shape = std::vector<std::size_t>;
  enum class Type { kByte, kInt64, kUint64, kDouble, kText };
  enum class Mode { kRead, kCreate };

  /// HDF5's file locking stays off, as it fails on Lustre.
  Hdf5File(const std::filesystem::path& path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();
  /// Unlike the destructor, this reports a failure to write.
  void close();

  template <class T>
  void write(const std::string& path, const std::vector<T>& values, const Shape& shape = {}) {
    const Shape whole = shape.empty() ? Shape{values.size()} : shape;
    create(path, type_of<T>(), whole);
    write_part(path, type_of<T>(), Shape(whole.size()), whole, values.data());
  }
  void write_texts(const std::string& path, const std::vector<std::string>& texts);

  /// Throws unless the dataset has this many values.
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& path, std::size_t count) const {
    const Shape whole = shape_holding(path, count);
    std::vector<T> values(count);
    read_part(path, type_of<T>(), Shape(whole.size()), whole, values.data());
    return values;
  }
  [[nodiscard]] Shape shape(const std::string& path) const;

  /// Makes the groups on the way too. The dataset takes no room until it is first written.
  void create(const std::string& path, Type type, const Shape& shape);
  void write_part(const std::string& path, Type type, const Shape& start, const Shape& count, const void* values);
  void read_part(const std::string& path, Type type, const Shape& start, const Shape& count, void* values) const;

  // Attributes of the root group.
  template <class T>
  void set(const std::string& name, const T& value) {
    set_attribute(name, type_of<T>(), {}, &value);
  }
  template <class T>
  void set(const std::string& name, const std::vector<T>& values) {
    set_attribute(name, type_of<T>(), {values.size()}, values.data());
  }
  void set(const std::string& name, const std::string& text) { set(name, text.c_str()); }
  [[nodiscard]] bool has(const std::string& name) const;
  template <class T>
  [[nodiscard]] T get(const std::string& name) const {
    T value{};
    get_attribute(name, type_of<T>(), &value);
    return value;
  }
  [[nodiscard]] std::string get_text(const std::string& name) const;

 private:
  template <class T>
  static constexpr Type type_of() {
    if constexpr (std::is_same_v<T, std::int64_t>) {
      return Type::kInt64;
    } else if constexpr (std::is_same_v<T, std::uint64_t>) {
      return Type::kUint64;
    } else if constexpr (std::is_same_v<T, double>) {
      return Type::kDouble;
    } else {
      static_assert(std::is_same_v<T, const char*>);
      return Type::kText;
    }
  }
  [[nodiscard]] Shape shape_holding(const std::string& path, std::size_t count) const;
  void set_attribute(const std::string& name, Type type, const Shape& shape, const void* values);
  void get_attribute(const std::string& name, Type type, void* value) const;

  std::int64_t file_ = -1;
};

}  // namespace dualym
