#include "dualym/engine/store/findings_table.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>

#include "dualym/engine/options/json.hpp"
#include "dualym/engine/options/run_options.hpp"

namespace dualym {
namespace {

const std::string kGroup = "/diagnostics/findings/";
constexpr std::array kCureNames{"longer-run", "later-start", "resuming", "nothing"};

struct Row {
  std::size_t point;
  std::string ensemble;  ///< empty for the point's own
  const Finding* finding;
};

std::vector<Row> rows_of(const std::vector<Point>& points) {
  std::vector<Row> rows;
  for (std::size_t number = 0; number < points.size(); ++number) {
    for (const auto& [name, ensemble] : points[number].ensembles) {
      for (const Finding& finding : ensemble.findings) rows.push_back({number, name, &finding});
    }
    for (const Finding& finding : points[number].findings) rows.push_back({number, "", &finding});
  }
  return rows;
}

std::string json_of_options(const NamedValues& options) {
  Fields fields;
  for (const auto& [name, value] : options) fields.push_back({name, value});
  return json_object({json_members(fields)});
}

void write_rows_of_findings(CheckedWriter& file, const std::vector<Row>& rows) {
  const auto texts = [&](const char* name, auto pick) {
    file.write_each<std::string>(kGroup + name, rows, [&](const Row& row) { return pick(*row.finding); });
  };
  file.write_each<std::int64_t>(kGroup + "point", rows, &Row::point);
  file.write_each<std::string>(kGroup + "ensemble", rows, &Row::ensemble);
  texts("code", [](const Finding& one) { return one.kind.code; });
  texts("fields", [](const Finding& one) { return json_object({json_members(one.fields)}); });
  texts("explanation", [](const Finding& one) { return one.explanation(); });
  texts("cure", [](const Finding& one) { return kCureNames[static_cast<int>(one.cure)]; });
  texts("instead", [](const Finding& one) { return json_of_options(one.instead); });
  file.write_each<double>(kGroup + "growth", rows, [](const Row& row) { return row.finding->growth; });
  file.write_each<std::int64_t>(kGroup + "general", rows, [](const Row& row) { return row.finding->general; });
}

}  // namespace

void write_findings(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points) {
  write_rows_of_findings(file, rows_of(points));
  const Algorithm* algorithm = algorithm_of(run);
  file.write_each<std::string>(kGroup + "fallback", points, [&](const Point& point) {
    return json_of_options(algorithm == nullptr ? NamedValues{} : algorithm->fallback(run.model, point.couplings));
  });
  file.write_each<std::int64_t>(kGroup + "curing_discard", points,
                                [](const Point& point) { return point.curing_discard.value_or(0); });
  file.set(kGroup + "model_options", json_of_options(invocation_of("", run).model));
}

void read_stated_findings(const Hdf5File& file, RunRecord& run) {
  static std::set<std::string> known_codes;  // a Wording only points to its code
  const auto numbers = file.read<std::int64_t>(kGroup + "point");
  const auto general = file.read<std::int64_t>(kGroup + "general", numbers.size());
  const auto codes = file.read<std::string>(kGroup + "code", numbers.size());
  const auto explanations = file.read<std::string>(kGroup + "explanation", numbers.size());
  const std::vector<Couplings> points = run.points();
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (general[row] != 0) continue;
    const Wording kind{known_codes.insert(codes[row]).first->c_str(), "{text}"};
    run.stated_findings[points.at(numbers[row])].push_back({kind, {{"text", explanations[row]}}});
  }
}

}  // namespace dualym
