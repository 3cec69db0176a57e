#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/result_file.hpp"

namespace dualym {
namespace {

/// Of an observable with more entries, only the worst and any that fail are listed.
constexpr std::size_t kMostListed = 32;

struct Gap {
  std::string name;
  double first;
  double second;
  double sigma;

  [[nodiscard]] double distance() const { return (first - second) / sigma; }
};

/// What two files have at one point. There is one list for each observable.
struct Comparison {
  Couplings point;
  std::string codes;
  std::vector<std::vector<Gap>> gaps;
};

/// Two correct runs pass with probability 0.999 or more, however many differences there are (Bonferroni).
double threshold(std::size_t differences) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(1e-3 / static_cast<double>(std::max<std::size_t>(differences, 1)));
}

/// One of the two may be exact.
bool can_be_compared(const Estimate& a, const Estimate& b) { return a.sigma + b.sigma > 0; }

/// The entries that both have, with an error bar.
std::vector<Gap> gaps_between(const Result& a, const Result& b) {
  std::map<std::string, const Estimate*> others;
  for (int entry = 0; entry < b.observable.width(); ++entry) others[entry_name(b.observable, entry)] = &b.values[entry];
  std::vector<Gap> gaps;
  for (int entry = 0; entry < a.observable.width(); ++entry) {
    const auto other = others.find(entry_name(a.observable, entry));
    if (other == others.end() || !can_be_compared(a.values[entry], *other->second)) continue;
    gaps.push_back({a.observable.name + (other->first.empty() ? "" : "[" + other->first + "]"), a.values[entry].mean,
                    other->second->mean, std::hypot(a.values[entry].sigma, other->second->sigma)});
  }
  return gaps;
}

/// The shifts that the two take from different references, and that are therefore different things.
std::set<std::string> unlike_shifts(const ShiftReferences& a, const ShiftReferences& b) {
  std::set<std::string> names;
  for (const auto& [name, reference] : a) {
    if (b.contains(name) && b.at(name).coupling != reference.coupling) names.insert(name);
  }
  return names;
}

Comparison compare_points(const Point& a, const Point& b, const std::set<std::string>& left_out) {
  Warnings warnings = a.warnings;
  warnings.insert(warnings.end(), b.warnings.begin(), b.warnings.end());
  Comparison comparison{a.couplings, warnings.empty() ? "" : " (" + warning_codes(warnings) + ")", {}};
  if (!can_be_compared(a.first_result().values.front(), b.first_result().values.front())) return comparison;
  for (const Result& result : a.results) {
    const std::string& name = result.observable.name;
    if (left_out.contains(name)) continue;
    const Result* other = b.find(name);
    const bool of_the_sampler = result.observable.role == Role::kDiagnostic;
    if (of_the_sampler || other == nullptr || other->observable.condition != result.observable.condition) continue;
    if (std::vector<Gap> gaps = gaps_between(result, *other); !gaps.empty()) comparison.gaps.push_back(std::move(gaps));
  }
  return comparison;
}

std::vector<Comparison> compare_reports(const Report& a, const Report& b) {
  if (const auto difference = first_difference(a.run, b.run, RunOption::kTheory)) {
    throw InputError(fmt::format("the files hold different models: {} is {} in {} and {} in {}", difference->name,
                                 difference->first, in_quotes(a.file), difference->second, in_quotes(b.file)));
  }
  std::vector<Comparison> comparisons;
  for (const Point& point : a.points) {
    const auto other = std::ranges::find(b.points, b.run.own_point(point.couplings), &Point::couplings);
    if (other == b.points.end()) continue;
    const auto left_out = unlike_shifts(a.references.at(point.couplings), b.references.at(other->couplings));
    comparisons.push_back(compare_points(point, *other, left_out));
  }
  if (comparisons.empty())
    throw InputError(fmt::format("the files have no {} in common",
                                 a.run.theory->couplings.size() == 1 ? a.run.theory->couplings[0] : "point"));
  return comparisons;
}

std::string format_comparison(const Comparison& comparison, double limit) {
  const std::string point =
      joined(comparison.point, " ", [](double value) { return fmt::format("{:<7}", format_coupling(value)); });
  if (comparison.gaps.empty()) return fmt::format("{} no signal, not compared{}\n", point, comparison.codes);
  std::string text;
  for (const std::vector<Gap>& gaps : comparison.gaps) {
    const Gap& worst = *std::ranges::max_element(gaps, {}, [](const Gap& gap) { return std::abs(gap.distance()); });
    for (const Gap& gap : gaps) {
      const bool close = std::abs(gap.distance()) <= limit;
      const bool abridged = gaps.size() > kMostListed;
      if (abridged && close && &gap != &worst) continue;
      text += fmt::format("{} {:<28} {:>15.8g} {:>15.8g} {:>10.2e}{:>+13.2f}  {}{}{}\n", point, gap.name, gap.first,
                          gap.second, gap.sigma, gap.distance(), close ? "ok" : "DIFFERENT",
                          abridged && &gap == &worst ? fmt::format(", the worst of {}", gaps.size()) : "",
                          comparison.codes);
    }
  }
  return text;
}

}  // namespace

