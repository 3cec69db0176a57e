#include "dualym/engine/statistics/bins.hpp"

#include <algorithm>
#include <numeric>

namespace dualym {
namespace {

template <class T>
void merge_neighbours(std::vector<T>& values) {
  const std::size_t width = values.size() / Bins::kCapacity;
  for (std::size_t bin = 0; bin < Bins::kCapacity / 2; ++bin) {
    for (std::size_t k = 0; k < width; ++k) {
      values[bin * width + k] = values[2 * bin * width + k] + values[(2 * bin + 1) * width + k];
    }
  }
  values.resize(values.size() / 2);
}

}  // namespace

void Bins::add(const Measurement& measurement) {
  columns = static_cast<int>(measurement.values.size());
  if (counts.empty() || counts.back() == bin_sweeps) {
    if (size() == kCapacity) {
      merge_neighbours(counts);
      merge_neighbours(signs);
      merge_neighbours(sums);
      bin_sweeps *= 2;
    }
    counts.push_back(0);
    signs.push_back(0);
    sums.resize(position(size(), kPlain, 0));
  }
  const std::size_t bin = size() - 1;
  ++counts[bin];
  signs[bin] += measurement.sign;
  for (int column = 0; column < columns; ++column) {
    const double value = measurement.values[column];
    const double correction = measurement.corrections.empty() ? 0 : measurement.corrections[column];
    sums[position(bin, kPlain, column)] += value;
    sums[position(bin, kSigned, column)] += measurement.sign * value + correction;
    sums[position(bin, kSquare, column)] += value * value;
  }
}

Bins Bins::after(std::int64_t discarded) const {
  const auto first = std::min(size(), static_cast<std::size_t>((discarded + bin_sweeps - 1) / bin_sweeps));
  const auto rest = [](const auto& values, std::size_t from) {
    return std::vector(values.begin() + static_cast<std::ptrdiff_t>(from), values.end());
  };
  return {columns, bin_sweeps, rest(counts, first), rest(signs, first), rest(sums, position(first, kPlain, 0))};
}

Bins Bins::only(std::span<const int> kept) const {
  Bins result{static_cast<int>(kept.size()), bin_sweeps, counts, signs, {}};
  for (std::size_t row = 0; row < size() * kKinds; ++row) {
    for (const int column : kept) result.sums.push_back(sums[row * columns + column]);
  }
  return result;
}

std::int64_t Bins::sweeps() const { return std::accumulate(counts.begin(), counts.end(), std::int64_t{0}); }

}  // namespace dualym
