#include "dualym/engine/options/settings.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {
namespace {

using Text = std::string_view;
using enum RunOption::Scope;

const std::vector<Text> kArithmeticNames{"double", "single"};

template <class Value, class Format>
std::string or_none(const std::optional<Value>& value, Format format) {
  return value ? format(*value) : "none";
}
std::string exact_seconds(double seconds) { return fmt::format("{}s", seconds); }
std::string format_count(std::int64_t count) { return count == 0 ? "none" : std::to_string(count); }
/// The result file keeps it, as text.
std::string parse_path(Text text) {
  if (text.empty() || printable(text) != text) throw InputError("it needs a name in plain UTF-8");
  return std::string(text);
}
std::string format_path(const std::string& path) { return path.empty() ? "none" : (path == "none" ? "./none" : path); }
std::string format_betas(const std::vector<double>& betas) { return fmt::format("{}", fmt::join(betas, ", ")); }

// They are applied in this order, so the sizes of charges are checked against the lattice.
constexpr auto kRunOptions = std::to_array<RunOption>({
    {"lattice", kTheory, "L", "", "extents, even and from 2 to 256: 8x8x8x4, or 8 for 8^4 (required)",
     [](Text v, Settings& s) { s.model.torus = parse_lattice(v); },
     [](const Settings& s) { return format_extents(s.model.torus.extents); }},
    {"beta", kExtent, "B", "", "couplings: 1.8, or 1.0,1.4,1.8, or 1.0:2.0:0.1 with both ends included (required)",
     [](Text v, Settings& s) { s.betas = parse_betas(v); }, [](const Settings& s) { return format_betas(s.betas); }},
    {"cutoff", kTheory, "J", "1", "highest plaquette spin, from 1/2 to 6, or none for the uncut action",
     [](Text v, Settings& s) { s.model.cutoff = parse_cutoff(v); },
     [](const Settings& s) { return format_cutoff(s.model.cutoff); }},
    {"action", kTheory, "NAME", "heat-kernel", "heat-kernel or wilson",
     [](Text v, Settings& s) { s.model.action = parse_action(v); },
     [](const Settings& s) { return format_action(s.model.action); }},
    {"polyakov", kPool, "R", "",
     "measure the Polyakov correlator, the potential and the force for r = 1 to R, at most L0 / 2",
     [](Text v, Settings& s) { s.model.charges.polyakov = parse_distance(v, s.model.torus); },
     [](const Settings& s) { return format_count(s.model.charges.polyakov); }},
    {"wilson-loop", kPool, "RxT", "", "measure the Wilson loops and Creutz ratios up to R x T, with R < L0 and T < L3",
     [](Text v, Settings& s) { parse_loop(v, s.model.torus, s.model.charges); },
     [](const Settings& s) { return format_loop(s.model.charges); }},
    {"flux-tube", kPool, "R", "", "measure the field of a Polyakov pair at distance R, at most L0 / 2",
     [](Text v, Settings& s) { s.model.charges.flux_tube = parse_distance(v, s.model.torus); },
     [](const Settings& s) { return format_count(s.model.charges.flux_tube); }},
    {"polyakov-map", kPool, "", "", "measure the Polyakov correlator and the potential at every displacement in space",
     [](Text v, Settings& s) { s.model.charges.polyakov_map = parse_switch(v); },
     [](const Settings& s) { return fmt::to_string(s.model.charges.polyakov_map); }},
    {"algorithm", kPool, "NAME", "",
     "dual, dual-summed, dual-paper or conventional (default: dual, or dual-summed with charges)",
     [](Text v, Settings& s) { s.method.algorithm = parse_algorithm(v).name; },
     [](const Settings& s) { return s.method.algorithm; }},
    {"arithmetic", kPool, "NAME", "double", "conventional: the precision of the links, double or single",
     [](Text v, Settings& s) { s.method.single = parse_choice(v, kArithmeticNames) == 1; },
     [](const Settings& s) { return std::string(kArithmeticNames[s.method.single ? 1 : 0]); }},
    {"target-error", kExtent, "E", "",
     "run until the target's 3 sigma error is within 0.1% of its mean or an absolute 1e-4, with no warning of length; "
     "'any' asks only for the latter",
     [](Text v, Settings& s) { parse_target_error(v, s.target); },
     [](const Settings& s) { return format_target_error(s.target); }},
    {"target", kExtent, "NAME", "",
     "the result to spend the time on: NAME, or NAME:LABELS as in force:4 (default: spin, or with charges the "
     "potential)",
     [](Text v, Settings& s) { parse_target(v, s.target); }, [](const Settings& s) { return format_target(s.target); }},
    {"sweeps", kExtent, "N", "",
     "measured sweeps for each replica; 1e6 is accepted (default: 10000; with a target error, a ceiling with no "
     "default)",
     [](Text v, Settings& s) { s.sweeps = normalise(v) == "none" ? 0 : parse_count(v, 1, kMaxSweeps); },
     [](const Settings& s) { return format_count(s.sweeps); }},
    {"thermalization", kChains, "N", "",
     "sweeps discarded first (default: dual 2000, dual-summed 1000, dual-paper 20000, conventional 500; a fifth with a "
     "target, where it is a floor)",
     [](Text v, Settings& s) { s.method.thermalization = parse_count(v, 0, kMaxSweeps); },
     [](const Settings& s) { return std::to_string(s.method.thermalization); }},
    {"replicas", kExtent, "N", "",
     "independent chains for each beta (default: 8; 2 with a target, where it is a floor)",
     [](Text v, Settings& s) { s.replicas = static_cast<int>(parse_count(v, 1, kMaxReplicas)); },
     [](const Settings& s) { return std::to_string(s.replicas); }},
    {"seed", kChains, "N", "", "64-bit integer (default: drawn, logged and stored; on resuming, the file's)",
     [](Text v, Settings& s) { s.seed = parse_seed(v); },
     [](const Settings& s) { return s.seed ? std::to_string(*s.seed) : "drawn at the start"; }},
    {"start-from", kExtent, "FILE", "", "conventional: start every chain from the links of a NERSC or ILDG file",
     [](Text v, Settings& s) { s.configurations.start_from = parse_path(v); },
     [](const Settings& s) { return format_path(s.configurations.start_from); }},
    {"save-every", kExtent, "N", "", "conventional: write each chain's links after every N measured sweeps",
     [](Text v, Settings& s) {
       s.configurations.save_every = normalise(v) == "none" ? 0 : parse_count(v, 1, kMaxSweeps);
     },
     [](const Settings& s) { return format_count(s.configurations.save_every); }},
    {"save-to", kExtent, "FOLDER", "", "conventional: where those go",
     [](Text v, Settings& s) { s.configurations.save_to = parse_path(v); },
     [](const Settings& s) { return format_path(s.configurations.save_to); }},
    {"save-format", kExtent, "NAME", "nersc", "conventional: their format, nersc or ildg",
     [](Text v, Settings& s) { s.configurations.save_format = static_cast<int>(parse_choice(v, kGaugeFormatNames)); },
     [](const Settings& s) { return std::string(kGaugeFormatNames[s.configurations.save_format]); }},
    {"grid", kJob, "G", "",
     "ranks in each direction for one chain, as in 2x2x1x1 (default: replicas first, then domains)",
     [](Text v, Settings& s) { s.grid = parse_grid(v); },
     [](const Settings& s) { return or_none(s.grid, format_extents); }},
    {"output", kJob, "FILE", "dualym.h5", "HDF5 file for the results and the checkpoint",
     [](Text v, Settings& s) {
       if (v.empty()) throw InputError("it needs a file name");
       s.output = v;
     },
     [](const Settings& s) { return printable(s.output); }},
    {"time-limit", kJob, "T", "",
     "save and stop before 90s, 30m, 12h, 12:00:00 or 1-00:00:00 is up (and always before the SLURM job's end)",
     [](Text v, Settings& s) { s.time_limit = parse_seconds(v); },
     [](const Settings& s) { return or_none(s.time_limit, exact_seconds); }},
    {"checkpoint-every", kJob, "T", "10m", "time between checkpoints",
     [](Text v, Settings& s) { s.checkpoint_every = parse_seconds(v); },
     [](const Settings& s) { return exact_seconds(s.checkpoint_every); }},
    {"overwrite", kJob, "", "", "start afresh over an existing file",
     [](Text v, Settings& s) { s.overwrite = parse_switch(v); },
     [](const Settings& s) { return fmt::to_string(s.overwrite); }},
    {"chained", kJob, "", "", "this is one of a chain of jobs: refuse overwrite, which would erase the last one's work",
     [](Text v, Settings& s) { s.chained = parse_switch(v); },
     [](const Settings& s) { return fmt::to_string(s.chained); }},
    {"independent", kJob, "", "", "this process is meant to run alone, although its launcher started others",
     [](Text v, Settings& s) { s.independent = parse_switch(v); },
     [](const Settings& s) { return fmt::to_string(s.independent); }},
    {"dry-run", kJob, "", "", "print the options as understood, the layout, the memory and the time needed, then stop",
     [](Text v, Settings& s) { s.dry_run = parse_switch(v); },
     [](const Settings& s) { return fmt::to_string(s.dry_run); }},
    {"overrelaxation", kMethod, "N", "1", "conventional: overrelaxation passes in each sweep",
     [](Text v, Settings& s) { s.method.overrelaxation = static_cast<int>(parse_count(v, 0, 100)); },
     [](const Settings& s) { return std::to_string(s.method.overrelaxation); }},
    {"multilevel", kMethod, "N", "auto",
     "conventional, with charges: auto, off for plain loops, or the number of sub-updates; 100:4 gives the slabs' "
     "thickness too",
     [](Text v, Settings& s) { s.method.multilevel = parse_multilevel(v); },
     [](const Settings& s) { return format_multilevel(s.method.multilevel); }},
    {"start", kMethod, "NAME", "cold", "conventional: cold (unit links) or hot (random links)",
     [](Text v, Settings& s) { s.method.start = parse_start(v); },
     [](const Settings& s) { return format_start(s.method.start); }},
    {"estimator", kMethod, "NAME", "improved", "dual-summed: improved or plain",
     [](Text v, Settings& s) { s.method.improved = parse_estimator(v); },
     [](const Settings& s) { return format_estimator(s.method.improved); }},
    {"contraction-work", kJob, "N", "4e9",
     "dual-summed: multiplications in one contraction, beyond which a move is refused and flagged",
     [](Text v, Settings& s) { s.contraction_work = parse_contraction_work(v); },
     [](const Settings& s) { return fmt::to_string(s.contraction_work); }},
    {"contraction-memory", kJob, "SIZE", "",
     "dual-summed: larger contractions are sliced (default: 256M, less if memory is short)",
     [](Text v, Settings& s) { s.contraction_memory = parse_contraction_memory(v); },
     [](const Settings& s) { return or_none(s.contraction_memory, format_bytes); }},
    {"cache", kJob, "SIZE", "", "caches for each rank (default: dual 24M, dual-summed 1G, less if memory is short)",
     [](Text v, Settings& s) { s.cache = parse_bytes(v); },
     [](const Settings& s) { return or_none(s.cache, format_bytes); }},
    {"memory", kJob, "SIZE", "", "memory for each rank, as in 4G (default: its share of the node's or the job's)",
     [](Text v, Settings& s) { s.memory = parse_bytes(v); },
     [](const Settings& s) { return or_none(s.memory, format_bytes); }},
    {"vector", kJob, "NAME", "auto", "instruction set: auto, scalar, avx2 or avx512; all give the same bins",
     [](Text v, Settings& s) {
       const std::vector<Text> names{"auto", "scalar", "avx2", "avx512"};
       s.vector = names[parse_choice(v, names)];
     },
     [](const Settings& s) { return s.vector; }},
    {"progress", kJob, "NAME", "auto", "line (one that updates), log (occasional plain lines), none or auto",
     [](Text v, Settings& s) { s.progress = static_cast<ProgressStyle>(parse_choice(v, kProgressNames)); },
     [](const Settings& s) { return std::string(kProgressNames[static_cast<int>(s.progress)]); }},
});

std::vector<std::string_view> algorithms_listing(std::string_view option) {
  std::vector<std::string_view> names;
  for (const Algorithm* algorithm : algorithms()) {
    if (std::ranges::count(algorithm->options, option) > 0) names.push_back(algorithm->name);
  }
  return names;
}

void check_combination(const GivenOptions& given, const Settings& settings) {
  for (const char* name : {"lattice", "beta"}) {
    if (!given.contains(name)) throw InputError(fmt::format("--{} is required; see 'dualym run --help'", name));
  }

  if (settings.sweeps == 0 && !settings.target.steers() && !settings.target.stops())
    throw InputError("--sweeps none needs --target-error or --target");
  if (settings.chained && settings.overwrite) {
    throw InputError(given.at("overwrite").origin +
                     ": with overwrite, each job of the chain would erase the work of the last");
  }
  for (const auto& [name, entry] : given) {
    if (takes_option(settings.algorithm(), name)) continue;
    throw InputError(
        fmt::format("{} applies to --algorithm {} only", entry.origin, fmt::join(algorithms_listing(name), " or ")));
  }
  const Configurations& files = settings.configurations;
  if (given.contains("save-to") ? !given.contains("save-every") : files.save_every > 0)
    throw InputError("--save-every and --save-to need each other");
  if ((settings.method.start == Start::kFile) == files.start_from.empty()) {
    throw InputError(files.start_from.empty() ? "--start file needs --start-from"
                                              : given.at("start").origin + " " + format_start(settings.method.start) +
                                                    " cannot go with --start-from");
  }
  if (const std::size_t chains = settings.betas.size() * settings.replicas; chains > kMaxChains) {
    throw InputError(
        fmt::format("beta values times replicas make {} chains, above the limit of {}; lower --replicas, or split "
                    "--beta over several runs",
                    chains, kMaxChains));
  }
}

}  // namespace

