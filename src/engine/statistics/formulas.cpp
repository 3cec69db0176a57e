#include "dualym/engine/statistics/formulas.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <cstdlib>
#include <iterator>
#include <limits>
#include <map>
#include <numeric>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "dualym/engine/statistics/eigenproblem.hpp"
#include "dualym/engine/statistics/jackknife.hpp"

namespace dualym {
namespace {

using Values = FormulaProgram::Values;
using Function = double (*)(double, double);

double log_of_sum(double a, double b) { return (a > b ? a : b) + std::log1p(std::exp(-std::abs(a - b))); }

/// The left side rises from 0, and lies between x - ln 2 and x.
double solve_cosh_rate(double a, double n) {
  if (!(a > 0) || std::isinf(a)) return std::numeric_limits<double>::quiet_NaN();
  const auto excess = [&](double x) {
    return std::pair{log_of_sum((n + 1) * x, -(n + 1) * x) - log_of_sum(n * x, -n * x) - a,
                     (n + 1) * std::tanh((n + 1) * x) - n * std::tanh(n * x)};
  };
  const double high = a + 1;
  return boost::math::tools::newton_raphson_iterate(
      excess, std::clamp(std::sqrt(2 * a / (2 * std::abs(n) + 1)), a, high), a / 2, high, 30);
}

const std::map<std::string, Function> kUnaryFunctions{
    {"exp", [](double a, double) { return std::max(std::exp(a), std::numeric_limits<double>::min()); }},
    {"log", [](double a, double) { return std::log(a); }}};
const std::map<std::string, Function> kBinaryFunctions{{"add", [](double a, double b) { return a + b; }},
                                                       {"sub", [](double a, double b) { return a - b; }},
                                                       {"mul", [](double a, double b) { return a * b; }},
                                                       {"div", [](double a, double b) { return a / b; }},
                                                       {"logadd", log_of_sum},
                                                       {"coshrate", solve_cosh_rate}};

std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::vector<std::string> pieces;
  std::istringstream stream(text);
  for (std::string piece; std::getline(stream, piece, separator);) pieces.push_back(piece);
  return pieces;
}

/// Unlike std::stod, it takes a number too small for full precision. Throws std::invalid_argument.
double number_of(const std::string& word) {
  char* end = nullptr;
  const double number = std::strtod(word.c_str(), &end);
  if (word.empty() || end != word.c_str() + word.size()) throw std::invalid_argument(word);
  return number;
}

Values pop(std::vector<Values>& stack) {
  if (stack.empty()) throw std::runtime_error("a formula lacks an argument");
  Values top = std::move(stack.back());
  stack.pop_back();
  return top;
}

/// A list of one stands for any length.
template <class List, class Join>
List pairwise(const List& a, const List& b, Join join) {
  if (a.size() != b.size() && a.size() != 1 && b.size() != 1) throw std::runtime_error("a formula mixes two shapes");
  List result(a.size() == 1 ? b.size() : a.size());
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = join(a[a.size() == 1 ? 0 : k], b[b.size() == 1 ? 0 : k]);
  return result;
}

Values combine(Function function, const Values& a, const Values& b = {{0}}) {
  return pairwise(a, b, [&](const auto& x, const auto& y) { return pairwise(x, y, function); });
}

/// The entries of one sample.
std::vector<double> sample_of(const Values& values, std::size_t sample) {
  std::vector<double> entries;
  for (const auto& entry : values) entries.push_back(entry.at(entry.size() == 1 ? 0 : sample));
  return entries;
}

std::size_t samples_in(const Values& values) {
  std::size_t most = 1;
  for (const auto& entry : values) most = std::max(most, entry.size());
  return most;
}

Values eigenvectors(const Values& a, const Values& b) {
  Values result;
  const std::size_t samples = std::max(samples_in(a), samples_in(b));
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::vector<double> vector = top_eigenvector(sample_of(a, sample), sample_of(b, sample));
    result.resize(vector.size());
    for (std::size_t k = 0; k < vector.size(); ++k) result[k].push_back(vector[k]);
  }
  return result;
}

}  // namespace

Formula::Formula(double number) : text_(fmt::format("{}", number)) {}

Formula Formula::apply(const std::vector<Formula>& arguments, const std::string& word) {
  Formula result;
  for (const Formula& argument : arguments) result.text_ += argument.text_ + " ";
  result.text_ += word;
  return result;
}

Formula Formula::mean(std::string_view ensemble, std::string_view observable) {
  return apply({}, fmt::format("mean:{}:{}", ensemble, observable));
}

Formula Formula::log_mean(std::string_view ensemble, std::string_view observable) {
  return apply({}, fmt::format("logmean:{}:{}", ensemble, observable));
}

Formula Formula::line(const std::string& name) { return apply({}, "$" + name); }

Formula Formula::list(const std::vector<Formula>& parts) { return apply(parts, fmt::format("list:{}", parts.size())); }

