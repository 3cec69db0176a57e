// K and W in one sector, with the basis that they act on.
#pragma once

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/bases/wave.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/operators/magnetic_rows.hpp"
#include "dualym/hamiltonian/exact/solvers/threads.hpp"
#include "dualym/hamiltonian/exact/solvers/vectors.hpp"

namespace dualym::hamiltonian {

/// a (K - least K) + b W
struct Factors {
  double electric;
  double magnetic;
};

class Operators {
 public:
  Operators(const Basis& its_basis, Storage storage, const Threads& its_threads, Heartbeat& heartbeat);

  static double memory_bytes(Storage storage, const SectorSize& size);

  /// By block, K less its least value.
  [[nodiscard]] const std::vector<double>& electric() const { return electric_; }
  [[nodiscard]] double least_electric() const { return least_electric_; }
  /// On the size of W's eigenvalues, as that of tr U is at most 2.
  [[nodiscard]] double magnetic_bound() const { return 2.0 * basis.lattice.plaquette_count(); }
  /// Each is a task for one thread.
  [[nodiscard]] const std::vector<BlockRange>& pieces() const { return pieces_; }

  void add_product(const Wave& wave, Factors factors, const VectorView& vector, Eigen::VectorXd& sum) const;

  const Basis& basis;
  const Threads& threads;

 private:
  Heartbeat& heartbeat_;
  std::vector<double> electric_;
  double least_electric_;
  std::vector<BlockRange> pieces_;
  std::vector<std::unique_ptr<MagneticRows>> rows_;  ///< by piece
};

}  // namespace dualym::hamiltonian
