#include "dualym/engine/store/output_lock.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <array>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <system_error>
#include <tuple>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

constexpr auto kLockPoll = std::chrono::milliseconds(50);
/// The ranks of a job whose launcher was killed take a moment to follow it.
constexpr double kGraceSeconds = 3;

std::string this_host() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return fmt::format("host {},", name.data());
}

InputError in_use(const std::string& holder) {
  return InputError{fmt::format("another job is writing it, and holds its lock ({})",
                                printable(holder.substr(0, holder.find(", beat"))))};
}

std::filesystem::path resolved(std::filesystem::path path) {
  for (int hops = 0; hops < 40 && is_symlink(path); ++hops) path = path.parent_path() / read_symlink(path);
  return path;
}

/// In a folder such as /tmp, only its owner can remove a file or rename over it.
bool held_by_sticky_folder(const std::filesystem::path& path) {
  struct stat file {};
  struct stat folder {};
  return lstat(path.c_str(), &file) == 0 && stat(absolute(path).parent_path().c_str(), &folder) == 0 &&
         (folder.st_mode & S_ISVTX) != 0 && geteuid() != 0 && file.st_uid != geteuid() && folder.st_uid != geteuid();
}

InputError in_the_way(const std::filesystem::path& path) {
  return InputError{fmt::format(
      "{} belongs to another user, and only they or the folder's owner can remove it; if no job is writing, have it "
      "removed, or choose another --output",
      in_quotes(path.string()))};
}

}  // namespace

std::filesystem::path writable_target(const std::string& output) {
  try {
    std::filesystem::path target = resolved(output);
    if (!target.has_filename() || (exists(target) && !is_regular_file(target)))
      throw InputError("it is not a regular file");
    system_checked(access((absolute(target).parent_path() / ".").c_str(), W_OK | X_OK));
    std::ignore = std::filesystem::exists(target.string() + ".partial");  // throws if that name would be too long
    return target;
  } catch (const std::system_error& error) {
    throw InputError("it cannot be written: " + error.code().message());
  }
}

void check_replaceable(const std::filesystem::path& target) {
  if (access(target.c_str(), W_OK) != 0 && errno != ENOENT) throw InputError("it cannot be written: it is read-only");
  for (const char* ending : {"", ".partial", ".linked"}) {
    if (held_by_sticky_folder(target.string() + ending)) throw in_the_way(target.string() + ending);
  }
}

OutputLock::OutputLock(const std::string& output, double patience_seconds) {
  with_context("output " + in_quotes(output), [&] {
    try {
      target_ = writable_target(output);
      path_ = target_.string() + ".lock";
      if (access(path_.c_str(), R_OK | W_OK) != 0 && errno == EACCES) clear_foreign(patience_seconds);
      acquire(patience_seconds);
    } catch (const std::system_error& error) {
      throw InputError("it cannot be written: " + error.code().message());
    }
  });
  leftover_.emplace(path_);
  beat(0);
  heart_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock guard(mutex);
    std::condition_variable_any alarm;
    for (std::int64_t count = 1;
         !alarm.wait_for(guard, stop, std::chrono::seconds(2), [&] { return stop.stop_requested(); }); ++count) {
      beat(count);
    }
  });
}

OutputLock::~OutputLock() {
  heart_ = {};
  unlink(path_.c_str());
}

bool OutputLock::open_and_lock() {
  for (const double start = real_seconds();; std::this_thread::sleep_for(kLockPoll)) {
    file_.emplace(path_, O_RDWR | O_CREAT | O_NOFOLLOW);
    if (flock(file_->number(), LOCK_EX | LOCK_NB) == 0) {
      // The last holder may have removed this file between our opening it and locking it.
      struct stat status {};
      system_checked(fstat(file_->number(), &status));
      if (status.st_nlink > 0) return true;
    } else if (errno != EWOULDBLOCK) {
      return false;
    }
    if (real_seconds() - start > kGraceSeconds) throw in_use(holder());
  }
}

void OutputLock::acquire(double patience_seconds) {
  const bool kernel_locks = open_and_lock();
  const std::string record = holder();
  if (!record.starts_with("host ") || (kernel_locks && record.starts_with(this_host()))) return;
  watch(patience_seconds);
  open_and_lock();
}

void OutputLock::watch(double patience_seconds) const {
  const std::string record = holder();
  const auto written = last_write_time(path_);
  const std::chrono::duration<double> age = std::chrono::file_clock::now() - written;
  if (age.count() > 10 * patience_seconds) return;  // far beyond any difference between the nodes' clocks

  spdlog::info("another job left the lock {}; watching it for up to {:.0f} s for a sign of life",
               in_quotes(path_.string()), patience_seconds);
  for (const double start = real_seconds(); real_seconds() - start < patience_seconds && exists(path_);) {
    std::this_thread::sleep_for(kLockPoll);
    std::error_code gone;
    const bool touched = record.empty() && last_write_time(path_, gone) != written && !gone;  // one that cannot be read
    if (const std::string now = holder(); touched || (!now.empty() && now != record))
      throw in_use(touched ? path_.string() : now);
  }
}

void OutputLock::clear_foreign(double patience_seconds) {
  std::optional<Descriptor> file;
  if (access(path_.c_str(), R_OK) == 0) file.emplace(path_, O_RDONLY | O_NOFOLLOW);
  const bool locked = file && flock(file->number(), LOCK_EX | LOCK_NB) == 0;
  if (file && !locked && errno == EWOULDBLOCK) throw in_use(holder());
  if (held_by_sticky_folder(path_)) throw in_the_way(path_);
  if (const std::string record = holder(); !locked || (record.starts_with("host ") && !record.starts_with(this_host())))
    watch(patience_seconds);
  // Another newcomer may have got here first, and its own lock must stay.
  struct stat status {};
  if (file && fstat(file->number(), &status) == 0 && status.st_nlink == 0) return;
  if (unlink(path_.c_str()) != 0 && errno != ENOENT) throw in_the_way(path_);
}

// Opened afresh each time, which makes a network file system look at the server.
std::string OutputLock::holder() const {
  try {
    return read_text_file(path_, 1024);
  } catch (const InputError&) {
    return "";
  }
}

// A failure here means a full disk, which the next checkpoint reports.
void OutputLock::beat(std::int64_t count) const {
  const std::string record =
      fmt::format("{:<320}\n", fmt::format("{} process {}, beat {}", this_host(), getpid(), count));
  if (pwrite(file_->number(), record.data(), record.size(), 0) > 0) fdatasync(file_->number());
}

}  // namespace dualym
