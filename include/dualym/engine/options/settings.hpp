// The options of `run`: one table serves the command line, parameter files, --help, --dry-run and the result file.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/run.hpp"

namespace dualym {

inline constexpr std::int64_t kMaxSweeps = 10'000'000'000'000;
inline constexpr int kMaxReplicas = 10000;
inline constexpr std::size_t kMaxChains = 32768;

enum class ProgressStyle { kAuto, kLine, kLog, kNone };
inline const std::vector<std::string_view> kProgressNames{"auto", "line", "log", "none"};

inline const std::vector<std::string_view> kGaugeFormatNames{"nersc", "ildg"};

struct Settings {
  Model model;
  Method method;
  std::vector<double> betas;
  std::int64_t sweeps = 0;  ///< 0 for no ceiling, with a target
  int replicas = 0;
  std::optional<std::uint64_t> seed;
  Target target;
  Configurations configurations;
  std::optional<Coord> grid;
  std::string output;
  std::optional<double> time_limit;
  double checkpoint_every = 0;
  bool overwrite = false;
  bool dry_run = false;
  bool chained = false;
  bool independent = false;
  std::string vector;
  ProgressStyle progress = ProgressStyle::kAuto;
  std::optional<double> memory;
  std::optional<double> cache;
  std::optional<double> contraction_memory;
  double contraction_work = 0;

  [[nodiscard]] const Algorithm& algorithm() const;
  /// For each chain, thermalization included.
  [[nodiscard]] std::int64_t all_sweeps() const { return method.thermalization + (sweeps > 0 ? sweeps : kMaxSweeps); }
};

struct RunOption {
  /// What it is part of. A run that resumes must keep all before kExtent.
  enum Scope {
    kTheory,  ///< runs that share these can be compared
    kPool,    ///< and with these too, merged
    kMethod,  ///< the parts of a merged run may differ in it, and each chain has its own
    kChains,
    kExtent,  ///< how much is sampled: it may change, and a run that resumes takes it from the file
    kJob
  };
  std::string_view name;
  Scope scope;
  std::string_view hint;      ///< empty for a switch
  std::string_view fallback;  ///< the default, if it is a fixed value
  std::string_view help;
  void (*apply)(std::string_view value, Settings& settings);
  /// What `apply` takes back, or "none".
  std::string (*format)(const Settings& settings);
};
std::span<const RunOption> run_options();

/// A value as the user gave it, and where, for messages.
struct Given {
  std::string value;
  std::string origin;
};
using GivenOptions = std::map<std::string, Given>;

/// Whether an algorithm would heed an option. Most apply to all.
bool takes_option(const Algorithm& algorithm, std::string_view name);

/// Parses each value by itself, over the fixed defaults. Throws InputError.
Settings parse_options(const GivenOptions& given);
/// Whether a target, or the time that it has, sets the length of the run.
bool ends_by_itself(const Settings& settings);
/// Also checks their combination, and fills in the defaults that depend on it. Throws InputError.
Settings make_settings(const GivenOptions& given);

}  // namespace dualym
