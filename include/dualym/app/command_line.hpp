// The flags of a command, and what all commands do with their output.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/ensemble.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

using Arguments = std::vector<std::string>;

struct Flag {
  std::string name;
  std::string hint;  ///< empty for a switch
  std::string help;
  Syntax syntax = Syntax::kWord;
};

Flag flag_of(const RunOption& option);

struct CommandLine {
  std::map<std::string, std::string> flags;  ///< a switch that is given reads "true"
  std::vector<std::string> files;

  [[nodiscard]] bool asks_for_help() const { return flags.contains("help"); }
  [[nodiscard]] GivenOptions as_given() const;
  [[nodiscard]] std::string value_or(const std::string& name, const std::string& fallback) const;
  [[nodiscard]] const std::string& required(const std::string& name) const;
  /// What `parse` makes of a flag, or of the fallback. A mistake is named with its flag.
  template <class Parse>
  auto parsed(const std::string& name, const std::string& fallback, Parse parse) const {
    const std::string value = value_or(name, fallback);
    return with_context("--" + name + " " + in_quotes(value), [&] { return parse(value); });
  }
};

/// Throws InputError.
CommandLine read_command_line(const Arguments& arguments, const std::vector<Flag>& flags);

void print_help(const std::string& usage, const std::vector<Flag>& flags);

/// The flags, over the parameter file if there is one.
GivenOptions options_with_parameter_file(const Theories& theories, const CommandLine& line, const std::string& command);

/// Nothing if --help was asked for, which it has then printed. Throws InputError.
std::optional<CommandLine> parse_command_line(const std::vector<std::string>& arguments, const std::string& usage,
                                              const std::vector<Flag>& flags);

inline const Flag kDiscardFlag{
    "discard", "N",
    "leave out each replica's first N measured sweeps, rounded up to whole bins (default: what the run chose)"};
inline const Flag kBlockFlag{"block-sweeps", "N",
                             "the length of the jackknife's blocks, rounded up to whole bins (default: chosen)"};
inline const Flag kSigmasFlag{"sigmas", "N", "tables show this many sigma (default: 3)"};

/// From those three flags.
AnalysisOptions analysis_options(const CommandLine& line);

/// Throws InputError if a command's output, which is `target` under its links, exists and is to be kept.
void check_new_output(const std::filesystem::path& target, const std::string& output, bool overwrite);

/// Writes a result to standard output, and throws std::system_error if that fails.
void print_result(const std::string& text);

enum class ReportFormat { kTable, kCsv, kJson, kLatex };

/// From --format.
ReportFormat report_format(const CommandLine& line);

/// A table comes with its warnings in the log.
void print_reports(const std::vector<Report>& reports, ReportFormat format, const OnlyObservable& only = {});

}  // namespace dualym
