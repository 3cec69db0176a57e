// A point's warnings in words, each with a command that cures it.
#pragma once

#include "dualym/engine/chain/point.hpp"

namespace dualym {

/// The vacuum's findings, one line for each code that other ensembles have, and then the point's own.
Warnings write_warnings(const RunRecord& run, const Ensembles& ensembles, const Point& point,
                        const Invocation& invocation);

}  // namespace dualym
