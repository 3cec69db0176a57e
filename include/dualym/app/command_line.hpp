#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace dualym {

struct Flag {
  std::string name;
  std::string hint;  ///< empty for a switch
  std::string help;
};

struct CommandLine {
  std::map<std::string, std::string> flags;  ///< a switch that is given reads "true"
  std::vector<std::string> files;

  [[nodiscard]] std::string value_or(const std::string& name, const std::string& fallback) const;
  [[nodiscard]] const std::string& required(const std::string& name) const;
};

/// Nothing if --help was asked for, which it has then printed. Throws InputError.
std::optional<CommandLine> parse_command_line(const std::vector<std::string>& arguments, const std::string& usage,
                                              const std::vector<Flag>& flags);

/// Writes a result to standard output, and throws if that fails.
void print_result(const std::string& text);

}  // namespace dualym
