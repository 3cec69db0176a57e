#include "dualym/euclidean/foam/vertex_amplitude.hpp"

#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>

#include "dualym/amplitude.hpp"
#include "dualym/euclidean/tensor/tensor.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {
namespace {

// clang-format off
enum Variable {
  i00, i01, i02, i10, i11, i12, i20, i21, i22, i30, i31, i32, i40, i41, i42, i50, i51, i52, i60, i61, i62, i70, i71, i72,
  x0, x1, x2, x3, x4, x5, x6
};

/// The phase is the imaginary unit raised to the sum of coefficient times twice-spin.
constexpr std::array<int, kFaces> kFacePhases{3, 3, 2, 2, 3, 3, 3, 1, 2, 2, 3, 3, 1, 2, 0, 3, 1, 2, 3, 1, 2, 1, 1, 1};
constexpr std::array<int, 31> kVariablePhases{1, 3, 2,  0, 1, 3,  2, 2, 1,  3, 3, 1,  2, 1, 3,  3, 0, 3,  1, 2, 0,  2, 0, 1,
                                              2, 1, 3, 2, 0, 3, 1};

/// For fixed x3, the fourteen symbols make six matrices round the ring x0 x1 x2 x4 x5 x6.
constexpr std::array<Variable, 7> kRing{x0, x1, x2, x4, x5, x6, x0};
constexpr std::array<int, 7> kFirstSymbolOfStep{0, 3, 5, 7, 9, 12, 14};
constexpr std::array<std::array<Variable, 6>, 14> kSymbols{{
    {i70, i71, i72, i40, i51, x0}, {i12, i60, i71, x0, i40, x1}, {i61, x0, x3, x1, i62, i60},
    {i41, x1, x2, i12, i42, i40},  {i30, i62, i41, x1, x2, x3},
    {i11, i12, i10, i42, i21, x2}, {i21, x4, x3, i30, x2, i11},
    {i30, i31, i32, i00, i11, x4}, {i31, i00, x4, x3, i21, x5},
    {i22, i52, x5, i31, i21, i20}, {i01, i70, i22, i52, x5, x6}, {i02, x3, x6, x5, i01, i00},
    {i50, x0, x6, i70, i52, i51},  {i50, x6, x0, x3, i61, i02}}};

/// The triads of those symbols that bound each ring variable once x3 is fixed: two pairs of labels, and x3 with one.
constexpr std::array<std::array<Variable, 5>, 6> kBounds{{
    {i70, i51, i40, i71, i61}, {i12, i40, i12, i40, i62}, {i12, i42, i11, i21, i30},
    {i30, i11, i31, i00, i21}, {i22, i52, i31, i21, i00}, {i52, i70, i52, i70, i02}}};
// clang-format on

}  // namespace

double VertexAmplitudes::evaluate(const Vertex& vertex, bool remember_ring) {
  const auto i = [&](int colour, int k) { return vertex.links[colour % kColours].label(k); };
  const auto j = [&](int a, int b) { return vertex.spins.spin(face_between(a, b)); };
  double product = 1;
  double dimensions = 1;
  for (int a = 0; a < kColours; ++a) {
    if (!triangle(i(a, 0), i(a, 1), i(a, 2))) return 0;
    product *= six_j_({i(a, 0), i(a + 1, 1), i(a + 3, 2), j(a + 1, a + 3), j(a, a + 3), j(a, a + 1)});
    if (product == 0) return 0;
    dimensions *= (i(a, 0) + 1) * (i(a, 1) + 1) * (i(a, 2) + 1);
  }
  int phase = 0;
  for (int face = 0; face < kFaces; ++face) phase += kFacePhases[face] * vertex.spins.spin(face);
  const auto compute = [&] { return ring_sum(vertex.links); };
  const double ring = remember_ring ? rings_.get(vertex.links, compute) : compute();
  // The whole power of i is even. The ring rounds half of its share down, so the faces round theirs up.
  return ring == 0 ? 0 : parity_sign((phase + 1) / 2) * std::sqrt(dimensions) * product * ring;
}

