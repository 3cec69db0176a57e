#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/euclidean/files/gauge_file.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/options/option_table.hpp"

namespace dualym {

using namespace euclidean;

int inspect_command(const Theories& /*theories*/, const Arguments& arguments) {
  const auto line =
      parse_command_line(arguments,
                         "Usage: dualym inspect FILE... [options]\n\n"
                         "Verifies SU(2) gauge configurations in the NERSC or ILDG format, and prints their\n"
                         "plaquette, link trace and Polyakov loop. Each is a mean of half a trace.\n",
                         {{"format", "NAME", "table (the default) or json"},
                          {"lattice", "L", "the extents, for a file that does not give them", Syntax::kSides}});
  if (!line) return 0;
  if (line->files.empty()) throw InputError("inspect needs at least one file");
  const bool json = line->parsed("format", "table", [](auto text) {
    return parse_choice(text, {"table", "json"});
  }) == 1;
  std::optional<Coord> lattice;
  if (line->flags.contains("lattice")) lattice = line->parsed("lattice", "", parse_lattice).extents;

  Rows rows{{"file", "format", "lattice", "plaquette", "link_trace", "polyakov_loop"}};
  std::vector<std::string> objects;
  for (const std::string& file : line->files) {
    try {
      const GaugeContents contents = read_gauge_file(file, lattice);
      warn_if_unchecked(file, contents);
      const Coord& extents = contents.extents;
      const FieldSummary& summary = contents.summary;
      const std::string name(kGaugeFormatNames[static_cast<int>(contents.format)]);
      const auto cell = [](double value) { return fmt::format("{:.15f}", value); };
      rows.push_back({printable(file), name, format_extents(extents), cell(summary.plaquette), cell(summary.link_trace),
                      cell(summary.polyakov_loop)});
      objects.push_back(fmt::format(
          R"( {{"file": {}, "format": "{}", "lattice": "{}", "plaquette": {}, "link_trace": {}, "polyakov_loop": {}}})",
          json_string(file), name, format_extents(extents), summary.plaquette, summary.link_trace,
          summary.polyakov_loop));
    } catch (const InputError& error) {  // the other files are still worth a look
      spdlog::error("{}", error.what());
    }
  }
  if (!objects.empty()) print_result(json ? "[\n" + joined(objects, ",\n", std::identity{}) + "\n]\n" : aligned(rows));
  return objects.size() == line->files.size() ? 0 : 2;
}

}  // namespace dualym
