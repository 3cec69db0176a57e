#include "dualym/hamiltonian/exact/exact_run.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/store/hdf5.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/exact/basis.hpp"
#include "dualym/hamiltonian/exact/solver.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

Formula constants(const std::vector<double>& values) { return Formula::list({values.begin(), values.end()}); }

std::string refusal(const Settings& settings, int top, const ExactLimits& limits, const Lattice& lattice) {
  std::map<std::string, std::string> options;
  for (const auto& [name, value] : invocation_of("", new_run(settings, 0)).model) options[name] = value;
  for (const auto& [name, values] : settings.couplings) options[name] = format_coupling_list(values);
  options.erase("algorithm");
  return fmt::format(
      "at cut-off {} this lattice has over {:.3g} states, which is the most that {} takes with this memory; sample it "
      "with 'dualym run{} --target-error 1%'",
      format_twice_spin(top), limits.most_states(lattice, top),
      limits.full_spectrum ? "a temperature's full diagonalization" : "the method of Lanczos", as_arguments(options));
}

/// The model's own sector and those of its pairs, at one cut-off.
class Sectors {
 public:
  Sectors(const Settings& settings, const Lattice& lattice, int top, const ExactLimits& limits, SiteTable& table) {
    const Model& model = model_of(settings.model);
    try {
      for (int r = 0; r <= std::max(model.polyakov, model.flux_tube); ++r) {
        if (r <= model.polyakov || r == model.flux_tube)
          solvers_.try_emplace(r, lattice, with_pair(model.sector, model.shape, r), top, limits, table);
      }
    } catch (const TooManyStates&) {
      throw InputError(refusal(settings, top, limits, lattice));
    }
  }

  Solver& at(int distance) { return solvers_.at(distance); }

 private:
  std::map<int, Solver> solvers_;
};

void define_local_values(const Model& model, const ExactValues& values, FormulaSheet& sheet) {
  const std::vector<double>& map = values.electric_map;
  std::vector<double> shares = values.spin_distribution;
  shares.resize(model.highest_top + 1);
  sheet.define("electric", std::accumulate(map.begin(), map.end(), 0.0) / static_cast<double>(map.size()));
  sheet.define("energy", values.energy);
  sheet.define("energy_density", values.energy / model.shape.plaquettes());
  sheet.define("plaquette", values.plaquette);
  sheet.define("spin_distribution", constants(shares));
  sheet.define("electric_map", constants(map));
  sheet.define("plaquette_map", constants(values.plaquette_map));
  sheet.define("heat_capacity", values.heat_capacity);
  sheet.define("free_energy", values.free_energy);
  sheet.define("gap", values.gap);
  sheet.define("electric_correlator", constants(values.correlator));
}

std::string exact_formulas(const Model& model, const Setting& setting, Sectors& sectors) {
  FormulaSheet sheet;
  const ExactValues own = sectors.at(0).solve(setting, {.plaquette_map = model.has_maps(), .gap = model.gap});
  define_local_values(model, own, sheet);
  sheet.define(kSign, 1);
  sheet.define(kStates, sectors.at(0).basis().size());
  sheet.define("truncation_shift", kUndefined);  // it is taken across points

  std::vector<double> potential;
  for (int r = 1; r <= model.polyakov; ++r)
    potential.push_back(sectors.at(r).solve(setting, {}).free_energy - own.free_energy);
  define_potential(model, constants(potential), sheet);
  if (model.flux_tube > 0) {
    const Formula field = constants(sectors.at(model.flux_tube).solve(setting, {}).electric_map);
    sheet.define("flux_tube_total", sum(sheet.define("flux_tube", field - constants(own.electric_map))));
  }
  return sheet.text();
}

Design exact_design(const Model& model) {
  Design design{{{.name = kVacuum, .schema = {{{"nothing", "is sampled", {}, Role::kIngredient}}}}},
                local_observables(model)};
  design.derived.push_back({"free_energy", "-T ln Tr exp(-H / T)"});
  std::ranges::copy(further_results(model), std::back_inserter(design.derived));
  design.derived.push_back({kSign, "is 1, as nothing is sampled", {}, Role::kDiagnostic});
  design.derived.push_back({kStates, "of the sector", {}, Role::kDiagnostic});
  return design;
}

template <class T>
std::vector<std::int64_t> widened(const T* values, Eigen::Index count) {
  return {values, values + count};
}

