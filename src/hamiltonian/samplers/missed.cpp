#include "dualym/hamiltonian/samplers/missed.hpp"

#include <algorithm>

#include "dualym/hamiltonian/samplers/gap_operators.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {
namespace {

/// What weighs under exp(-this) is not expected in any run.
constexpr double kLargestAction = 15;
/// A bubble moves the energy by about this many T: two for its events, and its K for the time that it lasts.
constexpr double kEnergyOfABubble = 4;

/// The longest that a loop may last, as a share of some of the foam's time.
double share_of_a_loop(double time) { return std::min(1.0, kLargestAction / kElectricOfALoop / time); }

}  // namespace

std::map<std::string, double> sizes_of_excitations(const Model& model, const Setting& setting,
                                                   const EnsemblePlan& plan) {
  const Shape& shape = model.shape;
  const Sector sector = with_pair(model.sector, shape, plan.distance);
  const double period = setting.unit() * plan.time;
  const double share = share_of_a_loop(period);
  const double links = shape.dimensions * shape.cells();
  const double thermal = setting.is_ground_state() ? 0 : setting.unit() * kElectricOfALoop * share;
  const double energy = std::max(kEnergyOfABubble / plan.time, thermal);
  const double bubble = 1 / (setting.x() * period);
  const double time_of_the_correlator = std::min(period, GapOperators::kMostStarts * kCorrelatorStep * setting.unit());
  // A limit on each product by itself would drown the gap's eigenproblem. There check_gap() counts the bubbles.
  const double product =
      setting.is_ground_state() ? 0 : kElectricOfALoop * kElectricOfALoop * share_of_a_loop(time_of_the_correlator);
  return {{"energy", energy},
          {"energy_density", energy / shape.plaquettes()},
          {"foam_energy_square", energy * energy},
          {"plaquette", bubble / shape.plaquettes()},
          {"plaquette_map", bubble},
          {"electric", kElectricOfALoop * share / links},
          {"electric_map", casimir(1) * (sector.has_a_string() ? 1 : share)},
          {"spin_distribution", 4 * share / links},
          {GapOperators::kProducts, product},
          {Persistence::kProducts, sector.length(shape)}};
}

}  // namespace dualym::hamiltonian
