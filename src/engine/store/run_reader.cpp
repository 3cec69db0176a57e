#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/findings_table.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/run_datasets.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {
namespace {

using Count = std::int64_t;

/// Reads the chains of one family, and adds them to a run.
class FamilyReader {
 public:
  FamilyReader(const Hdf5File& file, Count version, const Family& family, RunRecord& run)
      : file_(file), version_(version), family_(family), run_(run) {}

  void read_chains() {
    const std::size_t length = add_blank_chains();
    read_identities();
    read_bins(length);
    read_progress();
    read_moves();
    if (version_ >= 2) read_methods();
    if (version_ >= 3) read_steering();
  }

  /// `room` is that of each entry of the state.
  void read_checkpoint(const std::vector<Count>& room, StateIndex& states) {
    each<Count>(path("/checkpoint", "present"), [](auto& chain, Count flag) { chain.has_state = flag != 0; });
    read_memos(room);
    index_states(states);
  }

 private:
  [[nodiscard]] std::string path(const std::string& group, const std::string& name) const {
    return family_path(group, family_.name) + "/" + name;
  }

  /// Calls take(chain, its row) for a dataset with one row for each chain.
  template <class T, class Take>
  void rows(const std::string& dataset, std::size_t width, Take take) {
    const std::vector<T> values = file_.read<T>(dataset, chains_.size() * width);
    for (std::size_t k = 0; k < chains_.size(); ++k) take(chains_[k], std::span(values).subspan(k * width, width));
  }

  template <class T, class Take>
  void each(const std::string& dataset, Take take) {
    rows<T>(dataset, 1, [&](ChainRecord& chain, auto row) { take(chain, row[0]); });
  }

  /// Returns the bins that each has room for.
  std::size_t add_blank_chains() {
    const Hdf5File::Shape shape = file_.shape(path("/bins", "count"));
    if (shape.size() != 2 || (shape[0] == 0 && family_.name == kVacuum) || shape[0] > kMaxChains ||
        shape[1] > Bins::kCapacity) {
      throw std::runtime_error(path("/bins", "count") + " has the wrong shape");
    }
    const ChainRecord blank{.family = family_.name, .method = run_.method, .thermalization = run_.thermalization};
    run_.chains.resize(run_.chains.size() + shape[0], blank);
    chains_ = std::span(run_.chains).last(shape[0]);
    return shape[1];
  }

  void read_identities() {
    for (const std::string& name : run_.theory->couplings) {
      each<double>(path("/bins", attribute_name(name)),
                   [](auto& chain, double value) { chain.id.couplings.push_back(value); });
    }
    each<Count>(path("/bins", "replica"),
                [](auto& chain, Count number) { chain.id.replica = static_cast<int>(number); });
    each<std::uint64_t>(path("/bins", "seed"), [](auto& chain, std::uint64_t seed) { chain.id.seed = seed; });
  }

  void read_bins(std::size_t length) {
    each<Count>(path("/bins", "bin_sweeps"),
                [](auto& chain, Count sweeps) { chain.bins.bin_sweeps = std::max<Count>(1, sweeps); });
    rows<Count>(path("/bins", "count"), length, [&](auto& chain, auto row) {
      Bins& bins = chain.bins;
      bins.counts.assign(row.begin(), std::ranges::find(row, 0));
      bins.columns = family_.schema.width();
      bins.sums.resize(bins.position(bins.size(), Bins::kPlain, 0));
    });
    rows<Count>(path("/bins", "sign"), length,
                [](auto& chain, auto row) { chain.bins.signs.assign(row.data(), row.data() + chain.bins.size()); });
    for (const Observable& observable : family_.schema.observables) {
      for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) read_sums(observable, kind, length);
    }
  }

  void read_sums(const Observable& observable, Bins::Kind kind, std::size_t length) {
    const Columns columns = family_.schema.columns(observable.name);
    rows<double>(path("/bins", observable.name + "/" + kSumNames[kind]), length * columns.width,
                 [&](auto& chain, auto row) {
                   Bins& bins = chain.bins;
                   for (std::size_t bin = 0; bin < bins.size(); ++bin) {
                     std::copy_n(row.data() + bin * columns.width, columns.width,
                                 bins.sums.data() + bins.position(bin, kind, columns.first));
                   }
                 });
  }

  void read_progress() {
    each<Count>(path("/chains", "sweeps_done"), [](auto& chain, Count sweeps) { chain.sweeps_done = sweeps; });
    each<double>(path("/chains", "cpu_seconds"), [](auto& chain, double seconds) { chain.cpu_seconds = seconds; });
  }

  void read_moves() {
    const std::vector<std::string> columns = move_columns(*run_.theory, family_);
    const auto own_moves = [&](auto row) {
      std::vector<Count> counts;
      counts.reserve(family_.moves.size());
      for (const std::string& move : family_.moves)
        counts.push_back(row[std::ranges::find(columns, move) - columns.begin()]);
      return counts;
    };
    rows<Count>(path("/chains", "proposed"), columns.size(),
                [&](auto& chain, auto row) { chain.moves.proposed = own_moves(row); });
    rows<Count>(path("/chains", "accepted"), columns.size(),
                [&](auto& chain, auto row) { chain.moves.accepted = own_moves(row); });
    each<Count>(path("/chains", "refused"), [](auto& chain, Count moves) { chain.moves.refused = moves; });
  }

