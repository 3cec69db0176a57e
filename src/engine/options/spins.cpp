#include "dualym/engine/options/spins.hpp"

#include <spdlog/fmt/fmt.h>

#include <cmath>

#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

int parse_twice_spin(std::string_view text, int most) {
  const double twice = 2 * parse_fraction(text);
  if (twice != std::floor(twice) || twice < 0) throw InputError("a spin is a multiple of 1/2, such as 1, 3/2 or 1.5");
  if (twice > most) throw InputError(fmt::format("spins above {} are beyond the limit", format_twice_spin(most)));
  return static_cast<int>(twice);
}

std::string format_twice_spin(int twice) {
  return twice % 2 == 0 ? std::to_string(twice / 2) : std::to_string(twice) + "/2";
}

}  // namespace dualym
