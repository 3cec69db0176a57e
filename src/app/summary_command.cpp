#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/io/report.hpp"
#include "dualym/io/result_file.hpp"
#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {

int summary_command(const Arguments& arguments) {
  const auto line =
      parse_command_line(arguments,
                         "Usage: dualym summary FILE... [--format table|csv|json]\n\n"
                         "Prints the results in files. For a run still going, those of its last checkpoint.\n",
                         {{"format", "NAME", "table, csv or json (default: table)"}});
  if (!line) return 0;
  enum Format { kTable, kCsv, kJson };
  const std::string name = line->value_or("format", "table");
  const std::size_t format = with_context("--format " + in_quotes(name), [&] {
    return parse_choice(name, {"table", "csv", "json"});
  });
  if (line->files.empty()) throw InputError("summary needs at least one file");

  std::vector<Report> reports;
  for (const std::string& file : line->files) reports.emplace_back(file, ResultReader(file).run());
  if (format != kTable) {
    print_result(format == kCsv ? format_csv(reports) : format_json(reports));
    return 0;
  }
  for (const Report& report : reports) {
    print_result(format_table(report));
    log_warnings(report);
  }
  return 0;
}

}  // namespace dualym
