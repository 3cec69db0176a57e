// What a theory adds to the way that its runs are stored. This base class adds nothing, which serves a new theory.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"

namespace dualym {

/// The newest that this release reads.
inline constexpr std::int64_t kFormatVersion = 5;

class CheckedWriter;
class Hdf5File;
struct RunRecord;

class TheoryFiles {
 public:
  virtual ~TheoryFiles() = default;

  /// Formats 1 to 3 name no theory, so they are the default theory's alone.
  static constexpr std::int64_t kFirstToNameATheory = 4;
  /// The oldest that it writes, and the oldest that a reader of a model's file must know.
  [[nodiscard]] virtual std::int64_t format_version() const { return kFirstToNameATheory; }
  [[nodiscard]] virtual std::int64_t format_version_for(const AnyModel& /*model*/) const { return format_version(); }
  [[nodiscard]] bool names_its_theory() const { return format_version() >= kFirstToNameATheory; }

  // Its options with the storage kSpecial, and any other attributes of its own.
  virtual void write_attributes(CheckedWriter& /*file*/, const AnyModel& /*model*/) const {}
  virtual void read_attributes(const Hdf5File& /*file*/, AnyModel& /*model*/) const {}

  /// For its families that have site_bytes.
  [[nodiscard]] virtual SiteShape site_shape(const AnyModel& /*model*/) const { return {}; }
  /// The moves that have a column in every family.
  [[nodiscard]] virtual std::vector<std::string> leading_moves() const { return {}; }

  // What older formats leave unsaid.
  /// The one family of a file of format 1, and the length of each entry of its state.
  virtual Family family_of_format_1(const Hdf5File& /*file*/, const RunRecord& /*run*/,
                                    std::vector<std::int64_t>& /*state_lengths*/) const {
    throw std::runtime_error("its theory has no files of format 1");
  }
  /// Whether a path of such a file is ours, given the file that it was migrated to.
  [[nodiscard]] virtual bool is_of_format_1(const std::string& /*path*/, const Hdf5File& /*migrated*/) const {
    return false;
  }
  /// Fills in what a run that was read from an older format lacks.
  virtual void migrate(RunRecord& /*run*/, std::int64_t /*version*/) const {}
};

}  // namespace dualym
