#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/store/findings_table.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/run_datasets.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/support/version.hpp"

namespace dualym {
namespace {

using Records = std::span<const ChainRecord>;
using Record = const ChainRecord&;

/// A dataset with one row for each chain, padded with zeros. Returns its width.
template <class T, class Pick>
std::size_t write_rows(CheckedWriter& file, const std::string& path, Records chains, Pick pick) {
  std::size_t width = 0;
  for (Record chain : chains) width = std::max(width, pick(chain).size());
  std::vector<T> values(chains.size() * width);
  for (std::size_t k = 0; k < chains.size(); ++k) std::ranges::copy(pick(chains[k]), values.data() + k * width);
  file.write(path, values, {chains.size(), width});
  return width;
}

void write_attributes(CheckedWriter& file, const RunRecord& run) {
  const auto number = [&](const char* path, std::int64_t value) { file.set(path, value); };
  const auto text = [&](const std::string& path, std::string_view value) { file.set(path, std::string(value)); };
  const TheoryFiles& own = run.theory->files();
  text("@format", "dualym");
  number("@format_version", own.format_version_for(run.model));
  text("@version", program_version());
  text("@commit", program_commit());
  if (own.names_its_theory()) {
    text("@theory", run.theory->name);
    file.write("@couplings", run.theory->couplings);
    const auto [place, details] = run.theory->describe(run.model);
    text("@description", place + ", " + details);
  }
  write_options(file, run);
  number("@analysis", rules::REVISION);
  number("@complete", run.complete ? 1 : 0);
  number("@merged", run.merged ? 1 : 0);
  number("@unverified", run.unverified ? 1 : 0);
  for (const auto& [name, value] : run.execution) text("@" + name, printable(value));
}

void write_results(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points) {
  write_couplings(file, "/results/", *run.theory, run.points());
  for (const Result& result : points.front().results) {
    const std::string& name = result.observable.name;
    const auto write_field = [&](const char* field_name, auto field) {
      std::vector<double> values;
      for (const Point& point : points) {
        for (const Estimate& estimate : point.values(name)) values.push_back(std::invoke(field, estimate));
      }
      file.write("/results/" + name + "/" + field_name, values, shape_with_axes({points.size()}, result.observable));
    };
    write_field("mean", &Estimate::mean);
    write_field("sigma", &Estimate::sigma);
    write_field("error", &Estimate::error);
    write_field("tau_int", &Estimate::tau_int);
    write_field("sigma_blocks", &Estimate::sigma_blocks);
    write_field("sigma_replicas", &Estimate::sigma_replicas);
    write_field("sigma_events", &Estimate::sigma_events);
  }
}

void write_diagnostics(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points) {
  file.write_each<std::string>("/diagnostics/warnings", points,
                               [](const Point& point) { return joined(point.warnings, "\n", &Warning::text); });
  write_findings(file, run, points);
  file.write_each<std::int64_t>("/diagnostics/replicas", points, &Point::replicas);
  file.write_each<std::int64_t>("/diagnostics/sweeps", points, &Point::sweeps);
  file.write_each<std::int64_t>("/diagnostics/block_sweeps", points,
                                [](const Point& point) { return point.vacuum().block_sweeps; });
  file.write_each<double>("/diagnostics/cpu_seconds", points, &Point::cpu_seconds);
  file.write_each<std::int64_t>("/diagnostics/refused_moves", points, &Point::refused_moves);
  for (const std::string& name : move_columns(*run.theory, run.design.family(kVacuum))) {
    file.write_each<double>("/diagnostics/acceptance/" + name, points, [&](const Point& point) {
      const auto move = std::ranges::find(point.vacuum().moves, name, &MoveTotal::name);
      return move == point.vacuum().moves.end() ? kUndefined : move->acceptance();
    });
  }
}

/// By chain, bin and entry, with room for `length` bins.
std::vector<double> sums_of(Records chains, std::size_t length, Bins::Kind kind, const Columns& columns) {
  std::vector<double> values(chains.size() * length * columns.width);
  for (std::size_t k = 0; k < chains.size(); ++k) {
    const Bins& bins = chains[k].bins;
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
      std::copy_n(bins.sums.data() + bins.position(bin, kind, columns.first), columns.width,
                  values.data() + (k * length + bin) * columns.width);
    }
  }
  return values;
}

void write_bins(CheckedWriter& file, const Theory& theory, const Family& family, Records chains) {
  const std::string group = family_path("/bins", family.name) + "/";
  std::vector<Couplings> points;
  for (Record chain : chains) points.push_back(chain.id.couplings);
  write_couplings(file, group, theory, points);
  file.write_each<std::int64_t>(group + "replica", chains, [](Record chain) { return chain.id.replica; });
  file.write_each<std::uint64_t>(group + "seed", chains, [](Record chain) { return chain.id.seed; });
  file.write_each<std::int64_t>(group + "bin_sweeps", chains, [](Record chain) { return chain.bins.bin_sweeps; });
  write_rows<std::int64_t>(file, group + "sign", chains, [](Record chain) { return std::span(chain.bins.signs); });
  const std::size_t length = write_rows<std::int64_t>(file, group + "count", chains,
                                                      [](Record chain) { return std::span(chain.bins.counts); });
  for (const Observable& observable : family.schema.observables) {
    for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) {
      file.write(group + observable.name + "/" + kSumNames[kind],
                 sums_of(chains, length, kind, family.schema.columns(observable.name)),
                 shape_with_axes({chains.size(), length}, observable));
    }
  }
}

