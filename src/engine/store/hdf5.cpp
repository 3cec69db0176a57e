#include "dualym/engine/store/hdf5.hpp"

#include <numeric>

#include "hdf5_handle.hpp"

namespace dualym {
namespace {

using Type = Hdf5File::Type;

Handle make_type(Type type) {
  switch (type) {
    case Type::kByte:
      return Handle(H5Tcopy(H5T_NATIVE_UINT8));
    case Type::kInt64:
      return Handle(H5Tcopy(H5T_NATIVE_INT64));
    case Type::kUint64:
      return Handle(H5Tcopy(H5T_NATIVE_UINT64));
    case Type::kDouble:
      return Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
    case Type::kText:
      break;
  }
  Handle text(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(text, H5T_VARIABLE));
  checked(H5Tset_cset(text, H5T_CSET_UTF8));
  return text;
}

std::vector<hsize_t> sizes(const Hdf5File::Shape& shape) { return {shape.begin(), shape.end()}; }

Handle make_space(const Hdf5File::Shape& shape) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr));
}

bool is_attribute(const std::string& path) { return path.starts_with('@'); }

Handle open_item(hid_t file, const std::string& path) {
  return Handle(is_attribute(path) ? H5Aopen(file, &path[1], H5P_DEFAULT) : H5Dopen2(file, path.c_str(), H5P_DEFAULT));
}

Handle create_dataset(hid_t file, const std::string& path, Type type, const Hdf5File::Shape& shape) {
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_create_intermediate_group(links, 1));
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  const Handle space = make_space(shape);
  if (Hdf5File::entries(shape) == 0) {  // h5repack cannot compress an empty dataset unless it is chunked already
    const auto rank = static_cast<int>(shape.size());
    checked(H5Sset_extent_simple(space, rank, sizes(shape).data(), std::vector<hsize_t>(rank, H5S_UNLIMITED).data()));
    checked(H5Pset_chunk(layout, rank, std::vector<hsize_t>(rank, 1).data()));
  }
  return Handle(H5Dcreate2(file, path.c_str(), make_type(type), space, links, layout, H5P_DEFAULT));
}

/// HDF5 would otherwise clear a megabyte for each dataset of text, which is most of the cost of a small file.
Handle with_a_small_buffer() {
  constexpr std::size_t kBytes = 1 << 14;
  Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  checked(H5Pset_buffer(transfer, kBytes, nullptr, nullptr));
  return transfer;
}

/// Calls H5Dread or H5Dwrite on a block of a dataset of bytes.
template <class Transfer, class Pointer>
void transfer_part(Transfer transfer, hid_t file, const std::string& path, const Hdf5File::Shape& start,
                   const Hdf5File::Shape& count, Pointer bytes) {
  const Handle dataset = open_item(file, path);
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_ndims(space) != static_cast<int>(count.size()))
    throw std::runtime_error(path + " has the wrong shape");
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, sizes(start).data(), nullptr, sizes(count).data(), nullptr));
  checked(transfer(dataset, make_type(Type::kByte), make_space(count), space, H5P_DEFAULT, bytes));
}

/// The result file may lie on a file system without locks.
void turn_off_locking([[maybe_unused]] hid_t access) {
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  checked(H5Pset_file_locking(access, false, true));
#else  // 1.12.0 lacks that call, and looks at this variable whenever it opens a file
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
#endif
}

}  // namespace

void throw_hdf5_error() {
  std::string reason = "HDF5 failed";
  const auto take_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, take_first, &reason);
  const std::string marker = "errno = ";
  const std::size_t found = reason.rfind(marker);
  if (found == std::string::npos) throw std::runtime_error(reason);
  const auto number = static_cast<int>(std::strtol(&reason[found + marker.size()], nullptr, 10));
  const bool of_a_bad_address = number == 0 || number == EINVAL || number == EOVERFLOW || number == EFAULT;
  if (of_a_bad_address) throw std::runtime_error(std::generic_category().message(number));
  throw std::system_error(number, std::generic_category());
}

bool link_exists(hid_t file, const std::string& path) {
  for (std::size_t end = 0; end != std::string::npos;) {
    end = path.find('/', end + 1);
    if (checked(H5Lexists(file, path.substr(0, end).c_str(), H5P_DEFAULT)) == 0) return false;
  }
  return true;
}

std::size_t Hdf5File::entries(const Shape& shape) {
  return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies{});
}

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode) {
  H5dont_atexit();  // its clean-up crashes on a file that could not be closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  turn_off_locking(access);
  // From the format of 1.8 on, HDF5 checksums its own headers and indices.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_LATEST));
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

bool Hdf5File::has(const std::string& path) const {
  return is_attribute(path) ? checked(H5Aexists(file_, &path[1])) > 0 : link_exists(file_, path);
}

Hdf5File::Shape Hdf5File::shape(const std::string& path) const {
  const Handle item = open_item(file_, path);
  const Handle space(is_attribute(path) ? H5Aget_space(item) : H5Dget_space(item));
  std::vector<hsize_t> extents(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {extents.begin(), extents.end()};
}

void Hdf5File::write_whole(const std::string& path, Type type, const Shape& shape, const void* values) {
  if (is_attribute(path)) {
    const Handle attribute(H5Acreate2(file_, &path[1], make_type(type), make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute, make_type(type), values));
  } else if (const Handle dataset = create_dataset(file_, path, type, shape); entries(shape) > 0) {
    checked(H5Dwrite(dataset, make_type(type), H5S_ALL, H5S_ALL, with_a_small_buffer(), values));
  }
}

void Hdf5File::write(const std::string& path, const std::vector<std::string>& texts, const Shape& shape) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  write_whole(path, Type::kText, shape, pointers.data());
}

void Hdf5File::read_whole(const std::string& path, Type type, void* values) const {
  if (values == nullptr) return;
  const Handle item = open_item(file_, path);
  checked(is_attribute(path) ? H5Aread(item, make_type(type), values)
                             : H5Dread(item, make_type(type), H5S_ALL, H5S_ALL, with_a_small_buffer(), values));
}

std::vector<std::string> Hdf5File::read_texts(const std::string& path, std::size_t count) const {
  std::vector<char*> pointers(count);
  read_whole(path, Type::kText, pointers.data());
  std::vector<std::string> texts;
  for (char* text : pointers) {
    texts.emplace_back(text == nullptr ? "" : text);
    H5free_memory(text);
  }
  return texts;
}

void Hdf5File::create(const std::string& path, const Shape& shape) { create_dataset(file_, path, Type::kByte, shape); }

void Hdf5File::write_part(const std::string& path, const Shape& start, const Shape& count, const std::byte* bytes) {
  transfer_part(H5Dwrite, file_, path, start, count, bytes);
}

void Hdf5File::read_part(const std::string& path, const Shape& start, const Shape& count, std::byte* bytes) const {
  transfer_part(H5Dread, file_, path, start, count, bytes);
}

}  // namespace dualym
