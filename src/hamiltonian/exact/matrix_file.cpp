#include "dualym/hamiltonian/exact/matrix_file.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/hdf5.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {
namespace {

template <class T>
std::vector<std::int64_t> widened(const T* values, Eigen::Index count) {
  return {values, values + count};
}

void write_basis(Hdf5File& file, const Basis& basis) {
  const std::size_t links = basis.lattice.links.size();
  const std::size_t sites = basis.lattice.legs.size();
  std::vector<std::byte> spins;
  std::vector<std::byte> labels;
  spins.reserve(basis.size() * links);
  labels.reserve(basis.size() * sites * kLegs);
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    std::vector<std::vector<Labels>> choices;
    for (const SiteState site : basis.sites(block))
      choices.push_back(intertwiners(basis.table->legs(site), basis.table->algebra()));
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

/// Its rows are as long as the longest plaquette, and end in -1.
void write_plaquettes(Hdf5File& file, const Lattice& lattice) {
  const std::size_t longest = std::ranges::max(lattice.plaquettes, {}, &Plaquette::length).links.size();
  std::vector<std::int64_t> links;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    links.insert(links.end(), plaquette.links.begin(), plaquette.links.end());
    links.insert(links.end(), longest - plaquette.links.size(), kNoLink);
  }
  file.write("/lattice/plaquettes", links, {lattice.plaquettes.size(), longest});
}

void write_lattice(Hdf5File& file, const Lattice& lattice) {
  std::vector<std::int64_t> links;
  for (int link = 0; link < lattice.link_count(); ++link)
    links.insert(links.end(), {lattice.links[link].from, lattice.links[link].to,
                               lattice.tiling ? lattice.tiling->links[link].kind : 0});
  file.write("/lattice/links", links, {lattice.links.size(), 3});
  std::vector<std::int64_t> legs;
  for (const auto& own : lattice.legs) legs.insert(legs.end(), own.begin(), own.end());
  file.write("/lattice/legs", legs, {lattice.legs.size(), kChargeLeg});
  write_plaquettes(file, lattice);
}

void write_options(Hdf5File& file, const Settings& settings) {
  for (const RunOption& option : settings.theory->options) {
    if (option.scope == RunOption::kTheory)
      file.write("@" + attribute_name(option.name), std::vector{option.whole(settings).value_or(RunOption::kUnset)},
                 {});
  }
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

// Beside the basis and the operators, it holds a copy of the largest part that is written at once.
double matrix_file_bytes(const Lattice& lattice, const SectorSize& size) {
  const double labels = size.states * static_cast<double>(lattice.links.size() + lattice.legs.size() * kLegs);
  return size.table_bytes + Basis::memory_bytes(lattice, size) + Operators::memory_bytes(size) +
         std::max(labels, size.elements * sizeof(double));
}

void write_matrix_file(const std::filesystem::path& target, const Settings& settings, const PlannedSector& plan) {
  Heartbeat heartbeat;
  heartbeat.begin_task("the matrix file");
  heartbeat.begin_stage("building the basis and W");
  const Model& model = model_of(settings.model);
  const Lattice& lattice = model.lattice();
  SiteTable table(model.level);
  const Basis basis(lattice, plan.sector, plan.top, plan.size, table);
  const Operators operators(basis, plan.size);

  heartbeat.begin_stage("writing");
  Replacement replacement(target);
  Hdf5File file(replacement.partial(), Hdf5File::Mode::kCreate);
  const auto text = [&](const std::string& name, const std::string& value) {
    file.write("@" + name, std::vector{value}, {});
  };
  text("format", "dualym-matrix");
  file.write("@format_version", std::vector<std::int64_t>{model.is_plain() ? 1 : 2}, {});
  write_options(file, settings);
  text("cutoff", format_twice_spin(plan.top));
  write_lattice(file, lattice);
  write_basis(file, basis);
  write_operators(file, operators);
  file.close();
  replacement.commit();
}

}  // namespace dualym::hamiltonian
