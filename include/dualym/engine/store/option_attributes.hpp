// The options that shape a run's chains, in its file. Each is text, as the option takes it, but for a few numbers.
#pragma once

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/store/checksums.hpp"

namespace dualym {

/// With _ for -.
std::string attribute_name(std::string_view option);

/// The attribute of an option in which the parts of a merged run differ lists all their values.
void write_options(CheckedWriter& file, const RunRecord& run);
/// An option that the file is too old to have takes its default.
void read_options(const Hdf5File& file, RunRecord& run);
/// Each chain's own, from the datasets of a group.
void read_chain_options(const Hdf5File& file, const std::string& group, std::span<ChainRecord> chains);

}  // namespace dualym
