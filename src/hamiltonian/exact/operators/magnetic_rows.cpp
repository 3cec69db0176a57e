#include "dualym/hamiltonian/exact/operators/magnetic_rows.hpp"

#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "dualym/hamiltonian/exact/operators/hop_matrix.hpp"

namespace dualym::hamiltonian {
namespace {

class RowsOfHops final : public MagneticRows {
 public:
  RowsOfHops(const Basis& basis, BlockRange blocks) : basis_(basis), first_(blocks.first) {
    for (std::size_t block = blocks.first; block < blocks.end; ++block) {
      list_hops(basis, block, hops_);
      starts_.push_back(hops_.size());
    }
    hops_.shrink_to_fit();
  }

  void add_product(const Wave& wave, double factor, const double* in, double* out) const override {
    wave.parts == 1 ? add<1>(wave, factor, in, out) : add<2>(wave, factor, in, out);
  }

  template <class Visit>
  void for_each_element(Visit visit) const {
    for_each_hop([&](HopMatrix& matrix, const Hop& hop) { matrix.for_each_element(hop, visit); });
  }

 private:
  template <class Visit>
  void for_each_hop(Visit visit) const {
    HopMatrix matrix(basis_);
    for (std::size_t k = 0; k + 1 < starts_.size(); ++k) {
      matrix.start_from(first_ + k);
      for (const Hop& hop : std::span(hops_).subspan(starts_[k], starts_[k + 1] - starts_[k])) visit(matrix, hop);
    }
  }

  /// Between two blocks whose states are all kept, which is nearly always so.
  template <int kParts>
  static void add_a_whole_hop(const HopMatrix& matrix, std::complex<double> factor, const double* in, double* out) {
    for (const auto& [corners, value] : matrix.of_the_corners()) {
      const double* columns = in + std::size_t{kParts} * corners.column;
      double* rows = out + std::size_t{kParts} * corners.row;
      const std::complex<double> element = value * factor;
      for (const auto [row, column] : matrix.of_the_others())
        add_times<kParts>(element, columns + std::size_t{kParts} * column, rows + std::size_t{kParts} * row);
    }
  }

  template <int kParts>
  void add(const Wave& wave, double factor, const double* in, double* out) const {
    const auto at = [](auto* vector, Basis::Index state) { return vector + std::size_t{kParts} * state; };
    for_each_hop([&](HopMatrix& matrix, const Hop& hop) {
      if (hop.is_folded || matrix.source().is_folded) {
        return matrix.for_each_element(hop, [&](const Element& element) {
          add_times<kParts>(factor * element.value * wave.phases[element.shift], at(in, element.column),
                            at(out, element.row));
        });
      }
      __builtin_prefetch(at(in, hop.first));
      matrix.take(hop);
      add_a_whole_hop<kParts>(matrix, factor * wave.phases[hop.shift], at(in, hop.first),
                              at(out, matrix.source().first));
    });
  }

  const Basis& basis_;
  std::size_t first_;
  std::vector<std::size_t> starts_{0};  ///< by block, of its hops
  std::vector<Hop> hops_;
};

class RowsOfElements final : public MagneticRows {
 public:
  static constexpr double kBytesOfAnElement = sizeof(Basis::Index) + sizeof(Shift) + sizeof(double);

  // One pass counts the elements of each row, and a second deals them out. Each row's start then becomes its end.
  RowsOfElements(const Basis& basis, BlockRange blocks)
      : first_(basis.start(blocks.first)), ends_(basis.start(blocks.end) - first_) {
    const RowsOfHops hops(basis, blocks);
    hops.for_each_element([&](const Element& element) { ++ends_[element.row - first_]; });
    const std::size_t count = std::reduce(ends_.begin(), ends_.end());
    std::exclusive_scan(ends_.begin(), ends_.end(), ends_.begin(), std::size_t{0});
    columns_.resize(count);
    shifts_.resize(count);
    values_.resize(count);
    hops.for_each_element([&](const Element& element) {
      const std::size_t place = ends_[element.row - first_]++;
      columns_[place] = element.column;
      shifts_[place] = element.shift;
      values_[place] = element.value;
    });
  }

  void add_product(const Wave& wave, double factor, const double* in, double* out) const override {
    wave.parts == 1 ? add<1>(wave, factor, in, out) : add<2>(wave, factor, in, out);
  }

 private:
  template <int kParts>
  void add(const Wave& wave, double factor, const double* in, double* out) const {
    double* row = out + std::size_t{kParts} * first_;
    std::size_t k = 0;
    for (const std::size_t end : ends_) {
      std::array<double, kParts> sum{};
      for (; k < end; ++k)
        add_times<kParts>(values_[k] * wave.phases[shifts_[k]], in + std::size_t{kParts} * columns_[k], sum.data());
      for (const double part : sum) *row++ += factor * part;
    }
  }

  Basis::Index first_;
  std::vector<std::size_t> ends_;  ///< by row, of its elements
  std::vector<Basis::Index> columns_;
  std::vector<Shift> shifts_;
  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<MagneticRows> MagneticRows::make(Storage storage, const Basis& basis, BlockRange blocks) {
  if (storage == Storage::kElements) return std::make_unique<RowsOfElements>(basis, blocks);
  return std::make_unique<RowsOfHops>(basis, blocks);
}

double MagneticRows::memory_bytes(Storage storage, const SectorSize& size) {
  return storage == Storage::kElements
             ? size.kept_states * sizeof(std::size_t) + size.elements * RowsOfElements::kBytesOfAnElement
             : size.kept_blocks * sizeof(std::size_t) + size.hops * sizeof(Hop);
}

}  // namespace dualym::hamiltonian
