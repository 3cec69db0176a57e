#include "dualym/hamiltonian/theory/option_table.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <span>
#include <string_view>

#include "dualym/engine/options/common_options.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/theory/graph_file.hpp"
#include "dualym/hamiltonian/theory/model_values.hpp"
#include "dualym/hamiltonian/theory/region_values.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::hamiltonian {
namespace {

using Text = std::string_view;
using enum RunOption::Scope;
using enum RunOption::Storage;

constexpr int kHighestLevel = 1'000'000;
constexpr int kMostLevels = 10'000;

double parse_j_max(Text text) {
  if (normalise(text) == kNoLimit || normalise(text) == "inf") return kInfinity;
  const int top = parse_twice_spin(text, kMaxTwoJ);
  if (top == 0) throw InputError("the lowest cut-off is 1/2");
  return top / 2.0;
}

double parse_g2(Text text) { return parse_within(text, "g^2", kLeastG2, kMostG2); }

double parse_temperature(Text text) {
  return parse_decimal(text) == 0 ? 0 : parse_within(text, "a temperature other than 0", 1 / kHottest, kHottest);
}

double parse_real_time(Text text) { return parse_within(text, "a time", 0, 1e12) + 0.0; }

/// A row whose value lies in the Model. It takes "none" if it need not be set.
RunOption model_option(RunOption row, void (*apply)(Text, Model&), OptionText (*format)(const Model&),
                       RunOption::Storage storage = kText, Syntax syntax = Syntax::kWord) {
  const bool may_be_unset = !row.is_switch() && row.fallback.empty() && syntax != Syntax::kSides;
  row.apply = [=](Text text, Settings& settings) {
    Model& model = model_of(settings.model);
    if (normalise(text) != RunOption::kUnset || !(may_be_unset || (model.graph && !format(model)))) apply(text, model);
  };
  row.format = [format](const Settings& settings) { return format(model_of(settings.model)); };
  row.storage = storage;
  row.syntax = syntax;
  return row;
}

RunOption graph_option() {
  RunOption row = model_option(
      {"graph", kTheory, "FILE", "",
       "any other lattice, as JSON with its links and plaquettes, in place of --geometry, --lattice and --boundary"},
      [](Text v, Model& m) { m.graph = read_graph(v); },
      [](const Model& m) {
        return m.graph ? OptionText(m.graph->file.empty() ? json_of(*m.graph) : m.graph->file) : std::nullopt;
      },
      kText, Syntax::kDocument);
  row.text = [](const Settings& settings) {
    const Model& model = model_of(settings.model);
    return model.graph ? OptionText(json_of(*model.graph)) : std::nullopt;
  };
  row.fingerprint = [](const Settings& settings) {
    const Model& model = model_of(settings.model);
    return model.graph ? OptionText(fingerprint_of(model.graph->graph)) : std::nullopt;
  };
  return row;
}

void parse_charge_spin(Text text, Model& model) {
  model.charge_spin = parse_twice_spin(text, kMaxTwoJ);
  if (model.charge_spin == 0) throw InputError("the lowest spin of a charge is 1/2");
}

/// A cut-off has no decimal comma, so 1,2 is a list.
RunOption cutoff_option() {
  RunOption row =
      coupling_option("cutoff", "J", "",
                      "j_max, the highest spin of a link, from 1/2 to 6, or none; or a list such as 1/2,1,none "
                      "(required, but with --q-level, where it is k / 2)",
                      parse_j_max);
  row.apply = [apply = row.apply](Text text, Settings& settings) {
    apply(boost::replace_all_copy(std::string(text), ",", ", "), settings);
    Model& model = model_of(settings.model);
    if (std::isinf(settings.couplings.at("cutoff").back()) && !model.has_links()) model.uncut = Uncut::kSome;
  };
  return row;
}

/// It is stored, since the results of a run depend on it.
RunOption uncut_option() {
  return model_option(
      {"uncut-points", kPool, "SHARE"},
      [](Text v, Model& m) {
        m.uncut = parse_choice(v, {"some", "all"}) == 0 ? Uncut::kSome : Uncut::kAll;
      },
      [](const Model& m) { return m.has_links() ? OptionText(m.has_foams() ? "some" : "all") : std::nullopt; });
}

}  // namespace

