// The elements of tr U along one hop: the product of its corner matrices, times the identity at every other site.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/operators/block_hops.hpp"

namespace dualym::hamiltonian {

/// Between two kept states. At a momentum, it is also multiplied by the phase of its shift.
struct Element {
  Basis::Index row;
  Basis::Index column;
  Shift shift;
  double value;
};

/// Its rows are the places of the block that the hop starts from, and its columns those of the kept block that it leads
/// to. Each element lies at the sum of one of the corners' places and one of the others'.
class HopMatrix {
 public:
  using Index = Basis::Index;
  struct Places {
    Index row;
    Index column;
  };
  struct OfTheCorners {
    Places places;
    double value;
  };

  explicit HopMatrix(const Basis& basis) : basis_(basis), choice_at_(basis.lattice.sites()) {}

  void start_from(std::size_t block);
  void take(const Hop& hop);

  [[nodiscard]] Basis::Address source() const { return source_; }
  [[nodiscard]] std::span<const OfTheCorners> of_the_corners() const { return {corners_.data(), corner_count_}; }
  [[nodiscard]] std::span<const Places> of_the_others() const { return {others_.data(), other_count_}; }

  /// Calls visit(element) for those of a hop that are in the rows of kept states.
  template <class Visit>
  void for_each_element(const Hop& hop, Visit visit) {
    take(hop);
    for (const auto& [corners, value] : of_the_corners()) {
      for (const Places& others : of_the_others()) {
        const Basis::Kept row = basis_.kept_for(source_, corners.row + others.row);
        if (row.shift != 0) continue;
        const Basis::Kept column = basis_.kept_for(hop.target(), corners.column + others.column);
        const double weight = row.symmetry == column.symmetry ? 1 : std::sqrt(1.0 * column.symmetry / row.symmetry);
        visit(Element{row.state, column.state, basis_.translations.sum(hop.shift, column.shift), weight * value});
      }
    }
  }

 private:
  /// A site that has several intertwiners before the hop or after it.
  struct Choice {
    int site;
    Index rows;
    Index columns;
    Places strides;
    const double* matrix = nullptr;  ///< at a corner, with the columns running slowest
  };
  static constexpr int kNoChoice = -1;

  /// Returns the product of those of its corner matrices that are numbers.
  double turn_the_corners(const Hop& hop);
  void find_strides_of_the_columns(Shift shift);
  void multiply_by_a_corner(const Choice& corner);
  void multiply_by_an_identity(const Choice& other);

  const Basis& basis_;
  Basis::Address source_{};
  std::span<const SiteState> sites_;
  std::vector<Choice> before_;
  std::vector<int> choice_at_;  ///< by site, its place among those
  std::vector<Choice> choices_;
  // These two only ever grow, since a product makes millions of hops.
  std::vector<OfTheCorners> corners_{1};
  std::vector<Places> others_{1};
  std::size_t corner_count_ = 0;
  std::size_t other_count_ = 0;
};

}  // namespace dualym::hamiltonian