void write_records(CheckedWriter& file, const std::string& group, const Algorithm* algorithm, Records chains) {
  file.write_each<std::string>(group + "ensemble", chains, [](Record chain) { return chain.id.ensemble; });
  file.write_each<std::string>(group + "meaning", chains, &ChainRecord::meaning);
  file.write_each<std::string>(group + "definition", chains, &ChainRecord::definition);
  file.write_each<std::int64_t>(group + "discard", chains, &ChainRecord::discard);
  file.write_each<double>(group + "thermalization_seconds", chains, &ChainRecord::thermalization_seconds);
  file.write_each<std::int64_t>(group + "signed_weights", chains, &ChainRecord::signed_weights);
  file.write_each<std::int64_t>(group + "revision", chains, &ChainRecord::revision);
  file.write_each<std::int64_t>(group + "thermalization", chains, &ChainRecord::thermalization);
  file.write_each<std::int64_t>(group + "sweeps_done", chains, &ChainRecord::sweeps_done);
  file.write_each<double>(group + "cpu_seconds", chains, &ChainRecord::cpu_seconds);
  file.write_each<std::int64_t>(group + "refused", chains, [](Record chain) { return chain.moves.refused; });
  file.write_each<std::int64_t>(group + "stored_start", chains, [&](Record chain) {
    return algorithm != nullptr && algorithm->has_stored_start(chain.method);
  });
}

void write_analyses(CheckedWriter& file, const std::string& group, Records chains, const std::vector<Point>& points) {
  const auto summary = [&](Record chain) -> const EnsembleSummary& {
    return std::ranges::lower_bound(points, chain.id.couplings, {}, &Point::couplings)->ensembles.at(chain.id.ensemble);
  };
  file.write_each<std::int64_t>(group + "block_sweeps", chains,
                                [&](Record chain) { return summary(chain).block_sweeps; });
  file.write_each<double>(group + "slowest_tau", chains, [&](Record chain) { return summary(chain).slowest_tau; });
  file.write_each<double>(group + "rounding", chains, [&](Record chain) { return summary(chain).rounding; });
  const auto missed = [&](Record chain) { return std::span(summary(chain).missed_excitations); };
  if (std::ranges::any_of(chains, [&](Record chain) { return !missed(chain).empty(); }))
    write_rows<double>(file, group + "missed_excitations", chains, missed);
}

void write_moves(CheckedWriter& file, const std::string& group, const Theory& theory, const Family& family,
                 Records chains) {
  const std::vector<std::string> columns = move_columns(theory, family);
  const auto spread = [&](const std::vector<std::int64_t>& counts) {
    std::vector<std::int64_t> row(columns.size());
    for (std::size_t move = 0; move < counts.size(); ++move)
      row[std::ranges::find(columns, family.moves[move]) - columns.begin()] = counts[move];
    return row;
  };
  write_rows<std::int64_t>(file, group + "proposed", chains,
                           [&](Record chain) { return spread(chain.moves.proposed); });
  write_rows<std::int64_t>(file, group + "accepted", chains,
                           [&](Record chain) { return spread(chain.moves.accepted); });
}

/// A chain lacks an entry if it waits in an older revision's state.
std::vector<std::int64_t> entry_lengths(const Family& family, Record chain) {
  std::vector<std::int64_t> lengths;
  for (const std::string& name : family.state)
    lengths.push_back(chain.state.contains(name) ? std::ssize(chain.state.at(name)) : kAbsentEntry);
  return lengths;
}

/// The entries one after another, each padded with NaN to fill its room.
std::vector<double> memo_row(const Family& family, const std::vector<std::int64_t>& room, Record chain) {
  std::vector<double> row;
  for (std::size_t k = 0, end = 0; k < room.size() && chain.has_state; ++k) {
    if (const auto entry = chain.state.find(family.state[k]); entry != chain.state.end())
      row.insert(row.end(), entry->second.begin(), entry->second.end());
    row.resize(end += room[k], kUndefined);
  }
  return row;
}

/// Returns the room that each entry has.
std::vector<std::int64_t> write_states(CheckedWriter& file, const Family& family, Records chains) {
  std::vector<std::int64_t> room(family.state.size());
  for (Record chain : chains)
    std::ranges::transform(room, entry_lengths(family, chain), room.begin(), std::ranges::max);

  const std::string group = family_path("/checkpoint", family.name) + "/";
  file.write_each<std::int64_t>(group + "present", chains, &ChainRecord::has_state);
  write_rows<double>(file, group + "memo", chains, [&](Record chain) { return memo_row(family, room, chain); });
  write_rows<std::int64_t>(file, group + "memo_lengths", chains,
                           [&](Record chain) { return entry_lengths(family, chain); });
  return room;
}

}  // namespace

void write_run(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points) {
  write_attributes(file, run);
  write_results(file, run, points);
  write_diagnostics(file, run, points);
  StateLengths lengths;
  for (const Family& family : run.design.families) {
    const Records chains = run.chains_of(family.name);
    const std::string group = family_path("/chains", family.name) + "/";
    write_bins(file, *run.theory, family, chains);
    write_records(file, group, algorithm_of(run), chains);
    write_analyses(file, group, chains, points);
    write_moves(file, group, *run.theory, family, chains);
    lengths[family.name] =
        run.merged ? std::vector<std::int64_t>(family.state.size()) : write_states(file, family, chains);
  }
  write_schema(file, run, lengths);
}

}  // namespace dualym
