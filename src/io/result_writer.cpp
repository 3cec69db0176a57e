#include <algorithm>
#include <functional>
#include <limits>

#include "dualym/io/result_file.hpp"
#include "dualym/io/seal.hpp"
#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/samplers/algorithms.hpp"
#include "dualym/support/version.hpp"

namespace dualym {
namespace {

/// A dataset with one value for each item.
template <class T, class Item, class Pick>
void write_each(Hdf5File& file, const std::string& path, const std::vector<Item>& items, Pick pick) {
  std::vector<T> values;
  values.reserve(items.size());
  for (const Item& item : items) values.push_back(static_cast<T>(std::invoke(pick, item)));
  file.write(path, values);
}

/// A dataset with one row for each chain, padded with zeros.
template <class T, class Pick>
void write_rows(Hdf5File& file, const std::string& path, const RunRecord& run, Pick pick) {
  std::size_t width = 0;
  for (const ChainRecord& chain : run.chains) width = std::max(width, pick(chain).size());
  std::vector<T> values(run.chains.size() * width);
  for (std::size_t k = 0; k < run.chains.size(); ++k) std::ranges::copy(pick(run.chains[k]), values.data() + k * width);
  file.write(path, values, {run.chains.size(), width});
}

void write_attributes(Hdf5File& file, const RunRecord& run) {
  const Coord& extents = run.model.torus.extents;
  file.set("format", std::string("dualym"));
  file.set("format_version", kFormatVersion);
  file.set("version", std::string(program_version()));
  file.set("commit", std::string(program_commit()));
  file.set("lattice", format_extents(extents));
  file.set("extents", std::vector<std::int64_t>(extents.begin(), extents.end()));
  file.set("beta", run.betas());
  file.set("cutoff", run.model.cutoff ? *run.model.cutoff / 2.0 : std::numeric_limits<double>::infinity());
  file.set("action", format_action(run.model.action));
  file.set("algorithm", std::string(traits(run.method.algorithm).name));
  file.set("sweeps", run.sweeps);
  file.set("thermalization", run.method.thermalization);
  file.set("replicas", std::int64_t{run.replicas});
  file.set("seed", run.seed);
  file.set("overrelaxation", std::int64_t{run.method.overrelaxation});
  file.set("estimator", format_estimator(run.method.improved));
  file.set("complete", static_cast<std::int64_t>(run.complete));
  file.set("merged", static_cast<std::int64_t>(run.merged));
  for (const auto& [name, value] : run.execution) file.set(name, printable(value));
}

void write_results(Hdf5File& file, const std::vector<Point>& points) {
  write_each<double>(file, "/results/beta", points, &Point::beta);
  for (std::size_t k = 0; k < points.front().observables.size(); ++k) {
    const NamedEstimates& observable = points.front().observables[k];
    Hdf5File::Shape shape{points.size()};
    if (observable.values.size() > 1) shape.push_back(observable.values.size());
    const auto write_field = [&](const char* name, auto field) {
      std::vector<double> values;
      for (const Point& point : points) {
        for (const Estimate& estimate : point.observables[k].values) values.push_back(std::invoke(field, estimate));
      }
      file.write("/results/" + observable.name + "/" + name, values, shape);
    };
    write_field("mean", &Estimate::mean);
    write_field("sigma", &Estimate::sigma);
    write_field("error", &Estimate::error);
    write_field("tau_int", &Estimate::tau_int);
    write_field("sigma_blocks", &Estimate::sigma_blocks);
    write_field("sigma_replicas", &Estimate::sigma_replicas);
  }
}

void write_diagnostics(Hdf5File& file, const std::vector<Point>& points) {
  std::vector<std::string> warnings;
  for (const Point& point : points) {
    std::string& lines = warnings.emplace_back();
    for (const std::string& warning : point.warnings) lines += (lines.empty() ? "" : "\n") + warning;
  }
  file.write_texts("/diagnostics/warnings", warnings);
  write_each<std::int64_t>(file, "/diagnostics/replicas", points, &Point::replicas);
  write_each<std::int64_t>(file, "/diagnostics/sweeps", points, &Point::sweeps);
  write_each<std::int64_t>(file, "/diagnostics/block_sweeps", points, &Point::block_sweeps);
  write_each<double>(file, "/diagnostics/cpu_seconds", points, &Point::cpu_seconds);
  write_each<std::int64_t>(file, "/diagnostics/refused_moves", points,
                           [](const Point& point) { return point.moves.refused; });
  for (int move = 0; move < kMoveKinds; ++move) {
    write_each<double>(file, std::string("/diagnostics/acceptance/") + kMoveNames[move], points,
                       [&](const Point& point) { return point.acceptance(move); });
  }
}

void write_bins(Hdf5File& file, const RunRecord& run) {
  using Record = const ChainRecord&;
  write_each<double>(file, "/bins/beta", run.chains, [](Record chain) { return chain.id.beta; });
  write_each<std::int64_t>(file, "/bins/replica", run.chains, [](Record chain) { return chain.id.replica; });
  write_each<std::uint64_t>(file, "/bins/seed", run.chains, [](Record chain) { return chain.id.seed; });
  write_each<std::int64_t>(file, "/bins/bin_sweeps", run.chains, [](Record chain) { return chain.bins.bin_sweeps; });
  write_rows<std::int64_t>(file, "/bins/count", run, [](Record chain) { return std::span(chain.bins.counts); });
  write_rows<std::int64_t>(file, "/bins/sign", run, [](Record chain) { return std::span(chain.bins.signs); });

  const std::size_t length = file.shape("/bins/count")[1];
  int column = 0;
  for (const Observable& observable : traits(run.method.algorithm).observables(run.model)) {
    const std::size_t width = observable.width;
    Hdf5File::Shape shape{run.chains.size(), length};
    if (width > 1) shape.push_back(width);
    for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) {
      std::vector<double> values(run.chains.size() * length * width);
      for (std::size_t k = 0; k < run.chains.size(); ++k) {
        const Bins& bins = run.chains[k].bins;
        for (std::size_t bin = 0; bin < bins.size(); ++bin) {
          std::copy_n(&bins.sums[bins.position(bin, kind, column)], width, &values[(k * length + bin) * width]);
        }
      }
      file.write("/bins/" + observable.name + "/" + kSumNames[kind], values, shape);
    }
    column += observable.width;
  }
}

void write_chains(Hdf5File& file, const RunRecord& run) {
  using Record = const ChainRecord&;
  write_each<std::int64_t>(file, "/chains/sweeps_done", run.chains, &ChainRecord::sweeps_done);
  write_each<double>(file, "/chains/cpu_seconds", run.chains, &ChainRecord::cpu_seconds);
  write_rows<std::int64_t>(file, "/chains/proposed", run, [](Record chain) { return chain.moves.proposed; });
  write_rows<std::int64_t>(file, "/chains/accepted", run, [](Record chain) { return chain.moves.accepted; });
  write_each<std::int64_t>(file, "/chains/refused", run.chains, [](Record chain) { return chain.moves.refused; });
  if (run.merged) return;
  write_each<std::int64_t>(file, "/checkpoint/present", run.chains, &ChainRecord::has_state);
  write_rows<double>(file, "/checkpoint/memo", run, [](Record chain) { return std::span(chain.memo); });
  const Torus& torus = run.model.torus;
  Hdf5File::Shape shape = SiteBlock(0, torus.box(), torus.sites() * traits(run.method.algorithm).stored_bytes).count;
  shape[0] = run.chains.size();
  file.create("/checkpoint/sites", Hdf5File::Type::kByte, shape);
}

}  // namespace

ResultWriter::ResultWriter(const std::filesystem::path& target, const RunRecord& run)
    : target_(target), partial_(target.string() + ".partial") {
  try {
    discard();
    file_.emplace(partial_, Hdf5File::Mode::kCreate);
    const std::vector<Point> points = reduce(run.model, run.method, run.chains);
    write_attributes(*file_, run);
    write_results(*file_, points);
    write_diagnostics(*file_, points);
    write_bins(*file_, run);
    write_chains(*file_, run);
  } catch (...) {
    discard();
    throw;
  }
}

ResultWriter::~ResultWriter() { discard(); }

void ResultWriter::discard() {
  file_.reset();
  std::error_code ignored;
  std::filesystem::remove(partial_, ignored);
}

void ResultWriter::write_sites(std::size_t chain, const Box& box, std::span<const std::byte> bytes) {
  const SiteBlock block(chain, box, bytes.size());
  file_->write_part("/checkpoint/sites", Hdf5File::Type::kByte, block.start, block.count, bytes.data());
}

void ResultWriter::commit() {
  file_->close();
  seal_and_rename(partial_, target_);
}

}  // namespace dualym
