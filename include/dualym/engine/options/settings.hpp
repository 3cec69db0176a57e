// The options of `run`. A theory's table of them serves the command line, parameter files, --help, --dry-run and the
// result file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/target.hpp"
#include "dualym/engine/support/limits.hpp"

namespace dualym {

inline constexpr int kMaxReplicas = 10000;
inline constexpr std::size_t kMaxChains = 32768;

enum class ProgressStyle { kAuto, kLine, kLog, kNone };

class Theory;

struct Settings {
  const Theory* theory = nullptr;
  AnyModel model;
  std::map<std::string, std::vector<double>> couplings;  ///< the values of each, in rising order
  std::string algorithm;
  std::int64_t thermalization = 0;
  std::int64_t sweeps = 0;  ///< 0 for no ceiling, with a target
  int replicas = 0;
  std::optional<std::uint64_t> seed;
  Target target;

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
  double sigmas = 3;

  /// Throws InputError if the theory has none of that name.
  [[nodiscard]] const Algorithm& chosen_algorithm() const;
  /// Every combination of the couplings.
  [[nodiscard]] std::vector<Couplings> points() const;
  [[nodiscard]] std::size_t point_count() const;
  /// For each chain, thermalization included.
  [[nodiscard]] std::int64_t sweep_ceiling() const { return thermalization + (sweeps > 0 ? sweeps : kMaxSweeps); }
};

/// What a value looks like, where that matters to its readers.
enum class Syntax {
  kWord,
  kList,     ///< numbers and ranges
  kSides,    ///< as in 8x8
  kError,    ///< it may end in %
  kOutput,   ///< the result file's name
  kPath,     ///< the result file stores it relative to its own folder
  kDocument  ///< it names a file whose text is part of the model, and which the result file keeps
};

/// Nothing if the option is not set, which users read as "none".
using OptionText = std::optional<std::string>;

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
  /// As an attribute of the result file.
  enum Storage {
    kText,
    kInteger,  ///< with 0 for a switch that is off, or an option that is not set
    kSpecial   ///< its owner writes and reads it
  };

  std::string name;
  Scope scope;
  std::string_view hint;      ///< empty for a switch
  std::string_view fallback;  ///< the default, if it is a fixed value
  std::string_view help;      ///< empty if no user gives it, as the theory works it out
  std::function<void(std::string_view value, Settings& settings)> apply;
  /// What `apply` takes back.
  std::function<OptionText(const Settings& settings)> format;
  Storage storage = kText;
  Syntax syntax = Syntax::kWord;
  // For a document, whose `format` is the name of its file.
  std::function<OptionText(const Settings& settings)> text;         ///< `apply` takes this back too
  std::function<OptionText(const Settings& settings)> fingerprint;  ///< a few words that differ if the models do

  [[nodiscard]] bool is_switch() const { return hint.empty(); }
  [[nodiscard]] bool is_for_users() const { return !help.empty(); }
  [[nodiscard]] std::string shown(const Settings& settings) const { return format(settings).value_or(kUnset); }
  /// What `apply` takes back with no other file.
  [[nodiscard]] OptionText whole(const Settings& settings) const { return text ? text(settings) : format(settings); }
  /// Two runs have the same value if this is the same.
  [[nodiscard]] std::string compared(const Settings& settings) const {
    return (fingerprint ? fingerprint : format)(settings).value_or(kUnset);
  }
  /// What a command must give to get this value. Nothing if it is not set, or is a switch that is off.
  [[nodiscard]] OptionText in_a_command(const Settings& settings) const;

  static constexpr const char* kUnset = "none";
};

/// A value as the user gave it, and where, for messages.
struct Given {
  std::string value;
  std::string origin;
};
using GivenOptions = std::map<std::string, Given>;

/// With the fixed defaults alone.
Settings default_settings(const Theory& theory);

/// Parses each value by itself, over those defaults. Throws InputError.
Settings parse_options(const Theory& theory, const GivenOptions& given);

/// The files that these options read.
std::vector<std::string> input_files(const std::vector<RunOption>& options, const GivenOptions& given);

/// Throws InputError if the theory lacks an option that it needs.
void check_required(const Theory& theory, const GivenOptions& given, std::string_view command);

/// Whether a target, or the time that it has, sets the length of the run.
bool ends_by_itself(const Settings& settings);

/// Also checks their combination, and fills in the defaults that depend on it. Throws InputError.
Settings make_settings(const Theory& theory, const GivenOptions& given);

}  // namespace dualym
