#include "dualym/hamiltonian/exact/matrix_file.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/hdf5.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/operators/hop_matrix.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {
namespace {

/// W below its diagonal, in compressed columns.
struct LowerHalf {
  /// The elements in a block's rows are also those in its columns.
  void append(const Basis& basis, std::size_t block, std::vector<Element> elements) {
    std::ranges::stable_sort(elements, {}, [](const Element& one) { return std::pair{one.row, one.column}; });
    auto next = elements.begin();
    for (Basis::Index state = basis.start(block); state < basis.start(block + 1); ++state) {
      for (; next != elements.end() && next->row == state; ++next) add(next->column, next->value);
      starts.push_back(std::ssize(values));
    }
  }

  std::vector<double> values;
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> starts{0};

 private:
  // Two plaquettes may have the same links.
  void add(std::int64_t row, double value) {
    if (std::ssize(rows) == starts.back() || rows.back() != row) {
      rows.push_back(row);
      values.push_back(0);
    }
    values.back() += value;
  }
};

std::vector<Element> elements_towards_later_blocks(const Basis& basis, std::size_t block) {
  std::vector<Hop> hops;
  list_hops(basis, block, hops);
  HopMatrix matrix(basis);
  matrix.start_from(block);
  std::vector<Element> elements;
  for (const Hop& hop : hops) {
    if (hop.first > basis.start(block))
      matrix.for_each_element(hop, [&](const Element& element) { elements.push_back(element); });
  }
  return elements;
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

void write_operators(Hdf5File& file, const Basis& basis, const SectorSize& size) {
  std::vector<double> electric;
  LowerHalf lower;
  lower.values.reserve(static_cast<std::size_t>(size.elements / 2));
  lower.rows.reserve(lower.values.capacity());
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    electric.resize(basis.start(block + 1), electric_energy(basis.lattice, basis.spins(block)));
    lower.append(basis, block, elements_towards_later_blocks(basis, block));
  }
  file.write("/electric", electric, {electric.size()});
  file.write("/magnetic/data", lower.values, {lower.values.size()});
  file.write("/magnetic/indices", lower.rows, {lower.rows.size()});
  file.write("/magnetic/indptr", lower.starts, {lower.starts.size()});
}

}  // namespace

// Beside the basis, it holds the largest part that is written at once.
double matrix_file_bytes(const Lattice& lattice, const SectorSize& size) {
  const double labels = size.states * static_cast<double>(lattice.links.size() + lattice.legs.size() * kLegs);
  const double operators = (2 * size.states + size.elements / 2) * (sizeof(double) + sizeof(std::int64_t));
  return size.table_bytes + Basis::memory_bytes(lattice, size) + std::max(labels, operators);
}

void write_matrix_file(const std::filesystem::path& target, const Settings& settings, const PlannedSector& plan) {
  Heartbeat heartbeat;
  heartbeat.begin_task("the matrix file");
  heartbeat.begin_stage("building the basis");
  const Model& model = model_of(settings.model);
  const Lattice& lattice = model.lattice();
  SiteTable table(model.level);
  const Basis basis(lattice, plan.sector, kNoPeriods, plan.top, plan.size, table);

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
  write_operators(file, basis, plan.size);
  file.close();
  replacement.commit();
}

}  // namespace dualym::hamiltonian
