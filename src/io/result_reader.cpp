#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "dualym/io/result_file.hpp"
#include "dualym/io/seal.hpp"
#include "dualym/io/settings.hpp"
#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/samplers/algorithms.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

constexpr const char* kDamaged =
    "it is truncated or corrupted, or another program has edited it: its checksum does not match";

bool has_hdf5_signature(const std::filesystem::path& path) {
  std::string head(4, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), 4);
  return head == "\x89HDF";
}

/// Reads no more than one integer, so it is safe on a damaged file.
void check_format(const Hdf5File& file) {
  const std::int64_t version = file.has("format_version") ? file.get<std::int64_t>("format_version") : 0;
  if (version > kFormatVersion) {
    throw InputError(fmt::format("its format version {} is newer than this dualym reads ({}); upgrade dualym", version,
                                 kFormatVersion));
  }
  if (version < 1 || !file.has("format") || !file.has("algorithm"))
    throw InputError("it is an HDF5 file, but not a dualym result file");
}

void read_attributes(const Hdf5File& file, RunRecord& run) {
  const auto cutoff = file.get<double>("cutoff");
  run.model = {parse_lattice(file.get_text("lattice")), parse_action(file.get_text("action")),
               parse_cutoff(std::isinf(cutoff) ? "none" : std::to_string(cutoff))};
  run.method = {parse_algorithm(file.get_text("algorithm")), file.get<std::int64_t>("thermalization"),
                static_cast<int>(file.get<std::int64_t>("overrelaxation")),
                parse_estimator(file.get_text("estimator"))};
  run.sweeps = file.get<std::int64_t>("sweeps");
  run.replicas = static_cast<int>(file.get<std::int64_t>("replicas"));
  run.seed = file.get<std::uint64_t>("seed");
  run.complete = file.get<std::int64_t>("complete") != 0;
  run.merged = file.get<std::int64_t>("merged") != 0;
}

/// Calls take(chain, its row) for a dataset with one value or one row for each chain.
template <class T, class Take>
void read_rows(const Hdf5File& file, const std::string& path, RunRecord& run, std::size_t width, Take take) {
  const std::vector<T> values = file.read<T>(path, run.chains.size() * width);
  for (std::size_t k = 0; k < run.chains.size(); ++k) take(run.chains[k], std::span(values).subspan(k * width, width));
}

void read_bins(const Hdf5File& file, RunRecord& run) {
  const Hdf5File::Shape shape = file.shape("/bins/count");
  if (shape.size() != 2 || shape[0] == 0 || shape[0] > kMaxChains || shape[1] > Bins::kCapacity) {
    throw std::runtime_error("/bins/count has the wrong shape");
  }
  run.chains.resize(shape[0]);
  const Observables observables = traits(run.method.algorithm).observables(run.model);
  read_rows<double>(file, "/bins/beta", run, 1, [](auto& chain, auto row) { chain.id.beta = row[0]; });
  read_rows<std::int64_t>(file, "/bins/replica", run, 1,
                          [](auto& chain, auto row) { chain.id.replica = static_cast<int>(row[0]); });
  read_rows<std::uint64_t>(file, "/bins/seed", run, 1, [](auto& chain, auto row) { chain.id.seed = row[0]; });
  read_rows<std::int64_t>(file, "/bins/bin_sweeps", run, 1,
                          [](auto& chain, auto row) { chain.bins.bin_sweeps = row[0]; });
  read_rows<std::int64_t>(file, "/bins/count", run, shape[1], [&](auto& chain, auto row) {
    Bins& bins = chain.bins;
    bins.counts.assign(row.begin(), std::ranges::find(row, 0));
    bins.columns = column_count(observables);
    bins.sums.resize(bins.position(bins.size(), Bins::kPlain, 0));
  });
  read_rows<std::int64_t>(file, "/bins/sign", run, shape[1], [](auto& chain, auto row) {
    chain.bins.signs.assign(row.data(), row.data() + chain.bins.size());
  });
  int column = 0;
  for (const Observable& observable : observables) {
    const std::size_t width = observable.width;
    for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) {
      read_rows<double>(file, "/bins/" + observable.name + "/" + kSumNames[kind], run, shape[1] * width,
                        [&](auto& chain, auto row) {
                          Bins& bins = chain.bins;
                          for (std::size_t bin = 0; bin < bins.size(); ++bin)
                            std::copy_n(&row[bin * width], width, &bins.sums[bins.position(bin, kind, column)]);
                        });
    }
    column += observable.width;
  }
}

void read_chains(const Hdf5File& file, RunRecord& run) {
  read_rows<std::int64_t>(file, "/chains/sweeps_done", run, 1,
                          [](auto& chain, auto row) { chain.sweeps_done = row[0]; });
  read_rows<double>(file, "/chains/cpu_seconds", run, 1, [](auto& chain, auto row) { chain.cpu_seconds = row[0]; });
  read_rows<std::int64_t>(file, "/chains/proposed", run, kMoveKinds,
                          [](auto& chain, auto row) { std::ranges::copy(row, chain.moves.proposed.begin()); });
  read_rows<std::int64_t>(file, "/chains/accepted", run, kMoveKinds,
                          [](auto& chain, auto row) { std::ranges::copy(row, chain.moves.accepted.begin()); });
  read_rows<std::int64_t>(file, "/chains/refused", run, 1, [](auto& chain, auto row) { chain.moves.refused = row[0]; });
  if (run.merged) return;
  read_rows<std::int64_t>(file, "/checkpoint/present", run, 1,
                          [](auto& chain, auto row) { chain.has_state = row[0] != 0; });
  read_rows<double>(file, "/checkpoint/memo", run, file.shape("/checkpoint/memo").at(1), [](auto& chain, auto row) {
    if (chain.has_state) chain.memo.assign(row.begin(), row.end());
  });
}

}  // namespace

ResultReader::ResultReader(const std::filesystem::path& path) {
  with_context("file " + in_quotes(path.string()), [&] {
    bool intact = false;
    try {
      if (exists(path) && !is_regular_file(path)) throw InputError("it is not a regular file");
      intact = seal_is_intact(path);
      if (!intact && !has_hdf5_signature(path))
        throw InputError("it is not a dualym result file, or its start is truncated or corrupted");
      file_.emplace(path, Hdf5File::Mode::kRead);
      check_format(*file_);
      if (!intact) throw InputError(kDamaged);
      read_attributes(*file_, run_);
      read_bins(*file_, run_);
      read_chains(*file_, run_);
    } catch (const InputError&) {
      throw;
    } catch (const std::system_error& error) {
      throw InputError("it cannot be read: " + error.code().message());
    } catch (const std::exception& error) {
      throw InputError(intact ? std::string("it is malformed: ") + error.what() : kDamaged);
    }
  });
}

void ResultReader::read_sites(std::size_t chain, const Box& box, std::span<std::byte> bytes) const {
  const SiteBlock block(chain, box, bytes.size());
  file_->read_part("/checkpoint/sites", Hdf5File::Type::kByte, block.start, block.count, bytes.data());
}

}  // namespace dualym