Formula Formula::undefined(std::size_t entries) { return list(std::vector<Formula>(entries, kUndefined)); }

Formula Formula::slice(int first, int count) const {
  std::vector<int> entries(count);
  std::iota(entries.begin(), entries.end(), first);
  return take(entries);
}

Formula Formula::take(const std::vector<int>& entries) const {
  return apply({*this}, fmt::format("take:{}", fmt::join(entries, ":")));
}

Formula FormulaSheet::define(const std::string& name, const Formula& formula) {
  text_ += name + " = " + formula.text_ + "\n";
  return Formula::apply({}, "$" + name);
}

FormulaProgram::FormulaProgram(const std::string& text) {
  for (const std::string& row : pieces_of(text, '\n')) {
    const std::vector<std::string> parts = pieces_of(row, ' ');
    if (parts.size() < 3 || parts[1] != "=") throw std::runtime_error("a formula is malformed");
    Line parsed{parts[0], {}};
    for (std::size_t k = 2; k < parts.size(); ++k) parsed.steps.push_back(parse(parts[k]));
    lines_.push_back(std::move(parsed));
  }
}

FormulaProgram::Step FormulaProgram::parse(const std::string& word) {
  if (word.starts_with('$')) return {.kind = Step::kLine, .index = line(word.substr(1))};
  if (kUnaryFunctions.contains(word)) return {.kind = Step::kUnary, .function = kUnaryFunctions.at(word)};
  if (kBinaryFunctions.contains(word)) return {.kind = Step::kBinary, .function = kBinaryFunctions.at(word)};
  if (word == "sum") return {.kind = Step::kSum};
  if (word == "eigenvector") return {.kind = Step::kEigenvector};
  const std::vector<std::string> parts = pieces_of(word, ':');
  if (parts.size() == 3 && (parts[0] == "mean" || parts[0] == "logmean")) {
    const Input input{parts[1], parts[2], parts[0] == "logmean"};
    const std::size_t index = std::ranges::find(inputs_, input) - inputs_.begin();
    if (index == inputs_.size()) inputs_.push_back(input);
    return {.kind = Step::kInput, .index = index};
  }
  try {
    if (parts.at(0) == "list") return {.kind = Step::kList, .index = std::stoul(parts.at(1))};
    if (parts.at(0) != "take") return {.kind = Step::kNumber, .number = number_of(word)};
    Step step{.kind = Step::kTake};
    for (std::size_t k = 1; k < parts.size(); ++k) step.entries.push_back(std::stoul(parts[k]));
    return step;
  } catch (const std::logic_error&) {
    throw std::runtime_error("a formula has the unknown word '" + word + "'");
  }
}

std::size_t FormulaProgram::line(const std::string& name) const {
  const auto found = std::ranges::find(lines_, name, &Line::name);
  if (found == lines_.end()) throw std::runtime_error("there is no formula for " + name);
  return found - lines_.begin();
}

std::vector<std::size_t> FormulaProgram::lines_using(const std::function<bool(const Input&)>& chosen) const {
  std::vector<std::size_t> found;
  const auto uses = [&](const Step& step) {
    return (step.kind == Step::kInput && chosen(inputs_[step.index])) ||
           (step.kind == Step::kLine && std::ranges::binary_search(found, step.index));
  };
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    if (std::ranges::any_of(lines_[k].steps, uses)) found.push_back(k);
  }
  return found;
}

Values FormulaProgram::evaluate(std::size_t line, const std::vector<Values>& means,
                                const std::vector<Values>& earlier) const {
  std::vector<Values> stack;
  for (const Step& step : lines_[line].steps) {
    Values result;
    switch (step.kind) {
      case Step::kNumber:
        result = {{step.number}};
        break;
      case Step::kInput:
        result = means[step.index];
        if (inputs_[step.index].logarithm) result = combine(kUnaryFunctions.at("log"), result);
        break;
      case Step::kLine:
        result = earlier[step.index];
        break;
      case Step::kUnary:
        result = combine(step.function, pop(stack));
        break;
      case Step::kBinary:
        result = pop(stack);
        result = combine(step.function, pop(stack), result);
        break;
      case Step::kSum:
        result = {{0}};
        for (const auto& entry : pop(stack)) result[0] = pairwise(result[0], entry, std::plus());
        break;
      case Step::kEigenvector:
        result = pop(stack);
        result = eigenvectors(pop(stack), result);
        break;
      case Step::kList:
        for (std::size_t k = 0; k < step.index; ++k) std::ranges::reverse_copy(pop(stack), std::back_inserter(result));
        std::ranges::reverse(result);
        break;
      case Step::kTake:
        const Values whole = pop(stack);
        for (const std::size_t entry : step.entries) {
          if (entry >= whole.size()) throw std::runtime_error("a formula takes an entry that is not there");
          result.push_back(whole[entry]);
        }
    }
    stack.push_back(std::move(result));
  }
  return pop(stack);
}

}  // namespace dualym
