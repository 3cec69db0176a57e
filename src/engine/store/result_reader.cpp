// Reads a result file that may be damaged, or that a running job may replace meanwhile.

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>
#include <thread>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/store/descriptor.hpp"
#include "dualym/engine/store/option_attributes.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/store/run_datasets.hpp"
#include "dualym/engine/store/schema_io.hpp"
#include "dualym/engine/store/theory_files.hpp"
#include "dualym/engine/store/trailer.hpp"
#include "dualym/engine/store/trial.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

using Count = std::int64_t;

/// Reads no more than one integer, so it is safe on a damaged file.
Count stated_format(const Hdf5File& file) {
  return file.has("@format_version") ? file.get<Count>("@format_version") : 0;
}

Count format_of(const Hdf5File& file) {
  const Count version = stated_format(file);
  if (version > kFormatVersion) {
    throw UnreadableFile(fmt::format("its format version {} is newer than this dualym reads ({}); upgrade dualym",
                                     version, kFormatVersion));
  }
  if (file.has(kChecksumsPath) && file.has("/schema"))
    return std::max<Count>(version, 2);  // the list names any lost attribute
  if (version < 1 || !file.has("@format") || !file.has("@algorithm"))
    throw InputError("it is an HDF5 file, but not a dualym result file");
  return version;
}

Hdf5File opened(const std::filesystem::path& path) {
  try {
    return {path, Hdf5File::Mode::kRead};
  } catch (const std::system_error&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("it is not a dualym result file, or it is truncated or corrupted ({})", error.what()));
  }
}

/// The parts of reading that damage can derail inside HDF5.
void read_structure(const Theories& theories, const std::filesystem::path& path, Trailer trailer) {
  const Hdf5File file = opened(path);
  if (stated_format(file) > kFormatVersion) return;  // which the read itself says
  if (format_of(file) > 1) return verify_checksums(file, false);
  if (trailer != Trailer::kWrong) read_options_and_flags(theories, file, 1);
}

/// What tells one state of a file from another.
struct Stamp {
  explicit Stamp(const std::filesystem::path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return;
    numbers = {static_cast<Count>(status.st_ino), status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
    linked = status.st_nlink > 1;
  }
  bool operator==(const Stamp&) const = default;

  std::array<Count, 4> numbers{};
  bool linked = false;
};

struct FailedTrial {
  Stamp stamp;
  std::exception_ptr error;
};
std::optional<FailedTrial> failed_early;

void try_structure(const Theories& theories, const std::filesystem::path& path, Trailer trailer) {
  constexpr int kTrialSeconds = 2;
  constexpr std::uintmax_t kBytesForASecond = 20 << 20;
  if (failed_early && failed_early->stamp == Stamp(path)) std::rethrow_exception(failed_early->error);
  try_in_child([&] { read_structure(theories, path, trailer); },
               kTrialSeconds + static_cast<int>(file_size(path) / kBytesForASecond));
}

/// Calls `read` again if it failed while a checkpoint changed the file, or for a cause that may pass. A checkpoint
/// rewrites a file with hard links in place, so a reader of that may meet it half written.
template <class Read>
auto patiently(const std::filesystem::path& path, Read read) {
  constexpr int kMostChanges = 200;
  constexpr int kMostWaits = 8;
  for (int changes = 0, waits = 0;; std::this_thread::sleep_for(std::chrono::milliseconds(waits * 50))) {
    const Stamp before(path);
    const auto tries_again = [&](bool may_pass) {
      return Stamp(path) != before ? ++changes < kMostChanges : may_pass && ++waits < kMostWaits;
    };
    try {
      auto result = read();
      const Stamp after(path);  // HDF5 reads zeros past the end of a file that has been cut short since it was verified
      if (after == before || !(before.linked || after.linked || exists(std::filesystem::path(path) += ".linked")))
        return result;
      throw std::system_error(EAGAIN, std::generic_category());
    } catch (const std::system_error& error) {
      const int number = error.code().value();
      if (!tries_again(number == ESTALE || number == EIO || number == EINTR)) throw;
    } catch (const std::exception&) {
      if (!tries_again(before.linked)) throw;
    }
  }
}

StoredRun read_checked(const Theories& theories, const std::filesystem::path& path) {
  if (exists(path) && !is_regular_file(path)) throw InputError("it is not a regular file");
  const Trailer trailer = check_trailer(path);
  try_structure(theories, path, trailer);
  const Hdf5File file = opened(path);
  const Count version = format_of(file);
  if (version == 1 && trailer == Trailer::kWrong) throw std::runtime_error("its checksum does not match");
  if (version > 1) verify_checksums(file);
  StoredRun stored = read_run(theories, file, version);
  if (version == 1 && trailer == Trailer::kAbsent) {
    spdlog::warn("file {} has lost its checksum, as format 1 does when it is edited, so it cannot be verified",
                 in_quotes(path.string()));
    stored.run.unverified = true;
  }
  return stored;
}

}  // namespace

void try_result_early(const Theories& theories, const std::filesystem::path& path) {
  try {
    if (is_regular_file(path))
      patiently(path, [&] {
        try_structure(theories, path, check_trailer(path));
        return true;
      });
  } catch (const std::exception&) {
    failed_early = FailedTrial{Stamp(path), std::current_exception()};
  }
}

StoredRun read_result(const Theories& theories, const std::filesystem::path& path) {
  const std::string place = "file " + in_quotes(path.string()) + ": ";
  try {
    return patiently(path, [&] { return read_checked(theories, path); });
  } catch (const UnreadableFile& error) {
    throw UnreadableFile(place + error.what());
  } catch (const InputError& error) {
    throw InputError(place + error.what());
  } catch (const std::system_error& error) {
    throw UnreadableFile(
        place + "it cannot be read: " + (error.code().value() == EINTR ? error.what() : error.code().message()));
  } catch (const std::exception& error) {
    throw InputError(place + "it is truncated, corrupted or edited: " + error.what());
  }
}

}  // namespace dualym
