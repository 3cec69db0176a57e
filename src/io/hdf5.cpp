#include "dualym/io/hdf5.hpp"

#include <hdf5.h>

#include <array>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace dualym {
namespace {

/// The innermost entry of HDF5's error stack, or just the system's message if it quotes one.
std::string hdf5_reason() {
  std::string reason = "HDF5 failed";
  const auto take_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_first, &reason);
  const std::string marker = "error message = '";
  if (const std::size_t found = reason.rfind(marker); found != std::string::npos) {
    const std::size_t start = found + marker.size();
    return reason.substr(start, reason.find('\'', start) - start);
  }
  return reason;
}

template <class Status>
Status checked(Status status) {
  if (status < 0) throw std::runtime_error(hdf5_reason());
  return status;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

Handle make_type(Hdf5File::Type type) {
  const std::array types{H5T_NATIVE_UINT8, H5T_NATIVE_INT64, H5T_NATIVE_UINT64, H5T_NATIVE_DOUBLE, H5T_C_S1};
  Handle result(H5Tcopy(types[static_cast<int>(type)]));
  if (type == Hdf5File::Type::kText) {
    checked(H5Tset_size(result, H5T_VARIABLE));
    checked(H5Tset_cset(result, H5T_CSET_UTF8));
  }
  return result;
}

std::vector<hsize_t> sizes(const Hdf5File::Shape& shape) { return {shape.begin(), shape.end()}; }

Handle make_space(const Hdf5File::Shape& shape) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr));
}

std::size_t entries(const Hdf5File::Shape& shape) {
  return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies{});
}

/// Calls H5Dread or H5Dwrite on a block of a dataset.
template <class Transfer, class Pointer>
void transfer_part(Transfer transfer, hid_t file, const std::string& path, Hdf5File::Type type,
                   const Hdf5File::Shape& start, const Hdf5File::Shape& count, Pointer values) {
  if (entries(count) == 0) return;
  const Handle dataset(H5Dopen2(file, path.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_ndims(space) != static_cast<int>(count.size()))
    throw std::runtime_error(path + " has the wrong shape");
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, sizes(start).data(), nullptr, sizes(count).data(), nullptr));
  checked(transfer(dataset, make_type(type), make_space(count), space, H5P_DEFAULT, values));
}

}  // namespace

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode) {
  H5dont_atexit();  // its clean-up crashes on a file that could not be closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(access, false, true));
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, mode == Mode::kRead ? H5F_LIBVER_LATEST : H5F_LIBVER_V18));
  // With a sieve buffer, a failed write would surface only when its dataset is closed, where nothing can report it.
  if (mode == Mode::kCreate) checked(H5Pset_sieve_buf_size(access, 0));
  file_ = checked(mode == Mode::kRead ? H5Fopen(path.c_str(), H5F_ACC_RDONLY, access)
                                      : H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  checked(H5Fflush(file_, H5F_SCOPE_LOCAL));
  checked(H5Fclose(std::exchange(file_, -1)));
}

void Hdf5File::create(const std::string& path, Type type, const Shape& shape) {
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_create_intermediate_group(links, 1));
  const Handle dataset(
      H5Dcreate2(file_, path.c_str(), make_type(type), make_space(shape), links, H5P_DEFAULT, H5P_DEFAULT));
}

void Hdf5File::write_part(const std::string& path, Type type, const Shape& start, const Shape& count,
                          const void* values) {
  transfer_part(H5Dwrite, file_, path, type, start, count, values);
}

void Hdf5File::read_part(const std::string& path, Type type, const Shape& start, const Shape& count,
                         void* values) const {
  transfer_part(H5Dread, file_, path, type, start, count, values);
}

void Hdf5File::write_texts(const std::string& path, const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  write(path, pointers);
}

Hdf5File::Shape Hdf5File::shape(const std::string& path) const {
  const Handle space(H5Dget_space(Handle(H5Dopen2(file_, path.c_str(), H5P_DEFAULT))));
  std::vector<hsize_t> extents(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

Hdf5File::Shape Hdf5File::shape_holding(const std::string& path, std::size_t count) const {
  Shape whole = shape(path);
  if (entries(whole) != count) throw std::runtime_error(path + " has the wrong shape");
  return whole;
}

void Hdf5File::set_attribute(const std::string& name, Type type, const Shape& shape, const void* values) {
  const Handle attribute(H5Acreate2(file_, name.c_str(), make_type(type), make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, make_type(type), values));
}

bool Hdf5File::has(const std::string& name) const { return checked(H5Aexists(file_, name.c_str())) > 0; }

void Hdf5File::get_attribute(const std::string& name, Type type, void* value) const {
  const Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1)
    throw std::runtime_error(name + " is not a single value");
  checked(H5Aread(attribute, make_type(type), value));
}

std::string Hdf5File::get_text(const std::string& name) const {
  char* raw = nullptr;
  get_attribute(name, Type::kText, static_cast<void*>(&raw));
  std::string text = raw == nullptr ? "" : raw;
  H5free_memory(raw);
  return text;
}

}  // namespace dualym
