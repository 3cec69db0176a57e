// The sites, links and plaquettes of space, in the form that the moves and the solver read. It may be any graph.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/graph.hpp"
#include "dualym/hamiltonian/space/tiling.hpp"
#include "dualym/hamiltonian/space/turn.hpp"

namespace dualym::hamiltonian {

inline constexpr int kNoLink = -1;
inline constexpr int kLongestPlaquette = 16;
inline constexpr std::size_t kFacesOfACube = 6;
/// The K of a loop of spin 1/2 round a square, for which lengths of time were tuned.
inline constexpr double kLoopOfASquare = 3;

/// For each of a plaquette's links or corners. Those beyond its length are unused.
template <class T>
using PerSide = std::array<T, kLongestPlaquette>;

struct Link {
  int from;
  int to;
  int leg_at_from;
  int leg_at_to;
  double factor = 1;        ///< of its j (j + 1) in K
  unsigned boundaries = 0;  ///< a bit for each periodic one that it crosses

  [[nodiscard]] int other_end(int site) const { return from + to - site; }
};

/// Tells apart the plaquettes that pass a site by the same two legs. On most lattices there is one, of rank 0.
using Rank = std::uint8_t;

/// Where a plaquette's path comes into a site by one leg and leaves by another.
struct Corner {
  int site;
  int in;
  int out;
  Rank rank = 0;
  /// What an event does here. The index has 1 if it raises the link that comes in, and 2 if the one that goes out.
  std::array<Turn, 4> turns;
};

/// What an event does to its plaquette's links: a bit for each that rises by 1/2. The others fall.
using Steps = unsigned;

constexpr int step_of(Steps steps, int side) { return 2 * static_cast<int>(steps >> side & 1) - 1; }
constexpr Steps with_step(Steps steps, int side, bool rises) {
  return (steps & ~(1U << side)) | (rises ? 1U : 0U) << side;
}

/// Corner k lies between the links k - 1 and k.
struct Plaquette {
  std::vector<int> links;
  std::vector<Corner> corners;
  int sign = 1;     ///< of tr U, over the product of its corner matrices
  double loop = 0;  ///< the K of a loop of spin 1/2 round it

  [[nodiscard]] int length() const { return static_cast<int>(corners.size()); }
  /// The link that comes into a corner.
  [[nodiscard]] int side_before(int corner) const { return (corner == 0 ? length() : corner) - 1; }
  [[nodiscard]] int corner_after(int side) const { return side + 1 == length() ? 0 : side + 1; }
  [[nodiscard]] Steps all_rising() const { return (1U << length()) - 1; }
  [[nodiscard]] Turn turn_at(int corner, Steps steps) const {
    return corners[corner].turns[(steps >> side_before(corner) & 1) + 2 * (steps >> corner & 1)];
  }
  /// Any turn at a corner's site, with its steps on some of the plaquette's links reversed. It must step those.
  [[nodiscard]] Turn reversed_at(int corner, Turn turn, Steps sides) const {
    const Corner& own = corners[corner];
    return turn.reversing_all((sides >> side_before(corner) & 1) << own.in | (sides >> corner & 1) << own.out);
  }
};

/// Plaquettes that hold each link an even number of times.
using Surface = std::vector<int>;

/// A row of plaquettes that wraps the lattice, or just two of them. Stepping them all carries a string from one side to
/// the other.
struct Strip {
  unsigned windings;       ///< of such a string, with a bit for each direction
  std::vector<int> faces;  ///< in their order round it
  std::vector<int> sides;  ///< the links that only one of them has
};

/// The strips, by their numbers and in order, that make up a plane which wraps two directions.
using Belt = std::vector<int>;

/// A deformed algebra needs a site's legs in their order round it.
enum class LegOrder { kAny, kRound };

class Lattice {
 public:
  // Both throw InputError if the legs are to go round, and the lattice lies in no surface.
  /// Each plaquette must be a closed path that meets no site twice.
  explicit Lattice(const Graph& graph, LegOrder order = LegOrder::kAny);
  explicit Lattice(const Tiling& its_tiling, LegOrder order = LegOrder::kAny);

  [[nodiscard]] int sites() const { return static_cast<int>(legs.size()); }
  [[nodiscard]] int link_count() const { return static_cast<int>(links.size()); }
  [[nodiscard]] int plaquette_count() const { return static_cast<int>(plaquettes.size()); }
  /// A graph counts as having two if no link has more than two plaquettes, and otherwise three.
  [[nodiscard]] int dimensions() const { return dimensions_; }
  [[nodiscard]] int legs_at(int site) const;
  /// Whether one of its links has just one plaquette.
  [[nodiscard]] bool is_on_an_edge(int site) const;
  /// The most links that a site has.
  [[nodiscard]] int most_legs() const;
  /// Whether a leg is the first end of its link. That is where a link is counted.
  [[nodiscard]] bool starts_a_link(int site, int leg) const { return (first_ends_[site] >> leg & 1) != 0; }
  // Each in rising order.
  [[nodiscard]] std::vector<int> plaquettes_at(std::span<const int> some_sites) const;
  [[nodiscard]] std::vector<int> corners_of(std::span<const int> faces) const;
  /// The links that an odd number of these plaquettes have, in the order in which they are met.
  [[nodiscard]] std::vector<int> boundary_of(std::span<const int> faces) const;

  [[nodiscard]] std::string link_label(int link) const;
  [[nodiscard]] std::string plaquette_label(int plaquette) const;

  std::optional<Tiling> tiling;                   ///< if it is regular
  std::vector<std::array<int, kChargeLeg>> legs;  ///< each site's links, or kNoLink
  std::vector<Link> links;
  std::vector<Plaquette> plaquettes;
  std::vector<std::vector<int>> plaquettes_of_links;
  bool has_factors = false;  ///< whether any link's is not 1
  /// Of the plaquettes' loops: the least, and the mean.
  double least_loop = 0;
  double mean_loop = 0;
  bool has_ranks = false;  ///< whether any corner's is over 0

  // The closed surfaces, of which all others are sums.
  std::vector<Surface> cubes;   ///< the small ones
  std::vector<Surface> planes;  ///< the others, such as those that wrap two periodic directions
  std::vector<Strip> strips;
  std::vector<Belt> belts;

 private:
  void build(Graph graph, LegOrder order);
  void add_links(const Graph& graph);
  void add_plaquette(const std::vector<int>& sides, int first_site);
  void rank_corners();
  void weigh_loops();

  int dimensions_ = 2;
  std::vector<std::uint8_t> first_ends_;  ///< by site, a bit for each leg
};

/// K, given twice the spin of each link.
double electric_energy(const Lattice& lattice, std::span<const int> spins);

/// The site at which a walk round these links starts, if they are a closed path.
std::optional<int> start_of_the_walk(const Graph& graph, std::span<const int> links);

}  // namespace dualym::hamiltonian
