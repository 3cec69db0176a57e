// What to say before a run: that it will have no signal, or that another would serve better.
#pragma once

#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/theory.hpp"

namespace dualym::euclidean {

/// Throws InputError if the algorithm cannot run as asked.
std::vector<Note> advise(const Settings& settings, const GivenOptions& given);

}  // namespace dualym::euclidean
