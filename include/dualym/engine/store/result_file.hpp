// The result file, which is also the checkpoint. docs/file-format.md describes it.
#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/store/checksums.hpp"
#include "dualym/engine/store/replacement.hpp"
#include "dualym/engine/store/stored_sites.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

inline constexpr std::int64_t kFormatVersion = 3;

/// Writes beside the target, which changes only in commit(), and then all at once.
class ResultWriter {
 public:
  /// `points` are the run's results.
  ResultWriter(const std::filesystem::path& target, const RunRecord& run, const std::vector<Point>& points);

  /// Each chain that has a state takes all its site_pieces() in their order, before the next chain's.
  void write_sites(const ChainId& chain, const Box& box, std::span<const std::byte> bytes);
  /// With `keep_foreign`, what others added to the target is carried over.
  SiteIndex commit(bool keep_foreign = false);

 private:
  void carry_foreign();

  std::filesystem::path target_;
  const RunRecord* run_;
  Replacement replacement_;
  Hdf5File file_;
  CheckedWriter checked_;
  SiteIndex sites_;
  boost::crc_32_type crc_;
};

struct StoredRun {
  RunRecord run;
  SiteIndex sites;
};

/// A file that may well be healthy cannot be read, here and now.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

/// Reads a file only if it is ours, whole, and of a format that this release knows. Otherwise throws InputError.
StoredRun read_result(const std::filesystem::path& path);
/// Makes the trial of a later read_result() now, while a child process is allowed. That call reports what it found.
void try_result_early(const std::filesystem::path& path);

inline constexpr std::array<const char*, Bins::kKinds> kSumNames{"sum", "signed_sum", "square_sum"};

}  // namespace dualym
