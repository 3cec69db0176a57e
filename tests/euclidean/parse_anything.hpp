// Feeds any bytes to the parsers, for their tests and for the fuzzer.
#pragma once

#include <cstddef>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/options/parameter_file.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/options/foam_file.hpp"
#include "dualym/euclidean/theory/theory.hpp"

namespace dualym::testing {

using namespace euclidean;

inline GivenOptions options_from(std::string_view text) {
  return parse_parameters({&euclidean_theory()}, text, "run.ini");
}
inline Settings settings_from(std::string_view text) { return make_settings(euclidean_theory(), options_from(text)); }

inline void evaluate_formulas(std::string_view bytes) {
  try {
    const FormulaProgram program{std::string(bytes)};
    const std::vector<FormulaProgram::Values> means(program.inputs().size(),
                                                    FormulaProgram::Values{{0.5}, {2, 3}, {-1}});
    std::vector<FormulaProgram::Values> lines(program.lines());
    for (std::size_t line = 0; line < lines.size(); ++line) lines[line] = program.evaluate(line, means, lines);
  } catch (const std::runtime_error&) {
    throw InputError("the formulas are malformed");
  }
}

/// Feeds bytes to the named parser, or to all, and counts those that take them. Only InputError is an acceptable
/// refusal.
inline int parse_anything(std::string_view bytes, std::string_view only = "") {
  int taken = 0;
  const auto attempt = [&](std::string_view name, auto parse) {
    if (!only.empty() && only != name) return;
    try {
      parse();
      ++taken;
    } catch (const InputError& error) {
      if (!is_utf8(error.what())) throw std::logic_error("a message is not text");
    }
  };
  attempt("parameters", [&] { settings_from(bytes); });
  attempt("foam", [&] { parse_foam(bytes, {{4, 4, 4, 4}}); });
  attempt("formulas", [&] { evaluate_formulas(bytes); });
  for (const std::string_view start : {kNerscStart, kLimeStart}) {
    std::istringstream file(std::string(bytes.starts_with(start) ? "" : start) + std::string(bytes));
    const auto lattice = bytes.size() % 2 == 0 ? std::nullopt : std::optional(Coord{1, 1, 1, 2});
    attempt(start == kNerscStart ? "nersc" : "ildg", [&] { read_gauge_field(file, lattice); });
  }
  Settings settings = default_settings(euclidean_theory());
  for (const RunOption& option : euclidean_theory().options) attempt("options", [&] { option.apply(bytes, settings); });
  return taken;
}

}  // namespace dualym::testing
