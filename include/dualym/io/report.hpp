// Results as a table for people, and as CSV and JSON for programs.
#pragma once

#include <string>
#include <vector>

#include "dualym/chain/point.hpp"
#include "dualym/io/run_record.hpp"

namespace dualym {

/// A run with its results.
struct Report {
  Report(std::string file_name, RunRecord record);

  std::string file;
  RunRecord run;
  std::vector<Point> points;
};

std::string format_table(const Report& report);
std::string format_csv(const std::vector<Report>& reports);
std::string format_json(const std::vector<Report>& reports);

/// Sends the full text of every warning to the log. The table has only their codes.
void log_warnings(const Report& report);

}  // namespace dualym
