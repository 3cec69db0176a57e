#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <set>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/support/version.hpp"
#include "dualym/euclidean/files/format_1.hpp"

namespace dualym {
namespace {

using Records = std::span<const ChainRecord>;
using Record = const ChainRecord&;

template <class T, class Items, class Pick>
std::vector<T> picked(const Items& items, Pick pick) {
  std::vector<T> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(static_cast<T>(std::invoke(pick, item)));
  return values;
}

/// A dataset with one value for each item.
template <class T, class Items, class Pick>
void write_each(CheckedWriter& file, const std::string& path, const Items& items, Pick pick) {
  file.write(path, picked<T>(items, pick));
}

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
  const Coord& extents = run.model.torus.extents;
  const auto number = [&](const char* path, std::int64_t value) { file.set(path, value); };
  const auto text = [&](const std::string& path, const std::string& value) { file.set(path, value); };
  text("@format", "dualym");
  number("@format_version", kFormatVersion);
  text("@version", program_version());
  text("@commit", program_commit());

  file.write("@extents", std::vector<std::int64_t>(extents.begin(), extents.end()));
  write_options(file, run);
  number("@analysis", rules::REVISION);
  number("@complete", run.complete ? 1 : 0);
  number("@merged", run.merged ? 1 : 0);
  number("@unverified", run.unverified ? 1 : 0);
  for (const auto& [name, value] : run.execution) text("@" + name, printable(value));
}

void write_results(CheckedWriter& file, const std::vector<Point>& points) {
  write_each<double>(file, "/results/beta", points, &Point::beta);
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
  write_each<std::string>(file, "/diagnostics/warnings", points,
                          [](const Point& point) { return fmt::format("{}", fmt::join(point.warnings, "\n")); });
  write_each<std::int64_t>(file, "/diagnostics/replicas", points, &Point::replicas);
  write_each<std::int64_t>(file, "/diagnostics/sweeps", points, &Point::sweeps);
  write_each<std::int64_t>(file, "/diagnostics/block_sweeps", points,
                           [](const Point& point) { return point.vacuum().block_sweeps; });
  write_each<double>(file, "/diagnostics/cpu_seconds", points, &Point::cpu_seconds);
  write_each<std::int64_t>(file, "/diagnostics/refused_moves", points, &Point::refused_moves);
  for (const std::string& name : move_columns(run.design.family(kVacuum))) {
    write_each<double>(file, "/diagnostics/acceptance/" + name, points, [&](const Point& point) {
      const auto move = std::ranges::find(point.vacuum().moves, name, &MoveTotal::name);
      return move == point.vacuum().moves.end() ? kUndefined : move->acceptance();
    });
  }
}

void write_bins(CheckedWriter& file, const Family& family, Records chains) {
  const std::string group = family_path("/bins", family.name) + "/";
  write_each<double>(file, group + "beta", chains, [](Record chain) { return chain.id.beta; });
  write_each<std::int64_t>(file, group + "replica", chains, [](Record chain) { return chain.id.replica; });
  write_each<std::uint64_t>(file, group + "seed", chains, [](Record chain) { return chain.id.seed; });
  write_each<std::int64_t>(file, group + "bin_sweeps", chains, [](Record chain) { return chain.bins.bin_sweeps; });
  write_rows<std::int64_t>(file, group + "sign", chains, [](Record chain) { return std::span(chain.bins.signs); });
  const std::size_t length = write_rows<std::int64_t>(file, group + "count", chains,
                                                      [](Record chain) { return std::span(chain.bins.counts); });
  for (const Observable& observable : family.schema.observables) {
    const auto [column, width] = family.schema.columns(observable.name);
    for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) {
      std::vector<double> values(chains.size() * length * width);
      for (std::size_t k = 0; k < chains.size(); ++k) {
        const Bins& bins = chains[k].bins;
        for (std::size_t bin = 0; bin < bins.size(); ++bin) {
          std::copy_n(bins.sums.data() + bins.position(bin, kind, column), width,
                      values.data() + (k * length + bin) * width);
        }
      }
      file.write(group + observable.name + "/" + kSumNames[kind], values,
                 shape_with_axes({chains.size(), length}, observable));
    }
  }
}

