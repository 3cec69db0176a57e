// The values of this theory's options, and the lattice and the sectors that follow from them.
#pragma once

#include <any>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/hidden_loops.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/orbits.hpp"
#include "dualym/hamiltonian/space/region.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/setting.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {

/// How many of a run's cut-offs are none.
enum class Uncut { kNone, kSome, kAll };

inline constexpr int kGapRevision = 2;
inline constexpr std::array kOptionsOfExactAlone{"levels", "region", "evolve", "quench-from"};

struct Model {
  /// A string that winds needs this much at the strongest coupling.
  static constexpr double kLongestProjection = 1e10;

  // Space is a regular lattice, unless there is a graph.
  Geometry geometry = Geometry::kSquare;
  Shape shape;  ///< as the user counts it
  std::shared_ptr<const NamedGraph> graph;

  int level = Algebra::kUndeformed;
  Coefficients coefficients;

  std::optional<std::array<Part, 2>> charges;  ///< on a graph, a site's number stands for its x
  int charge_spin = 1;                         ///< twice that of these, and of the pairs below
  unsigned windings = 0;                       ///< a bit for each direction
  bool has_every_winding = false;              ///< the states of all those sectors count together

  int polyakov = 0;   ///< the largest distance of the potential, or 0
  int flux_tube = 0;  ///< the distance of its pair, or 0
  bool gap = false;
  bool dispersion = false;
  std::optional<double> projection;  ///< the user's length of time for the ground state
  std::optional<double> time_step;   ///< the user's finest one for link variables

  // Only exact takes these.
  int levels = 0;
  Region region;
  std::vector<double> times;          ///< of a quench
  std::optional<double> quench_from;  ///< the g^2 whose ground state that starts from

  // These follow from the list of cut-offs.
  int highest_top = 0;  ///< of those that are finite
  Uncut uncut = Uncut::kNone;
  bool several_cutoffs = false;

  /// 1 in the runs of format 4, whose gap rests on K, Q and the area alone.
  int gap_revision = 1;

  double table_bytes = kInfinity;  ///< that a job gives each rank's SiteTable

  [[nodiscard]] bool is_deformed() const { return level != Algebra::kUndeformed; }
  [[nodiscard]] bool has_links() const { return uncut != Uncut::kNone; }
  [[nodiscard]] bool has_foams() const { return uncut != Uncut::kAll; }
  /// Whether some loop bounds no plaquettes, so that a flux can wind.
  [[nodiscard]] bool has_holes() const;
  [[nodiscard]] bool has_maps() const { return charges || graph || !shape.is_a_torus(); }
  [[nodiscard]] bool has_correlators_in_time() const { return gap || dispersion; }
  [[nodiscard]] bool has_few_gap_operators() const { return gap_revision == 1; }
  /// Whether it has none of the options that came after format 4.
  [[nodiscard]] bool is_plain() const;
  /// The cells that the sites lie in. A honeycomb has one more than its hexagons in an open direction.
  [[nodiscard]] Shape box() const;
  [[nodiscard]] Setting at(const Couplings& point) const { return {point, coefficients}; }

  // A run asks for these at every look, and a command meets few. So each is worked out once, and lasts for ever.
  [[nodiscard]] const Lattice& lattice() const;
  [[nodiscard]] const Sector& sector() const;
  /// With other charges than its own. On a graph, their string is a shortest one.
  [[nodiscard]] const Sector& sector_with(const std::vector<Charge>& some) const;
  /// A regular lattice has none.
  [[nodiscard]] const std::vector<HiddenLoop>& hidden_loops() const;
  /// Of a sector on its lattice.
  [[nodiscard]] const SymmetryOrbits& orbits_of(const Sector& some) const;
  /// See starts.hpp.
  [[nodiscard]] double excess_of_a_distant_start(const Sector& some, int top) const;
};

inline const Model& model_of(const AnyModel& model) { return std::any_cast<const Model&>(model); }
inline Model& model_of(AnyModel& model) { return std::any_cast<Model&>(model); }

}  // namespace dualym::hamiltonian
