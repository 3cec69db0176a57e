// The libFuzzer target: see docs/development.md.
#include <cstdint>

#include "io/parse_anything.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dualym::testing::parse_anything({reinterpret_cast<const char*>(data), size});
  return 0;
}
