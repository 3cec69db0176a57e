#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/descriptor.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/trial.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/files/format_1.hpp"
#include "dualym/euclidean/files/format_2.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {
namespace {

using Chains = std::span<ChainRecord>;
using Count = std::int64_t;

/// Reads no more than one integer, so it is safe on a damaged file.
Count stated_format(const Hdf5File& file) {
  return file.has("@format_version") ? file.get<Count>("@format_version") : 0;
}

Count format_of(const Hdf5File& file) {
  const Count version = stated_format(file);
  if (version > kFormatVersion) {
    throw UnreadableFile(fmt::format("its format version {} is newer than this dualym reads ({}); upgrade dualym",
                                     version, kFormatVersion));
  }
  if (file.has(kChecksumsPath) && file.has("/schema"))
    return std::max<Count>(version, 2);  // the list names any lost attribute
  if (version < 1 || !file.has("@format") || !file.has("@algorithm"))
    throw InputError("it is an HDF5 file, but not a dualym result file");
  return version;
}

class ResultReader {
 public:
  ResultReader(const Hdf5File& file, Count version) : file_(file), version_(version) {}

  /// All the text, in any format, but for that of each chain.
  void read_attributes() {
    read_options(file_, run_);
    run_.complete = file_.get<Count>("@complete") != 0;
    run_.merged = file_.get<Count>("@merged") != 0;
    run_.unverified = version_ > 1 && file_.get<Count>("@unverified") != 0;
  }

  StoredRun read() {
    read_attributes();
    StateLengths lengths;
    if (version_ == 1) {
      run_.design.families = {
          format_1_family(file_, run_.model, parse_algorithm(run_.method.algorithm), lengths[kVacuum])};
    } else {
      lengths = read_schema(file_, run_);
    }
    for (const Family& family : run_.design.families) {
      read_bins(family);
      read_chains(family);
      if (version_ == 1) {
        migrate_chains();
      } else {
        read_identities(family);
      }
      if (!run_.merged) read_checkpoint(family, lengths[family.name]);
    }
    if (version_ < 3) migrate_to_format_3(run_);
    return {std::move(run_), std::move(sites_)};
  }

 private:
  /// Calls take(chain, its row) for a dataset with one row for each chain of the family in hand.
  template <class T, class Take>
  void rows(const std::string& path, std::size_t width, Take take) {
    const std::vector<T> values = file_.read<T>(path, chains_.size() * width);
    for (std::size_t k = 0; k < chains_.size(); ++k) take(chains_[k], std::span(values).subspan(k * width, width));
  }
  template <class T, class Take>
  void each(const std::string& path, Take take) {
    rows<T>(path, 1, [&](ChainRecord& chain, auto row) { take(chain, row[0]); });
  }

  void read_bins(const Family& family) {
    const std::string group = family_path("/bins", family.name) + "/";
    const Hdf5File::Shape shape = file_.shape(group + "count");
    if (shape.size() != 2 || (shape[0] == 0 && family.name == kVacuum) || shape[0] > kMaxChains ||
        shape[1] > Bins::kCapacity) {
      throw std::runtime_error(group + "count has the wrong shape");
    }
    ChainRecord blank;
    blank.family = family.name;
    blank.method = run_.method;
    run_.chains.resize(run_.chains.size() + shape[0], blank);
    chains_ = Chains(run_.chains).last(shape[0]);
    each<double>(group + "beta", [](auto& chain, double beta) { chain.id.beta = beta; });
    each<Count>(group + "replica", [](auto& chain, Count replica) { chain.id.replica = static_cast<int>(replica); });
    each<std::uint64_t>(group + "seed", [](auto& chain, std::uint64_t seed) { chain.id.seed = seed; });
    each<Count>(group + "bin_sweeps",
                [](auto& chain, Count sweeps) { chain.bins.bin_sweeps = std::max<Count>(1, sweeps); });
    rows<Count>(group + "count", shape[1], [&](auto& chain, auto row) {
      Bins& bins = chain.bins;
      bins.counts.assign(row.begin(), std::ranges::find(row, 0));
      bins.columns = family.schema.width();
      bins.sums.resize(bins.position(bins.size(), Bins::kPlain, 0));
    });
    rows<Count>(group + "sign", shape[1],
                [](auto& chain, auto row) { chain.bins.signs.assign(row.data(), row.data() + chain.bins.size()); });
    for (const Observable& observable : family.schema.observables) {
      const Columns columns = family.schema.columns(observable.name);
      for (const Bins::Kind kind : {Bins::kPlain, Bins::kSigned, Bins::kSquare}) {
        rows<double>(group + observable.name + "/" + kSumNames[kind], shape[1] * columns.width,
                     [&](auto& chain, auto row) {
                       Bins& bins = chain.bins;
                       for (std::size_t bin = 0; bin < bins.size(); ++bin) {
                         std::copy_n(row.data() + bin * columns.width, columns.width,
                                     bins.sums.data() + bins.position(bin, kind, columns.first));
                       }
                     });
      }
    }
  }