double VertexAmplitudes::ring_sum(const VertexLinks& links) {
  Variables values{};
  for (int k = 0; k < 24; ++k) values[k] = links[k / 3].label(k % 3);
  const SpinRange range = coupled({values[i61], values[i70], values[i51]});
  Sum total;
  for (values[x3] = range.low; values[x3] <= range.high; values[x3] += 2) {
    const Sum trace = ring_trace(values);
    total.value += (values[x3] + 1) * trace.value;
    total.magnitude += (values[x3] + 1) * trace.magnitude;
  }
  return std::abs(total.value) > kRoundingResidue * total.magnitude ? total.value : 0;
}

VertexAmplitudes::Sum VertexAmplitudes::ring_trace(Variables& values) {
  std::array<SpinRange, 7> ranges{};
  for (int step = 0; step < 6; ++step) {
    const auto bound = [&](int k) { return values[kBounds[step][k]]; };
    ranges[step] = coupled({bound(0), bound(1)}) & coupled({bound(2), bound(3)}) & coupled({bound(4), values[x3]});
    if (ranges[step].size() == 0) return {};
    values[kRing[step]] = ranges[step].low;
  }
  ranges[6] = ranges[0];
  int phase = 0;
  for (std::size_t k = 0; k < values.size(); ++k) phase += kVariablePhases[k] * values[k];

  // product_[column * starts + start] is the product of the matrices so far.
  const std::size_t starts = ranges[0].size();
  product_.assign(starts * starts, {});
  for (std::size_t start = 0; start < starts; ++start) product_[start * starts + start] = {1, 1};
  for (int step = 0; step < 6; ++step) {
    next_product_.assign(starts * ranges[step + 1].size(), {});
    for (int row = 0; row < ranges[step].size(); ++row) {
      const int from = values[kRing[step]] = ranges[step].low + 2 * row;
      const double weight = (from + 1) * parity_sign(kVariablePhases[kRing[step]] * row);
      for (int column = 0; column < ranges[step + 1].size(); ++column) {
        values[kRing[step + 1]] = ranges[step + 1].low + 2 * column;
        double entry = weight;
        for (int s = kFirstSymbolOfStep[step]; s < kFirstSymbolOfStep[step + 1] && entry != 0; ++s) {
          std::array<int, 6> arguments{};
          for (int k = 0; k < 6; ++k) arguments[k] = values[kSymbols[s][k]];
          entry *= six_j_(arguments);
        }
        for (std::size_t start = 0; start < starts; ++start) {
          const Sum& so_far = product_[row * starts + start];
          next_product_[column * starts + start].value += entry * so_far.value;
          next_product_[column * starts + start].magnitude += std::abs(entry) * so_far.magnitude;
        }
      }
    }
    product_.swap(next_product_);
  }
  Sum trace;
  for (std::size_t start = 0; start < starts; ++start) {
    trace.value += parity_sign(phase / 2) * product_[start * starts + start].value;
    trace.magnitude += product_[start * starts + start].magnitude;
  }
  return trace;
}

}  // namespace dualym::euclidean

double dualym::vertex_amplitude(const VertexLabels& labels) {
  using namespace euclidean;
  const auto checked = [](int value, int most, const char* name) {
    if (value >= 0 && value <= most) return value;
    throw std::invalid_argument(std::string(name) + " = " + std::to_string(value) + " is outside 0 to " +
                                std::to_string(most));
  };
  Vertex vertex;
  for (int face = 0; face < kFaces; ++face) vertex.spins.set_spin(face, checked(labels.two_j[face], 15, "two_j"));
  for (std::size_t a = 0; a < kColours; ++a) {
    const auto label = [&](std::size_t k) { return checked(labels.two_i[3 * a + k], 30, "two_i"); };
    vertex.links[a] = Intertwiner::of(label(0), label(1), label(2));
  }
  thread_local VertexAmplitudes amplitudes(16);
  return amplitudes(vertex);
}
