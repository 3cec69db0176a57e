// The exchange of a labelled foam's halo between ranks.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dualym/engine/chain/team.hpp"
#include "dualym/euclidean/foam/labelled_foam.hpp"

namespace dualym::euclidean {

/// Keeps the copies of a foam's sites in step across ranks, by sending only those that changed.
///
/// A move reaches one site forward of the site that it belongs to. So along a split direction the first layer of a
/// domain has a second copy, in the forward halo of the rank behind, and either rank may change it.
class SiteHalo {
 public:
  SiteHalo(LabelledFoam& foam, Team& team);

  void changed(int index) {
    if (!shared_.empty() && shared_[index]) changed_.push_back(index);
  }
  /// Passes changes on one direction after another, which fills the corners.
  void exchange();

 private:
  struct Parcel {
    std::array<std::int16_t, 4> x;
    Site site;
  };

  LabelledFoam* foam_;
  Team* team_;
  std::vector<bool> shared_;
  std::vector<int> changed_;
  std::array<Bytes, 2> out_;
  std::array<Bytes, 2> in_;
};

}  // namespace dualym::euclidean
