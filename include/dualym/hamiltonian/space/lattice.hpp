// The sites, links and plaquettes of space. Each direction is periodic, or open with no dangling links.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dualym::hamiltonian {

/// A site's legs are its links forward and back along x, then y and z, and last a static charge.
inline constexpr int kLegs = 7;
inline constexpr int kChargeLeg = 6;
inline constexpr int kNoLink = -1;
inline constexpr std::string_view kDirections = "xyz";

using Place = std::array<int, 3>;

struct Shape {
  int dimensions = 2;
  Place extents{1, 1, 1};
  std::array<bool, 3> periodic{true, true, true};

  [[nodiscard]] int sites() const { return extents[0] * extents[1] * extents[2]; }
  [[nodiscard]] int number(const Place& x) const { return x[0] + extents[0] * (x[1] + extents[1] * x[2]); }
  [[nodiscard]] Place place(int site) const {
    return {site % extents[0], site / extents[0] % extents[1], site / (extents[0] * extents[1])};
  }
  /// Along one line of a direction.
  [[nodiscard]] int links_along(int mu) const { return extents[mu] - (periodic[mu] ? 0 : 1); }
  [[nodiscard]] int plaquettes() const;
  [[nodiscard]] bool is_a_torus() const {
    return std::all_of(periodic.begin(), periodic.begin() + dimensions, std::identity{});
  }
};

struct Link {
  int from;
  int to;
  int mu;
};

/// Where a plaquette's path comes into a site by one leg and leaves by another.
struct Corner {
  int site;
  int in;
  int out;
};

/// Corner k lies between the links k - 1 and k. Corner 0 is the lowest.
struct Plaquette {
  std::array<int, 4> links;
  std::array<Corner, 4> corners;
};

/// Plaquettes that have each link twice or not at all.
using Surface = std::vector<int>;

/// A row of plaquettes that wraps a periodic direction. Stepping them all carries a string from one side to the other.
struct Strip {
  int along;               ///< that direction
  std::vector<int> faces;  ///< in their order round it
  std::vector<int> sides;  ///< the links that only one of them has
};

/// The strips, by their numbers and in order, that make up a plane which wraps two directions.
using Belt = std::vector<int>;

/// Sites are numbered with x running fastest. Links go by their lower site and then their direction, and plaquettes by
/// their lowest corner and then xy, xz, yz.
class Lattice {
 public:
  explicit Lattice(const Shape& its_shape);

  /// The site one step forward, if there is one.
  [[nodiscard]] std::optional<int> ahead(int site, int mu) const;
  [[nodiscard]] int link_from(int site, int mu) const { return legs[site][std::size_t{2} * mu]; }
  /// Whether a link joins the last layer of a periodic direction to the first.
  [[nodiscard]] bool crosses_the_boundary(int link) const { return links[link].to < links[link].from; }

  // As in 2_0_x and 2_0_xy.
  [[nodiscard]] std::string link_label(int link) const;
  [[nodiscard]] std::string plaquette_label(int plaquette) const;

  Shape shape;
  std::vector<std::array<int, kChargeLeg>> legs;  ///< each site's links, or kNoLink
  std::vector<Link> links;
  std::vector<Plaquette> plaquettes;
  std::vector<Surface> cubes;
  std::vector<Surface> planes;  ///< those that wrap two periodic directions
  std::vector<Strip> strips;
  std::vector<Belt> belts;

 private:
  void add_links();
  void add_plaquettes();
  void add_cubes();
  void add_strips();
  [[nodiscard]] std::string site_label(int site) const;
};

}  // namespace dualym::hamiltonian
