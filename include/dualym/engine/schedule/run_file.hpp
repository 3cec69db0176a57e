#pragma once

#include <optional>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/euclidean/options/advice.hpp"

namespace dualym {

/// The output of `run`, and the run that it holds. Only the root has one.
class RunFile {
 public:
  /// Takes the lock, and reads and checks any run that is there to resume. The options that were not given are then
  /// filled in from that run. A dry run takes no lock. Throws InputError.
  explicit RunFile(GivenOptions& given);

  /// With all the chains that the options ask for.
  RunRecord& run() { return run_; }
  [[nodiscard]] bool resuming() const { return resuming_; }
  /// What the user should know before the job starts.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Other runs that would serve the user better.
  [[nodiscard]] const Advice& advice() const { return advice_; }
  /// Throws InputError if the user has protected the file, which a rename would replace all the same.
  void check_writable() const;

  /// Hands over the stored sites of a chain, piece by piece. Throws std::runtime_error.
  void read_sites(const ChainId& chain, const TakePiece& take);

  /// The same for the links that chains start from.
  void read_start(const TakePiece& take) const;

  // A checkpoint takes these three, and write_sites() for each piece of each chain that has a state.
  void begin_save();
  void write_sites(const ChainId& chain, const Box& box, std::span<const std::byte> bytes) {
    writer_->write_sites(chain, box, bytes);
  }
  void finish_save();
  void abandon_save() { writer_.reset(); }

 private:
  void resume(GivenOptions& given);
  void add_chains(const Settings& settings);

  void take_configurations(const Settings& settings);

  std::string name_;
  std::string start_from_;
  std::optional<OutputLock> lock_;
  RunRecord run_;
  bool resuming_ = false;
  bool saved_ = false;
  std::vector<std::string> notes_;
  Advice advice_;
  SiteIndex sites_;
  std::optional<Hdf5File> stored_;  ///< held open, so that waiting chains outlast the file's removal
  std::optional<ResultWriter> writer_;
};

}  // namespace dualym
