// A change that adds and removes some events, and then draws the spins of their links anew by their electric weight.
// Its Hastings ratio is that of the sums over those paths, times that of the traces.
#pragma once

#include <span>
#include <vector>

#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/link_path.hpp"

namespace dualym::hamiltonian {

/// Of tr U, between the states of a dense foam.
inline constexpr double kTypicalElement = 0.5;

class Redraw {
 public:
  explicit Redraw(Foam& foam);

  /// The links keep their spins at both ends of the window.
  void start_within(const Window& window);

  /// Each link steps by half a spin for all time, or with `two_j` = 2 by a whole one or none. No event may be toggled.
  void start_shift(int two_j = 1);

  void add_link(int link);

  /// Adds an event, or removes the one that is there.
  void toggle(int plaquette, Tick time);

  /// In a shift, adds this to twice the spin of a site's static charge.
  void change_charge(const Charge& change) { charge_changes_.push_back(change); }

  double electric_ratio();

  /// Draws the paths. electric_ratio() must have been positive.
  double trace_ratio(SerialRandom& random);

  /// Tests the two ratios one after the other, and commits. `factor` is the rest of the Hastings ratio.
  bool attempt(double factor, SerialRandom& random);
  /// The whole move that shifts a closed loop of links.
  bool attempt_shift(std::span<const int> loop, SerialRandom& random, int two_j = 1);

 private:
  struct Toggle {
    Tick time;
    int plaquette;
  };

  LinkPath* path_of(int link) { return link == kNoLink || slots_[link] == kNoLink ? nullptr : &paths_[slots_[link]]; }
  ScaledReal ratio_of_link(int link, LinkPath& path);
  /// In order of time, with their steps still to be set.
  void toggle_events(Patch& patch);
  void write_patch(int site, Patch& patch);

  Foam* foam_;
  Window window_;
  int shift_ = 0;  ///< twice its spin, or 0 within a window
  std::vector<Charge> charge_changes_;
  std::vector<Toggle> toggles_;
  int events_gained_ = 0;
  std::vector<int> links_;
  std::vector<int> slots_;  ///< by link, its place among those, or kNoLink
  std::vector<LinkPath> paths_;
  std::vector<int> sites_;
  std::vector<Patch> patches_;
};

}  // namespace dualym::hamiltonian
