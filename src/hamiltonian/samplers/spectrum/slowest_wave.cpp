#include "dualym/hamiltonian/samplers/spectrum/slowest_wave.hpp"

#include <cstddef>

namespace dualym::hamiltonian {
namespace {

/// entry(row, column) for each of a square matrix.
template <class Entry>
auto by_row_and_column(int size, Entry entry) {
  std::vector<decltype(entry(0, 0))> entries;
  entries.reserve(static_cast<std::size_t>(size) * size);
  for (int k = 0; k < size * size; ++k) entries.push_back(entry(k / size, k % size));
  return entries;
}

/// The Hermitian S + i A is stored as S + A. On real and imaginary parts it acts as the rows (S, -A) and (A, S).
Formula real_form(const Formula& stored, int size) {
  const auto taken = [&](bool transposed) {
    return stored.take(by_row_and_column(2 * size, [&](int row, int column) {
      const bool is_swapped = transposed != (row < size && column >= size);
      return is_swapped ? column % size * size + row % size : row % size * size + column % size;
    }));
  };
  const auto sign = [&](int row, int column) { return Formula(row / size == column / size ? 1 : -1); };
  return (taken(false) + Formula::list(by_row_and_column(2 * size, sign)) * taken(true)) / 2;
}

/// At some momenta an operator vanishes, and at strong coupling all are nearly proportional.
Formula ridge(const Formula& first, int size) {
  constexpr double kShareOfTheTrace = 1e-4;
  std::vector<int> diagonal(size);
  for (int row = 0; row < size; ++row) diagonal[row] = row * (size + 1);
  const auto unit = [](int row, int column) { return Formula(row == column ? kShareOfTheTrace : 0); };
  return sum(first.take(diagonal)) * Formula::list(by_row_and_column(2 * size, unit));
}

/// Those of the mixture x + i y.
Formula weights_of(const Formula& mixture, int size) {
  const auto part = [&](int first, bool of_the_row) {
    return mixture.take(
        by_row_and_column(size, [&](int row, int column) { return first + (of_the_row ? row : column); }));
  };
  const Formula x_row = part(0, true);
  const Formula y_row = part(size, true);
  return (x_row + y_row) * part(0, false) + (y_row - x_row) * part(size, false);
}

}  // namespace

Formula define_slowest_mixture(const std::string& prefix, const Formula& first, const Formula& later, int operators,
                               FormulaSheet& sheet) {
  const Formula at_first = sheet.define(prefix + "first", first);
  const Formula later_on = sheet.define(prefix + "second", later);
  const Formula mixture = sheet.define(
      prefix + "mixture",
      eigenvector(real_form(later_on, operators), real_form(at_first, operators) + ridge(at_first, operators)));
  return sheet.define(prefix + "weights", weights_of(mixture, operators));
}

// The formulas have no comparison, so these are steep exponentials over their sum.
std::vector<Formula> define_shares_of_the_best(const std::vector<Formula>& merits, FormulaSheet& sheet) {
  constexpr double kSteepness = 1e5;
  Formula all = kSteepness * merits.front();
  for (std::size_t k = 1; k < merits.size(); ++k) all = log_add(all, kSteepness * merits[k]);
  all = sheet.define("wave_merit", all);
  std::vector<Formula> shares;
  shares.reserve(merits.size());
  for (const Formula& merit : merits) shares.push_back(exp(kSteepness * merit - all));
  return shares;
}

}  // namespace dualym::hamiltonian
