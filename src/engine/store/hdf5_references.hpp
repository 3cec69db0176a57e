// Values that point to other objects of their file, as dimension scales do.
#pragma once

#include <functional>

#include "hdf5_handle.hpp"

namespace dualym {

/// Whether a value of this type has a part of that class, or with H5T_VLEN a string of variable length.
bool type_holds(hid_t type, H5T_class_t kind);

/// Makes the references among some values, which were read from one file, point into another. `path_of` gives the
/// object's path there. Throws std::runtime_error for one that cannot be kept.
struct Redirection {
  hid_t from;
  hid_t to;
  std::function<std::string(hid_t object)> path_of;

  void apply(hid_t type, char* values, std::size_t count) const;
};

}  // namespace dualym
