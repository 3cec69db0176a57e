#include "dualym/io/output_lock.hpp"

#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <array>
#include <condition_variable>

#include "dualym/io/text.hpp"
#include "dualym/support/clock.hpp"
#include "dualym/support/errors.hpp"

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

}  // namespace

OutputLock::OutputLock(const std::string& output, double patience_seconds) {
  with_context("output " + in_quotes(output), [&] {
    try {
      target_ = resolved(output);
      if (!target_.has_filename() || (exists(target_) && !is_regular_file(target_)))
        throw InputError("it is not a regular file");
      path_ = target_.string() + ".lock";
      acquire(patience_seconds);
    } catch (const std::system_error& error) {
      throw InputError("it cannot be written: " + error.code().message());
    }
  });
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
  for (const double start = wall_seconds();; std::this_thread::sleep_for(kLockPoll)) {
    file_.emplace(path_, O_RDWR | O_CREAT | O_NOFOLLOW);
    if (flock(file_->number(), LOCK_EX | LOCK_NB) == 0) {
      // The last holder may have removed this file between our opening it and locking it.
      struct stat status {};
      system_checked(fstat(file_->number(), &status));
      if (status.st_nlink > 0) return true;
    } else if (errno != EWOULDBLOCK) {
      return false;
    }
    if (wall_seconds() - start > kGraceSeconds) throw in_use(holder());
  }
}

void OutputLock::acquire(double patience_seconds) {
  const bool kernel_locks = open_and_lock();
  const std::string record = holder();
  if (!record.starts_with("host ") || (kernel_locks && record.starts_with(this_host()))) return;
  const std::chrono::duration<double> age = std::chrono::file_clock::now() - last_write_time(path_);
  if (age.count() > 10 * patience_seconds) return;  // far beyond any difference between the nodes' clocks

  spdlog::info("a job on another node left a lock; watching it for up to {:.0f} s for a sign of life",
               patience_seconds);
  for (const double start = wall_seconds(); wall_seconds() - start < patience_seconds && exists(path_);) {
    std::this_thread::sleep_for(kLockPoll);
    if (const std::string now = holder(); !now.empty() && now != record) throw in_use(now);
  }
  open_and_lock();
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
