// A result file ends in a line with its length and the CRC-32 of all that comes before. HDF5 ignores that line. It
// covers every byte, which HDF5's own checksums do not, and it is checked before HDF5 is trusted with the contents.
#pragma once

#include <filesystem>

namespace dualym {

/// Appends the line, syncs the file to the disk, and renames it to `target`.
void seal_and_rename(const std::filesystem::path& partial, const std::filesystem::path& target);

bool seal_is_intact(const std::filesystem::path& path);

}  // namespace dualym
