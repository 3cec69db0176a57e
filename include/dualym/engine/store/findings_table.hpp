// /diagnostics/findings: a run's warnings as data, and all else that a reader needs to put them into words.
#pragma once

#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/store/checksums.hpp"

namespace dualym {

void write_findings(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points);

}  // namespace dualym
