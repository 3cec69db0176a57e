// Which cubes a rung of the ladder updates, and how often.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "dualym/euclidean/foam/sheet.hpp"

namespace dualym::euclidean {

/// The passes of a rung's sweep. The nearer a cube is to the plaquettes of a step, the more of their noise it makes,
/// and the more often it is updated.
class NearCubes {
 public:
  NearCubes() = default;
  /// `steps` has the lowest corners of the plaquettes of each.
  NearCubes(const Torus& torus, const Sheet& sheet, const std::vector<std::vector<Coord>>& steps);

  /// The cubes that have a plaquette of this step as a side, and of no earlier one. Every pass offers them a flip.
  [[nodiscard]] std::span<const std::int64_t> on_step(std::size_t step) const {
    return std::span(cubes_).subspan(step_starts_[step], step_starts_[step + 1] - step_starts_[step]);
  }

  struct Pass {
    std::span<const std::int64_t> flipped;  ///< the further cubes that are offered a simple flip
    std::span<const std::int64_t> moved;    ///< those that are offered the full move first
  };
  [[nodiscard]] std::int64_t passes() const { return std::ssize(reaches_); }
  [[nodiscard]] Pass pass(std::int64_t number) const {
    return {std::span(cubes_).first(reaches_[number][0]).subspan(step_starts_.back()),
            std::span(cubes_).first(reaches_[number][1])};
  }

  /// One plaquette of a step, and the cubes round it that have no such plaquette as a side.
  struct Spot {
    int site;
    int face;
    int flat;  ///< its twice-spin in the flat sheet
    std::vector<std::int64_t> cubes;
  };
  [[nodiscard]] const std::vector<Spot>& spots() const { return spots_; }

 private:
  std::vector<Spot> spots_;
  std::vector<std::int64_t> cubes_;  ///< the nearest first
  std::vector<std::size_t> step_starts_{0};
  std::vector<std::array<std::uint32_t, 2>> reaches_;
};

}  // namespace dualym::euclidean
