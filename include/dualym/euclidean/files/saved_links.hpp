#pragma once

#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// Writes a chain's links as a gauge configuration, if the sweep that it has just made is one to save. That comes
/// before any checkpoint that has the sweep, so a resumed run leaves no gap. Every member of the team calls it, and the
/// first writes. Throws std::runtime_error.
void save_links_if_due(const Settings& settings, std::uint32_t start_crc, const Domain& domain, Team& team,
                       Chain& chain);

}  // namespace dualym
