#include "dualym/hamiltonian/space/tiling.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <iterator>

namespace dualym::hamiltonian {

Numbering::Numbering(const Shape& box, int kinds)
    : box_(box), kinds_(kinds), numbers_(static_cast<std::size_t>(box.cells()) * kinds, kAbsent) {}

std::optional<int> Numbering::slot_of(const Part& part) const {
  Place x = part.cell;
  for (int mu = 0; mu < 3; ++mu) {
    const int extent = box_.extents[mu];
    if (mu < box_.dimensions && box_.periodic[mu]) x[mu] = (x[mu] % extent + extent) % extent;
    if (x[mu] < 0 || x[mu] >= extent) return {};
  }
  return box_.number(x) * kinds_ + part.kind;
}

void Numbering::number() {
  for (int slot = 0; slot < std::ssize(numbers_); ++slot) {
    if (numbers_[slot] == kAbsent) continue;
    numbers_[slot] = size();
    parts_.push_back({box_.place(slot / kinds_), slot % kinds_});
  }
}

std::optional<int> Numbering::find(const Part& part) const {
  const std::optional<int> slot = slot_of(part);
  return slot && numbers_[*slot] != kAbsent ? std::optional(numbers_[*slot]) : std::nullopt;
}

std::vector<int> Numbering::all_at(std::span<const Part> parts, const Place& origin) const {
  std::vector<int> numbers;
  for (const Part& part : parts) {
    const std::optional<int> number = find(part.from(origin));
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

Tiling::Tiling(const UnitCell& its_cell, const Shape& its_box)
    : cell(&its_cell),
      box(its_box),
      sites(box, static_cast<int>(cell->sites.size())),
      links(box, static_cast<int>(cell->bonds.size())),
      plaquettes(box, static_cast<int>(cell->faces.size())) {
  for (int number = 0; number < box.cells(); ++number) {
    for (int kind = 0; kind < std::ssize(cell->faces); ++kind) {
      if (const Part face{box.place(number), kind}; has_room_for(face)) mark_with_its_links(face);
    }
  }
  for (Numbering* parts : {&sites, &links, &plaquettes}) parts->number();
}

std::array<Part, 2> Tiling::ends_of(const Part& link) const {
  const auto& [from, to] = cell->bonds[link.kind].sites;
  return {from.from(link.cell), to.from(link.cell)};
}

int Tiling::plaquettes_in_a_cell() const {
  if (box.dimensions == 3) return static_cast<int>(cell->faces.size());
  return static_cast<int>(std::ranges::count(cell->faces, 2, &UnitCell::Face::normal));
}

bool Tiling::has_room_for(const Part& plaquette) const {
  return std::ranges::all_of(cell->faces[plaquette.kind].links, [&](const Part& link) {
    const auto [from, to] = ends_of(link.from(plaquette.cell));
    return sites.is_in_the_box(from) && sites.is_in_the_box(to);
  });
}

void Tiling::mark_with_its_links(const Part& plaquette) {
  plaquettes.mark(plaquette);
  for (const Part& side : cell->faces[plaquette.kind].links) {
    const Part link = side.from(plaquette.cell);
    links.mark(link);
    for (const Part& site : ends_of(link)) sites.mark(site);
  }
}

Graph Tiling::graph() const {
  Graph graph{.sites = sites.size()};
  for (int link = 0; link < links.size(); ++link) {
    const auto [from, to] = ends_of(links[link]);
    graph.links.push_back({sites.at(from), sites.at(to)});
    graph.legs.push_back(cell->bonds[links[link].kind].legs);
  }
  for (int number = 0; number < plaquettes.size(); ++number)
    graph.plaquettes.push_back(links.all_at(cell->faces[plaquettes[number].kind].links, plaquettes[number].cell));
  return graph;
}

unsigned Tiling::boundaries_crossed(int link) const {
  const auto [from, to] = ends_of(links[link]);
  unsigned bits = 0;
  for (int mu = 0; mu < box.dimensions; ++mu) {
    if ((from.cell[mu] == box.extents[mu]) != (to.cell[mu] == box.extents[mu])) bits |= 1U << mu;
  }
  return bits;
}

std::string Tiling::label_of(const Place& x, std::string_view name) const {
  return fmt::format("{}_{}", fmt::join(x.begin(), x.begin() + box.dimensions, "_"), name);
}

std::string Tiling::link_label(int link) const {
  return label_of(links[link].cell, cell->bonds[links[link].kind].name);
}

std::string Tiling::plaquette_label(int plaquette) const {
  return label_of(plaquettes[plaquette].cell, cell->faces[plaquettes[plaquette].kind].name);
}

}  // namespace dualym::hamiltonian
