// The public C++ interface of dualym. Every other header is internal and may change.
#pragma once

#include <array>

namespace dualym {

/// The 48 labels of one vertex, all as twice-spins. docs/model.md defines the basis.
struct VertexLabels {
  /// j01 j02 j03 j05 j06 j07 j12 j13 j14 j16 j17 j23 j24 j25 j27 j34 j35 j36 j45 j46 j47 j56 j57 j67, each 0 to 15.
  std::array<int, 24> two_j{};
  /// i00 i01 i02 i10 ... i72, each 0 to 30.
  std::array<int, 24> two_i{};
};

/// The vertex amplitude in the orthonormal intertwiner basis; exactly 0 for inadmissible labels.
/// Throws std::invalid_argument for a label outside its range. Safe to call from several threads.
double vertex_amplitude(const VertexLabels& labels);

}  // namespace dualym
