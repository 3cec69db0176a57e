// For the sources that call HDF5 itself.
#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace dualym {

/// Throws the innermost entry of HDF5's error stack, or the system's error if it quotes one.
[[noreturn]] void throw_hdf5_error();

template <class Status>
Status checked(Status status) {
  if (status < 0) throw_hdf5_error();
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

/// Whether there is a link at a path, and at each group on the way to it.
bool link_exists(hid_t file, const std::string& path);

}  // namespace dualym