  void read_chains(const Family& family) {
    const std::string group = family_path("/chains", family.name) + "/";
    each<Count>(group + "sweeps_done", [](auto& chain, Count sweeps) { chain.sweeps_done = sweeps; });
    each<double>(group + "cpu_seconds", [](auto& chain, double seconds) { chain.cpu_seconds = seconds; });
    each<Count>(group + "refused", [](auto& chain, Count moves) { chain.moves.refused = moves; });
    const std::vector<std::string> columns = move_columns(family);
    const auto own_moves = [&](auto row) {
      std::vector<Count> counts;
      counts.reserve(family.moves.size());
      for (const std::string& move : family.moves)
        counts.push_back(row[std::ranges::find(columns, move) - columns.begin()]);
      return counts;
    };
    rows<Count>(group + "proposed", columns.size(),
                [&](auto& chain, auto row) { chain.moves.proposed = own_moves(row); });
    rows<Count>(group + "accepted", columns.size(),
                [&](auto& chain, auto row) { chain.moves.accepted = own_moves(row); });
  }

  void read_identities(const Family& family) {
    const std::string group = family_path("/chains", family.name) + "/";
    using Name = const std::string&;
    each<std::string>(group + "ensemble", [](auto& chain, Name name) { chain.id.ensemble = name; });
    each<Count>(group + "signed_weights", [](auto& chain, Count flag) { chain.signed_weights = flag != 0; });
    each<Count>(group + "revision", [](auto& chain, Count revision) { chain.revision = static_cast<int>(revision); });
    each<Count>(group + "thermalization", [](auto& chain, Count sweeps) { chain.method.thermalization = sweeps; });
    read_chain_options(file_, group, chains_);
    if (version_ >= 3) {
      each<std::string>(group + "meaning", [](auto& chain, Name text) { chain.meaning = text; });
      each<std::string>(group + "definition", [](auto& chain, Name text) { chain.definition = text; });
      each<Count>(group + "discard", [](auto& chain, Count sweeps) { chain.discard = sweeps; });
      each<double>(group + "thermalization_seconds",
                   [](auto& chain, double seconds) { chain.thermalization_seconds = seconds; });
    }
  }

  /// A merged file of format 1 states only the least thermalization, but each chain's follows from its sweeps.
  void migrate_chains() {
    for (ChainRecord& chain : chains_) {
      const Recipe recipe =
          parse_algorithm(run_.method.algorithm).recipe(run_.model, parse_beta(fmt::format("{}", chain.id.beta)));
      chain.signed_weights = recipe.ensembles.front().signed_weights;
      if (chain.bins.size() > 0) chain.method.thermalization = chain.sweeps_done - chain.bins.sweeps();
      if (run_.merged) chain.id.beta = run_.own_beta(chain.id.beta);
      run_.formulas[chain.id.beta];
    }
  }

  void read_checkpoint(const Family& family, const std::vector<Count>& lengths) {
    const std::string group = family_path("/checkpoint", family.name) + "/";
    each<Count>(group + "present", [](auto& chain, Count flag) { chain.has_state = flag != 0; });
    rows<double>(group + "memo", file_.shape(group + "memo").at(1), [&](auto& chain, auto row) {
      for (std::size_t k = 0; k < lengths.size() && chain.has_state; row = row.subspan(lengths[k++])) {
        if (lengths[k] < 0 || lengths[k] > std::ssize(row))
          throw std::runtime_error(group + "memo has the wrong shape");
        const auto entry = row.first(lengths[k]);
        const auto end = std::ranges::find_if(entry, [](double value) { return std::isnan(value); });
        if (end != entry.begin()) chain.state[family.state[k]].assign(entry.begin(), end);
      }
    });
    const auto stored = version_ == 1 ? std::vector<Count>{} : file_.read<Count>(group + "crc32", chains_.size());
    for (std::size_t row = 0; row < chains_.size(); ++row) {
      if (!chains_[row].has_state) continue;
      StoredSites& sites = sites_[chains_[row].id] = {group + "sites", row, family.site_bytes};
      const std::uint32_t found = read_pieces(file_, run_.model.torus, sites, {});
      sites.crc = version_ == 1 ? found : static_cast<std::uint32_t>(stored[row]);
      check_site_crc(sites, found);
    }
  }

