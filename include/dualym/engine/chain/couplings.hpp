// A point of a run is a value for each of its theory's couplings.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace dualym {

/// In the order of their names.
using Couplings = std::vector<double>;
using CouplingNames = std::vector<std::string>;

/// The word for an infinite coupling, such as a cut-off that is not there.
inline constexpr const char* kNoLimit = "none";

/// With all its digits.
std::string show_coupling(double value);
/// To twelve digits, as options take it.
std::string format_coupling(double value);

/// Values that differ only by rounding are one.
bool same_coupling(double a, double b);
bool same_point(const Couplings& a, const Couplings& b);

/// Every choice of one value from each list. The last runs fastest.
std::vector<Couplings> all_combinations(const std::vector<std::vector<double>>& lists);
/// The values that one coupling takes among some points, each once and in rising order.
std::vector<double> distinct_values(std::span<const Couplings> points, std::size_t coupling);

/// As in "mass 0.5, charge 2".
std::string point_name(const CouplingNames& names, const Couplings& point);
/// As in "mass 0.5, 0.6" if there is one coupling, and otherwise each name in full.
std::string point_names(const CouplingNames& names, std::span<const Couplings> points);
/// As in "--mass 0.5 --charge 2".
std::string point_options(const CouplingNames& names, const Couplings& point);

}  // namespace dualym
