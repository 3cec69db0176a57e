// /schema, which says what the rest of a result file holds.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/checksums.hpp"

namespace dualym {

/// For each family, the length of each entry of its state.
using StateLengths = std::map<std::string, std::vector<std::int64_t>>;

/// Where a family stands under a top group such as /bins.
inline std::string family_path(const std::string& group, const std::string& family) {
  return family == kVacuum ? group : group + "/ensembles/" + family;
}

/// `leading` with the extents of an observable's axes after it.
Hdf5File::Shape shape_with_axes(Hdf5File::Shape leading, const Observable& observable);
/// The columns of /chains/proposed and /chains/accepted.
std::vector<std::string> move_columns(const Theory& theory, const Family& family);

void write_schema(CheckedWriter& file, const RunRecord& run, const StateLengths& lengths);
/// Fills in the run's design and formulas.
StateLengths read_schema(const Hdf5File& file, RunRecord& run);

}  // namespace dualym
