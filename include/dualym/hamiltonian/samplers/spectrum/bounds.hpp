// Which entries of a sampled dispersion are only upper bounds.
#pragma once

#include <functional>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

inline constexpr const char* kIsABound = "dispersion_is_bound";
inline constexpr const char* kFirstFalls = "dispersion_fall";
inline constexpr const char* kLaterFall = "spectral_gap_fall";

/// Those three.
std::vector<Observable> further_results_of_the_dispersion(const Model& model);

/// As formulas, all are bounds. So they stay for a reader that works out the results again, but not these checks.
void define_marks(const Model& model, FormulaSheet& sheet);

struct DoubtsOfTheLevels {
  /// What higher states still add to a level, from the fall of its rate between the first two spans.
  std::function<double(double fall, double level)> excess;
  /// From this level on, there may be states that the plaquettes hardly reach.
  double least_unreached;
  bool gap_is_a_bound;
};

/// `excited-states`, for spectral_gap.
void warn_of_a_high_gap(double bias, Point& point);
/// It also warns if another entry may lie under spectral_gap.
void mark_the_bounds(const DoubtsOfTheLevels& doubts, Point& point);

}  // namespace dualym::hamiltonian
