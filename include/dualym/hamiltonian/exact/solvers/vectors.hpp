// Arithmetic on long vectors, shared among threads.
#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "dualym/hamiltonian/exact/solvers/threads.hpp"

namespace dualym::hamiltonian {

using VectorView = Eigen::Ref<const Eigen::VectorXd>;

double dot(const Threads& threads, const VectorView& a, const VectorView& b);
void add_multiple(const Threads& threads, double factor, const VectorView& vector, Eigen::Ref<Eigen::VectorXd> sum);
void scale(const Threads& threads, double factor, Eigen::VectorXd& vector);

inline double bytes_of(const Eigen::MatrixXd& vectors) { return static_cast<double>(vectors.size()) * sizeof(double); }

/// Its entries are uniform between -1/2 and 1/2.
Eigen::VectorXd random_vector(Eigen::Index size, std::uint32_t draw);

}  // namespace dualym::hamiltonian
