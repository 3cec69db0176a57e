#include "dualym/hamiltonian/samplers/missed.hpp"

#include <algorithm>

#include "dualym/hamiltonian/samplers/order_parameter.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap_operators.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// A bubble moves the energy by about this many T: two for its events, and its K for the time that it lasts.
constexpr double kEnergyOfABubble = 4;

/// The longest that a loop may last, as a share of some of the foam's time.
double share_of_a_loop(const Lattice& lattice, double time) {
  return std::min(1.0, kLargestAction / lattice.least_loop / time);
}

/// How far a loop moves the mean of j (j + 1) on its links.
double size_on_a_link(const Model& model, const Setting& setting, double time) {
  double size = casimir(1) * share_of_a_loop(model.lattice(), time);
  for (const HiddenLoop& hidden : model.hidden_loops()) {
    if (hidden.two_j <= setting.top)
      size = std::max(size, casimir(hidden.two_j) * std::min(1.0, kLargestAction / hidden.loop / time));
  }
  return size;
}

}  // namespace

std::map<std::string, double> sizes_of_excitations(const Model& model, const Setting& setting,
                                                   const EnsemblePlan& plan) {
  const Lattice& lattice = model.lattice();
  const Sector sector = sector_at(model, plan.distance, plan.missing);
  const double loop = lattice.mean_loop;
  const double plaquettes = lattice.plaquette_count();
  const double period = setting.unit() * plan.time;
  const double share = share_of_a_loop(lattice, period);
  const double links = lattice.link_count();
  const double thermal = setting.is_ground_state() ? 0 : setting.unit() * loop * share;
  const double energy = std::max(kEnergyOfABubble / plan.time, thermal);
  const double bubble = 1 / (setting.x() * period);
  const double time_of_the_correlator =
      std::min(period, TimeSlices::kMostStarts * correlator_step(model) * setting.unit());
  // A limit on each product by itself would drown the gap's eigenproblem. There check_gap() counts the bubbles.
  const double product = setting.is_ground_state() ? 0 : loop * loop * share_of_a_loop(lattice, time_of_the_correlator);
  // A loop moves M by this. In the cumulant, the first order of that cancels between the two moments.
  const double turned_over = 2 * share / plaquettes;
  return {{"energy", energy},
          {"energy_density", energy / plaquettes},
          {"foam_energy_square", energy * energy},
          {"plaquette", bubble / plaquettes},
          {"plaquette_map", bubble},
          {"electric", loop * share / links},
          {"electric_map", std::max(sector.has_a_string() ? casimir(1) : 0, size_on_a_link(model, setting, period))},
          {"spin_distribution", lattice.plaquettes.front().length() * share / links},
          {GapOperators::kProducts, product},
          {OrderParameter::kFourth, 4 * turned_over * turned_over},
          {Persistence::kProducts, sector.length()}};
}

// The plaquette follows from the slope of the energy in x.
bool is_over_a_sigma(double energy, int events, const Model& model, const Point& point) {
  const Setting setting = model.at(point.couplings);
  const double plaquette = events * energy / (2 * setting.unit() * setting.x() * model.lattice().plaquette_count());
  return energy > point["energy"].sigma || plaquette > point["plaquette"].sigma;
}

}  // namespace dualym::hamiltonian
