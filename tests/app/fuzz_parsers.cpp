// The libFuzzer target: see docs/development.md.

#include <spdlog/spdlog.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "euclidean/parse_anything.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const only = std::getenv("DUALYM_PARSER");
  spdlog::set_level(spdlog::level::off);
  dualym::testing::parse_anything({reinterpret_cast<const char*>(data), size}, only == nullptr ? "" : only);
  return 0;
}
