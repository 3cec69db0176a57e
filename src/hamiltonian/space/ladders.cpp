#include "dualym/hamiltonian/space/ladders.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "dualym/hamiltonian/space/rows.hpp"

namespace dualym::hamiltonian {
namespace {

/// Along a shorter ladder, the moves of single plaquettes bring a pair together soon enough.
constexpr int kFewestRungs = 6;

using Links = std::vector<int>;

Links sorted(Links links) {
  std::ranges::sort(links);
  return links;
}

Links shared_by(const Links& one, const Links& other) {
  Links shared;
  std::ranges::set_intersection(sorted(one), sorted(other), std::back_inserter(shared));
  return shared;
}

Links without(const Links& all, const Links& some) {
  Links rest;
  std::ranges::set_difference(sorted(all), sorted(some), std::back_inserter(rest));
  return rest;
}

/// Its rungs lie between the plaquettes of a row.
Ladder ladder_along(const Lattice& lattice, const std::vector<int>& row) {
  const auto links_of = [&](std::size_t k) { return lattice.plaquettes[row[k % row.size()]].links; };
  Ladder ladder;
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (Links rung = shared_by(links_of(k), links_of(k + 1)); !rung.empty()) ladder.rungs.push_back(std::move(rung));
  }
  const std::size_t rungs = ladder.rungs.size();
  for (std::size_t k = 0; k < (rungs == row.size() ? rungs : rungs - 1); ++k)
    ladder.sides.push_back(without(without(links_of(k + 1), ladder.rungs[k]), ladder.rungs[(k + 1) % rungs]));
  return ladder;
}

/// Its rungs are the edges of the strips of one plane.
Ladder ladder_across(const Lattice& lattice, const Rows& strips, bool is_closed) {
  const Links first = lattice.boundary_of(strips[0]);
  Ladder ladder{.rungs = {without(first, lattice.boundary_of(strips[1]))}};
  for (const std::vector<int>& strip : strips)
    ladder.rungs.push_back(without(lattice.boundary_of(strip), ladder.rungs.back()));
  if (is_closed) ladder.rungs.pop_back();
  ladder.sides.resize(strips.size());
  return ladder;
}

/// The links of the string that are of a kind which lies along such rows.
std::ptrdiff_t links_along(const Lattice& lattice, const Sector& sector, const Ladder& ladder) {
  const Numbering& links = lattice.tiling.value().links;
  std::set<int> kinds;
  for (const Links& side : ladder.sides) {
    for (const int link : side) kinds.insert(links[link].kind);
  }
  return std::ranges::count_if(sector.string, [&](int link) { return kinds.contains(links[link].kind); });
}

}  // namespace

std::vector<Ladder> ladders_of_kinks(const Lattice& lattice, const Sector& sector) {
  std::vector<Ladder> ladders;
  if (!lattice.tiling || std::ssize(sector.string) < kFewestRungs) return ladders;
  for (const UnitCell::Row& kind : lattice.tiling->cell->rows) {
    for (const Rows& rows : rows_by_plane(*lattice.tiling, kind)) {
      for (const std::vector<int>& row : rows) {
        if (row.size() < 3) continue;
        Ladder ladder = ladder_along(lattice, row);
        if (links_along(lattice, sector, ladder) >= kFewestRungs) ladders.push_back(std::move(ladder));
      }
    }
  }
  return ladders;
}

std::vector<Ladder> ladders_of_loops(const Lattice& lattice) {
  std::vector<Ladder> ladders;
  if (!lattice.tiling) return ladders;
  const Shape& box = lattice.tiling->box;
  for (const UnitCell::Row& kind : lattice.tiling->cell->rows) {
    const bool is_long = box.extents[kind.across] >= kFewestRungs && box.extents[kind.across] > box.extents[kind.along];
    if (!is_long || windings_of(box, kind) == 0) continue;
    for (const Rows& strips : rows_by_plane(*lattice.tiling, kind))
      ladders.push_back(ladder_across(lattice, strips, box.periodic[kind.across]));
  }
  return ladders;
}

}  // namespace dualym::hamiltonian
