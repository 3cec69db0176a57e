#include "dualym/euclidean/tensor/pruner.hpp"

#include <algorithm>
#include <cmath>

namespace dualym::euclidean {
namespace {

/// Chains are absorbed into tensors up to the first size, and leaves up to the second.
constexpr std::size_t kSmallTensor = 512;
constexpr std::size_t kBlock = 8192;

bool moderate(double x) { return std::abs(x) > 0x1p-200 && std::abs(x) < 0x1p200; }

int place_of(const Pruner::Node& node, int edge) {
  int leg = 0;
  while (node.legs[leg] != edge) ++leg;
  return leg;
}

void drop_leg(Pruner::Node& node, int leg) {
  for (--node.rank; leg < node.rank; ++leg) node.legs[leg] = node.legs[leg + 1];
}

/// A sum that is exactly zero where its terms cancel to within rounding.
struct ExactZeros {
  double sum = 0;
  double magnitude = 0;

  void add(double term) {
    sum += term;
    magnitude += std::abs(term);
  }
  [[nodiscard]] double value() const { return std::abs(sum) <= kRoundingResidue * magnitude ? 0 : sum; }
};

struct PlainSum {
  double sum = 0;

  void add(double term) { sum += term; }
  [[nodiscard]] double value() const { return sum; }
};

}  // namespace

int rescale(std::span<double> entries) {
  if (std::ranges::any_of(entries, moderate)) return 0;
  int shift = 0;
  std::frexp(*std::ranges::max_element(entries, {}, [](double x) { return std::abs(x); }), &shift);
  for (double& entry : entries) entry = std::ldexp(entry, -shift);
  return shift;
}

void Pruner::clear() {
  dimensions_.clear();
  ends_.clear();
  nodes_.clear();
  exponent_ = 0;
  blocks_used_ = 0;
  room_ = {};
}

/// write(entries, an empty sum) gives the node its new entries.
template <class Write>
void Pruner::fill(Node& node, std::size_t size, Write write) {
  if (room_.size() < size) {
    if (blocks_used_ == blocks_.size()) blocks_.emplace_back(kBlock);
    room_ = blocks_[blocks_used_++];
  }
  const std::span entries = room_.first(size);
  room_ = room_.subspan(size);
  exact_zeros_ ? write(entries.data(), ExactZeros{}) : write(entries.data(), PlainSum{});
  if (!moderate(std::abs(entries.front()) + std::abs(entries.back()))) exponent_ += rescale(entries);
  node.data = entries.data();
  node.size = size;
}

void Pruner::apply(const double* matrix, std::size_t free, std::array<std::size_t, 2> strides, Node& host, int leg) {
  const std::size_t shared = dimensions_[host.legs[leg]];
  std::size_t inner = 1;
  std::size_t outer = 1;
  for (int k = 0; k < host.rank; ++k) (k < leg ? outer : inner) *= k == leg ? 1 : dimensions_[host.legs[k]];
  fill(host, outer * free * inner, [&](double* out, auto empty) {
    const auto sum_over = [&](std::size_t terms) {
      for (const double* in = host.data; in != host.data + host.size; in += terms * inner) {
        for (std::size_t f = 0; f < free; ++f) {
          for (std::size_t i = 0; i < inner; ++i) {
            auto sum = empty;
            for (std::size_t s = 0; s < terms; ++s)
              sum.add(matrix[f * strides[0] + s * strides[1]] * in[s * inner + i]);
            *out++ = sum.value();
          }
        }
      }
    };
    shared == 2 ? sum_over(2) : sum_over(shared);  // four legs of spin 1/2 are by far the commonest
  });
}

int Pruner::absorb_leaf(int leaf) {
  Node& vector = nodes_[leaf];
  const int number = vector.rank == 1 ? neighbour(leaf, 0) : -1;
  if (number < 0 || nodes_[number].size > kBlock) return -1;
  Node& host = nodes_[number];
  const int leg = place_of(host, vector.legs[0]);
  apply(vector.data, 1, {0, 1}, host, leg);
  drop_leg(host, leg);
  vector = {};
  return number;
}

int Pruner::absorb_link(int link) {
  Node& matrix = nodes_[link];
  if (matrix.rank != 2) return absorb_leaf(link);
  const std::array across{neighbour(link, 0), neighbour(link, 1)};
  const auto size = [&](int side) { return across[side] < 0 ? kBlock + 1 : nodes_[across[side]].size; };
  const int side = size(0) <= size(1) ? 0 : 1;
  const int kept = matrix.legs[1 - side];
  const std::size_t free = dimensions_[kept];
  if (size(side) > kSmallTensor || size(side) * free > kBlock) return -1;
  Node& host = nodes_[across[side]];
  if (across[0] == across[1]) {
    close_loop(matrix, host);
  } else {
    const std::size_t row = dimensions_[matrix.legs[1]];
    const int leg = place_of(host, matrix.legs[side]);
    apply(matrix.data, free, {side == 0 ? 1 : row, side == 0 ? row : 1}, host, leg);
    host.legs[leg] = kept;
    ends_[kept] ^= (link + 1) ^ (across[side] + 1);
  }
  matrix = {};
  return across[side];
}

/// Both of the matrix's legs are the host's.
void Pruner::close_loop(Node& matrix, Node& host) {
  const std::array places{place_of(host, matrix.legs[0]), place_of(host, matrix.legs[1])};
  const int low = std::min(places[0], places[1]);
  const int high = std::max(places[0], places[1]);
  std::array<std::size_t, 3> runs{1, 1, 1};  // of the legs before, between and after the two
  for (int k = 0; k < host.rank; ++k) {
    if (k != low && k != high) runs[k < low ? 0 : (k < high ? 1 : 2)] *= dimensions_[host.legs[k]];
  }
  const std::size_t first = dimensions_[host.legs[low]];
  const std::size_t second = dimensions_[host.legs[high]];
  fill(host, runs[0] * runs[1] * runs[2], [&](double* out, auto empty) {
    for (std::size_t k = 0; k < runs[0] * runs[1]; ++k) {
      const double* in = host.data + (k / runs[1] * first * runs[1] + k % runs[1]) * second * runs[2];
      for (std::size_t i = 0; i < runs[2]; ++i) {
        auto sum = empty;
        for (std::size_t a = 0; a < first; ++a) {
          for (std::size_t b = 0; b < second; ++b) {
            sum.add(matrix.data[low == places[0] ? a * second + b : b * first + a] *
                    in[(a * runs[1] * second + b) * runs[2] + i]);
          }
        }
        *out++ = sum.value();
      }
    }
  });
  drop_leg(host, high);
  drop_leg(host, low);
}

std::int64_t Pruner::prune() {
  const auto count = static_cast<int>(nodes_.size());
  for (int first = 0; first < count; ++first) {
    for (int node = first; node >= 0;) node = absorb_leaf(node);
  }
  for (int first = 0; first < count; ++first) {
    for (int node = first; node >= 0;) node = absorb_link(node);
  }
  return exponent_;
}

}  // namespace dualym::euclidean
