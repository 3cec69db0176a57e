// Swendsen and Wang's move in continuous time, after Rieger and Kawashima. It is for level 1, where the theory is an
// Ising model on the plaquettes.
//
// A plaquette's time is cut at its events, and at random times of the rate x. Across a link of spin 0, the segments
// are bonded at the rate at which a spin 1/2 there would cost K. Each cluster of segments then turns over with the
// chance 1/2. That steps the links round it, and makes an event of each cut at its ends that was none, and the reverse.
//
// If no cluster wraps time, the move may also *twist*: every plaquette gains or loses an odd number of events.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/segment_clusters.hpp"

namespace dualym::hamiltonian {

class ClusterMove {
 public:
  static bool suits(int level) { return level == 1; }
  /// With its segments, and a new timeline for every site, a chain takes about this many times its foam's bytes.
  static double growth_of_memory(int level) { return suits(level) ? 3 : 1; }

  explicit ClusterMove(Foam& foam);

  /// Returns whether it was accepted, which it is unless two times fall on one tick.
  bool attempt(SerialRandom& random);
  /// Of the last attempt.
  [[nodiscard]] bool has_twisted() const { return has_twisted_; }

 private:
  /// Beyond an edge of the surface. It never turns over.
  static constexpr int kOutside = 0;

  struct Segment {
    Tick end;
    bool ends_in_an_event;
    bool turns_over = false;
  };
  struct CornerOf {
    int plaquette;
    int corner;
  };
  struct NewEvent {
    Tick time;
    const Corner* corner;
  };

  void cut(int plaquette, SerialRandom& random);
  /// `wait` is the K, integrated over time, that is left until the next bond.
  void bond_across(int link, double& wait, SerialRandom& random);
  void choose_what_turns_over(SerialRandom& random);

  /// Each of a plaquette's segments but the last ends in a cut.
  [[nodiscard]] int last_segment(int plaquette) const { return first_segments_[plaquette + 1] - 1; }
  [[nodiscard]] bool is_toggled(int segment) const {
    return segments_[segment].turns_over != segments_[segment + 1].turns_over;
  }
  [[nodiscard]] int sign_of_the_toggled_events() const;
  [[nodiscard]] SiteState new_first_state(int site) const;
  void gather_new_events(int site);
  /// False if two times fell on one tick.
  bool write_patch(int site);

  Foam* foam_;
  bool has_an_outside_;
  std::vector<std::vector<CornerOf>> corners_;  ///< by site
  std::vector<Segment> segments_;
  std::vector<int> first_segments_;  ///< by plaquette, and then their number
  SegmentClusters clusters_;
  bool has_twisted_ = false;
  std::vector<NewEvent> new_events_;
  std::vector<Patch> patches_;
};

}  // namespace dualym::hamiltonian
