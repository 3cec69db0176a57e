// The values of this theory's options, to and from text. Each parser throws InputError with the cause.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dualym/engine/options/settings.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {

inline constexpr int kMaxExtent = 256;
inline constexpr double kMinBeta = 1e-6;
inline constexpr double kMaxBeta = 1000;

Torus parse_lattice(std::string_view text);
Coord parse_grid(std::string_view text);
/// A value within rounding of a short decimal is that decimal, so 1.2000000000000002 gives 1.2.
double parse_beta(std::string_view text);
/// "3/2" and "1.5" give 3.
int parse_two_j(std::string_view text);
Cutoff parse_cutoff(std::string_view text);
Action parse_action(std::string_view text);
/// Between two charges, which must fit the lattice.
int parse_distance(std::string_view text, const Torus& torus);
/// "RxT", which must fit the lattice, into the sides of the charges' loop.
void parse_tubes(std::string_view text, const Torus& torus, Charges& charges);
/// The longest comes first.
OptionText format_tubes(const Charges& charges);
void parse_loop(std::string_view text, const Torus& torus, Charges& charges);
/// "auto" gives nothing, and "off" no sub-updates. The others are "N", "N:THICKNESS" and "N:THICKNESS/N:THICKNESS".
std::optional<SlabScheme> parse_multilevel(std::string_view text);
Start parse_start(std::string_view text);
/// Whether it is "improved" rather than "plain".
bool parse_estimator(std::string_view text);
double parse_contraction_memory(std::string_view text);
double parse_contraction_work(std::string_view text);

std::string format_extents(const Coord& extents);
std::string format_cutoff(Cutoff cutoff);
/// The cut-off as a decimal; infinite if there is none.
double top_spin(Cutoff cutoff);
OptionText format_loop(const Charges& charges);
std::string format_multilevel(const std::optional<SlabScheme>& multilevel);
std::string format_start(Start start);
std::string format_action(Action action);
std::string format_estimator(bool improved);

}  // namespace dualym::euclidean
