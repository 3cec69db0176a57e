#include "hdf5_references.hpp"

#include <algorithm>
#include <cstring>

namespace dualym {
namespace {

void redirect_reference(const Redirection& files, hid_t type, char* value) {
  if (std::all_of(value, value + H5Tget_size(type), [](char byte) { return byte == 0; })) return;
  const bool region = H5Tequal(type, H5T_STD_REF_DSETREG) > 0;
  if (!region && H5Tequal(type, H5T_STD_REF_OBJ) <= 0) throw std::runtime_error("it has references of an unknown kind");
  const H5R_type_t kind = region ? H5R_DATASET_REGION : H5R_OBJECT;
  const std::string path = files.path_of(Handle(H5Rdereference2(files.from, H5P_DEFAULT, kind, value)));
  if (!region) {
    checked(H5Rcreate(value, files.to, path.c_str(), kind, -1));
    return;
  }
  const Handle selection(H5Rget_region(files.from, kind, value));
  std::memset(value, 0, H5Tget_size(type));
  checked(H5Rcreate(value, files.to, path.c_str(), kind, selection));
}

}  // namespace

bool type_holds(hid_t type, H5T_class_t kind) {
  const H5T_class_t own = H5Tget_class(type);
  if (own == kind || (kind == H5T_VLEN && H5Tis_variable_str(type) > 0)) return true;
  if (own == H5T_VLEN || own == H5T_ARRAY) return type_holds(Handle(H5Tget_super(type)), kind);
  for (int member = 0; own == H5T_COMPOUND && member < H5Tget_nmembers(type); ++member) {
    if (type_holds(Handle(H5Tget_member_type(type, member)), kind)) return true;
  }
  return false;
}

void Redirection::apply(hid_t type, char* values, std::size_t count) const {
  if (!type_holds(type, H5T_REFERENCE)) return;
  const H5T_class_t kind = H5Tget_class(type);
  for (char* value = values; count-- > 0; value += H5Tget_size(type)) {
    if (kind == H5T_REFERENCE) {
      redirect_reference(*this, type, value);
    } else if (kind == H5T_VLEN) {
      hvl_t list{};
      std::memcpy(&list, value, sizeof list);
      apply(Handle(H5Tget_super(type)), static_cast<char*>(list.p), list.len);
    } else if (kind == H5T_ARRAY) {
      const Handle element(H5Tget_super(type));
      apply(element, value, H5Tget_size(type) / H5Tget_size(element));
    } else {
      for (int member = 0; member < H5Tget_nmembers(type); ++member)
        apply(Handle(H5Tget_member_type(type, member)), value + H5Tget_member_offset(type, member), 1);
    }
  }
}

}  // namespace dualym
