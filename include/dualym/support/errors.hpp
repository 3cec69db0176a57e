#pragma once

#include <stdexcept>

namespace dualym {

/// Something the user gave is wrong: exit status 2. Any other exception is a failure while running: exit status 1.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dualym
