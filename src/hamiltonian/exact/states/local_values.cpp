#include "dualym/hamiltonian/exact/states/local_values.hpp"

#include <cstddef>
#include <iterator>

namespace dualym::hamiltonian {
namespace {

double density(const DensityRoot& root, Eigen::Index row, Eigen::Index column) {
  return root.rows() == 1 ? root(0, row) * root(0, column) : root.col(row).dot(root.col(column));
}

}  // namespace

SpinValues spin_values(const Basis& basis, const DensityRoot& root) {
  const int links = static_cast<int>(basis.lattice.links.size());
  Eigen::MatrixXd shares = Eigen::MatrixXd::Zero(basis.top + 1, links);
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    const double share = root.middleCols(basis.start(block), basis.start(block + 1) - basis.start(block)).squaredNorm();
    for (int link = 0; link < links; ++link) shares(basis.spin(block, link), link) += share;
  }
  SpinValues values{std::vector<double>(links)};
  for (int two_j = 0; two_j <= basis.top; ++two_j) {
    values.distribution.push_back(shares.row(two_j).mean());
    for (int link = 0; link < links; ++link) values.electric_map[link] += shares(two_j, link) * casimir(two_j);
  }
  return values;
}

// The elements below the diagonal make half of the trace.
std::vector<double> plaquette_values(const Basis& basis, const DensityRoot& root) {
  std::vector<double> map(basis.lattice.plaquettes.size());
  std::vector<Element> elements;
  for (std::size_t block = 0; block < basis.blocks(); ++block) {
    for (int plaquette = 0; plaquette < std::ssize(map); ++plaquette) {
      elements.clear();
      add_elements(basis, block, plaquette, elements);
      for (const auto& [row, column, value] : elements) map[plaquette] += value * density(root, row, column);
    }
  }
  return map;
}

double magnetic_mean(const Operators& operators, const DensityRoot& root) {
  Eigen::VectorXd halves = Eigen::VectorXd::Zero(root.cols());
  for (Eigen::Index column = 0; column < root.cols(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator element(operators.magnetic, column); element; ++element)
      halves[column] += element.value() * density(root, element.row(), column);
  }
  return 2 * halves.sum();
}

}  // namespace dualym::hamiltonian