  const Hdf5File& file_;
  Count version_;
  RunRecord run_;
  Chains chains_;
  SiteIndex sites_;
};

Hdf5File opened(const std::filesystem::path& path) {
  try {
    return {path, Hdf5File::Mode::kRead};
  } catch (const std::system_error&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("it is not a dualym result file, or it is truncated or corrupted ({})", error.what()));
  }
}

/// The parts of reading that damage can derail inside HDF5.
void read_structure(const std::filesystem::path& path, Trailer trailer) {
  const Hdf5File file = opened(path);
  if (stated_format(file) > kFormatVersion) return;  // which the read itself says
  if (format_of(file) > 1) return verify_checksums(file, false);
  if (trailer != Trailer::kWrong) ResultReader(file, 1).read_attributes();
}

/// What tells one state of a file from another.
struct Stamp {
  explicit Stamp(const std::filesystem::path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return;
    numbers = {static_cast<Count>(status.st_ino), status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
    linked = status.st_nlink > 1;
  }
  bool operator==(const Stamp&) const = default;

  std::array<Count, 4> numbers{};
  bool linked = false;
};

struct FailedTrial {
  Stamp stamp;
  std::exception_ptr error;
};
std::optional<FailedTrial> failed_early;

void try_structure(const std::filesystem::path& path, Trailer trailer) {
  constexpr int kTrialSeconds = 2;
  constexpr std::uintmax_t kBytesForASecond = 20 << 20;
  if (failed_early && failed_early->stamp == Stamp(path)) std::rethrow_exception(failed_early->error);
  try_in_child([&] { read_structure(path, trailer); },
               kTrialSeconds + static_cast<int>(file_size(path) / kBytesForASecond));
}

/// Calls `read` again if it failed while a checkpoint changed the file, or for a cause that may pass. A checkpoint
/// rewrites a file with hard links in place, so a reader of that may meet it half written.
template <class Read>
auto patiently(const std::filesystem::path& path, Read read) {
  constexpr int kMostChanges = 200;
  constexpr int kMostWaits = 8;
  for (int changes = 0, waits = 0;; std::this_thread::sleep_for(std::chrono::milliseconds(waits * 50))) {
    const Stamp before(path);
    const auto tries_again = [&](bool may_pass) {
      return Stamp(path) != before ? ++changes < kMostChanges : may_pass && ++waits < kMostWaits;
    };
    try {
      auto result = read();
      const Stamp after(path);  // HDF5 reads zeros past the end of a file that has been cut short since it was verified
      if (after == before || !(before.linked || after.linked || exists(std::filesystem::path(path) += ".linked")))
        return result;
      throw std::system_error(EAGAIN, std::generic_category());
    } catch (const std::system_error& error) {
      const int number = error.code().value();
      if (!tries_again(number == ESTALE || number == EIO || number == EINTR)) throw;
    } catch (const std::exception&) {
      if (!tries_again(before.linked)) throw;
    }
  }
}

StoredRun read_checked(const std::filesystem::path& path) {
  if (exists(path) && !is_regular_file(path)) throw InputError("it is not a regular file");
  const Trailer trailer = check_trailer(path);
  try_structure(path, trailer);
  const Hdf5File file = opened(path);
  const Count version = format_of(file);
  if (version == 1 && trailer == Trailer::kWrong) throw std::runtime_error("its checksum does not match");
  if (version > 1) verify_checksums(file);
  StoredRun stored = ResultReader(file, version).read();
  if (version == 1 && trailer == Trailer::kAbsent) {
    spdlog::warn("file {} has lost its checksum, as format 1 does when it is edited, so it cannot be verified",
                 in_quotes(path.string()));
    stored.run.unverified = true;
  }
  return stored;
}

}  // namespace

void try_result_early(const std::filesystem::path& path) {
  try {
    if (is_regular_file(path))
      patiently(path, [&] {
        try_structure(path, check_trailer(path));
        return true;
      });
  } catch (const std::exception&) {
    failed_early = FailedTrial{Stamp(path), std::current_exception()};
  }
}

StoredRun read_result(const std::filesystem::path& path) {
  const std::string place = "file " + in_quotes(path.string()) + ": ";
  try {
    return patiently(path, [&] { return read_checked(path); });
  } catch (const UnreadableFile& error) {
    throw UnreadableFile(place + error.what());
  } catch (const InputError& error) {
    throw InputError(place + error.what());
  } catch (const std::system_error& error) {
    throw UnreadableFile(
        place + "it cannot be read: " + (error.code().value() == EINTR ? error.what() : error.code().message()));
  } catch (const std::exception& error) {
    throw InputError(place + "it is truncated, corrupted or edited: " + error.what());
  }
}

}  // namespace dualym
