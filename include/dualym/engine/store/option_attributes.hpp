// The options that shape a run's chains, in its file. Each is text, as the option takes it, but for a few numbers.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/checksums.hpp"

namespace dualym {

/// With _ for -.
std::string attribute_name(std::string_view option);

/// The attribute of an option in which the parts of a merged run differ lists all their values.
void write_options(CheckedWriter& file, const RunRecord& run);

/// A run with nothing but its options. One that the file is too old to have takes its default.
RunRecord read_options(const Hdf5File& file, const Theory& theory);

/// Each chain's own, from the datasets of a group.
void read_chain_options(const Hdf5File& file, const std::string& group, const Theory& theory,
                        std::span<ChainRecord> chains);

// Each coupling has a list with its value at each point. Its path is its name after `prefix`.
void write_couplings(CheckedWriter& file, const std::string& prefix, const Theory& theory,
                     const std::vector<Couplings>& points);
std::vector<Couplings> read_couplings(const Hdf5File& file, const std::string& prefix, const Theory& theory);

}  // namespace dualym