// They are applied in this order, so all that follows is checked against the lattice and its boundary.
std::vector<RunOption> hamiltonian_options() {
  return with_common_options(
      {graph_option(),
       model_option({"geometry", kTheory, "NAME", "square",
                     "square, which is cubic with three extents; honeycomb; or triangular"},
                    parse_geometry, format_geometry),
       model_option({"lattice", kTheory, "L", "",
                     "two or three extents of space, in sites, from 2 up: 8x8, 9x2 or 4^3; a honeycomb's count "
                     "hexagons (required, but with --graph)"},
                    parse_shape, format_shape, kText, Syntax::kSides),
       model_option(
           {"boundary", kTheory, "NAME", "periodic", "periodic, open, or one for each direction, as in periodic,open"},
           parse_boundary, format_boundary),
       model_option(
           {"q-level", kTheory, "K", "",
            "the level of the deformed group SU(2)_k, on a lattice that lies in a surface"},
           [](Text v, Model& m) { m.level = static_cast<int>(parse_count(v, 1, kHighestLevel)); },
           [](const Model& m) { return count_or_unset(m.level); }, kInteger),
       model_option({"coefficients", kTheory, "A,B,C", "1/2,2,2",
                     "of H = A g^2 sum j(j+1) + (B / g^2) sum (C - tr U), whose units all energies and times have; kss "
                     "is 1/2,1,0"},
                    parse_coefficients, format_coefficients, kText, Syntax::kList),
       coupling_option("g2", "G", "", "the coupling g^2: 1.5, or 1.0,1.5, or 1.0:2.0:0.1 (required)", parse_g2),
       cutoff_option(),
       coupling_option("temperature", "T", "0", "lists and ranges too; 0 is the ground state", parse_temperature),
       model_option({"charges", kTheory, "A:B", "",
                     "the sector with two static charges, as 1,2:5,3; 3 is short for the origin and the site 3 along "
                     "x; on a graph, two sites' numbers. It also gives their potential and flux tube"},
                    parse_charges, format_charges, kText, Syntax::kList),
       model_option({"charge-spin", kTheory, "J", "1/2",
                     "the spin of those charges, or of the pair of --polyakov and --flux-tube"},
                    parse_charge_spin, [](const Model& m) { return OptionText(format_twice_spin(m.charge_spin)); }),
       model_option(
           {"winding", kTheory, "X", "",
            "the directions that a flux of spin 1/2 winds, as x or x,y; or all, for the trace over every such sector"},
           parse_winding, format_winding),
       model_option(
           {"polyakov", kPool, "R", "", "measure the potential and the force of a pair along x, for r = 1 to R cells"},
           [](Text v, Model& m) { m.polyakov = parse_separation(v, m); },
           [](const Model& m) { return count_or_unset(m.polyakov); }, kInteger),
       model_option(
           {"flux-tube", kPool, "R", "", "measure the electric field of such a pair at distance R"},
           [](Text v, Model& m) { m.flux_tube = parse_separation(v, m); },
           [](const Model& m) { return count_or_unset(m.flux_tube); }, kInteger),
       model_option(
           {"gap", kPool, "", "",
            "measure the correlator of K in time, and in the ground state the lowest level with no momentum, which may "
            "lie above the true gap"},
           [](Text v, Model& m) { m.gap = parse_switch(v); },
           [](const Model& m) { return OptionText(fmt::to_string(m.gap)); }, kInteger),
       model_option(
           {"dispersion", kPool, "", "",
            "find the lowest excitation at each momentum, and the least of them, which is the true gap"},
           [](Text v, Model& m) { m.dispersion = parse_switch(v); },
           [](const Model& m) { return OptionText(fmt::to_string(m.dispersion)); }, kInteger),
       model_option(
           {"levels", kPool, "N", "",
            "for exact: find the N lowest energies, each as often as it occurs, with their momenta"},
           [](Text v, Model& m) { m.levels = static_cast<int>(parse_count(v, 1, kMostLevels)); },
           [](const Model& m) { return count_or_unset(m.levels); }, kInteger),
       model_option(
           {"region", kPool, "SITES", "",
            "for exact: find the entropies of a box of sites, as 0-3,0, or of several joined by colons; on a graph, of "
            "sites' numbers, as 0-5:9"},
           parse_region, format_region, kText, Syntax::kList),
       model_option(
           {"evolve", kPool, "TIMES", "", "for exact: follow a quench to these real times, as 1.5 or 0:10:0.1"},
           [](Text v, Model& m) { m.times = parse_coupling_list(v, parse_real_time); },
           [](const Model& m) { return m.times.empty() ? std::nullopt : OptionText(format_coupling_list(m.times)); },
           kText, Syntax::kList),
       model_option(
           {"quench-from", kPool, "G", "",
            "start that from the ground state at this g^2 (default: from the state of least K)"},
           [](Text v, Model& m) { m.quench_from = parse_g2(v); },
           [](const Model& m) { return if_set(m.quench_from, [](double g2) { return fmt::to_string(g2); }); }),
       model_option(
           {"projection", kPool, "TIME", "",
            "the 1 / T that stands for the ground state (default: a guess, which a run with a target lengthens as "
            "needed)"},
           [](Text v, Model& m) { m.projection = parse_within(v, "it", 1e-3, Model::kLongestProjection); },
           [](const Model& m) { return if_set(m.projection, [](double time) { return fmt::to_string(time); }); }),
       model_option(
           {"time-step", kPool, "TIME", "",
            "with --cutoff none, an upper limit on the finest of the four steps that are extrapolated to 0 (default: a "
            "guess, which a run with a target refines as needed)"},
           [](Text v, Model& m) { m.time_step = parse_within(v, "it", 1e-9, 1e6); },
           [](const Model& m) { return if_set(m.time_step, [](double time) { return fmt::to_string(time); }); }),
       uncut_option(),
       model_option(
           {"gap-revision", kPool, "N"},
           [](Text v, Model& m) { m.gap_revision = static_cast<int>(parse_count(v, 1, kGapRevision)); },
           [](const Model& m) { return count_or_unset(m.has_few_gap_operators() ? 0 : m.gap_revision); }, kInteger),
       model_option(
           {"twice-highest-cutoff", kPool, "N"},
           [](Text v, Model& m) { m.highest_top = static_cast<int>(parse_count(v, 1, kMaxTwoJ)); },
           [](const Model& m) { return count_or_unset(m.highest_top); }, kInteger),
       model_option(
           {"several-cutoffs", kExtent}, [](Text v, Model& m) { m.several_cutoffs = parse_switch(v); },
           [](const Model& m) { return OptionText(fmt::to_string(m.several_cutoffs)); }, kInteger),
       common_option("algorithm", "continuous-time, or links if a cut-off is none; see also 'dualym exact'"),
       common_option("target-error"),
       common_option("target",
                     "the result to spend the time on: NAME, or NAME:LABELS as in force:4 (default: plaquette, or the "
                     "potential or the flux tube if asked for)")});
}

}  // namespace dualym::hamiltonian
