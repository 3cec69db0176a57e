#include "dualym/hamiltonian/exact/exact_plan.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <boost/range/adaptor/reversed.hpp>
#include <cmath>
#include <optional>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/exact/footprint.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/matrix_file.hpp"
#include "dualym/hamiltonian/exact/sampling_advice.hpp"
#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"
#include "dualym/hamiltonian/exact/solvers/propagator.hpp"
#include "dualym/hamiltonian/space/momenta.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// What is done with a sector.
enum class Use { kGroundStates, kTemperatures, kMatrixFile };

const char* name_of(Use use) {
  if (use == Use::kMatrixFile) return "--matrix";
  return use == Use::kTemperatures ? "a temperature's full diagonalization" : "the method of Lanczos";
}

/// With n translations, the whole spectra of all momenta take about 4 / n^2 of the time of one.
double most_states_for(Use use, double translations) {
  constexpr double kMostForTheMatrix = 3e7;
  constexpr double kMostForOneSpectrum = 8000;  // which takes about ten minutes
  constexpr double kMostOfOneMomentum = 2e9;    // they are numbered in 32 bits
  if (use == Use::kMatrixFile) return kMostForTheMatrix;
  if (use == Use::kGroundStates) return kMostOfOneMomentum * translations;
  return std::floor(kMostForOneSpectrum * std::cbrt(std::max(1.0, translations * translations / 4)));
}

InputError refusal(const Settings& settings, int top, const std::string& cause) {
  return InputError{
      fmt::format("at cut-off {} this lattice has {}{}", format_twice_spin(top), cause, advice_to_sample(settings))};
}

void check_that_all_are_cut(const Settings& settings) {
  if (model_of(settings.model).has_links())
    throw InputError("with --cutoff none there are infinitely many states" + advice_to_sample(settings));
}

class Planner {
 public:
  Planner(const Settings& settings, Use use, const Resources& resources)
      : settings_(settings),
        model_(model_of(settings.model)),
        lattice_(model_.lattice()),
        use_(use),
        resources_(resources) {}

  /// Its bytes are the least that it needs. It may be too large, unless it is so by far.
  [[nodiscard]] PlannedSector measure(int top, int distance) const {
    PlannedSector plan{top, distance, sector_at(model_, distance)};
    plan.size = count(plan);
    if (plan.size.states == 0) {
      throw InputError(
          fmt::format("at cut-off {} there is no state, as the links have too little room for the charges' flux; raise "
                      "--cutoff, or lower --charge-spin",
                      format_twice_spin(top)));
    }
    choose_the_storage(plan);
    if (!plan.size.is_counted) check_that_it_fits(plan);
    return plan;
  }

  void check_that_it_fits(const PlannedSector& plan) const {
    if (plan.bytes <= resources_.memory) return;
    throw refusal(settings_, plan.top,
                  fmt::format("{0}{1:.0f} states, for which {2} needs {0}{3}, and the memory is {4}",
                              plan.size.is_counted ? "" : "over ", plan.size.states, name_of(use_),
                              format_bytes(plan.bytes), format_bytes(resources_.memory)));
  }

  [[nodiscard]] PlannedSector fitting(int top, int distance) const {
    PlannedSector plan = measure(top, distance);
    check_that_it_fits(plan);
    return plan;
  }

 private:
  /// Counting is slow, so it stops where the vectors alone would fill the memory. But a quick count is always finished,
  /// as it tells how much memory to ask for.
  [[nodiscard]] double most_states_to_count(double translations) const {
    constexpr double kQuickCount = 1e6;
    const double that_fit = std::floor(resources_.memory / (kWorkingVectors * sizeof(double)));
    return std::min(most_states_for(use_, translations), translations * std::max(kQuickCount, that_fit));
  }

  [[nodiscard]] SectorSize count(const PlannedSector& plan) const {
    Heartbeat heartbeat;
    heartbeat.begin_task("cutoff " + format_twice_spin(plan.top));
    heartbeat.begin_stage("counting the states");
    const Shape periods = use_ == Use::kMatrixFile ? kNoPeriods : periods_of(lattice_, plan.sector);
    const double most = most_states_to_count(periods.cells());
    if (!Basis::can_number(lattice_, plan.top) && std::exp2(lattice_.link_count() - lattice_.sites()) < most)
      throw refusal(settings_, plan.top,
                    fmt::format("{} links, whose spins are too many to number", lattice_.link_count()));
    const auto is_too_large = [&](const SectorSize& size) {
      return least_bytes({plan.top, plan.distance, plan.sector, size, Storage::kHops}) > resources_.memory;
    };
    if (const std::optional<SectorSize> size =
            measure_sector(lattice_, plan.sector, periods, plan.top, model_.level, {most, is_too_large}))
      return *size;
    throw refusal(
        settings_, plan.top,
        fmt::format(
            "over {:.0f} states, which is more than {} takes{}", most, name_of(use_),
            most < most_states_for(use_, periods.cells()) ? " in a memory of " + format_bytes(resources_.memory) : ""));
  }

