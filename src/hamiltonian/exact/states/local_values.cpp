// A kept state stands for all its images. So a sum over the kept ones gives a map once that is averaged over the
// translations.

#include "dualym/hamiltonian/exact/states/local_values.hpp"

#include <complex>
#include <cstddef>

#include "dualym/hamiltonian/exact/operators/hop_matrix.hpp"

namespace dualym::hamiltonian {
namespace {

double share_of(const Basis& basis, std::size_t block, const Mixture& mixture) {
  double share = 0;
  for (const auto& [wave, root] : mixture) share += root(Eigen::all, wave.entries_of(basis, block)).squaredNorm();
  return share;
}

double mean_of(const Element& element, const MixturePart& part) {
  const auto density = [&](Eigen::Index of_the_row, Eigen::Index of_the_column) {
    const Eigen::Index parts = part.wave.parts;
    return part.root.col(parts * element.row + of_the_row).dot(part.root.col(parts * element.column + of_the_column));
  };
  const std::complex<double> value = element.value * part.wave.phases[element.shift];
  if (part.wave.parts == 1) return value.real() * density(0, 0);
  return value.real() * (density(0, 0) + density(1, 1)) + value.imag() * (density(1, 0) - density(0, 1));
}

/// By plaquette, what the rows of some blocks add to tr U.
Eigen::VectorXd traces_in(const Basis& basis, BlockRange blocks, const Mixture& mixture) {
  Eigen::VectorXd traces = Eigen::VectorXd::Zero(basis.lattice.plaquette_count());
  HopMatrix matrix(basis);
  std::vector<Hop> hops;
  for (std::size_t block = blocks.first; block < blocks.end; ++block) {
    hops.clear();
    list_hops(basis, block, hops);
    matrix.start_from(block);
    for (const Hop& hop : hops) {
      matrix.for_each_element(hop, [&](const Element& element) {
        for (const MixturePart& part : mixture) traces[hop.plaquette] += mean_of(element, part);
      });
    }
  }
  return traces;
}

}  // namespace

SpinValues spin_values(const Basis& basis, const Mixture& mixture) {
  const int links = basis.lattice.link_count();
  Eigen::MatrixXd shares = Eigen::MatrixXd::Zero(basis.top + 1, links);
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    const double share = share_of(basis, block, mixture);
    for (int link = 0; link < links; ++link) shares(basis.spin(block, link), link) += share;
  }
  SpinValues values{std::vector<double>(links)};
  for (int two_j = 0; two_j <= basis.top; ++two_j) {
    values.distribution.push_back(shares.row(two_j).mean());
    for (int link = 0; link < links; ++link) values.electric_map[link] += shares(two_j, link) * casimir(two_j);
  }
  values.electric_map = Translations::averaged(values.electric_map, basis.translations.links);
  return values;
}

double electric_mean(const Lattice& lattice, const std::vector<double>& electric_map) {
  double sum = 0;
  for (int link = 0; link < lattice.link_count(); ++link) sum += lattice.links[link].factor * electric_map[link];
  return sum / lattice.link_count();
}

std::vector<double> plaquette_map(const Operators& operators, const Mixture& mixture) {
  const std::vector<BlockRange>& pieces = operators.pieces();
  Eigen::MatrixXd traces(operators.basis.lattice.plaquette_count(), pieces.size());
  operators.threads.for_each(pieces.size(), [&](std::size_t piece) {
    traces.col(static_cast<Eigen::Index>(piece)) = traces_in(operators.basis, pieces[piece], mixture);
  });
  const Eigen::VectorXd halves = traces.rowwise().sum() / 2;
  return Translations::averaged({halves.begin(), halves.end()}, operators.basis.translations.plaquettes);
}

double plaquette_mean(const Operators& operators, const Mixture& mixture) {
  double sum = 0;
  for (const auto& [wave, root] : mixture) {
    for (Eigen::Index row = 0; row < root.rows(); ++row) {
      const Eigen::VectorXd state = root.row(row);
      Eigen::VectorXd product = Eigen::VectorXd::Zero(state.size());
      operators.add_product(wave, {0, 1}, state, product);
      sum += dot(operators.threads, state, product);
    }
  }
  return sum / (2 * operators.basis.lattice.plaquette_count());
}

}  // namespace dualym::hamiltonian
