// The result file, which is also the checkpoint. docs/file-format.md describes it.
#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "dualym/chain/point.hpp"
#include "dualym/io/hdf5.hpp"
#include "dualym/io/run_record.hpp"

namespace dualym {

inline constexpr std::int64_t kFormatVersion = 1;

/// Writes beside the target, which changes only in commit(), and then all at once.
class ResultWriter {
 public:
  ResultWriter(const std::filesystem::path& target, const RunRecord& run);
  ~ResultWriter();

  void write_sites(std::size_t chain, const Box& box, std::span<const std::byte> bytes);
  void commit();

 private:
  void discard();

  std::filesystem::path target_;
  std::filesystem::path partial_;
  std::optional<Hdf5File> file_;
};

/// Opens a file only if it is ours, whole, and of a format that this release knows. Otherwise throws InputError.
class ResultReader {
 public:
  explicit ResultReader(const std::filesystem::path& path);

  [[nodiscard]] const RunRecord& run() const { return run_; }
  void read_sites(std::size_t chain, const Box& box, std::span<std::byte> bytes) const;

 private:
  std::optional<Hdf5File> file_;
  RunRecord run_;
};

/// Where a box of one chain lies in /checkpoint/sites, whose indices are chain, x3, x2, x1, x0 and byte.
struct SiteBlock {
  SiteBlock(std::size_t chain, const Box& box, std::size_t bytes) : start{chain}, count{1} {
    for (int mu = 3; mu >= 0; --mu) {
      start.push_back(box.lower[mu]);
      count.push_back(box.size[mu]);
    }
    start.push_back(0);
    count.push_back(bytes / volume(box.size));
  }
  Hdf5File::Shape start;
  Hdf5File::Shape count;
};

inline constexpr std::array<const char*, Bins::kKinds> kSumNames{"sum", "signed_sum", "square_sum"};

}  // namespace dualym
