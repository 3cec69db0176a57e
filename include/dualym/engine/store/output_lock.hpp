// Who may write a result file, and whether it can be written.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <thread>

#include "dualym/engine/store/descriptor.hpp"
#include "dualym/engine/store/leftover.hpp"

namespace dualym {

/// The output with symbolic links resolved, so that a rename replaces the file and not the link. Throws InputError if
/// it is not a file in a folder that can be written.
std::filesystem::path writable_target(const std::string& output);
/// Throws InputError if the file is protected, or a file of another user's is in the way of its replacement.
void check_replaceable(const std::filesystem::path& target);

/// Makes a job the only writer of a result file, through FILE.lock beside it.
///
/// The kernel's lock settles the matter where it works, and dies with its holder. Cluster file systems may lack it, or
/// keep it to one node. So the holder also rewrites the lock file every two seconds, and a newcomer that finds another
/// node's record watches it: if it changes, that job is alive.
class OutputLock {
 public:
  /// Throws InputError if the output cannot be written or a live job holds it.
  explicit OutputLock(const std::string& output, double patience_seconds = 30);
  ~OutputLock();

  [[nodiscard]] const std::filesystem::path& target() const { return target_; }

 private:
  void acquire(double patience_seconds);
  /// Removes a lock file that this user cannot write, once its job is known to be dead.
  void clear_foreign(double patience_seconds);
  /// Throws InputError if the lock file changes within this time, unless it has long been still.
  void watch(double patience_seconds) const;
  /// Whether the kernel's lock works here.
  bool open_and_lock();
  [[nodiscard]] std::string holder() const;
  void beat(std::int64_t count) const;

  std::filesystem::path target_;
  std::filesystem::path path_;
  std::optional<Descriptor> file_;
  std::optional<Leftover> leftover_;  ///< only once the lock is ours
  std::jthread heart_;
};

}  // namespace dualym
