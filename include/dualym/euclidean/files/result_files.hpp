// What this theory adds to a result file, and what its older formats leave unsaid.
#pragma once

#include "dualym/engine/store/theory_files.hpp"

namespace dualym::euclidean {

const TheoryFiles& euclidean_files();

}  // namespace dualym::euclidean
