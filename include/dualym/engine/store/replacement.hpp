// Replaces a file all at once, so that no reader meets it half written.
#pragma once

#include <filesystem>

#include "dualym/engine/store/leftover.hpp"

namespace dualym {

/// The next version of a file, written beside it. The target changes only in commit(), and then all at once.
/// It keeps its owner, group, mode, access lists and other names. Failures throw std::system_error.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& target);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  /// An empty file, to be written.
  [[nodiscard]] const std::filesystem::path& partial() const { return partial_; }
  void commit();

 private:
  void refill_linked_copy() const;

  std::filesystem::path target_;
  std::filesystem::path partial_;
  std::filesystem::path linked_;
  Leftover leftover_;
};

}  // namespace dualym
