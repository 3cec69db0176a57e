// A run's options as text, to resume it from its file and to tell it from another.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dualym/chain/model.hpp"

namespace dualym {

using NamedValues = std::vector<std::pair<std::string, std::string>>;

/// The lattice, the action and the cut-off.
NamedValues theory_options(const Model& model);
/// Those, the charges and the algorithm: what runs must share to be pooled. A charge that is absent reads "none".
NamedValues pooling_options(const Model& model, const Method& method);
/// The options of the method in which pooled runs may differ, but for the thermalization.
NamedValues method_options(const Method& method);

struct Difference {
  std::string name;
  std::string first;
  std::string second;
};
std::optional<Difference> first_difference(const NamedValues& a, const NamedValues& b);

}  // namespace dualym
