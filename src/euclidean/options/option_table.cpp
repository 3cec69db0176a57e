#include "dualym/euclidean/options/option_table.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include "dualym/engine/options/common_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"

namespace dualym::euclidean {
namespace {

using Text = std::string_view;
using enum RunOption::Scope;
using enum RunOption::Storage;

const std::vector<Text> kArithmeticNames{"double", "single"};

/// A row whose value lies in the Parameters.
RunOption own_option(RunOption row, void (*apply)(Text, Parameters&), OptionText (*format)(const Parameters&),
                     RunOption::Storage storage = kText, Syntax syntax = Syntax::kWord) {
  row.apply = [apply](Text text, Settings& settings) { apply(text, parameters_of(settings.model)); };
  row.format = [format](const Settings& settings) { return format(parameters_of(settings.model)); };
  row.storage = storage;
  row.syntax = syntax;
  return row;
}

/// The result file keeps it, as text.
std::string parse_path(Text text) {
  if (text.empty() || printable(text) != text) throw InputError("it needs a name in plain UTF-8");
  return std::string(text);
}

OptionText format_path(const std::string& path) {
  if (path.empty()) return {};
  return path == RunOption::kUnset ? "./" + path : path;
}

std::vector<RunOption> model_options() {
  return {
      own_option(
          {"lattice", kTheory, "L", "", "extents, even and from 2 to 256: 8x8x8x4, or 8 for 8^4 (required)"},
          [](Text v, Parameters& p) { p.model.torus = parse_lattice(v); },
          [](const Parameters& p) { return OptionText(format_extents(p.model.torus.extents)); }, kText, Syntax::kSides),
      coupling_option("beta", "B", "",
                      "couplings: 1.8, or 1.0,1.4,1.8, or 1.0:2.0:0.1 with both ends included (required)", parse_beta),
      own_option(
          {"cutoff", kTheory, "J", "1", "highest plaquette spin, from 1/2 to 6, or none for the uncut action"},
          [](Text v, Parameters& p) { p.model.cutoff = parse_cutoff(v); },
          [](const Parameters& p) { return OptionText(format_cutoff(p.model.cutoff)); }, kSpecial),
      own_option(
          {"action", kTheory, "NAME", "heat-kernel", "heat-kernel or wilson"},
          [](Text v, Parameters& p) { p.model.action = parse_action(v); },
          [](const Parameters& p) { return OptionText(format_action(p.model.action)); })};
}

// These come after the lattice, which they must fit.
std::vector<RunOption> charge_options() {
  return {
      own_option(
          {"polyakov", kPool, "R", "",
           "measure the Polyakov correlator, the potential and the force for r = 1 to R, at most L0 / 2"},
          [](Text v, Parameters& p) { p.model.charges.polyakov = parse_distance(v, p.model.torus); },
          [](const Parameters& p) { return count_or_unset(p.model.charges.polyakov); }, kInteger),
      own_option(
          {"wilson-loop", kPool, "RxT", "",
           "measure the Wilson loops and Creutz ratios up to R x T, with R < L0 and T < L3"},
          [](Text v, Parameters& p) { parse_loop(v, p.model.torus, p.model.charges); },
          [](const Parameters& p) { return format_loop(p.model.charges); }, kText, Syntax::kSides),
      own_option(
          {"flux-tube", kPool, "R", "",
           "measure the field of a Polyakov pair at distance R, at most L0 / 2, and its width; with a list such as "
           "2,3,4, the width at each"},
          [](Text v, Parameters& p) { parse_tubes(v, p.model.torus, p.model.charges); },
          [](const Parameters& p) { return format_tubes(p.model.charges); }, kInteger),
      own_option(  // the file's flux_tube is one number, the longest
          {"flux-tubes", kPool, "R,R"}, [](Text v, Parameters& p) { parse_tubes(v, p.model.torus, p.model.charges); },
          [](const Parameters& p) {
            return p.model.charges.shorter_tubes.empty() ? std::nullopt : format_tubes(p.model.charges);
          }),
      own_option(
          {"electric-flux", kPool, "", "",
           "dual-summed: measure 't Hooft's free energy of an electric flux, in each plane"},
          [](Text v, Parameters& p) { p.model.charges.electric_flux = parse_switch(v); },
          [](const Parameters& p) { return OptionText(fmt::to_string(p.model.charges.electric_flux)); }, kInteger),
      own_option(
          {"polyakov-map", kPool, "", "",
           "measure the Polyakov correlator and the potential at every displacement in space"},
          [](Text v, Parameters& p) { p.model.charges.polyakov_map = parse_switch(v); },
          [](const Parameters& p) { return OptionText(fmt::to_string(p.model.charges.polyakov_map)); }, kInteger)};
}

std::vector<RunOption> sampling_options() {
  return {
      common_option("algorithm",
                    "dual, dual-summed, dual-paper or conventional (default: dual, or dual-summed with charges)"),
      own_option(
          {"arithmetic", kPool, "NAME", "double", "conventional: the precision of the links, double or single"},
          [](Text v, Parameters& p) { p.method.single = parse_choice(v, kArithmeticNames) == 1; },
          [](const Parameters& p) { return OptionText(kArithmeticNames[p.method.single ? 1 : 0]); }),
      common_option("target-error"),
      common_option("target",
                    "the result to spend the time on: NAME, or NAME:LABELS as in force:4 (default: spin, or with "
                    "charges the potential)"),
      common_option("sweeps"),
      common_option("thermalization",
                    "sweeps discarded first (default: dual 2000, dual-summed 1000, dual-paper 20000, conventional 500; "
                    "a fifth with a target, where it is a floor)"),
      common_option("replicas", "independent chains for each beta (default: 8; 2 with a target, where it is a floor)"),
      common_option("seed")};
}

std::vector<RunOption> gauge_file_options() {
  return {
      own_option(
          {"start-from", kExtent, "FILE", "", "conventional: start every chain from the links of a NERSC or ILDG file"},
          [](Text v, Parameters& p) { p.files.start_from = parse_path(v); },
          [](const Parameters& p) { return format_path(p.files.start_from); }, kText, Syntax::kPath),
      own_option(
          {"start-crc32", kExtent, "N"},
          [](Text v, Parameters& p) {
            p.files.start_crc = parse_count(v, 0, std::numeric_limits<std::uint32_t>::max());
          },
          [](const Parameters& p) { return count_or_unset(p.files.start_crc); }, kInteger),
      own_option(
          {"start-is-lost", kJob}, [](Text v, Parameters& p) { p.files.start_is_lost = parse_switch(v); },
          [](const Parameters& p) { return p.files.start_is_lost ? OptionText("true") : std::nullopt; }),
      own_option(
          {"save-every", kExtent, "N", "", "conventional: write each chain's links after every N measured sweeps"},
          [](Text v, Parameters& p) { p.files.save_every = parse_count_or_none(v, kMaxSweeps); },
          [](const Parameters& p) { return count_or_unset(p.files.save_every); }, kInteger),
      own_option(
          {"save-to", kExtent, "FOLDER", "", "conventional: where those go"},
          [](Text v, Parameters& p) { p.files.save_to = parse_path(v); },
          [](const Parameters& p) { return format_path(p.files.save_to); }, kText, Syntax::kPath),
      own_option(
          {"save-format", kExtent, "NAME", "nersc", "conventional: their format, nersc or ildg"},
          [](Text v, Parameters& p) { p.files.save_format = static_cast<int>(parse_choice(v, kGaugeFormatNames)); },
          [](const Parameters& p) { return OptionText(kGaugeFormatNames[p.files.save_format]); })};
}

std::vector<RunOption> job_options() {
  return {own_option(
              {"grid", kJob, "G", "",
               "ranks in each direction for one chain, as in 2x2x1x1 (default: replicas first, then domains)"},
              [](Text v, Parameters& p) { p.grid = parse_grid(v); },
              [](const Parameters& p) { return if_set(p.grid, format_extents); }, kText, Syntax::kSides),
          common_option("output"),
          common_option("time-limit"),
          common_option("checkpoint-every"),
          common_option("overwrite"),
          common_option("chained"),
          common_option("independent"),
          common_option("dry-run")};
}

std::vector<RunOption> method_options() {
  constexpr int kMostOverrelaxation = 100;
  return {own_option(
              {"overrelaxation", kMethod, "N", "1", "conventional: overrelaxation passes in each sweep"},
              [](Text v, Parameters& p) {
                p.method.overrelaxation = static_cast<int>(parse_count(v, 0, kMostOverrelaxation));
              },
              [](const Parameters& p) { return OptionText(std::to_string(p.method.overrelaxation)); }, kInteger),
          own_option(
              {"multilevel", kMethod, "N", "auto",
               "conventional, with charges: auto, off for plain loops, or the number of sub-updates; 100:4 gives the "
               "slabs' thickness too"},
              [](Text v, Parameters& p) { p.method.multilevel = parse_multilevel(v); },
              [](const Parameters& p) { return OptionText(format_multilevel(p.method.multilevel)); }),
          own_option(
              {"start", kMethod, "NAME", "cold", "conventional: cold (unit links) or hot (random links)"},
              [](Text v, Parameters& p) { p.method.start = parse_start(v); },
              [](const Parameters& p) { return OptionText(format_start(p.method.start)); }),
          own_option(
              {"estimator", kMethod, "NAME", "improved", "dual-summed: improved or plain"},
              [](Text v, Parameters& p) { p.method.improved = parse_estimator(v); },
              [](const Parameters& p) { return OptionText(format_estimator(p.method.improved)); })};
}

std::vector<RunOption> tuning_options() {
  return {own_option(
              {"contraction-work", kJob, "N", "4e9",
               "dual-summed: multiplications in one contraction, beyond which a move is refused and flagged"},
              [](Text v, Parameters& p) { p.contraction_work = parse_contraction_work(v); },
              [](const Parameters& p) { return OptionText(fmt::to_string(p.contraction_work)); }),
          own_option(
              {"contraction-memory", kJob, "SIZE", "",
               "dual-summed: larger contractions are sliced (default: 256M, less if memory is short)"},
              [](Text v, Parameters& p) { p.contraction_memory = parse_contraction_memory(v); },
              [](const Parameters& p) { return if_set(p.contraction_memory, format_bytes); }),
          own_option(
              {"cache", kJob, "SIZE", "",
               "caches for each rank (default: dual 24M, dual-summed 1G, less if memory is short)"},
              [](Text v, Parameters& p) { p.cache = parse_bytes(v); },
              [](const Parameters& p) { return if_set(p.cache, format_bytes); })};
}

}  // namespace

std::vector<RunOption> euclidean_options() {
  std::vector<RunOption> table;
  for (const auto group : {model_options, charge_options, sampling_options, gauge_file_options, job_options,
                           method_options, tuning_options})
    std::ranges::move(group(), std::back_inserter(table));
  return with_common_options(std::move(table));
}

}  // namespace dualym::euclidean
