#include "dualym/engine/chain/design.hpp"

#include <algorithm>
#include <stdexcept>

namespace dualym {

std::vector<Observable> Design::results() const {
  if (is_exact()) return derived;
  std::vector<Observable> all = families.front().schema.observables;
  const std::string watched = all.front().name;
  std::erase_if(all, [](const Observable& observable) { return observable.role == Role::kIngredient; });
  all.push_back({.name = kSign, .meaning = "the mean sign of the weight", .role = Role::kDiagnostic});
  all.push_back(
      {.name = "unsigned_" + watched, .meaning = watched + " with the sign ignored", .role = Role::kDiagnostic});
  all.insert(all.end(), derived.begin(), derived.end());
  return all;
}

bool Design::has_family(std::string_view name) const { return std::ranges::count(families, name, &Family::name) > 0; }

const Family& Design::family(std::string_view name) const {
  const auto found = std::ranges::find(families, name, &Family::name);
  if (found == families.end()) throw std::out_of_range("there is no family of ensembles called " + std::string(name));
  return *found;
}

}  // namespace dualym
