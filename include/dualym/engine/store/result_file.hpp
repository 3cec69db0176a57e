// The result file, which is also the checkpoint. docs/file-format.md describes it.
#pragma once

#include <boost/crc.hpp>
#include <cstddef>
#include <filesystem>
#include <span>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/checksums.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/engine/store/stored_state.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

/// Writes beside the target, which changes only in commit(), and then all at once.
class ResultWriter {
 public:
  /// `points` are the run's results.
  ResultWriter(const std::filesystem::path& target, const RunRecord& run, const std::vector<Point>& points);

  // Each chain that has a state takes one of these: all its site_pieces() in their order, or its bytes.
  void write_sites(const ChainId& chain, const SiteRange& piece, std::span<const std::byte> bytes);
  void write_bytes(const ChainId& chain, const Bytes& bytes);

  /// With `keep_foreign`, what others added to the target is carried over.
  StateIndex commit(bool keep_foreign = false);

 private:
  void make_room_for_states(const Family& family);
  void carry_foreign();

  std::filesystem::path target_;
  const RunRecord* run_;
  Replacement replacement_;
  Hdf5File file_;
  CheckedWriter checked_;
  StateIndex states_;
  boost::crc_32_type crc_;
};

struct StoredRun {
  RunRecord run;
  StateIndex states;
};

/// A file that may well be healthy cannot be read, here and now.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

/// Reads a file only if it is ours, whole, and of a format and a theory that this release knows. Otherwise throws
/// InputError.
StoredRun read_result(const Theories& theories, const std::filesystem::path& path);

/// Makes the trial of a later read_result() now, while a child process is allowed. That call reports what it found.
void try_result_early(const Theories& theories, const std::filesystem::path& path);

}  // namespace dualym
