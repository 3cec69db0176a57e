#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/result_file.hpp"

namespace dualym {
namespace {

void keep_betas(const std::vector<double>& wanted, const std::string& file, RunRecord& run) {
  std::map<double, std::string> kept;
  for (const double beta : wanted) {
    const auto found = run.formulas.find(run.own_beta(beta));
    if (found == run.formulas.end())
      throw InputError(
          fmt::format("{} has no beta {}; it has {}", in_quotes(file), beta, fmt::join(run.betas(), ", ")));
    kept.insert(*found);
  }
  run.formulas = kept;
  std::erase_if(run.chains, [&](const ChainRecord& chain) { return !kept.contains(chain.id.beta); });
}

void check_report(const Report& report, const OnlyObservable& only) {
  const Point& first = report.points.front();
  if (only && first.find(*only) == nullptr) {
    throw InputError(
        fmt::format("{} has no observable {}; it has {}", in_quotes(report.file), in_quotes(*only),
                    joined(first.results, ", ", [](const Result& result) { return result.observable.name; })));
  }
  if (report.analysis.discard > 0 &&
      std::ranges::all_of(report.points, [](const Point& point) { return point.total_sweeps == 0; })) {
    throw InputError(
        fmt::format("--discard {} leaves no sweep of {}", report.analysis.discard.value_or(0), in_quotes(report.file)));
  }
}

}  // namespace

int summary_command(const Arguments& arguments) {
  const auto line = parse_command_line(
      arguments,
      "Usage: dualym summary FILE... [options]\n\n"
      "Prints the results in files. For a run still going, those of its last checkpoint.\n",
      {{"format", "NAME", "table, csv or json (default: table)"},
       {"ensembles", "", "a row for each ensemble: its length, sign, cost and share of the target's variance"},
       {"beta", "B", "only these couplings"},
       {"observable", "NAME", "only this one, with a row for each beta and index"},
       kDiscardFlag,
       kBlockFlag});
  if (!line) return 0;
  enum Format { kTable, kCsv, kJson };
  const std::size_t format = line->parsed("format", "table", [](std::string_view name) {
    return parse_choice(name, {"table", "csv", "json"});
  });
  const AnalysisOptions options = analysis_options(*line);
  const OnlyObservable only =
      line->flags.contains("observable") ? OnlyObservable(line->flags.at("observable")) : std::nullopt;
  const bool ensembles = line->flags.contains("ensembles");
  if (ensembles && only) throw InputError("give only one of --ensembles and --observable");
  if (line->files.empty()) throw InputError("summary needs at least one file");

  std::vector<Report> reports;
  for (const std::string& file : line->files) {
    RunRecord run = read_result(file).run;
    if (line->flags.contains("beta")) keep_betas(line->parsed("beta", "", parse_betas), file, run);
    check_report(reports.emplace_back(file, std::move(run), options), only);
  }
  if (format != kTable && ensembles) {
    print_result(format == kCsv ? format_ensemble_csv(reports) : format_ensemble_json(reports));
    return 0;
  }
  if (format != kTable) {
    print_result(format == kCsv ? format_csv(reports, only) : format_json(reports, only));
    return 0;
  }
  for (const Report& report : reports) {
    print_result(ensembles ? format_ensemble_table(report) : format_table(report, only));
    log_warnings(report);
  }
  return 0;
}

}  // namespace dualym
