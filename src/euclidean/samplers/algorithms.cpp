#include "dualym/euclidean/samplers/algorithms.hpp"

#include <algorithm>
#include <array>

namespace dualym {

std::span<const Algorithm* const> algorithms() {
  static const std::array list{&dual_algorithm(), &dual_paper_algorithm(), &dual_summed_algorithm(),
                               &conventional_algorithm()};
  return list;
}

const Algorithm* find_algorithm(std::string_view name) {
  const auto found = std::ranges::find(algorithms(), name, &Algorithm::name);
  return found == algorithms().end() ? nullptr : *found;
}

}  // namespace dualym
