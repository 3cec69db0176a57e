#include "dualym/engine/store/leftover.hpp"

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstddef>

namespace dualym {
namespace {

/// A command has a lock and a partial file for each of its outputs. Any beyond these go unmarked.
constexpr std::size_t kMostLeftovers = 16;
std::array<std::atomic<const char*>, kMostLeftovers> marked_paths{};

void remove_leftovers_and_end(int number) {
  for (const std::atomic<const char*>& slot : marked_paths) {
    if (const char* path = slot.load()) unlink(path);
  }
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

Leftover::Leftover(const std::filesystem::path& path) : path_(path.string()) {
  for (std::atomic<const char*>& slot : marked_paths) {
    const char* vacant = nullptr;
    if (!slot.compare_exchange_strong(vacant, path_.c_str())) continue;
    slot_ = &slot;
    return;
  }
}

Leftover::~Leftover() {
  if (slot_ != nullptr) slot_->store(nullptr);
}

void remove_leftovers_on_signals() {
  struct sigaction action {};
  action.sa_handler = remove_leftovers_and_end;
  sigfillset(&action.sa_mask);
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  for (const int number : {SIGHUP, SIGQUIT, SIGPIPE, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU}) {
    struct sigaction before {};  // one that is turned off, as by nohup, stays so
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler == SIG_DFL) sigaction(number, &action, nullptr);
  }
}

}  // namespace dualym
