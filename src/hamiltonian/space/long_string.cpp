#include "dualym/hamiltonian/space/long_string.hpp"

#include <cstdint>
#include <string>

namespace dualym::hamiltonian {

std::optional<Finding> long_string(const Model& model) {
  constexpr Wording kLongString{"long-string",
                                "the string between the charges goes the long way round, and has {long} links; with "
                                "--winding {winding} it has {short}"};
  if (model.graph || model.has_every_winding || !model.sector().ends()) return {};
  Model shortest = model;
  for (Model other = model; other.windings <= model.shape.periodic_directions(); ++other.windings) {
    const bool adds_some = (other.windings & model.windings) == model.windings &&
                           (other.windings & ~model.shape.periodic_directions()) == 0;
    if (adds_some && other.sector().length() < shortest.sector().length()) shortest = other;
  }
  if (shortest.windings == model.windings) return {};
  return Finding{kLongString,
                 {{"long", std::int64_t{std::ssize(model.sector().string)}},
                  {"winding", windings_in_words(shortest.windings)},
                  {"short", std::int64_t{std::ssize(shortest.sector().string)}}}};
}

}  // namespace dualym::hamiltonian
