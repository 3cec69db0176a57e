#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/result_file.hpp"

namespace dualym {
namespace {

std::vector<Flag> summary_flags(const Theories& theories) {
  std::vector<Flag> flags{
      {"format", "NAME", "table, csv, json or latex (default: table)"},
      {"ensembles", "", "a row for each ensemble: its length, sign, cost and share of the target's variance"},
      {"warnings", "", "every warning in full, in place of the results"}};
  for (const Theory* theory : theories) {
    for (const std::string& name : theory->couplings)
      flags.push_back({name, std::string(theory->find_option(name)->hint), "only these couplings", Syntax::kList});
  }
  flags.insert(flags.end(), {{"observable", "NAME", "only this one, with a row for each point and index"},
                             kDiscardFlag,
                             kBlockFlag,
                             kSigmasFlag});
  return flags;
}

void keep_values(const CommandLine& line, const std::string& name, Report& report) {
  const RunRecord& run = report.run;
  const std::string& file = report.file;
  const CouplingNames& names = run.theory->couplings;
  const std::size_t coupling = std::ranges::find(names, name) - names.begin();
  if (coupling == names.size())
    throw InputError(fmt::format("{} is of the theory {}, which has no {}", in_quotes(file), run.theory->name, name));

  const std::vector<double> wanted = parse_options(*run.theory, {{name, line.as_given().at(name)}}).couplings.at(name);
  const std::vector<double> present = distinct_values(run.points(), coupling);
  const auto is_among = [](const std::vector<double>& values, double value) {
    return std::ranges::any_of(values, [&](double other) { return same_coupling(value, other); });
  };
  for (const double value : wanted) {
    if (!is_among(present, value))
      throw InputError(fmt::format("{} has no {} {}; it has {}", in_quotes(file), name, show_coupling(value),
                                   joined(present, ", ", show_coupling)));
  }
  std::erase_if(report.points, [&](const Point& point) { return !is_among(wanted, point.couplings[coupling]); });
}

void keep_chosen_points(const Theories& theories, const CommandLine& line, Report& report) {
  for (const Theory* theory : theories) {
    for (const std::string& name : theory->couplings) {
      if (line.flags.contains(name)) keep_values(line, name, report);
    }
  }
}

void print_ensembles(const std::vector<Report>& reports, ReportFormat format) {
  if (format == ReportFormat::kLatex) throw InputError("--ensembles has the formats table, csv and json");
  if (format == ReportFormat::kCsv) return print_result(format_ensemble_csv(reports));
  if (format == ReportFormat::kJson) return print_result(format_ensemble_json(reports));
  for (const Report& report : reports) {
    print_result(format_ensemble_table(report));
    log_warnings(report);
  }
}

void print_warnings(const std::vector<Report>& reports) {
  for (const Report& report : reports)
    print_result(fmt::format("# {}\n{}", printable(report.file), format_warnings(report)));
}

void check_report(const Report& report, const OnlyObservable& only) {
  const Point& first = report.points.front();
  if (only && first.find(*only) == nullptr) {
    throw InputError(
        fmt::format("{} has no observable {}; it has {}", in_quotes(report.file), in_quotes(*only),
                    joined(first.results, ", ", [](const Result& result) { return result.observable.name; })));
  }
  if (report.analysis.discard > 0 && !report.run.design.is_exact() &&
      std::ranges::all_of(report.points, [](const Point& point) { return point.total_sweeps == 0; })) {
    throw InputError(
        fmt::format("--discard {} leaves no sweep of {}", report.analysis.discard.value_or(0), in_quotes(report.file)));
  }
}

}  // namespace

int summary_command(const Theories& theories, const Arguments& arguments) {
  const auto line =
      parse_command_line(arguments,
                         "Usage: dualym summary FILE... [options]\n\n"
                         "Prints the results in files. For a run still going, those of its last checkpoint.\n",
                         summary_flags(theories));
  if (!line) return 0;
  const ReportFormat format = report_format(*line);
  const AnalysisOptions options = analysis_options(*line);
  const OnlyObservable only =
      line->flags.contains("observable") ? OnlyObservable(line->flags.at("observable")) : std::nullopt;
  const bool ensembles = line->flags.contains("ensembles");
  const bool warnings = line->flags.contains("warnings");
  if (ensembles && only) throw InputError("give only one of --ensembles and --observable");
  if (warnings && (ensembles || only || format != ReportFormat::kTable))
    throw InputError("--warnings takes no --ensembles, --observable or --format");
  if (line->files.empty()) throw InputError("summary needs at least one file");

  std::vector<Report> reports;
  for (const std::string& file : line->files) {
    Report& report = reports.emplace_back(file, read_result(theories, file).run, options);
    keep_chosen_points(theories, *line, report);
    check_report(report, only);
  }
  if (warnings) {
    print_warnings(reports);
    return 0;
  }
  ensembles ? print_ensembles(reports, format) : print_reports(reports, format, only);
  return 0;
}

}  // namespace dualym
