// Measures the field round a pair of charges on link variables.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dualym/euclidean/gauge/link_field.hpp"

namespace dualym::euclidean {

/// One configuration's Polyakov pair, its effective plaquette, and their product at each displacement. All are averaged
/// over time, over like directions, and over the pair's place: all places on a small lattice, and a share on a large
/// one.
struct PairField {
  /// `turn` picks that share.
  PairField(const LinkField& field, const Series& series, int distance, std::int64_t turn);

  double pair = 0;
  std::array<double, 6> plaquettes{};  ///< by plane
  std::vector<double> products;        ///< by plane, then by the number of the displacement's site
};

}  // namespace dualym::euclidean
