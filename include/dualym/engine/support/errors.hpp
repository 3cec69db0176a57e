// The error for bad input, and how it names its place.
#pragma once

#include <stdexcept>
#include <string>

namespace dualym {

/// Something the user gave is wrong: exit status 2. Any other exception is a failure while running: exit status 1.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Calls `work`, and says where any bad input that it meets was found.
template <class Work>
auto with_context(const std::string& place, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace dualym
