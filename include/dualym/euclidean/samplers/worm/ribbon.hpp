// The change to a foam that moves one end of a worm.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dualym/euclidean/samplers/summed/changes.hpp"

namespace dualym::euclidean {

/// A step of a worm's end, as a change to a SummedFoam. The plaquettes between two neighbouring lines round the torus
/// get new spins, and each of the lines gains a source or loses one.
class Ribbon {
 public:
  Ribbon(const Torus& torus, int along);

  /// Takes the plaquettes from the line through `lower` forward along mu, with their spins as they are. `sourced` tells
  /// which of the two lines has a source now.
  void lay(const SpinFoam& foam, int lower, int mu, const std::array<bool, 2>& sourced);
  std::vector<NewPlaquettes::Step>& steps() { return plaquettes_.steps; }
  [[nodiscard]] int plane() const { return plaquettes_.plane; }

  /// H after over H before, where that follows with no contraction. It is 0 for an inadmissible step.
  [[nodiscard]] std::optional<double> shortcut(SpinFoam& foam) const;

  [[nodiscard]] ClusterWeights::Region region() const { return plaquettes_.region(); }
  void write(SpinFoam& foam) const { set(foam, true); }
  void undo(SpinFoam& foam) const { set(foam, false); }
  template <class Visit>
  void for_each(Visit visit) const {
    plaquettes_.for_each(visit);
  }

 private:
  [[nodiscard]] int site(int line, int t) const { return plaquettes_.corners[2 * t + line]; }
  [[nodiscard]] int face(int t) const { return kFaceOf[rung_][forward_colour(along_, t)]; }
  void set(SpinFoam& foam, bool after) const;
  [[nodiscard]] bool is_private(const SpinFoam& foam, int line, int t) const;
  [[nodiscard]] bool rung_is_private(const SpinFoam& foam, int t) const;
  [[nodiscard]] bool unzips(const SpinFoam& foam, int line) const;
  [[nodiscard]] bool is_flat_strip(const SpinFoam& foam, bool laid_now) const;

  int along_;
  int length_;
  int stride_ = 1;
  int rung_ = 0;  ///< the colour of the links from one line to the other
  std::array<bool, 2> sourced_{};
  NewPlaquettes plaquettes_;
};

}  // namespace dualym::euclidean
