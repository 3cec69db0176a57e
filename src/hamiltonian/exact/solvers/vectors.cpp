#include "dualym/hamiltonian/exact/solvers/vectors.hpp"

#include <algorithm>
#include <cstddef>
#include <tuple>

#include "dualym/engine/chain/random.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Eigen::Index kLengthOfAPiece = 1 << 17;

Eigen::Index pieces_of(Eigen::Index size) { return (size + kLengthOfAPiece - 1) / kLengthOfAPiece; }

/// Calls work(piece, its entries).
template <class Work>
void for_each_piece(const Threads& threads, Eigen::Index size, Work work) {
  threads.for_each(pieces_of(size), [&](std::size_t task) {
    const auto piece = static_cast<Eigen::Index>(task);
    const Eigen::Index first = piece * kLengthOfAPiece;
    work(piece, Eigen::seqN(first, std::min(kLengthOfAPiece, size - first)));
  });
}

}  // namespace

double dot(const Threads& threads, const VectorView& a, const VectorView& b) {
  Eigen::VectorXd sums(pieces_of(a.size()));
  for_each_piece(threads, a.size(),
                 [&](Eigen::Index piece, auto entries) { sums[piece] = a(entries).dot(b(entries)); });
  return sums.sum();
}

void add_multiple(const Threads& threads, double factor, const VectorView& vector, Eigen::Ref<Eigen::VectorXd> sum) {
  for_each_piece(threads, sum.size(), [&](Eigen::Index, auto entries) { sum(entries) += factor * vector(entries); });
}

void scale(const Threads& threads, double factor, Eigen::VectorXd& vector) {
  for_each_piece(threads, vector.size(), [&](Eigen::Index, auto entries) { vector(entries) *= factor; });
}

Eigen::VectorXd random_vector(Eigen::Index size, std::uint32_t draw) {
  constexpr Eigen::Index kWords = std::tuple_size_v<RandomBlock>;
  Eigen::VectorXd vector(size);
  RandomBlock words{};
  for (Eigen::Index k = 0; k < size; ++k) {
    if (k % kWords == 0) words = philox({}, static_cast<std::uint32_t>(k / kWords), draw);
    vector[k] = uniform(words[k % kWords]) - 0.5;
  }
  return vector;
}

}  // namespace dualym::hamiltonian
