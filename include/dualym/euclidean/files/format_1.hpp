// What a file of format 1 leaves unsaid. None of this may ever change.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/store/hdf5.hpp"

namespace dualym::euclidean {

/// The columns of /chains/proposed and /chains/accepted. Later formats begin with the same.
inline const std::vector<std::string> kFormat1Moves{"cube",      "edge",       "homology",
                                                    "heat_bath", "metropolis", "overrelaxation"};

/// The one family of such a file, and the length of each entry of its state.
Family format_1_family(const Hdf5File& file, const RunRecord& run, std::vector<std::int64_t>& state_lengths);

/// Whether a path of such a file is ours, given the file that it was migrated to.
bool is_a_path_of_format_1(const std::string& path, const Hdf5File& migrated);

/// Fills in what the chains of such a file lack.
void migrate_to_format_2(RunRecord& run);

}  // namespace dualym::euclidean
