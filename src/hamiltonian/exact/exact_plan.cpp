#include "dualym/hamiltonian/exact/exact_plan.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <boost/range/adaptor/reversed.hpp>
#include <cmath>
#include <map>
#include <optional>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/matrix_file.hpp"
#include "dualym/hamiltonian/exact/solver.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// What is done with a sector.
struct Use {
  const char* name;
  double most_states;
  double (*bytes)(const Lattice&, const SectorSize&);
};

constexpr double kMostSparseStates = 3e7;
constexpr double kMostForTheSpectrum = 8000;  // which takes about ten minutes

constexpr Use kForGroundStates{
    "the method of Lanczos", kMostSparseStates,
    [](const Lattice& lattice, const SectorSize& size) { return Solver::memory_bytes(lattice, size, false); }};
constexpr Use kForTemperatures{
    "a temperature's full diagonalization", kMostForTheSpectrum,
    [](const Lattice& lattice, const SectorSize& size) { return Solver::memory_bytes(lattice, size, true); }};
constexpr Use kForTheMatrixFile{"--matrix", kMostSparseStates, matrix_file_bytes};

/// The command that samples the same model.
std::string sampling_command(const Settings& settings) {
  std::map<std::string, std::string> options;
  for (const auto& [name, value] : invocation_of("", new_run(settings, 0)).model) options[name] = value;
  for (const auto& [name, values] : settings.couplings) options[name] = format_coupling_list(values);
  options.erase("algorithm");
  return fmt::format("'dualym run{} --target-error 1%'", as_arguments(options));
}

InputError refusal(const Settings& settings, int top, const std::string& cause) {
  const Model& model = model_of(settings.model);
  const bool can_be_sampled = !(model.has_every_winding && model.has_holes());
  return InputError{fmt::format("at cut-off {} this lattice has {}{}", format_twice_spin(top), cause,
                                can_be_sampled ? "; sample it with " + sampling_command(settings) : "")};
}

void check_that_all_are_cut(const Settings& settings) {
  if (model_of(settings.model).has_links())
    throw InputError("with --cutoff none there are infinitely many states; sample it with " +
                     sampling_command(settings));
}

/// Counting is slow, so it stops where the states alone would fill the memory. But a quick count is always finished,
/// as it tells how much memory to ask for.
double most_states_to_count(const Lattice& lattice, const Use& use, double memory) {
  constexpr double kQuickCount = 1e6;
  return std::min(use.most_states, std::max(kQuickCount, std::floor(memory / use.bytes(lattice, {.states = 1}))));
}

PlannedSector plan_sector(const Settings& settings, int top, int distance, const Use& use, double memory) {
  const Model& model = model_of(settings.model);
  const Lattice& lattice = model.lattice();
  const Sector sector = sector_at(model, distance);
  Heartbeat heartbeat;
  heartbeat.begin_task("cutoff " + format_twice_spin(top));
  heartbeat.begin_stage("counting the states");
  const double most = most_states_to_count(lattice, use, memory);
  const std::optional<SectorSize> size = measure_sector(lattice, sector, top, model.level, most);
  if (!Basis::can_number(lattice, top) && std::exp2(lattice.link_count() - lattice.sites()) < most)
    throw refusal(settings, top, fmt::format("{} links, whose spins are too many to number", lattice.link_count()));
  if (!size) {
    throw refusal(settings, top,
                  fmt::format("over {:.0f} states, which is more than {} takes{}", most, use.name,
                              most < use.most_states ? " in a memory of " + format_bytes(memory) : ""));
  }
  if (size->states == 0) {
    throw InputError(
        fmt::format("at cut-off {} there is no state, as the links have too little room for the charges' flux; raise "
                    "--cutoff, or lower --charge-spin",
                    format_twice_spin(top)));
  }
  if (size->elements > Operators::kMostElements)
    throw refusal(settings, top, fmt::format("{:.0f} states, whose matrix has too many elements", size->states));
  const double bytes = use.bytes(lattice, *size);
  if (bytes > memory) {
    throw refusal(settings, top,
                  fmt::format("{:.0f} states, for which {} needs {}, and the memory is {}", size->states, use.name,
                              format_bytes(bytes), format_bytes(memory)));
  }
  return {top, distance, sector, *size, bytes};
}

}  // namespace

std::string PlannedSector::pair_in_words() const {
  if (distance == kOwnSector) return "";
  return distance == kNoCharges ? "with no charges" : fmt::format("with a pair at distance {}", distance);
}

std::string PlannedSector::describe() const {
  return fmt::format("cutoff {}{}: {:.0f} states, in about {}", format_twice_spin(top),
                     distance == kOwnSector ? "" : ", " + pair_in_words(), size.states, format_bytes(bytes));
}

// The highest cut-off is counted first, as it is the one to be refused.
std::vector<PlannedSector> plan_solution(const Settings& settings, double memory) {
  check_that_all_are_cut(settings);
  const Model& model = model_of(settings.model);
  const Use& use = settings.couplings.at("temperature").back() > 0 ? kForTemperatures : kForGroundStates;
  const std::vector<double>& cutoffs = settings.couplings.at("cutoff");
  std::vector<PlannedSector> sectors;
  for (const double cutoff : boost::adaptors::reverse(cutoffs)) {
    for (int r = 0; r <= std::max(model.polyakov, model.flux_tube); ++r) {
      if (r <= model.polyakov || r == model.flux_tube)
        sectors.push_back(plan_sector(settings, static_cast<int>(2 * cutoff), r, use, memory));
    }
    if (!model.charges) continue;
    try {
      sectors.push_back(plan_sector(settings, static_cast<int>(2 * cutoff), kNoCharges, use, memory));
    } catch (const InputError& error) {  // the charges' own values are still worth having
      spdlog::warn("potential and flux_tube are left out, since with no charges, {}", error.what());
    }
  }
  std::ranges::stable_sort(sectors, {}, &PlannedSector::top);
  return sectors;
}

PlannedSector plan_matrix(const Settings& settings, double memory) {
  check_that_all_are_cut(settings);
  const Model& model = model_of(settings.model);
  if (model.several_cutoffs) throw InputError("--matrix needs one cut-off, as each has its own basis");
  return plan_sector(settings, model.highest_top, 0, kForTheMatrixFile, memory);
}

}  // namespace dualym::hamiltonian
