#include "dualym/hamiltonian/exact/planned_sector.hpp"

#include <spdlog/fmt/fmt.h>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {

std::string PlannedSector::pair_in_words() const {
  if (distance == kOwnSector) return "";
  return distance == kNoCharges ? "with no charges" : fmt::format("with a pair at distance {}", distance);
}

std::string PlannedSector::describe() const {
  return fmt::format("cutoff {}{}: {:.0f} states, in about {}{}", format_twice_spin(top),
                     distance == kOwnSector ? "" : ", " + pair_in_words(), size.states, format_bytes(bytes),
                     storage == Storage::kHops ? "; H is not stored, which is slower" : "");
}

}  // namespace dualym::hamiltonian
