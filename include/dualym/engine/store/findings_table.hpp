// /diagnostics/findings: a run's warnings as data, and all else that a reader needs to put them into words.
#pragma once

#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/store/checksums.hpp"

namespace dualym {

void write_findings(CheckedWriter& file, const RunRecord& run, const std::vector<Point>& points);

/// Reads RunRecord::stated_findings as text, so that it needs to know none of their codes.
void read_stated_findings(const Hdf5File& file, RunRecord& run);

}  // namespace dualym
