#include "dualym/engine/store/replacement.hpp"

#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/descriptor.hpp"

namespace dualym {
namespace {

/// Access lists are among these. Some are the file system's own, and cannot be set.
void copy_extended_attributes(const std::filesystem::path& from, const Descriptor& to) {
  fremovexattr(to.number(), "system.posix_acl_access");  // a new file has the folder's default
  std::string names(1 << 16, '\0');
  names.resize(std::max<ssize_t>(0, listxattr(from.c_str(), names.data(), names.size())));
  std::vector<char> value(1 << 16);
  for (const std::string& name : words(names, std::string_view("\0", 1))) {
    const ssize_t size = getxattr(from.c_str(), name.c_str(), value.data(), value.size());
    if (size >= 0) fsetxattr(to.number(), name.c_str(), value.data(), size, 0);
  }
}

/// Only root can give a file away, and others can choose only among their own groups.
void take_ownership(const Descriptor& file, const struct stat& old) {
  if (fchown(file.number(), old.st_uid, old.st_gid) == 0) return;
  static bool said = false;
  if (fchown(file.number(), static_cast<uid_t>(-1), old.st_gid) != 0 && !std::exchange(said, true)) {
    spdlog::warn("the result file cannot keep its group {}, as you are not a member", old.st_gid);
  }
}

}  // namespace

Replacement::Replacement(const std::filesystem::path& target)
    : target_(target),
      partial_(target.string() + ".partial"),
      linked_(target.string() + ".linked"),
      leftover_(partial_) {
  if (unlink(partial_.c_str()) != 0 && errno != ENOENT) {
    throw std::system_error(errno, std::generic_category(), "remove " + in_quotes(partial_.string()));
  }
  // The group is set before the first byte is written, as quotas are counted by group.
  const Descriptor file(partial_, O_WRONLY | O_CREAT | O_EXCL);
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) {
    take_ownership(file, old);
    copy_extended_attributes(target_, file);
    fchmod(file.number(), (old.st_mode & ACCESSPERMS) | S_IRUSR | S_IWUSR);
  }
}

Replacement::~Replacement() { unlink(partial_.c_str()); }

// A rename would part the target from its hard links. So the old file is held under a third name while the new one
// stands in, is filled with the new bytes, and is put back. The target is whole at every moment, and the next commit
// finishes one that was killed.
void Replacement::commit() {
  struct stat old {};
  const bool present = stat(target_.c_str(), &old) == 0;
  {
    const Descriptor file(partial_, O_RDWR);
    if (present) {
      copy_extended_attributes(target_, file);
      fchmod(file.number(), old.st_mode & ALLPERMS);
    }
    system_checked(fsync(file.number()));
  }
  if (present && old.st_nlink > 1 && !exists(linked_)) system_checked(link(target_.c_str(), linked_.c_str()));
  system_checked(rename(partial_.c_str(), target_.c_str()));
  if (exists(linked_)) refill_linked_copy();
  // Not every folder can be opened or synced. The file is whole either way.
  if (const int folder = open(absolute(target_).parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

void Replacement::refill_linked_copy() const {
  const Descriptor from(target_, O_RDONLY);
  const Descriptor to(linked_, O_WRONLY | O_TRUNC | O_NOFOLLOW);
  std::vector<char> buffer(1 << 22);
  while (const ssize_t size = system_checked(read(from.number(), buffer.data(), buffer.size()))) {
    for (ssize_t done = 0; done < size;) done += system_checked(write(to.number(), &buffer[done], size - done));
  }
  system_checked(fsync(to.number()));
  system_checked(rename(linked_.c_str(), target_.c_str()));
}

}  // namespace dualym
