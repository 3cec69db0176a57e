#include "dualym/engine/chain/algorithm.hpp"

#include <algorithm>
#include <stdexcept>

namespace dualym {

std::vector<Observable> Design::results() const {
  std::vector<Observable> all = families.front().schema.observables;
  const std::string watched = all.front().name;
  std::erase_if(all, [](const Observable& observable) { return observable.role == Role::kIngredient; });
  all.push_back({"sign", "the mean sign of the weight"});
  all.push_back({"unsigned_" + watched, watched + " with the sign ignored"});
  all.insert(all.end(), derived.begin(), derived.end());
  return all;
}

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