std::span<const RunOption> run_options() { return kRunOptions; }

const Algorithm& Settings::algorithm() const { return parse_algorithm(method.algorithm); }

bool takes_option(const Algorithm& algorithm, std::string_view name) {
  return algorithms_listing(name).empty() || std::ranges::count(algorithm.options, name) > 0;
}

Settings parse_options(const GivenOptions& given) {
  Settings settings;
  settings.model.torus.extents.fill(kMaxExtent);  // until the lattice is known, any charges fit
  for (const RunOption& option : kRunOptions) {
    const auto found = given.find(std::string(option.name));
    if (found == given.end()) {
      if (!option.fallback.empty()) option.apply(option.fallback, settings);
      continue;
    }
    with_context(found->second.origin + " " + in_quotes(found->second.value),
                 [&] { option.apply(found->second.value, settings); });
  }
  return settings;
}

bool ends_by_itself(const Settings& settings) {
  const bool limited =
      settings.time_limit || std::getenv("SLURM_JOB_ID") != nullptr || std::getenv("SLURM_JOB_END_TIME") != nullptr;
  return settings.target.stops() || (settings.target.steers() && limited);
}

Settings make_settings(const GivenOptions& given) {
  Settings settings = parse_options(given);
  if (!given.contains("algorithm")) {
    settings.method.algorithm = (settings.model.charges.any() ? dual_summed_algorithm() : dual_algorithm()).name;
  }
  if (given.contains("start-from") && !given.contains("start")) settings.method.start = Start::kFile;
  Target& target = settings.target;
  const bool steered = target.steers() || target.stops();
  // A run with a target adds to these as its data ask.
  if (!given.contains("thermalization"))
    settings.method.thermalization = settings.algorithm().default_thermalization / (steered ? 5 : 1);
  if (!given.contains("replicas")) settings.replicas = steered ? 2 : 8;
  if (!given.contains("sweeps") && !ends_by_itself(settings)) settings.sweeps = 10000;
  check_combination(given, settings);
  if (!steered) return settings;
  const Design design = settings.algorithm().design(settings.model);
  if (!target.steers()) target.result = default_target(design);
  with_context("--target " + in_quotes(format_target(target)), [&] { resolve_target(design, target); });
  return settings;
}

}  // namespace dualym
