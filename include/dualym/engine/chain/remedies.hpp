// A point's warnings in words, each with a command that cures it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "dualym/engine/chain/ensemble.hpp"
#include "dualym/engine/chain/point.hpp"

namespace dualym {

/// One that has been tried on the data, if the point has a warning of its start and a discard cures them all.
std::optional<std::int64_t> curing_discard(const RunRecord& run, const Ensembles& ensembles, const Point& point);

/// The vacuum's findings, one line for each code that other ensembles have, and then the point's own.
Warnings write_warnings(const RunRecord& run, const Point& point, const Invocation& invocation);

/// As in " --lattice 4 --gap". An option whose value is "true" is a switch.
std::string as_arguments(const std::map<std::string, std::string>& options);

/// A result file's name without its suffix, from which the names of related runs are made.
std::string stem_of(const std::string& file);

}  // namespace dualym
