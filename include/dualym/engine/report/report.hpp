// Results as tables for people, and as CSV and JSON for programs.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/shifts.hpp"

namespace dualym {

/// A run with its results.
struct Report {
  Report(std::string file_name, RunRecord record, const AnalysisOptions& options = {});

  std::string file;
  RunRecord run;
  AnalysisOptions analysis;
  std::vector<Point> points;
  std::map<Couplings, ShiftReferences> references;  ///< they stay as they are if some points are dropped
};

/// With an observable's name, each gives that one in full. Every report must have it.
using OnlyObservable = std::optional<std::string>;
using Rows = std::vector<std::vector<std::string>>;
/// In columns.
std::string aligned(const Rows& rows);

std::string format_table(const Report& report, const OnlyObservable& only = {});
/// A tabular for each set of axes. share/python/dualym/tables.py is its counterpart.
std::string format_latex(const Report& report, const OnlyObservable& only = {});
std::string format_csv(const std::vector<Report>& reports, const OnlyObservable& only = {});
std::string format_json(const std::vector<Report>& reports, const OnlyObservable& only = {});

/// A row for each ensemble at each point.
struct EnsembleRow {
  const Point* point;
  std::string name;
  const EnsembleSummary* summary;
  std::string entry;  ///< of the target, or of the default one, where that is furthest off
  double share;       ///< of its variance
};
std::vector<EnsembleRow> ensemble_rows(const Report& report);
/// For JSON and CSV.
Fields ensemble_fields(const Report& report, const EnsembleRow& row);
std::string format_ensemble_table(const Report& report);
std::string format_ensemble_csv(const std::vector<Report>& reports);
std::string format_ensemble_json(const std::vector<Report>& reports);

/// The run's own, or the one that it would have by default.
Target target_or_default(const RunRecord& run);

/// The vacuum's moves that were ever proposed.
std::vector<MoveTotal> moves_tried(const Point& point);

/// The result that marks which entries of this one are only upper bounds, if there is one.
const Result* bounds_of(const Point& point, const std::string& name);

/// Each code once, with spaces between them.
std::string warning_codes(const Warnings& warnings);
std::string warning_codes(const Findings& findings);
/// As in r=2,t=3.
std::string entry_name(const Observable& observable, int entry);

/// A line for each, with its point.
std::string format_warnings(const Report& report);
/// If there are many, it groups them by what to do. The table has only the codes.
void log_warnings(const Report& report);

}  // namespace dualym
