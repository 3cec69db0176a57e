// What a file of format 1 leaves unsaid. None of this may ever change.
#pragma once

#include <filesystem>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/store/hdf5.hpp"

namespace dualym {

/// The columns of /chains/proposed and /chains/accepted. Later formats begin with the same.
inline const std::vector<std::string> kFormat1Moves{"cube",      "edge",       "homology",
                                                    "heat_bath", "metropolis", "overrelaxation"};

/// Such a file ends in a line with its length and the CRC-32 of all that comes before. HDF5 ignores that line, and
/// drops it when it writes to the file.
enum class Trailer { kIntact, kAbsent, kWrong };
Trailer check_trailer(const std::filesystem::path& path);

/// The one family of such a file, and the length of each entry of its state.
Family format_1_family(const Hdf5File& file, const Model& model, const Algorithm& algorithm,
                       std::vector<std::int64_t>& state_lengths);

/// Whether a path of such a file is ours, given the file that it was migrated to.
bool is_of_format_1(const std::string& path, const Hdf5File& migrated);

}  // namespace dualym
