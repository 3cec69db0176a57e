// How far one point is from the run's target. docs/targets.md gives the rules.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"

namespace dualym {

/// A sign that is within this of zero, at 3 sigma, would multiply the time by hundreds at the least.
inline constexpr double kHopelessSign = 0.05;

struct TargetStatus {
  TargetStatus(const Target& target, const Point& point);

  /// The target's entries that have an error bar, each with that error over the one allowed. With no error to reach, it
  /// is over the mean.
  std::map<int, double> excess;
  std::optional<int> worst;  ///< of those
  [[nodiscard]] double worst_excess() const { return worst ? excess.at(*worst) : 0; }

  /// An entry that is withheld, or cannot be told from zero.
  struct Unresolved {
    int entry;
    double least_growth;  ///< the sweeps that it needs at the very least, over those in use
  };
  std::optional<Unresolved> unresolved;  ///< the one that needs most

  /// For each ensemble that is too short, and still worth running: the growth that it needs.
  std::map<std::string, double> growths;
  bool warns_of_length = false;         ///< some of those have a warning, and do not merely lack blocks to stop on
  std::optional<std::string> signless;  ///< an ensemble whose sign no affordable run would bring back
  bool met = false;

 private:
  void judge_ensembles(const Point& point);
  void ask_for_enough_blocks(const Result& result, const Point& point);
  void judge_entry(const Target& target, const Result& result, int entry);
  void note_unresolved(const Target& target, int entry, double growth);
};

/// Whether a run has done what it was asked for.
bool is_complete(const RunRecord& run, const std::vector<Point>& points);

}  // namespace dualym
