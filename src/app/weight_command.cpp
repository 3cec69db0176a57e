#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/options/foam_file.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym {

using namespace euclidean;

namespace {

/// Twelve digits, also far below the range of a double.
std::string format_weight(const ScaledReal& weight) {
  if (weight.mantissa == 0) return "0";
  using Wide = boost::multiprecision::cpp_bin_float_50;
  return Wide(ldexp(Wide(weight.mantissa), static_cast<int>(weight.exponent))).str(11, std::ios::scientific);
}

std::vector<Loop> loops_of(const CommandLine& line, const Torus& torus) {
  if (line.flags.contains("polyakov") && line.flags.contains("wilson-loop")) {
    throw InputError("weight takes --polyakov or --wilson-loop, not both, as the loops would share links");
  }
  Charges charges;
  if (line.flags.contains("polyakov")) {
    charges.polyakov = line.parsed("polyakov", "", [&](std::string_view text) { return parse_distance(text, torus); });
    return {Loop::polyakov(torus, 0), Loop::polyakov(torus, charges.polyakov)};
  }
  if (!line.flags.contains("wilson-loop")) return {};
  line.parsed("wilson-loop", "", [&](std::string_view text) { parse_loop(text, torus, charges); });
  return {Loop::wilson(charges.loop_r, charges.loop_t)};
}

}  // namespace

int weight_command(const Theories& /*theories*/, const Arguments& arguments) {
  const auto line = parse_command_line(
      arguments,
      "Usage: dualym weight --lattice L FILE [options]\n\n"
      "Prints the exact Haar integral H of a spin foam to 12 digits; 0 if it is inadmissible.\n"
      "Each line of FILE is 'x0 x1 x2 x3 mu nu spin', as in '0 0 1 0 0 3 1/2'. Other plaquettes have spin 0.\n",
      {{"lattice", "L", "extents: 8x8x8x4, or 8 for 8^4 (required)", Syntax::kSides},
       {"polyakov", "R", "multiply the integrand by the traces of the Polyakov loops at x0 = 0 and R"},
       {"wilson-loop", "RxT", "or by that of the rectangle from the origin in the 03 plane", Syntax::kSides},
       {"contraction-memory", "SIZE", "larger contractions are sliced (default: 256M)"},
       {"contraction-work", "N", "multiplications in one contraction, beyond which it gives up (default: 1e11)"}});
  if (!line) return 0;
  const Torus torus = line->parsed("lattice", line->required("lattice"), parse_lattice);
  const ContractionLimits limits{line->parsed("contraction-memory", "256M", parse_contraction_memory),
                                 line->parsed("contraction-work", "1e11", parse_contraction_work)};
  ListedFoam foam{torus, {}, loops_of(*line, torus)};
  if (line->files.size() != 1) throw InputError("weight needs one file");
  const std::string place = "foam file " + in_quotes(line->files[0]);
  foam.plaquettes =
      with_context(place, [&] { return parse_foam(read_text_file(line->files[0], kMaxFoamFileBytes), torus); });
  if (foam.plaquettes.empty()) spdlog::warn("{} lists no plaquette, so this is the empty foam", place);
  if (const auto fault = inadmissible_link(foam)) {
    spdlog::warn(
        "the foam is inadmissible: the link from site {} in direction {} has the spins {}, which cannot couple to zero",
        fmt::join(fault->first.x, " "), fault->first.mu, joined(fault->second, ", ", format_cutoff));
    print_result("0\n");
    return 0;
  }
  try {
    print_result(format_weight(foam_weight(foam, limits)) + "\n");
  } catch (const TooLarge& error) {
    throw InputError(
        fmt::format("{}: the foam is too large to contract: {}; see 'dualym weight --help'", place, error.what()));
  }
  return 0;
}

}  // namespace dualym