void write_basis(Hdf5File& file, const Basis& basis) {
  const std::size_t links = basis.lattice.links.size();
  const std::size_t sites = basis.lattice.legs.size();
  std::vector<std::byte> spins;
  std::vector<std::byte> labels;
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    std::vector<std::vector<Labels>> choices;
    for (const SiteState site : basis.sites(block)) choices.push_back(intertwiners(basis.table->legs(site)));
    for (std::size_t state = 0; state < basis.start(block + 1) - basis.start(block); ++state) {
      for (std::size_t link = 0; link < links; ++link)
        spins.push_back(static_cast<std::byte>(basis.spin(block, static_cast<int>(link))));
      std::size_t rest = state;
      for (const std::vector<Labels>& own : choices) {
        for (const int label : own[rest % own.size()]) labels.push_back(static_cast<std::byte>(label));
        rest /= own.size();
      }
    }
  }
  file.write("/basis/spins", spins, {basis.size(), links});
  file.write("/basis/intertwiners", labels, {basis.size(), sites, kLegs});
}

void write_lattice(Hdf5File& file, const Lattice& lattice) {
  std::vector<std::int64_t> links;
  for (const auto& [from, to, mu] : lattice.links) links.insert(links.end(), {from, to, mu});
  file.write("/lattice/links", links, {lattice.links.size(), 3});
  std::vector<std::int64_t> plaquettes;
  for (const Plaquette& plaquette : lattice.plaquettes)
    plaquettes.insert(plaquettes.end(), plaquette.links.begin(), plaquette.links.end());
  file.write("/lattice/plaquettes", plaquettes, {lattice.plaquettes.size(), 4});
}

void write_operators(Hdf5File& file, const Operators& operators) {
  const auto& lower = operators.magnetic;
  const auto elements = static_cast<std::size_t>(lower.nonZeros());
  const auto states = static_cast<std::size_t>(lower.cols());
  file.write("/electric", std::vector(operators.electric.begin(), operators.electric.end()), {states});
  file.write("/magnetic/data", std::vector(lower.valuePtr(), lower.valuePtr() + elements), {elements});
  file.write("/magnetic/indices", widened(lower.innerIndexPtr(), lower.nonZeros()), {elements});
  file.write("/magnetic/indptr", widened(lower.outerIndexPtr(), lower.cols() + 1), {states + 1});
}

}  // namespace

RunRecord exact_run(const Settings& settings, double memory) {
  const Model& model = model_of(settings.model);
  const Lattice lattice(model.shape);
  const ExactLimits limits{memory / (1 + model.polyakov), settings.couplings.at("temperature").back() > 0};
  SiteTable table;
  std::map<int, Sectors> by_cutoff;
  for (const double cutoff : settings.couplings.at("cutoff")) {
    const int top = static_cast<int>(2 * cutoff);
    by_cutoff.try_emplace(top, settings, lattice, top, limits, table);
  }

  RunRecord run{.theory = settings.theory,
                .model = settings.model,
                .algorithm = kExactAlgorithm,
                .replicas = 1,
                .complete = true,
                .merged = true,
                .design = exact_design(model)};
  for (const Couplings& point : settings.points()) {
    const Setting setting(point);
    const double start = cpu_seconds();
    run.formulas[point] = exact_formulas(model, setting, by_cutoff.at(setting.top));
    ChainRecord& chain = run.chains.emplace_back();
    chain.id.couplings = point;
    chain.signed_weights = false;
    chain.cpu_seconds = cpu_seconds() - start;
  }
  return run;
}

void write_matrix_file(const std::filesystem::path& target, const Settings& settings, double memory) {
  const Model& model = model_of(settings.model);
  if (model.several_cutoffs) throw InputError("--matrix needs one cut-off, as each has its own basis");
  const Lattice lattice(model.shape);
  SiteTable table;
  Sectors sectors(settings, lattice, model.highest_top, {memory, false}, table);

  Replacement replacement(target);
  Hdf5File file(replacement.partial(), Hdf5File::Mode::kCreate);
  const auto text = [&](const std::string& name, const std::string& value) {
    file.write("@" + name, std::vector{value}, {});
  };
  text("format", "dualym-matrix");
  file.write("@format_version", std::vector<std::int64_t>{1}, {});
  for (const auto& [name, value] : options_of(settings, RunOption::kTheory, RunOption::kTheory)) text(name, value);
  text("cutoff", format_twice_spin(model.highest_top));
  write_lattice(file, lattice);
  write_basis(file, sectors.at(0).basis());
  write_operators(file, sectors.at(0).operators());
  file.close();
  replacement.commit();
}

}  // namespace dualym::hamiltonian
