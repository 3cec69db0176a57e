#include "dualym/app/command_line.hpp"

#include <boost/program_options.hpp>
#include <iostream>
#include <sstream>

#include "dualym/io/settings.hpp"
#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {

namespace po = boost::program_options;

std::string CommandLine::value_or(const std::string& name, const std::string& fallback) const {
  return flags.contains(name) ? flags.at(name) : fallback;
}

const std::string& CommandLine::required(const std::string& name) const {
  if (!flags.contains(name)) throw InputError("--" + name + " is required; see --help");
  return flags.at(name);
}

std::optional<CommandLine> parse_command_line(const std::vector<std::string>& arguments, const std::string& usage,
                                              const std::vector<Flag>& flags) {
  po::options_description description("Options", 100, 70);
  std::vector<std::string_view> names{"help"};
  for (const Flag& flag : flags) {
    names.push_back(flag.name);
    if (flag.hint.empty()) {
      description.add_options()(flag.name.c_str(), flag.help.c_str());
    } else {
      description.add_options()(flag.name.c_str(), po::value<std::string>()->value_name(flag.hint), flag.help.c_str());
    }
  }
  description.add_options()("help,h", "print this and stop");

  std::vector<po::option> options;
  try {
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    options = po::command_line_parser(arguments).options(description).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string given = error.get_option_name();
    const std::string name =
        normalise(split(given.substr(std::min(given.find_first_not_of('-'), given.size())), "=")[0]);
    throw InputError("unknown option " + in_quotes(given) + "; the nearest known one is --" +
                     std::string(nearest(name, names)));
  } catch (const po::error& error) {
    throw InputError(printable(error.what()));
  }

  CommandLine line;
  for (const po::option& option : options) {
    const std::string value = option.value.empty() ? "true" : option.value.front();
    if (option.string_key.empty()) {
      line.files.push_back(value);
    } else if (value.starts_with("--") && option.original_tokens.size() > 1) {
      throw InputError("--" + option.string_key + " needs a value");
    } else if (!line.flags.emplace(option.string_key, value).second) {
      throw InputError("--" + option.string_key + " is repeated");
    }
  }
  if (!line.flags.contains("help")) return line;
  std::ostringstream help;
  help << usage << "\n" << description;
  print_result(help.str());
  return {};
}

AnalysisOptions analysis_options(const CommandLine& line) {
  const auto count = [&](const Flag& flag, int least) {
    return line.parsed(flag.name, "0", [&](std::string_view text) { return parse_count(text, least, kMaxSweeps); });
  };
  AnalysisOptions options{count(kDiscardFlag, 0), {}};
  if (line.flags.contains(kBlockFlag.name)) options.block_sweeps = count(kBlockFlag, 1);
  return options;
}

void print_result(const std::string& text) {
  if (!(std::cout << text << std::flush)) throw std::runtime_error("cannot write to standard output");
}

}  // namespace dualym
