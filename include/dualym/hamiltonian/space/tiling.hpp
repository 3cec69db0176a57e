// A regular lattice: a unit cell, repeated over a box. It makes the graph, and knows where each part of that lies.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/graph.hpp"
#include "dualym/hamiltonian/space/shape.hpp"
#include "dualym/hamiltonian/space/unit_cell.hpp"

namespace dualym::hamiltonian {

/// The sites, the links or the plaquettes. They are numbered by their cells, with x running fastest, and then by kind.
class Numbering {
 public:
  Numbering(const Shape& box, int kinds);

  /// Before number(). The part must be in the box, or beyond a periodic end of it.
  void mark(const Part& part) { numbers_[slot_of(part).value()] = 0; }
  /// Numbers those that are marked.
  void number();

  /// Nothing if the lattice lacks it.
  [[nodiscard]] std::optional<int> find(const Part& part) const;
  [[nodiscard]] int at(const Part& part) const { return find(part).value(); }
  /// Of some parts around a cell. Empty if the lattice lacks any.
  [[nodiscard]] std::vector<int> all_at(std::span<const Part> parts, const Place& origin) const;
  [[nodiscard]] bool is_in_the_box(const Part& part) const { return slot_of(part).has_value(); }

  const Part& operator[](int number) const { return parts_[number]; }
  [[nodiscard]] int size() const { return static_cast<int>(parts_.size()); }

 private:
  static constexpr int kAbsent = -1;

  [[nodiscard]] std::optional<int> slot_of(const Part& part) const;

  Shape box_;
  int kinds_;
  std::vector<int> numbers_;
  std::vector<Part> parts_;
};

/// It has every plaquette whose corners are all in the box, and their links and sites.
class Tiling {
 public:
  Tiling(const UnitCell& its_cell, const Shape& its_box);

  [[nodiscard]] Graph graph() const;
  /// In the whole coordinates of the unit cell.
  [[nodiscard]] Place coordinates_of(const Part& site) const { return cell->edge * site.cell + cell->sites[site.kind]; }
  [[nodiscard]] std::array<Part, 2> ends_of(const Part& link) const;
  /// Away from an open end.
  [[nodiscard]] int plaquettes_in_a_cell() const;
  /// A bit for each periodic direction whose boundary the link crosses.
  [[nodiscard]] unsigned boundaries_crossed(int link) const;

  // As in 2_0_x and 2_0_xy.
  [[nodiscard]] std::string link_label(int link) const;
  [[nodiscard]] std::string plaquette_label(int plaquette) const;

  const UnitCell* cell;
  Shape box;
  Numbering sites;
  Numbering links;
  Numbering plaquettes;

 private:
  [[nodiscard]] bool has_room_for(const Part& plaquette) const;
  void mark_with_its_links(const Part& plaquette);
  [[nodiscard]] std::string label_of(const Place& x, std::string_view name) const;
};

}  // namespace dualym::hamiltonian
