#include "dualym/hamiltonian/exact/operators/operators.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// For each site, how far its intertwiner moves a state's number within its block. The last is the block's size.
void find_strides(const Basis& basis, std::size_t block, std::vector<Basis::Index>& strides) {
  strides.assign(1, 1);
  for (const SiteState site : basis.sites(block)) strides.push_back(strides.back() * basis.table->dimension(site));
}

/// The product of the corner matrices, times the identity at every other site.
void add_block(const Basis& basis, std::size_t from, std::size_t to, const Plaquette& plaquette, Steps steps,
               std::vector<Element>& elements) {
  SiteTable& table = *basis.table;
  thread_local std::vector<Basis::Index> columns;
  thread_local std::vector<Basis::Index> rows;
  find_strides(basis, from, columns);
  find_strides(basis, to, rows);

  const std::size_t first = elements.size();
  elements.push_back({basis.start(to), basis.start(from), static_cast<double>(plaquette.sign)});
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

  for (int k = 0; k < plaquette.length(); ++k) {
    const int site = plaquette.corners[k].site;
    const SiteTable::Transition step = table.transition(basis.sites(from)[site], plaquette.turn_at(k, steps));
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

/// Appends a block's columns to W. Each holds few elements, so they are dealt to their columns and sorted there.
void append_columns(Basis::Index first, Basis::Index end, const std::vector<Element>& elements,
                    Eigen::SparseMatrix<double>& lower) {
  if (static_cast<double>(lower.data().size() + std::ssize(elements)) > Operators::kMostElements)
    throw std::length_error("W has too many elements");
  thread_local std::vector<std::size_t> places;  // by column, where its next element goes
  thread_local std::vector<std::pair<Basis::Index, double>> dealt;
  places.assign(end - first + 1, 0);
  for (const Element& element : elements) ++places[element.column - first + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  dealt.resize(elements.size());
  for (const auto& [row, column, value] : elements) dealt[places[column - first]++] = {row, value};

  auto next = dealt.begin();
  for (Basis::Index column = first; column < end; ++column) {
    const auto last = dealt.begin() + static_cast<std::ptrdiff_t>(places[column - first]);
    std::sort(next, last, [](const auto& a, const auto& b) { return a.first < b.first; });
    lower.startVec(column);
    while (next != last) {  // two plaquettes may have the same links
      const Basis::Index row = next->first;
      double& element = lower.insertBack(row, column) = 0;
      for (; next != last && next->first == row; ++next) element += next->second;
    }
  }
}

}  // namespace

CornerStates states_at_corners(const Plaquette& plaquette, std::span<const SiteState> sites) {
  CornerStates states{};
  for (int corner = 0; corner < plaquette.length(); ++corner) states[corner] = sites[plaquette.corners[corner].site];
  return states;
}

// A block comes later if the first of the plaquette's links has risen.
void add_elements(const Basis& basis, std::size_t block, int number, std::vector<Element>& elements) {
  const Plaquette& plaquette = basis.lattice.plaquettes[number];
  const auto leading = std::ranges::min_element(plaquette.links) - plaquette.links.begin();
  const CornerStates states = states_at_corners(plaquette, basis.sites(block));
  const auto add = [&](Steps steps) {
    if (const auto to = basis.after(block, plaquette, steps)) add_block(basis, block, *to, plaquette, steps, elements);
  };
  Hops(plaquette, states, basis.top, *basis.table).for_each(add, 1U << leading);
}

Operators::Operators(const Basis& basis, const SectorSize& size)
    : electric(basis.size()),
      magnetic(basis.size(), basis.size()),
      magnetic_bound(2.0 * basis.lattice.plaquette_count()) {
  magnetic.reserve(static_cast<Eigen::Index>(size.elements));
  std::vector<Element> elements;
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    double sum = 0;
    for (int link = 0; link < basis.lattice.link_count(); ++link)
      sum += basis.lattice.links[link].factor * casimir(basis.spin(block, link));
    electric.segment(basis.start(block), basis.start(block + 1) - basis.start(block)).setConstant(sum);

    // From the last plaquette to the first, the rows come nearly in order.
    elements.clear();
    for (int plaquette = static_cast<int>(basis.lattice.plaquettes.size()); plaquette-- > 0;)
      add_elements(basis, block, plaquette, elements);
    append_columns(basis.start(block), basis.start(block + 1), elements, magnetic);
  }
  magnetic.finalize();
}

double Operators::memory_bytes(const SectorSize& size) {
  return (size.states + size.elements) * (sizeof(double) + sizeof(int));
}

}  // namespace dualym::hamiltonian
