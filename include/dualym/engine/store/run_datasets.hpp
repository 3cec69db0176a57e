// The attributes and datasets of a result file, to and from a run. Whether the file can be trusted is not asked here.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/bins.hpp"
#include "dualym/engine/store/checksums.hpp"
#include "dualym/engine/store/result_file.hpp"

namespace dualym {

inline constexpr std::array<const char*, Bins::kKinds> kSumNames{"sum", "signed_sum", "square_sum"};
/// In /checkpoint/memo_lengths, for an entry that a chain's state lacks.
inline constexpr std::int64_t kAbsentEntry = -1;

/// All but the bulk of the chains' states, and its checksums.
void write_run(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points);

/// The attributes alone.
RunRecord read_options_and_flags(const Theories& theories, const Hdf5File& file, std::int64_t version);

StoredRun read_run(const Theories& theories, const Hdf5File& file, std::int64_t version);

}  // namespace dualym
