// A file of format 1 ends in a line with its length and the CRC-32 of all that comes before. HDF5 ignores that line,
// and drops it when it writes to the file.
#pragma once

#include <filesystem>

namespace dualym {

enum class Trailer { kIntact, kAbsent, kWrong };

Trailer check_trailer(const std::filesystem::path& path);

}  // namespace dualym
