#include "dualym/hamiltonian/exact/basis.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <iterator>
#include <limits>

namespace dualym::hamiltonian {
namespace {

/// Closed loops of spin 1/2 can be laid in 2^cycles ways, and plaquettes that share no link take any spin.
double fewest_states(const Lattice& lattice, int top) {
  const Shape& shape = lattice.shape;
  const auto wrapping = std::count(shape.periodic.begin(), shape.periodic.begin() + shape.dimensions, true);
  const auto cycles = static_cast<double>(std::ssize(lattice.links) - shape.sites() + 1 - wrapping);
  return std::max(std::pow(2, cycles), std::pow(top + 1, cycles - 1));
}

}  // namespace

/// Gives each link in turn every spin, and turns back at a site that has no intertwiner.
class Basis::Search {
 public:
  Search(Basis& basis, const Sector& sector, double most_states)
      : basis_(basis),
        lattice_(basis.lattice),
        sector_(sector),
        most_states_(most_states),
        spins_(lattice_.links.size()),
        sites_(lattice_.legs.size()),
        completed_(lattice_.links.size()) {
    for (int site = 0; site < std::ssize(sites_); ++site)
      completed_[std::ranges::max(lattice_.legs[site])].push_back(site);
  }

  void go_on(std::size_t link, double dimension, const Key& key) {
    if (link == spins_.size()) return add_block(dimension, key);
    for (int two_j = 0; two_j <= basis_.top; ++two_j) {
      spins_[link] = two_j;
      double product = dimension;
      for (const int site : completed_[link]) {
        sites_[site] = state_at(lattice_, sector_, spins_, site, *basis_.table);
        product *= basis_.table->dimension(sites_[site]);
      }
      if (product > 0) go_on(link + 1, product, key + two_j * basis_.units_[link]);
    }
  }

 private:
  [[nodiscard]] bool winds_as_asked() const {
    std::array<bool, 3> odd{};
    for (int link = 0; link < std::ssize(spins_); ++link) {
      if (lattice_.crosses_the_boundary(link) && spins_[link] % 2 != 0)
        odd[lattice_.links[link].mu] = !odd[lattice_.links[link].mu];
    }
    return odd == sector_.winding;
  }

  void add_block(double dimension, const Key& key) {
    if (!winds_as_asked()) return;
    if (basis_.size() + dimension > most_states_) throw TooManyStates();
    basis_.keys_.push_back(key);
    basis_.starts_.push_back(basis_.size() + static_cast<Index>(dimension));
    basis_.sites_.insert(basis_.sites_.end(), sites_.begin(), sites_.end());
  }

  Basis& basis_;
  const Lattice& lattice_;
  const Sector& sector_;
  double most_states_;
  std::vector<int> spins_;
  std::vector<SiteState> sites_;
  std::vector<std::vector<int>> completed_;  ///< by link, the sites of which it is the last
};

Basis::Basis(const Lattice& its_lattice, const Sector& sector, int its_top, double most_states, SiteTable& its_table)
    : lattice(its_lattice), top(its_top), table(&its_table), units_(lattice.links.size()) {
  const bool keys_overflow =
      static_cast<double>(units_.size()) * std::log2(top + 1) >= std::numeric_limits<Key>::digits;
  if (fewest_states(lattice, top) > most_states || keys_overflow) throw TooManyStates();
  Key unit = 1;
  for (std::size_t link = units_.size(); link-- > 0; unit *= top + 1) units_[link] = unit;
  Search(*this, sector, most_states).go_on(0, 1, 0);
}

std::optional<std::size_t> Basis::after(std::size_t block, const Plaquette& plaquette,
                                        const std::array<int, 4>& steps) const {
  Key key = keys_[block];
  for (int side = 0; side < 4; ++side) {
    const int stepped = spin(block, plaquette.links[side]) + steps[side];
    if (stepped < 0 || stepped > top) return {};
    key = steps[side] > 0 ? key + units_[plaquette.links[side]] : key - units_[plaquette.links[side]];
  }
  const auto found = std::ranges::lower_bound(keys_, key);
  if (found == keys_.end() || *found != key) return {};
  return found - keys_.begin();
}

}  // namespace dualym::hamiltonian
