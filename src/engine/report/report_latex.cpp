// Tables for a paper.

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

using LatexColumns = std::vector<const Observable*>;

/// An underscore parts the words of a name, or the coordinates of a label.
std::string as_latex_text(std::string_view name, std::string_view underscore = " ") {
  const std::map<char, std::string_view> commands{
      {'_', underscore}, {'\\', "\\textbackslash{}"}, {'~', "\\textasciitilde{}"}, {'^', "\\textasciicircum{}"}};
  std::string text;
  for (const char letter : name) {
    if (std::string_view("#$%&{}").find(letter) != std::string_view::npos) text += '\\';
    text += commands.contains(letter) ? std::string(commands.at(letter)) : std::string(1, letter);
  }
  return text;
}

int exponent_of(const std::string& scientific) { return std::stoi(scientific.substr(scientific.find('e') + 1)); }

std::string with_a_power_of_ten(const std::string& digits, int exponent) {
  return fmt::format("{} \\times 10^{{{}}}", digits, exponent);
}

std::string without_an_error(double value) {
  const std::string text = fmt::format("{:.10g}", value);
  const std::size_t end = text.find('e');
  return end == std::string::npos ? text : with_a_power_of_ten(text.substr(0, end), exponent_of(text));
}

/// As in 0.7781(19), with two digits of sigma.
std::string with_a_bracket(double mean, double sigma) {
  constexpr int kLeastPlainExponent = -4;
  const std::string rounded = fmt::format("{:.1e}", sigma);
  const std::string bracket = fmt::format("({}{})", rounded[0], rounded[2]);
  const int last = exponent_of(rounded) - 1;
  const int first = std::max(last + 1, mean == 0 ? last : exponent_of(fmt::format("{:.16e}", mean)));
  if (last <= 0 && first >= kLeastPlainExponent) return fmt::format("{:.{}f}{}", mean, -last, bracket);
  return with_a_power_of_ten(fmt::format("{:.{}f}{}", mean / std::pow(10, first), first - last, bracket), first);
}

std::string latex_of(const Estimate& value, bool is_a_bound) {
  if (!std::isfinite(value.mean) || !std::isfinite(value.sigma)) return "--";
  return (is_a_bound ? "$\\le " : "$") +
         (value.sigma > 0 ? with_a_bracket(value.mean, value.sigma) : without_an_error(value.mean)) + "$";
}

/// By their axes, the scalars and the tabled results that have any value.
std::map<std::string, LatexColumns> usual_columns(const Report& report) {
  std::map<std::string, LatexColumns> by_axes;
  for (const Result& result : report.points.front().results) {
    const Observable& own = result.observable;
    const bool has_a_value = std::ranges::any_of(report.points, [&](const Point& point) {
      return std::ranges::any_of(point.values(own.name), [](const Estimate& one) { return !std::isnan(one.mean); });
    });
    if (has_a_value && !own.name.ends_with(rules::BOUND_SUFFIX) &&
        (own.role == Role::kTabled || (own.role == Role::kResult && own.axes.empty())))
      by_axes[joined(own.axes, " ", &Axis::name)].push_back(&own);
  }
  return by_axes;
}

std::string latex_cell(const Report& report, const Point& point, const Observable& column,
                       const std::vector<std::string>& labels) {
  const ShiftReferences& references = report.references.at(point.couplings);
  for (int entry = 0; entry < column.width(); ++entry) {
    if (column.labels(entry) != labels) continue;
    const bool is_the_reference = references.contains(column.name) && references.at(column.name).is_this_point;
    const Result* marks = bounds_of(point, column.name);
    const bool is_a_bound = marks != nullptr && marks->values[entry].mean != 0;
    return is_the_reference ? "reference" : latex_of(point.values(column.name)[entry], is_a_bound);
  }
  return "--";
}

std::vector<std::string> latex_headings(const Theory& theory, const LatexColumns& columns) {
  std::vector<std::string> cells;
  for (const std::string& name : theory.couplings) {
    const auto symbol = theory.coupling_symbols.find(name);
    cells.push_back(symbol == theory.coupling_symbols.end() ? as_latex_text(name) : "$" + symbol->second + "$");
  }
  for (const Axis& axis : columns.front()->axes) cells.push_back(as_latex_text(axis.name));
  for (const Observable* column : columns) cells.push_back(as_latex_text(column->name));
  return cells;
}

std::vector<std::string> latex_row(const Report& report, const Point& point, const LatexColumns& columns,
                                   const std::vector<std::string>& labels) {
  std::vector<std::string> cells;
  for (const double value : point.couplings)
    cells.push_back(std::isinf(value) ? show_coupling(value) : fmt::format("{:.12g}", value));
  if (!point.warnings.empty()) cells.front().insert(0, "$^\\dagger$");
  for (const std::string& label : labels) cells.push_back(as_latex_text(label, ", "));
  for (const Observable* column : columns) cells.push_back(latex_cell(report, point, *column, labels));
  return cells;
}

std::string tabular_of(const Report& report, const LatexColumns& columns) {
  const auto line = [](const std::vector<std::string>& cells, const std::string& comment = "") {
    return fmt::format("{} \\\\{}{}\n", fmt::join(cells, " & "), comment.empty() ? "" : " % ", comment);
  };
  const std::vector<std::string> headings = latex_headings(*report.run.theory, columns);
  std::string text =
      fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n", std::string(headings.size(), 'l'), line(headings));
  const Observable& widest = *std::ranges::max(columns, {}, &Observable::width);
  Warnings warnings;
  for (const Point& point : report.points) {
    warnings.insert(warnings.end(), point.warnings.begin(), point.warnings.end());
    for (int entry = 0; entry < widest.width(); ++entry)
      text += line(latex_row(report, point, columns, widest.labels(entry)), warning_codes(point.warnings));
  }
  text += "\\hline\n";
  if (!warnings.empty())
    text += fmt::format("\\multicolumn{{{}}}{{l}}{{$^\\dagger$ Has a warning: {}}}\n", headings.size(),
                        as_latex_text(warning_codes(warnings)));
  return text + "\\end{tabular}\n";
}

}  // namespace

std::string format_latex(const Report& report, const OnlyObservable& only) {
  std::string text = report.run.design.is_exact() ? "% The values are exact.\n"
                                                  : "% Brackets are one standard deviation, in the last digits.\n";
  if (only) return text + tabular_of(report, {&report.points.front().find(*only)->observable});
  for (const auto& [axes, columns] : usual_columns(report)) text += tabular_of(report, columns) + "\n";
  text.pop_back();
  return text;
}

}  // namespace dualym
