#include "dualym/hamiltonian/space/long_string.hpp"

#include <cstdint>
#include <string>

namespace dualym::hamiltonian {

std::optional<Finding> long_string(const Model& model) {
  constexpr Wording kLongString{"long-string",
                                "the string between the charges goes the long way round, and has {long} links; with "
                                "--winding {winding} it has {short}"};
  const Shape& shape = model.shape;
  Sector shorter = model.sector;
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    if (shape.periodic[mu] && 2 * shorter.length_along(shape, mu) > shape.extents[mu]) shorter.winding[mu] = true;
  }
  if (shorter.winding == model.sector.winding) return {};
  return Finding{kLongString,
                 {{"long", std::int64_t{model.sector.length(shape)}},
                  {"winding", shorter.windings_in_words()},
                  {"short", std::int64_t{shorter.length(shape)}}}};
}

}  // namespace dualym::hamiltonian
