// Files that must not stay behind when a signal ends a command that has nothing to save.
#pragma once

#include <atomic>
#include <filesystem>
#include <string>

namespace dualym {

/// Marks a file for as long as it lives.
class Leftover {
 public:
  explicit Leftover(const std::filesystem::path& path);
  Leftover(const Leftover&) = delete;
  Leftover& operator=(const Leftover&) = delete;
  ~Leftover();

 private:
  std::string path_;
  std::atomic<const char*>* slot_ = nullptr;
};

/// From now on, a signal from outside removes the marked files, and then ends the program wherever it is.
void remove_leftovers_on_signals();

}  // namespace dualym
