#include "dualym/engine/store/schema_io.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <functional>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {
namespace {

const std::vector<std::string> kRoleNames{"result", "tabled", "ingredient", "diagnostic"};

/// As in "r=1,2,3 t=1,2".
std::string format_axes(const Observable& observable) {
  std::vector<std::string> parts;
  parts.reserve(observable.axes.size());
  for (const Axis& axis : observable.axes)
    parts.push_back(fmt::format("{}={}", axis.name, fmt::join(axis.labels, ",")));
  return fmt::format("{}", fmt::join(parts, " "));
}

std::string format_shape_of(const Observable& observable) {
  return fmt::format("{}", fmt::join(shape_with_axes({}, observable), "x"));
}

void write_observables(CheckedWriter& file, const std::string& group, const std::vector<Observable>& observables) {
  const auto column = [&](const char* name, auto pick) {
    std::vector<std::decay_t<std::invoke_result_t<decltype(pick), const Observable&>>> values;
    values.reserve(observables.size());
    for (const Observable& observable : observables) values.push_back(std::invoke(pick, observable));
    file.write(group + "/" + name, values);
  };
  column("name", &Observable::name);
  column("meaning", &Observable::meaning);
  column("shape", format_shape_of);
  column("axes", format_axes);
  column("role", [](const Observable& observable) { return kRoleNames[static_cast<int>(observable.role)]; });
  column("event", &Observable::event);
  column("resolution", &Observable::resolution);
  column("condition", &Observable::condition);
  column("per", &Observable::per);
  column("shift_of", &Observable::shift_of);
  column("shift_along", &Observable::shift_along);
  column("moment", [](const Observable& observable) { return std::int64_t{observable.moment ? 1 : 0}; });
  column("paired", [](const Observable& observable) { return std::int64_t{observable.paired ? 1 : 0}; });
  column("covariance", [](const Observable& observable) { return std::int64_t{observable.covariance ? 1 : 0}; });
  column("hollow", [](const Observable& observable) { return std::int64_t{observable.hollow ? 1 : 0}; });
}

std::vector<std::int64_t> unmarked_covariances(const std::vector<std::string>& names) {
  const std::vector<std::string> known = words(rules::UNMARKED_COVARIANCES, " ");
  std::vector<std::int64_t> marks;
  marks.reserve(names.size());
  for (const std::string& name : names) marks.push_back(std::ranges::count(known, name));
  return marks;
}

std::vector<Observable> read_observables(const Hdf5File& file, const std::string& group) {
  const std::vector<std::string> names = file.read<std::string>(group + "/name");
  const auto texts = [&](const char* name) { return file.read<std::string>(group + "/" + name, names.size()); };
  const auto numbers = [&](const char* name) { return file.read<double>(group + "/" + name, names.size()); };
  const auto meanings = texts("meaning");
  const auto axes = texts("axes");
  const auto roles = texts("role");
  const auto conditions = texts("condition");
  const auto texts_if_any = [&](const char* name) {
    return file.has(group + "/" + name) ? texts(name) : std::vector<std::string>(names.size());
  };
  const auto pers = texts_if_any("per");
  const auto shifts_of = texts_if_any("shift_of");
  const auto shifts_along = texts_if_any("shift_along");
  const auto flags_if_any = [&](const char* name) {
    const std::string path = group + "/" + name;
    return file.has(path) ? file.read<std::int64_t>(path, names.size()) : std::vector<std::int64_t>(names.size());
  };
  const auto hollow = flags_if_any("hollow");
  const auto moments = flags_if_any("moment");
  const auto paired = flags_if_any("paired");
  const auto covariances = file.has(group + "/covariance") ? flags_if_any("covariance") : unmarked_covariances(names);
  const auto events = numbers("event");
  const auto resolutions = numbers("resolution");
  std::vector<Observable> observables;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto role =
        static_cast<Role>((std::ranges::find(kRoleNames, roles[k]) - kRoleNames.begin()) % kRoleNames.size());
    observables.push_back({names[k],
                           meanings[k],
                           {},
                           role,
                           events[k],
                           resolutions[k],
                           conditions[k],
                           pers[k],
                           hollow[k] != 0,
                           shifts_of[k],
                           shifts_along[k],
                           moments[k] != 0,
                           paired[k] != 0,
                           covariances[k] != 0});
    for (const std::string& axis : words(axes[k], " ")) {
      const std::vector<std::string> sides = split(axis, "=");
      observables.back().axes.push_back({sides[0], words(sides.at(1), ",")});
    }
  }
  return observables;
}

}  // namespace

Hdf5File::Shape shape_with_axes(Hdf5File::Shape leading, const Observable& observable) {
  for (const Axis& axis : observable.axes) leading.push_back(axis.labels.size());
  return leading;
}

std::vector<std::string> move_columns(const Theory& theory, const Family& family) {
  std::vector<std::string> columns = theory.files().leading_moves();
  for (const std::string& move : family.moves) {
    if (std::ranges::find(columns, move) == columns.end()) columns.push_back(move);
  }
  return columns;
}

void write_schema(CheckedWriter& file, const RunRecord& run, const StateLengths& lengths) {
  std::vector<std::string> names;
  for (const Family& family : run.design.families) {
    const std::string group = "/schema/" + names.emplace_back(family.name);
    write_observables(file, group + "/observables", family.schema.observables);
    file.write(group + "/moves", family.moves);
    file.write(group + "/move_columns", move_columns(*run.theory, family));
    file.write(group + "/state", family.state);
    file.write(group + "/state_lengths", lengths.at(family.name));
    file.set(group + "/site_bytes", std::int64_t{family.site_bytes});
    file.set(group + "/revision", std::int64_t{family.revision});
  }
  file.write("/schema/families", names);
  write_observables(file, "/schema/derived", run.design.derived);
  std::vector<std::string> formulas;
  for (const auto& [point, text] : run.formulas) formulas.push_back(text);
  file.write("/schema/formulas", formulas);
}

StateLengths read_schema(const Hdf5File& file, RunRecord& run) {
  StateLengths lengths;
  for (const std::string& name : file.read<std::string>("/schema/families")) {
    const std::string group = "/schema/" + name;
    run.design.families.push_back({name,
                                   static_cast<int>(file.get<std::int64_t>(group + "/revision")),
                                   {read_observables(file, group + "/observables")},
                                   file.read<std::string>(group + "/moves"),
                                   file.read<std::string>(group + "/state"),
                                   static_cast<int>(file.get<std::int64_t>(group + "/site_bytes"))});
    lengths[name] = file.read<std::int64_t>(group + "/state_lengths", run.design.families.back().state.size());
  }
  run.design.derived = read_observables(file, "/schema/derived");
  const std::vector<Couplings> points = read_couplings(file, "@", *run.theory);
  const std::vector<std::string> formulas = file.read<std::string>("/schema/formulas", points.size());
  for (std::size_t k = 0; k < points.size(); ++k) run.formulas[points[k]] = formulas[k];
  return lengths;
}

}  // namespace dualym