  [[nodiscard]] double least_bytes(const PlannedSector& plan) const {
    if (use_ == Use::kMatrixFile) return matrix_file_bytes(lattice_, plan.size);
    return bytes_of_the_operators(lattice_, plan.size, plan.storage) +
           least_bytes_of_vectors(model_, plan, use_ == Use::kTemperatures, resources_.threads.most());
  }

  // To store H gains more than to keep the vectors of Lanczos, so it comes first.
  void choose_the_storage(PlannedSector& plan) const {
    if (use_ != Use::kMatrixFile && (!plan.size.is_counted || least_bytes(plan) > resources_.memory))
      plan.storage = Storage::kHops;
    plan.bytes = least_bytes(plan);
  }

  const Settings& settings_;
  const Model& model_;
  const Lattice& lattice_;
  Use use_;
  const Resources& resources_;
};

void check_start_of_the_quench(const Model& model, const PlannedSector& plan) {
  if (model.quench_from || plan.size.least_states == 1) return;
  throw InputError(
      fmt::format("--evolve starts from the state of least K, but at cut-off {} this sector has {:.0f} of them; start "
                  "from a ground state, as with --quench-from 5, or put --charges on a straight line",
                  format_twice_spin(plan.top), plan.size.least_states));
}

void check_length_of_the_quench(const Model& model, const Setting& setting) {
  const Lattice& lattice = model.lattice();
  const double width = electric_energy(lattice, std::vector(lattice.links.size(), setting.top)) +
                       4 * setting.x() * lattice.plaquette_count();
  const double longest = kMostPhase / (setting.unit() * width);
  if (model.times.back() <= longest) return;
  throw InputError(
      fmt::format("--evolve: at g2 {} and cut-off {}, rounding would outgrow the tolerance after the time {:.3g}",
                  setting.g2, format_twice_spin(setting.top), longest));
}

void check_quench(const Settings& settings, const std::vector<PlannedSector>& sectors) {
  const Model& model = model_of(settings.model);
  for (const Couplings& point : settings.points()) check_length_of_the_quench(model, model.at(point));
  for (const PlannedSector& plan : sectors) {
    if (plan.distance == kOwnSector) check_start_of_the_quench(model, plan);
  }
}

}  // namespace

// The highest cut-off is counted first, as it may be refused at once. But a lower one, or a pair, can need more memory.
std::vector<PlannedSector> plan_solution(const Settings& settings, const Resources& resources) {
  check_that_all_are_cut(settings);
  const Model& model = model_of(settings.model);
  const Planner planner(
      settings, settings.couplings.at("temperature").back() > 0 ? Use::kTemperatures : Use::kGroundStates, resources);
  std::vector<PlannedSector> sectors;
  for (const double cutoff : boost::adaptors::reverse(settings.couplings.at("cutoff"))) {
    const auto top = static_cast<int>(2 * cutoff);
    for (int r = 0; r <= std::max(model.polyakov, model.flux_tube); ++r) {
      if (r <= model.polyakov || r == model.flux_tube) sectors.push_back(planner.measure(top, r));
    }
    if (!model.charges) continue;
    try {
      sectors.push_back(planner.fitting(top, kNoCharges));
    } catch (const InputError& error) {  // the charges' own values are still worth having
      spdlog::warn("potential and flux_tube are left out, since with no charges, {}", error.what());
    }
  }
  planner.check_that_it_fits(std::ranges::max(sectors, {}, &PlannedSector::bytes));
  for (PlannedSector& plan : sectors) plan.bytes = std::min(resources.memory, plan.bytes + welcome_bytes(plan.size));
  if (!model.times.empty()) check_quench(settings, sectors);
  std::ranges::stable_sort(sectors, {}, &PlannedSector::top);
  return sectors;
}

PlannedSector plan_matrix(const Settings& settings, const Resources& resources) {
  check_that_all_are_cut(settings);
  const Model& model = model_of(settings.model);
  if (model.several_cutoffs) throw InputError("--matrix needs one cut-off, as each has its own basis");
  return Planner(settings, Use::kMatrixFile, resources).fitting(model.highest_top, kOwnSector);
}

}  // namespace dualym::hamiltonian
