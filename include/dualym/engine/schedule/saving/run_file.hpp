// The output of `run`, and the run that it holds. Only the root has one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/hdf5.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/result_file.hpp"

namespace dualym {

class RunFile {
 public:
  /// Takes the lock, and reads and checks any run that is there to resume. `given` then has all that the other ranks
  /// need to make the same settings. A dry run takes no lock. Throws InputError.
  RunFile(const Theories& theories, GivenOptions& given);

  /// With all the chains that the options ask for.
  RunRecord& run() { return run_; }
  [[nodiscard]] bool resuming() const { return resuming_; }
  /// What the user should know before the job starts.
  [[nodiscard]] const std::vector<Note>& notes() const { return notes_; }

  /// Throws InputError if the user has protected the file, which a rename would replace all the same.
  void check_writable() const;

  // The bulk of a chain's stored state. These throw std::runtime_error.
  void read_sites(const ChainId& chain, const TakePiece& take);
  [[nodiscard]] Bytes read_bytes(const ChainId& chain) const;

  // A checkpoint begins, gets the state of each chain that has one, and is then finished or abandoned.
  void begin_save();
  ResultWriter& writer() { return *writer_; }
  /// From the last checkpoint.
  void copy_state(const ChainId& chain);
  void finish_save();
  void abandon_save() { writer_.reset(); }

 private:
  void resume(const Theories& theories, GivenOptions& given);
  void read_and_adopt(const Theories& theories, GivenOptions& given);
  void check_target(const Target& target) const;
  void add_chains(const Settings& settings);
  void prepare_other_files(Settings settings, GivenOptions& given);

  std::string name_;
  std::optional<OutputLock> lock_;
  RunRecord run_;
  bool resuming_ = false;
  bool saved_ = false;
  std::vector<Note> notes_;
  StateIndex states_;
  std::optional<Hdf5File> stored_;  ///< held open, so that waiting chains outlast the file's removal
  std::optional<ResultWriter> writer_;
};

}  // namespace dualym
