// A quick index of which cubes a sweep may change.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "dualym/euclidean/foam/spin_foam.hpp"

namespace dualym::euclidean {

/// One byte for each cube, numbered 4 * site + omitted direction: how many sides have spin 1/2, plus 8 for each side
/// above that. It lets a sweep skip through the empty cubes, and reject most others without reading the foam.
class CubeClasses {
 public:
  /// The highest class of a cube with no side above spin 1/2.
  static constexpr int kHighestSimple = 6;

  explicit CubeClasses(const SpinFoam& foam) : foam_(&foam), count_(4 * foam.torus().sites()), classes_(count_ + 8) {
    classes_[count_] = 1;  // stops the search
  }

  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] int operator[](std::int64_t cube) const { return classes_[cube]; }

  /// The first cube from `cube` on that is not empty; count() if there is none.
  [[nodiscard]] std::int64_t next_occupied(std::int64_t cube) const {
    static_assert(std::endian::native == std::endian::little);
    for (;; cube += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, &classes_[cube], sizeof word);
      if (word != 0) return cube + std::countr_zero(word) / 8;
    }
  }

  /// A plaquette, given by its lowest corner and the two directions across it, is a side of four cubes.
  void change(int site, int across, int other, int from, int to) {
    const auto weight = [](int two_j) { return two_j < 2 ? two_j : 8; };
    const int difference = weight(to) - weight(from);
    for (int k = 0; k < 2; ++k, std::swap(across, other)) {
      const int behind = site + foam_->step(site, foam_->forward(site, across) ^ 4);
      classes_[4 * std::int64_t{site} + other] += difference;
      classes_[4 * std::int64_t{behind} + other] += difference;
    }
  }

 private:
  const SpinFoam* foam_;
  std::int64_t count_;
  std::vector<std::uint8_t> classes_;
};

}  // namespace dualym::euclidean