void write_chains(CheckedWriter& file, const Family& family, Records chains, const std::vector<Point>& points) {
  const std::string group = family_path("/chains", family.name) + "/";
  write_each<std::string>(file, group + "ensemble", chains, [](Record chain) { return chain.id.ensemble; });
  write_each<std::string>(file, group + "meaning", chains, &ChainRecord::meaning);
  write_each<std::string>(file, group + "definition", chains, &ChainRecord::definition);
  write_each<std::int64_t>(file, group + "discard", chains, &ChainRecord::discard);
  write_each<double>(file, group + "thermalization_seconds", chains, &ChainRecord::thermalization_seconds);
  write_each<std::int64_t>(file, group + "signed_weights", chains, &ChainRecord::signed_weights);
  write_each<std::int64_t>(file, group + "revision", chains, &ChainRecord::revision);
  write_each<std::int64_t>(file, group + "thermalization", chains,
                           [](Record chain) { return chain.method.thermalization; });

  write_each<std::int64_t>(file, group + "sweeps_done", chains, &ChainRecord::sweeps_done);
  write_each<double>(file, group + "cpu_seconds", chains, &ChainRecord::cpu_seconds);
  write_each<std::int64_t>(file, group + "refused", chains, [](Record chain) { return chain.moves.refused; });
  const auto summary = [&](Record chain) -> const EnsembleSummary& {
    return std::ranges::lower_bound(points, chain.id.beta, {}, &Point::beta)->ensembles.at(chain.id.ensemble);
  };
  write_each<std::int64_t>(file, group + "block_sweeps", chains,
                           [&](Record chain) { return summary(chain).block_sweeps; });
  write_each<double>(file, group + "slowest_tau", chains, [&](Record chain) { return summary(chain).slowest_tau; });
  const std::vector<std::string> columns = move_columns(family);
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

/// Entries that a chain lacks, as when it waits in an older revision's state, are NaN.
std::vector<std::int64_t> write_states(CheckedWriter& file, const Family& family, Records chains) {
  std::vector<std::int64_t> lengths(family.state.size());
  for (Record chain : chains) {
    for (std::size_t k = 0; k < lengths.size(); ++k) {
      if (chain.state.contains(family.state[k]))
        lengths[k] = std::max(lengths[k], std::ssize(chain.state.at(family.state[k])));
    }
  }
  const std::string group = family_path("/checkpoint", family.name) + "/";
  write_each<std::int64_t>(file, group + "present", chains, &ChainRecord::has_state);
  write_rows<double>(file, group + "memo", chains, [&](Record chain) {
    std::vector<double> row;
    for (std::size_t k = 0, end = 0; k < lengths.size() && chain.has_state; ++k) {
      if (const auto entry = chain.state.find(family.state[k]); entry != chain.state.end()) {
        row.insert(row.end(), entry->second.begin(), entry->second.end());
      }
      row.resize(end += lengths[k], kUndefined);
    }
    return row;
  });
  return lengths;
}

}  // namespace

ResultWriter::ResultWriter(const std::filesystem::path& target, const RunRecord& run, const std::vector<Point>& points)
    : target_(target),
      run_(&run),
      replacement_(target),
      file_(replacement_.partial(), Hdf5File::Mode::kCreate),
      checked_(file_) {
  write_attributes(checked_, run);
  write_results(checked_, points);
  write_diagnostics(checked_, run, points);
  StateLengths lengths;
  for (const Family& family : run.design.families) {
    const Records chains = run.chains_of(family.name);
    write_bins(checked_, family, chains);
    write_chains(checked_, family, chains, points);
    lengths[family.name].resize(family.state.size());
    if (run.merged) continue;
    lengths[family.name] = write_states(checked_, family, chains);
    StoredSites sites{family_path("/checkpoint", family.name) + "/sites", 0, family.site_bytes};
    Hdf5File::Shape shape = SiteBlock(sites, run.model.torus.box()).count;
    shape[0] = chains.size();
    checked_.create(sites.path, shape);
    for (; sites.row < chains.size(); ++sites.row) {
      if (chains[sites.row].has_state) sites_[chains[sites.row].id] = sites;
    }
  }
  write_schema(checked_, run, lengths);
}

void ResultWriter::write_sites(const ChainId& chain, const Box& box, std::span<const std::byte> bytes) {
  StoredSites& sites = sites_.at(chain);
  const SiteBlock block(sites, box);
  file_.write_part(sites.path, block.start, block.count, bytes.data());
  if (box.lower == Coord{}) crc_.reset();
  crc_.process_bytes(bytes.data(), bytes.size());
  sites.crc = crc_.checksum();
}

// The target is looked at afresh, so that what was added while the job ran is kept too.
void ResultWriter::carry_foreign() {
  std::filesystem::path kept = target_.string() + ".annotated";
  for (int number = 2; exists(symlink_status(kept)); ++number)
    kept = fmt::format("{}.annotated.{}", target_.string(), number);
  std::vector<std::string> losses;
  try {
    const Hdf5File older(target_, Hdf5File::Mode::kRead);
    const bool listed = older.has(kChecksumsPath);
    const std::set<std::string> paths = listed ? listed_paths(older) : std::set<std::string>{};
    const auto ours = [&](const std::string& path) {
      return listed ? paths.contains(path) : is_of_format_1(path, file_);
    };
    losses = file_.copy_foreign(older, ours, kept.filename().string());
  } catch (const std::runtime_error& error) {  // the run's own work must still be saved
    losses = {error.what()};
  }
  if (losses.empty()) return;
  std::filesystem::copy_file(target_, kept);
  spdlog::warn("what was added to {} could not all be carried over ({}{}); it is kept in {}",
               in_quotes(target_.string()), printable(losses.front()),
               losses.size() > 1 ? fmt::format(", and {} more", losses.size() - 1) : "", in_quotes(kept.string()));
}

SiteIndex ResultWriter::commit(bool keep_foreign) {
  for (const Family& family : run_->design.families) {
    if (run_->merged) continue;
    write_each<std::int64_t>(checked_, family_path("/checkpoint", family.name) + "/crc32", run_->chains_of(family.name),
                             [&](Record chain) { return chain.has_state ? sites_.at(chain.id).crc : 0; });
  }
  checked_.finish();
  if (keep_foreign && exists(target_)) carry_foreign();
  file_.close();
  replacement_.commit();
  return sites_;
}

}  // namespace dualym
