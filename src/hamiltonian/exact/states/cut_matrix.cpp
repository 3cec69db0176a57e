// The matrix M may hold a good part of the sector, so it is never whole in memory. M M^+ is summed on its smaller side,
// from a few of the other side's states at a time.

#include "dualym/hamiltonian/exact/states/cut_matrix.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <span>
#include <stdexcept>
#include <utility>

namespace dualym::hamiltonian {
namespace {

using Eigen::Index;

/// Each state's wave function at any state of the whole sector.
class WaveFunctions {
 public:
  WaveFunctions(const Basis& basis, const Mixture& mixture) : basis_(basis), mixture_(mixture) {
    Index states = 0;
    for (const MixturePart& part : mixture) states += part.root.rows();
    values_.resize(states);
  }

  [[nodiscard]] Index size() const { return values_.size(); }

  /// At the image of one place of a kept block.
  const Eigen::VectorXd& at(const CutBlock& image, Basis::Index place) {
    const Basis::Kept kept = basis_.kept_for(basis_.address(image.block), place);
    Index first = 0;
    for (const auto& [wave, root] : mixture_) {
      const double weight = std::sqrt(1.0 * wave.parts * kept.symmetry / basis_.translations.size());
      const std::complex<double> factor =
          weight * wave.phases[basis_.translations.sum(kept.shift, basis_.translations.inverse(image.shift))];
      auto own = values_.segment(std::exchange(first, first + root.rows()), root.rows());
      own = factor.real() * root.col(Index{kept.state} * wave.parts);
      if (wave.parts == 2) own -= factor.imag() * root.col(Index{kept.state} * wave.parts + 1);
    }
    return values_;
  }

 private:
  const Basis& basis_;
  const Mixture& mixture_;
  Eigen::VectorXd values_;
};

template <class Scalar>
class CutMatrix {
 public:
  using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  static constexpr bool kIsComplex = Eigen::NumTraits<Scalar>::IsComplex;

  CutMatrix(const Basis& basis, const std::vector<bool>& is_inside, std::vector<CutBlock> blocks,
            const Mixture& mixture)
      : basis_(basis),
        is_inside_(is_inside),
        blocks_(std::move(blocks)),
        functions_(basis, mixture),
        states_(kIsComplex ? 1 : functions_.size()) {
    for (const Side side : {kOutside, kInside}) number_the_states(side);
    near_ = sizes_[kInside] <= sizes_[kOutside] ? kInside : kOutside;
    far_ = near_ == kInside ? kOutside : kInside;
    std::ranges::sort(blocks_, {}, [&](const CutBlock& block) { return block.spins[far_]; });
  }

  Eigen::VectorXd weights(double room) {
    constexpr double kCopies = 3;
    if (kCopies * sizeof(Scalar) * std::pow(sizes_[near_], 2) > room)
      throw std::runtime_error("the region's density matrix does not fit in the memory; give a larger --memory");
    Matrix density = Matrix::Zero(sizes_[near_], sizes_[near_]);
    for (std::span<const CutBlock> left = blocks_; !left.empty();) {
      const std::span<const CutBlock> batch = first_batch(left);
      density.template selfadjointView<Eigen::Lower>().rankUpdate(columns_of(batch));
      left = left.subspan(batch.size());
    }
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(density, Eigen::EigenvaluesOnly);
    if (solver.info() != Eigen::Success) throw std::runtime_error("the diagonalization has not converged");
    return solver.eigenvalues();
  }

 private:
  struct Range {
    Index first = 0;
    Index size = 0;
  };

  /// What each choice of one side's intertwiners adds to a place of the kept block. They are in the order of the
  /// image's own sites, which is the same for every block that has these spins on that side.
  [[nodiscard]] std::vector<Basis::Index> places_of(const CutBlock& image, Side side) const {
    const std::span<const SiteState> sites = basis_.sites(image.block);
    std::vector<Basis::Index> strides{1};
    for (const SiteState site : sites) strides.push_back(strides.back() * basis_.table->dimension(site));
    const std::vector<int>& origins = basis_.translations.sites[basis_.translations.inverse(image.shift)];
    std::vector<Basis::Index> places{0};
    for (std::size_t site = 0; site < sites.size(); ++site) {
      if (is_inside_[site] != (side == kInside)) continue;
      const std::size_t count = places.size();
      places.resize(count * basis_.table->dimension(sites[origins[site]]));
      for (std::size_t k = count; k < places.size(); ++k) places[k] = places[k - count] + strides[origins[site]];
    }
    return places;
  }

  void number_the_states(Side side) {
    for (const CutBlock& block : blocks_) {
      const auto [entry, is_new] = ranges_[side].try_emplace(block.spins[side]);
      if (is_new) entry->second.size = std::ssize(places_of(block, side)) * (side == kOutside ? states_ : 1);
    }
    for (auto& [spins, range] : ranges_[side]) range.first = std::exchange(sizes_[side], sizes_[side] + range.size);
  }

  [[nodiscard]] const Range& range_of(const CutBlock& block, Side side) const {
    return ranges_[side].at(block.spins[side]);
  }

  /// All the blocks of some of the far side's states.
  [[nodiscard]] std::span<const CutBlock> first_batch(std::span<const CutBlock> blocks) const {
    constexpr Index kColumns = 256;
    const Index end = range_of(blocks.front(), far_).first + kColumns;
    return {blocks.begin(),
            std::ranges::find_if(blocks, [&](const CutBlock& block) { return range_of(block, far_).first >= end; })};
  }

  Matrix columns_of(std::span<const CutBlock> batch) {
    const Index first = range_of(batch.front(), far_).first;
    const Range& last = range_of(batch.back(), far_);
    Matrix columns = Matrix::Zero(sizes_[near_], last.first + last.size - first);
    for (const CutBlock& block : batch) {
      const Range& near = range_of(block, near_);
      const Range& far = range_of(block, far_);
      auto own = columns.block(near.first, far.first - first, near.size, far.size);
      near_ == kOutside ? fill(block, own) : fill(block, own.transpose());
    }
    return columns;
  }

  /// The rows are the outside's states.
  template <class Part>
  void fill(const CutBlock& block, Part part) {
    const std::vector<Basis::Index> outside = places_of(block, kOutside);
    const std::vector<Basis::Index> inside = places_of(block, kInside);
    for (Index column = 0; column < std::ssize(inside); ++column) {
      for (Index row = 0; row < std::ssize(outside); ++row) {
        const Eigen::VectorXd& values = functions_.at(block, outside[row] + inside[column]);
        if constexpr (kIsComplex) {
          part(row, column) = {values[0], values[1]};
        } else {
          part.col(column).segment(row * states_, states_) = values;
        }
      }
    }
  }

  const Basis& basis_;
  const std::vector<bool>& is_inside_;
  std::vector<CutBlock> blocks_;
  WaveFunctions functions_;
  Index states_;  ///< of the mixture
  std::array<std::map<Basis::Key, Range>, 2> ranges_;
  std::array<Index, 2> sizes_{};
  Side near_ = kInside;  ///< the smaller side
  Side far_ = kOutside;
};

}  // namespace

Eigen::VectorXd schmidt_weights(const Basis& basis, const std::vector<bool>& is_inside, std::vector<CutBlock> blocks,
                                const Mixture& mixture, bool is_complex, double room) {
  return is_complex ? CutMatrix<std::complex<double>>(basis, is_inside, std::move(blocks), mixture).weights(room)
                    : CutMatrix<double>(basis, is_inside, std::move(blocks), mixture).weights(room);
}

}  // namespace dualym::hamiltonian