  void read_methods() {
    each<std::string>(path("/chains", "ensemble"), [](auto& chain, const auto& name) { chain.id.ensemble = name; });
    each<Count>(path("/chains", "signed_weights"), [](auto& chain, Count flag) { chain.signed_weights = flag != 0; });
    each<Count>(path("/chains", "revision"), [](auto& chain, Count own) { chain.revision = static_cast<int>(own); });
    each<Count>(path("/chains", "thermalization"), [](auto& chain, Count sweeps) { chain.thermalization = sweeps; });
    read_chain_options(file_, path("/chains", ""), *run_.theory, chains_);
  }

  void read_steering() {
    each<std::string>(path("/chains", "meaning"), [](auto& chain, const auto& text) { chain.meaning = text; });
    each<std::string>(path("/chains", "definition"), [](auto& chain, const auto& text) { chain.definition = text; });
    each<Count>(path("/chains", "discard"), [](auto& chain, Count sweeps) { chain.discard = sweeps; });
    each<double>(path("/chains", "thermalization_seconds"),
                 [](auto& chain, double seconds) { chain.thermalization_seconds = seconds; });
  }

  /// In a file that does not give the lengths, an entry ends at its first NaN, and is absent if that leaves nothing.
  static Count length_before_padding(std::span<const double> entry) {
    const Count length = std::ranges::find_if(entry, [](double value) { return std::isnan(value); }) - entry.begin();
    return length > 0 ? length : kAbsentEntry;
  }

  void read_memos(const std::vector<Count>& room) {
    const std::string memo = path("/checkpoint", "memo");
    const std::string stated = path("/checkpoint", "memo_lengths");
    const auto lengths =
        file_.has(stated) ? file_.read<Count>(stated, chains_.size() * room.size()) : std::vector<Count>{};
    rows<double>(memo, file_.shape(memo).at(1), [&](ChainRecord& chain, auto row) {
      const std::size_t first = (&chain - chains_.data()) * room.size();
      for (std::size_t k = 0; k < room.size() && chain.has_state; row = row.subspan(room[k++])) {
        if (room[k] < 0 || room[k] > std::ssize(row)) throw std::runtime_error(memo + " has the wrong shape");
        const Count length = lengths.empty() ? length_before_padding(row.first(room[k])) : lengths[first + k];
        if (length > room[k]) throw std::runtime_error(memo + " has the wrong shape");
        if (length >= 0) chain.state[family_.state[k]].assign(row.begin(), row.begin() + length);
      }
    });
  }

  /// Sites are verified here, as /checksums leaves them out.
  void index_states(StateIndex& states) {
    const bool has_crcs = version_ >= 2;
    const auto crcs = has_crcs ? file_.read<Count>(path("/checkpoint", "crc32"), chains_.size()) : std::vector<Count>{};
    for (std::size_t row = 0; row < chains_.size(); ++row) {
      if (!chains_[row].has_state) continue;
      StoredState& state = states[chains_[row].id] = StoredState::of(run_, family_, row);
      state.crc = has_crcs ? static_cast<std::uint32_t>(crcs[row]) : read_pieces(file_, state, {});
      if (has_crcs && family_.site_bytes > 0) check_crc(state, read_pieces(file_, state, {}));
    }
  }

  const Hdf5File& file_;
  Count version_;
  const Family& family_;
  RunRecord& run_;
  std::span<ChainRecord> chains_;
};

const Theory& theory_of(const Theories& theories, const Hdf5File& file, Count version) {
  if (version < 4) return *theories.front();
  const auto name = file.get<std::string>("@theory");
  if (const Theory* theory = find_theory(theories, name)) return *theory;
  throw UnreadableFile(fmt::format("its theory {} is unknown to this dualym; upgrade it", in_quotes(name)));
}

}  // namespace

RunRecord read_options_and_flags(const Theories& theories, const Hdf5File& file, Count version) {
  RunRecord run = read_options(file, theory_of(theories, file, version));
  run.complete = file.get<Count>("@complete") != 0;
  run.merged = file.get<Count>("@merged") != 0;
  run.unverified = version >= 2 && file.get<Count>("@unverified") != 0;
  return run;
}

StoredRun read_run(const Theories& theories, const Hdf5File& file, Count version) {
  StoredRun stored{read_options_and_flags(theories, file, version)};
  RunRecord& run = stored.run;
  StateLengths lengths;
  if (version == 1) {
    run.design.families = {run.theory->files().family_of_format_1(file, run, lengths[kVacuum])};
  } else {
    lengths = read_schema(file, run);
  }
  for (const Family& family : run.design.families) {
    FamilyReader reader(file, version, family, run);
    reader.read_chains();
    if (!run.merged) reader.read_checkpoint(lengths[family.name], stored.states);
  }
  if (run.design.is_exact()) read_stated_findings(file, run);
  run.theory->files().migrate(run, version);
  return stored;
}

}  // namespace dualym