int compare_command(const Theories& theories, const Arguments& arguments) {
  const auto line =
      parse_command_line(arguments,
                         "Usage: dualym compare A B [options]\n\n"
                         "Lists the differences, in sigma, of every observable at each point that the files share.\n"
                         "Exits 0 if they agree, and 1 if they do not or if no point has a signal. The threshold\n"
                         "rises with the number of differences, so that two correct runs fail once in 1000 times.\n",
                         {kDiscardFlag, kBlockFlag});
  if (!line) return 0;
  if (line->files.size() != 2) throw InputError("compare needs two files");
  const AnalysisOptions options = analysis_options(*line);
  const Report a(line->files[0], read_result(theories, line->files[0]).run, options);
  const Report b(line->files[1], read_result(theories, line->files[1]).run, options);
  const std::vector<Comparison> comparisons = compare_reports(a, b);
  std::vector<double> distances;
  for (const Comparison& comparison : comparisons) {
    for (const std::vector<Gap>& gaps : comparison.gaps) {
      for (const Gap& gap : gaps) distances.push_back(std::abs(gap.distance()));
    }
  }
  const double limit = threshold(distances.size());
  const std::size_t passed = std::ranges::count_if(distances, [&](double distance) { return distance <= limit; });

  std::string text = fmt::format(
      "# A: {}\n# B: {}\n{}{:<28} {:>15} {:>15} {:>10}{:>13}\n", printable(a.file), printable(b.file),
      joined(a.run.theory->couplings, "", [](const std::string& name) { return fmt::format("{:<7} ", name); }),
      "observable", "A", "B", "sigma", "(A-B)/sigma");
  for (const Comparison& comparison : comparisons) text += format_comparison(comparison, limit);
  const auto points = [&](const Report& report) {
    const std::size_t count = report.points.size() - comparisons.size();
    return fmt::format("{} point{}", count, count == 1 ? "" : "s");
  };
  text += fmt::format("A has {} that B lacks, and B has {} that A lacks.\n", points(a), points(b));
  const bool agree = !distances.empty() && passed == distances.size();
  const char* verdict =
      agree ? "The files agree" : (distances.empty() ? "Nothing could be compared" : "The files disagree");
  print_result(
      text +
      fmt::format(
          "{}: {} of {} differences pass the threshold of {:.2f} sigma. Points left out for lack of a signal: {}.\n",
          verdict, passed, distances.size(), limit,
          std::ranges::count_if(comparisons, [](const Comparison& one) { return one.gaps.empty(); })));
  return agree ? 0 : 1;
}

}  // namespace dualym
