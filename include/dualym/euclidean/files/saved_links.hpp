// --save-every.
#pragma once

#include <string>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"

namespace dualym::euclidean {

/// Writes a chain's links as a gauge configuration, if the sweep that it has just made is one to save. That comes
/// before any checkpoint that has the sweep, so a resumed run leaves no gap. Every member of the team calls it, and the
/// first writes. Throws std::runtime_error.
void save_links_if_due(Chain& chain);

/// Names a chain of link variables.
std::string ensemble_label(const Parameters& parameters, const ChainRecord& chain);

}  // namespace dualym::euclidean
