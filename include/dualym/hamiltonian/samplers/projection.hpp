// The lengths of time that stand for the ground state: the first guess at them, and the longest that a run may take.
//
// No result rests on the guess. A run measures what is left of excited states, and lengthens its times or warns.
#pragma once

#include <array>

#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// The ensembles of a point that share a length of time, or a fixed fraction of it.
enum Group { kOfTheVacuum, kOfTheLadder, kOfTheField, kGroups };

/// In the foam's own time. The ratio of two rungs falls as exp(-3/4 period), and must stay within the range of a
/// double.
inline constexpr double kLongestLadder = 600;

/// The 1 / T of each group.
using Times = std::array<double, kGroups>;

/// The one that the run would choose for the ground state, whatever --projection says.
double first_time_of_the_vacuum(const Model& model, const Setting& setting);
/// At a temperature they are all its inverse.
Times first_times(const Model& model, const Setting& setting);

/// With less, even four times the temperature may differ too little to be seen.
double least_projection(const Model& model, const Setting& setting);
/// Beyond this a run costs too much, or its numbers leave their range.
double longest_time(Group group, const Model& model, const Setting& setting);

/// Whether the potential is a difference of energies. Otherwise a ladder gives it, as a ratio of traces.
bool takes_energies(const Model& model, const Setting& setting);

/// Over which M is a mean. It does not grow with the projection, so that runs of several sizes stay comparable.
double time_of_the_order_parameter(const Model& model, const Setting& setting);

/// To two digits, which read well in a file.
double tidy_time(double time);

}  // namespace dualym::hamiltonian
