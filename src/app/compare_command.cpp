#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <set>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/io/report.hpp"
#include "dualym/io/result_file.hpp"
#include "dualym/io/text.hpp"
#include "dualym/statistics/warnings.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

constexpr std::array kCompared{"spin", "plaquette"};
using PointPair = std::array<const Point*, 2>;

/// Two correct runs pass with probability 0.999 or more, however many differences there are (Bonferroni).
double threshold(std::size_t differences) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(1e-3 / static_cast<double>(std::max<std::size_t>(differences, 1)));
}

bool has_signal(const PointPair& pair) {
  return std::ranges::all_of(pair, [](const Point* point) { return (*point)["spin"].sigma > 0; });
}

std::string warning_codes(const PointPair& pair) {
  std::set<std::string> codes;
  for (const Point* point : pair) {
    for (const std::string& warning : point->warnings) codes.insert(warning_code(warning));
  }
  return codes.empty() ? "" : fmt::format(" ({})", fmt::join(codes, " "));
}

std::vector<PointPair> common_points(const Report& a, const Report& b) {
  if (const auto difference = model_difference(a.run, b.run)) {
    throw InputError(fmt::format("the files hold different models: {} is {} in {} and {} in {}", difference->name,
                                 difference->first, in_quotes(a.file), difference->second, in_quotes(b.file)));
  }
  std::vector<PointPair> pairs;
  for (const Point& point : a.points) {
    if (const auto other = std::ranges::find(b.points, point.beta, &Point::beta); other != b.points.end())
      pairs.push_back({&point, &*other});
  }
  if (pairs.empty()) throw InputError("the files have no beta in common");
  return pairs;
}

}  // namespace

int compare_command(const Arguments& arguments) {
  const auto line = parse_command_line(
      arguments,
      "Usage: dualym compare A B\n\n"
      "Lists the differences of <j> and the plaquette, in sigma, at each beta that the files share.\n"
      "Exits 0 if they agree, and 1 if they do not or if no point has a signal. The threshold\n"
      "rises with the number of points, so that two correct runs fail once in 1000 times.\n",
      {});
  if (!line) return 0;
  if (line->files.size() != 2) throw InputError("compare needs two files");
  const Report a(line->files[0], ResultReader(line->files[0]).run());
  const Report b(line->files[1], ResultReader(line->files[1]).run());
  const std::vector<PointPair> pairs = common_points(a, b);
  const std::size_t usable = std::ranges::count_if(pairs, has_signal);
  const double limit = threshold(usable * kCompared.size());

  std::string text = fmt::format("# A: {}\n# B: {}\n{:<8}{:<11}{:>13}{:>13}{:>11}{:>13}\n", printable(a.file),
                                 printable(b.file), "beta", "observable", "A", "B", "sigma", "(A-B)/sigma");
  int failures = 0;
  for (const PointPair& pair : pairs) {
    if (!has_signal(pair)) {
      text += fmt::format("{:<7} no signal, not compared{}\n", pair[0]->beta, warning_codes(pair));
      continue;
    }
    for (const char* name : kCompared) {
      const Estimate& first = (*pair[0])[name];
      const Estimate& second = (*pair[1])[name];
      const double sigma = std::hypot(first.sigma, second.sigma);
      const double distance = (first.mean - second.mean) / sigma;
      const bool close = std::abs(distance) <= limit;
      failures += close ? 0 : 1;
      text += fmt::format("{:<7} {:<11}{:>13.8f}{:>13.8f}{:>11.2e}{:>+13.2f}  {}{}\n", pair[0]->beta, name, first.mean,
                          second.mean, sigma, distance, close ? "ok" : "DIFFERENT", warning_codes(pair));
    }
  }
  const bool agree = usable > 0 && failures == 0;
  const char* verdict = agree ? "The files agree" : (usable == 0 ? "Nothing could be compared" : "The files disagree");
  print_result(
      text +
      fmt::format(
          "{}: {} of {} differences pass the threshold of {:.2f} sigma. Points left out for lack of a signal: {}.\n",
          verdict, usable * kCompared.size() - failures, usable * kCompared.size(), limit, pairs.size() - usable));
  return agree ? 0 : 1;
}

}  // namespace dualym
