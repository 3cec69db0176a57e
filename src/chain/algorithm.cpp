#include "dualym/chain/algorithm.hpp"

#include <algorithm>
#include <stdexcept>

namespace dualym {

const Family& Design::family(std::string_view name) const {
  const auto found = std::ranges::find(families, name, &Family::name);
  if (found == families.end()) throw std::out_of_range("there is no family of ensembles called " + std::string(name));
  return *found;
}

std::int64_t Evidence::accepted(std::string_view move) const {
  const auto found = std::ranges::find(moves, move, &MoveTotal::name);
  return found == moves.end() ? 0 : found->accepted;
}

}  // namespace dualym
