// All that the engine knows of a theory: a name, its options, the names of its couplings, and its algorithms.
// docs/development.md shows how to add one.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/options/settings.hpp"

namespace dualym {

class TheoryFiles;
struct RunRecord;

/// Something that the user should know before a run starts.
struct Note {
  enum Weight { kHint, kWarning, kRepeatedWarning };  ///< the last is said again after the results

  std::string text;
  Weight weight = kWarning;
};

/// A model in words, as in "ALGORITHM on `place`, `details`".
struct Description {
  std::string place;
  std::string details;
};

class Theory {
 public:
  virtual ~Theory() = default;

  std::string_view name;
  std::string_view implied_by;  ///< an option that picks this theory, or empty
  AnyModel blank_model;         ///< before any option is applied
  /// They are applied in this order. See with_common_options().
  std::vector<RunOption> options;
  std::vector<std::string> required;                    ///< of those
  std::map<std::string, std::string> stand_ins;         ///< for a required option, one that may be given in its place
  CouplingNames couplings;                              ///< each has a coupling_option()
  std::map<std::string, std::string> coupling_symbols;  ///< in LaTeX
  std::vector<const Algorithm*> algorithms;
  /// A run's default target is the first of these that it has, or else its first observable.
  std::vector<std::string> preferred_targets;
  std::string_view empty_result_remedy;  ///< for a target that has no entry

  // From options to a run.
  [[nodiscard]] virtual const Algorithm& default_algorithm(const AnyModel& /*model*/) const {
    return *algorithms.front();
  }
  /// Whether a run measures a result without being asked to. It is then no default target.
  [[nodiscard]] virtual bool comes_unasked(const AnyModel& /*model*/, const std::string& /*result*/) const {
    return false;
  }
  /// Checks how its own options combine, and fills in what depends on that. Throws InputError.
  virtual void complete(const GivenOptions& /*given*/, Settings& /*settings*/) const {}
  /// Settles what the users' options do not, in two runs that are to be merged. Throws InputError if it cannot.
  virtual void prepare_to_pool(RunRecord& /*first*/, RunRecord& /*other*/) const {}
  /// On the root alone, before a job. Throws InputError if it cannot run.
  [[nodiscard]] virtual std::vector<Note> review(const GivenOptions& /*given*/, const Settings& /*settings*/) const {
    return {};
  }
  /// On the root alone, with the chains that the job will have. Checks the files that its own options name, and fills
  /// in the options that no user gives. Throws InputError.
  virtual void prepare_files(Settings& /*settings*/, const RunRecord& /*run*/, bool /*resuming*/) const {}
  /// What to ask for in place of a run with too many chains. `fewer` has the engine's own ideas, each after a comma.
  [[nodiscard]] virtual std::string remedy_for_chains(const std::string& fewer) const {
    return "ask for a smaller run" + fewer;
  }

  // How its runs are shown and stored.
  [[nodiscard]] virtual Description describe(const AnyModel& model) const = 0;
  /// What identifies a point in JSON and CSV, its couplings included.
  [[nodiscard]] virtual Fields identify(const AnyModel& model, const Couplings& point) const = 0;
  /// The scalars of the result table, each with its heading. Without these, it has the first observable and the sign.
  [[nodiscard]] virtual NamedValues table_columns(const AnyModel& /*model*/) const { return {}; }
  /// The CSV starts with these fields and these scalars, even where a run lacks them. Any others go on the right.
  std::vector<std::string> first_csv_fields;
  std::vector<std::string> first_csv_scalars;
  /// These come after all others, so that older columns keep their places.
  std::vector<std::string> last_csv_fields;
  std::vector<std::string> last_csv_scalars;
  [[nodiscard]] virtual const TheoryFiles& files() const;

  /// Null if it has none of that name.
  [[nodiscard]] const RunOption* find_option(std::string_view option) const;
  [[nodiscard]] const Algorithm* find_algorithm(std::string_view algorithm) const;
  /// Throws InputError.
  [[nodiscard]] const Algorithm& parse_algorithm(std::string_view text) const;
  /// Those that name an option as one that does not apply to all.
  [[nodiscard]] std::vector<std::string_view> algorithms_listing(std::string_view option) const;
  [[nodiscard]] bool heeds(const Algorithm& algorithm, std::string_view option) const;
};

/// Those of a program. The first is the default, and that of a file which names none.
using Theories = std::vector<const Theory*>;

inline constexpr const char* kTheoryOption = "theory";

/// Null if there is none of that name.
const Theory* find_theory(const Theories& theories, std::string_view name);

/// The one that the options name or imply, or null. Throws InputError.
const Theory* stated_theory(const Theories& theories, const GivenOptions& given);

/// That one or the default. Throws InputError if an option of another is given.
const Theory& chosen_theory(const Theories& theories, const GivenOptions& given);

/// Before it is known whether a file will supply the theory: the settings in the first that takes these options.
Settings parse_in_any_theory(const Theories& theories, const GivenOptions& given);

/// The options that users can give in any theory, each name once, and --theory itself.
std::vector<RunOption> all_options(const Theories& theories);

}  // namespace dualym
