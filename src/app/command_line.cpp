#include "dualym/app/command_line.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <iostream>
#include <sstream>
#include <string_view>
#include <system_error>
#include <utility>

#include "dualym/engine/options/parameter_file.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

namespace po = boost::program_options;

namespace {

/// As in --beta 1.0 1.2, where the second would be taken for a file.
void check_not_a_second_value(const Flag& flag, const std::string& word) {
  std::error_code absent;
  if (word.find_first_not_of("0123456789.,:;xe+-") != std::string::npos || std::filesystem::exists(word, absent))
    return;
  std::string hint;
  if (flag.syntax == Syntax::kList)
    hint = "; join the values with commas and no spaces, as in --" + flag.name + " 1.0,1.2";
  if (flag.syntax == Syntax::kSides) hint = "; join the numbers with x, as in 8x8";
  throw InputError("--" + flag.name + " takes one word, but " + in_quotes(word) + " follows it" + hint);
}

po::options_description describe_flags(const std::vector<Flag>& flags) {
  po::options_description description("Options", 100, 70);
  for (const Flag& flag : flags) {
    if (flag.hint.empty()) {
      description.add_options()(flag.name.c_str(), flag.help.c_str());
    } else {
      description.add_options()(flag.name.c_str(), po::value<std::string>()->value_name(flag.hint), flag.help.c_str());
    }
  }
  description.add_options()("help,h", "print this and stop");
  return description;
}

std::string unknown_option(const std::string& given, const std::vector<Flag>& flags) {
  std::vector<std::string_view> names{"help"};
  for (const Flag& flag : flags) names.push_back(flag.name);
  const std::string name = normalise(split(given.substr(std::min(given.find_first_not_of('-'), given.size())), "=")[0]);
  const std::string near(nearest(name, names));
  return "unknown option " + in_quotes(given) +
         (near.empty() ? "; see --help" : "; the nearest known one is --" + near);
}

std::vector<po::option> split_arguments(const Arguments& arguments, const std::vector<Flag>& flags) {
  try {
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    return po::command_line_parser(arguments).options(describe_flags(flags)).style(style).run().options;
  } catch (const po::unknown_option& error) {
    throw InputError(unknown_option(error.get_option_name(), flags));
  } catch (const po::error& error) {
    throw InputError(printable(error.what()));
  }
}

}  // namespace

std::string CommandLine::value_or(const std::string& name, const std::string& fallback) const {
  return flags.contains(name) ? flags.at(name) : fallback;
}

const std::string& CommandLine::required(const std::string& name) const {
  if (!flags.contains(name)) throw InputError("--" + name + " is required; see --help");
  return flags.at(name);
}

GivenOptions CommandLine::as_given() const {
  GivenOptions given;
  for (const auto& [name, value] : flags) given[name] = {value, "--" + name};
  return given;
}

Flag flag_of(const RunOption& option) {
  const std::string fallback = option.fallback.empty() ? "" : fmt::format(" (default: {})", option.fallback);
  return {option.name, std::string(option.hint), std::string(option.help) + fallback, option.syntax};
}

CommandLine read_command_line(const Arguments& arguments, const std::vector<Flag>& flags) {
  const std::vector<po::option> options = split_arguments(arguments, flags);
  CommandLine line;
  const po::option* last_flag = nullptr;
  for (const po::option& option : options) {
    const std::string value = option.value.empty() ? "true" : option.value.front();
    const po::option* before =
        std::exchange(last_flag, option.string_key.empty() || option.value.empty() ? nullptr : &option);
    if (option.string_key.empty()) {
      if (before != nullptr)
        check_not_a_second_value(*std::ranges::find(flags, before->string_key, &Flag::name), value);
      line.files.push_back(value);
    } else if (value.starts_with("--") && option.original_tokens.size() > 1) {
      throw InputError("--" + option.string_key + " needs a value");
    } else if (!line.flags.emplace(option.string_key, value).second) {
      throw InputError("--" + option.string_key + " is repeated");
    }
  }
  return line;
}

void print_help(const std::string& usage, const std::vector<Flag>& flags) {
  std::ostringstream help;
  help << usage << "\n" << describe_flags(flags);
  print_result(help.str());
}

std::optional<CommandLine> parse_command_line(const Arguments& arguments, const std::string& usage,
                                              const std::vector<Flag>& flags) {
  CommandLine line = read_command_line(arguments, flags);
  if (!line.asks_for_help()) return line;
  print_help(usage, flags);
  return {};
}

GivenOptions options_with_parameter_file(const Theories& theories, const CommandLine& line,
                                         const std::string& command) {
  if (line.files.size() > 1)
    throw InputError(command + " takes at most one parameter file, but " + in_quotes(line.files[1]) + " is a second");
  GivenOptions given = line.as_given();
  if (!line.files.empty()) given.merge(read_parameter_file(theories, line.files[0]));
  return given;
}

AnalysisOptions analysis_options(const CommandLine& line) {
  const auto count = [&](const Flag& flag, int least) {
    return line.parsed(flag.name, "0", [&](std::string_view text) { return parse_count(text, least, kMaxSweeps); });
  };
  AnalysisOptions options;
  if (line.flags.contains(kDiscardFlag.name)) options.discard = count(kDiscardFlag, 0);
  if (line.flags.contains(kBlockFlag.name)) options.block_sweeps = count(kBlockFlag, 1);
  options.sigmas = line.parsed(kSigmasFlag.name, "3", parse_sigmas);
  return options;
}

void check_new_output(const std::filesystem::path& target, const std::string& output, bool overwrite) {
  if (exists(target) && !overwrite)
    throw InputError("output " + in_quotes(output) + " exists; give --overwrite to replace it");
}

void print_result(const std::string& text) {
  if (!(std::cout << text << std::flush))
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

ReportFormat report_format(const CommandLine& line) {
  return static_cast<ReportFormat>(line.parsed("format", "table", [](std::string_view name) {
    return parse_choice(name, {"table", "csv", "json", "latex"});
  }));
}

void print_reports(const std::vector<Report>& reports, ReportFormat format, const OnlyObservable& only) {
  if (format == ReportFormat::kCsv) return print_result(format_csv(reports, only));
  if (format == ReportFormat::kJson) return print_result(format_json(reports, only));
  for (const Report& report : reports) {
    if (format == ReportFormat::kLatex && reports.size() > 1) print_result("% " + printable(report.file) + "\n");
    print_result(format == ReportFormat::kLatex ? format_latex(report, only) : format_table(report, only));
    log_warnings(report);
  }
}

}  // namespace dualym
