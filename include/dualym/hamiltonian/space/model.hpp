// H = (g^2 / 2) (K - x W) + 4 P / g^2, with x = 4 / g^4. K is the sum of j (j + 1) over the links, W that of tr U over
// the P plaquettes. docs/hamiltonian.md defines the model.
#pragma once

#include <any>
#include <optional>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// The values of this theory's options, but for its couplings.
struct Model {
  /// A string that winds needs this much at the strongest coupling.
  static constexpr double kLongestProjection = 1e10;

  Shape shape;
  Sector sector;
  int polyakov = 0;   ///< the largest distance of the potential, or 0
  int flux_tube = 0;  ///< the distance of its pair, or 0
  bool gap = false;
  std::optional<double> projection;  ///< the user's length of time for the ground state

  // These two follow from the list of cut-offs.
  int highest_top = 0;
  bool several_cutoffs = false;
  double table_bytes = kInfinity;  ///< that a job gives each rank's SiteTable

  [[nodiscard]] const Lattice& lattice() const;
  [[nodiscard]] bool has_maps() const { return sector.charges || !shape.is_a_torus(); }
  /// With the pair of the flux tube.
  [[nodiscard]] Sector sector_of_the_field() const { return with_pair(sector, shape, flux_tube); }
};

inline const Model& model_of(const AnyModel& model) { return std::any_cast<const Model&>(model); }
inline Model& model_of(AnyModel& model) { return std::any_cast<Model&>(model); }

/// The couplings at one point.
struct Setting {
  explicit Setting(const Couplings& point) : top(static_cast<int>(2 * point[0])), g2(point[1]), temperature(point[2]) {}

  int top;  ///< twice j_max
  double g2;
  double temperature;

  [[nodiscard]] bool is_ground_state() const { return temperature == 0; }
  [[nodiscard]] double x() const { return 4 / (g2 * g2); }
  /// Of K - x W, in H.
  [[nodiscard]] double unit() const { return g2 / 2; }
  [[nodiscard]] double constant(int plaquettes) const { return 4 * plaquettes / g2; }
};

}  // namespace dualym::hamiltonian
