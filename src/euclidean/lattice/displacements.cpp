#include "dualym/euclidean/lattice/displacements.hpp"

#include <map>
#include <utility>

namespace dualym::euclidean {

Displacements::Displacements(const Torus& torus, int along) {
  for (int k = 0; k < 3; ++k) extents_[k] = torus.extents[directions_across(along)[k]];
  std::map<Place, int> numbers;
  Box{{}, {extents_[2] / 2 + 1, extents_[1] / 2 + 1, extents_[0] / 2 + 1, 1}}.for_each([&](const Coord& reversed) {
    Place apart{reversed[2], reversed[1], reversed[0]};
    int images = 1;
    for (int k = 0; k < 3; ++k) images *= 2 * apart[k] % extents_[k] == 0 ? 1 : 2;
    for (const auto& [a, b] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
      if (extents_[a] == extents_[b] && apart[a] > apart[b]) std::swap(apart[a], apart[b]);
    }
    const int number = orbits_.emplace_back(numbers.emplace(apart, count()).first->second);
    if (number == count()) {
      sizes_.push_back(0);
      distances_.push_back(apart[0] + apart[1] + apart[2]);
    }
    sizes_[number] += images;
  });
}

}  // namespace dualym::euclidean
