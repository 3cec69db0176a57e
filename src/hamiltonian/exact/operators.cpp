#include "dualym/hamiltonian/exact/operators.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <limits>
#include <span>

namespace dualym::hamiltonian {
namespace {

/// For each site, how far its intertwiner moves a state's number within its block. The last is the block's size.
void find_strides(const Basis& basis, std::size_t block, std::vector<Basis::Index>& strides) {
  strides.assign(1, 1);
  for (const SiteState site : basis.sites(block)) strides.push_back(strides.back() * basis.table->dimension(site));
}

/// The product of the four corner matrices, times the identity at every other site.
void add_block(const Basis& basis, std::size_t from, std::size_t to, const Plaquette& plaquette,
               const std::array<int, 4>& steps, std::vector<Element>& elements) {
  SiteTable& table = *basis.table;
  thread_local std::vector<Basis::Index> columns;
  thread_local std::vector<Basis::Index> rows;
  find_strides(basis, from, columns);
  find_strides(basis, to, rows);

  const std::size_t first = elements.size();
  elements.push_back({basis.start(to), basis.start(from), 1});
  // Each site multiplies the list so far by its own elements.
  thread_local std::vector<Element> factors;
  const auto expand = [&] {
    const std::size_t end = elements.size();
    for (std::size_t k = first; k < end; ++k) {
      const Element old = elements[k];
      const auto times = [&](const Element& factor) {
        return Element{old.row + factor.row, old.column + factor.column, old.value * factor.value};
      };
      elements[k] = times(factors.front());
      for (const Element& factor : std::span(factors).subspan(1)) elements.push_back(times(factor));
    }
  };

  for (int k = 0; k < 4; ++k) {
    const auto& [site, in, out] = plaquette.corners[k];
    const SiteTable::Transition step =
        table.transition(basis.sites(from)[site], {in, steps[(k + 3) % 4], out, steps[k]});
    const double* matrix = table.matrix(step);
    factors.clear();
    for (Basis::Index row = 0; row < rows[site + 1]; row += rows[site]) {
      for (Basis::Index column = 0; column < columns[site + 1]; column += columns[site], ++matrix) {
        if (*matrix != 0) factors.push_back({row, column, *matrix});
      }
    }
    if (factors.empty()) return elements.resize(first);
    expand();
  }
  for (int site = 0; site + 1 < std::ssize(columns); ++site) {
    const int dimension = table.dimension(basis.sites(from)[site]);
    if (dimension == 1 || std::ranges::count(plaquette.corners, site, &Corner::site) > 0) continue;
    factors.clear();
    for (int k = 0; k < dimension; ++k) factors.push_back({k * rows[site], k * columns[site], 1});
    expand();
  }
}

}  // namespace

// A block comes later if the first of the plaquette's links has risen.
void add_elements(const Basis& basis, std::size_t block, int number, std::vector<Element>& elements) {
  const Plaquette& plaquette = basis.lattice.plaquettes[number];
  const auto leading = std::ranges::min_element(plaquette.links) - plaquette.links.begin();
  for (int pattern = 0; pattern < 16; ++pattern) {
    std::array<int, 4> steps{};
    for (int side = 0; side < 4; ++side) steps[side] = 2 * (pattern >> side & 1) - 1;
    if (steps[leading] < 0) continue;
    if (const auto to = basis.after(block, plaquette, steps)) add_block(basis, block, *to, plaquette, steps, elements);
  }
}

Operators::Operators(const Basis& basis) : electric(basis.size()), magnetic(basis.size(), basis.size()) {
  std::vector<Element> elements;
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    double sum = 0;
    for (int link = 0; link < std::ssize(basis.lattice.links); ++link) sum += casimir(basis.spin(block, link));
    electric.segment(basis.start(block), basis.start(block + 1) - basis.start(block)).setConstant(sum);

    elements.clear();
    for (int plaquette = 0; plaquette < std::ssize(basis.lattice.plaquettes); ++plaquette)
      add_elements(basis, block, plaquette, elements);
    if (magnetic.data().size() + std::ssize(elements) > std::numeric_limits<int>::max()) throw TooManyStates();
    std::ranges::sort(elements, {}, [](const Element& one) { return std::uint64_t{one.column} << 32 | one.row; });
    auto next = elements.begin();
    for (Basis::Index column = basis.start(block); column < basis.start(block + 1); ++column) {
      magnetic.startVec(column);
      for (; next != elements.end() && next->column == column; ++next)
        magnetic.insertBack(next->row, column) = next->value;
    }
  }
  magnetic.finalize();
}

void Operators::apply(double x, const Eigen::VectorXd& vector, Eigen::VectorXd& product) const {
  product.noalias() = magnetic.selfadjointView<Eigen::Lower>() * vector;
  product = electric.cwiseProduct(vector) - x * product;
}

}  // namespace dualym::hamiltonian
