#include "dualym/euclidean/samplers/algorithms.hpp"

#include <algorithm>
#include <array>

namespace dualym::euclidean {

std::span<const TorusAlgorithm* const> torus_algorithms() {
  static const std::array list{&dual_algorithm(), &dual_paper_algorithm(), &dual_summed_algorithm(),
                               &conventional_algorithm()};
  return list;
}

const TorusAlgorithm* find_torus_algorithm(std::string_view name) {
  const auto found = std::ranges::find(torus_algorithms(), name, &TorusAlgorithm::name);
  return found == torus_algorithms().end() ? nullptr : *found;
}

}  // namespace dualym::euclidean
