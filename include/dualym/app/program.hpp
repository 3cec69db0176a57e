// The program `dualym`, for any list of theories.
#pragma once

#include "dualym/engine/options/theory.hpp"

namespace dualym {

/// Returns the exit status.
int run_program(const Theories& theories, int argc, char** argv);

}  // namespace dualym
