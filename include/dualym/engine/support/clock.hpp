// The clocks by which a run plans its time.
//
// If DUALYM_SECONDS_PER_STEP is set, they are simulated: each step of a chain takes that long, and nothing else takes
// any time. A run then does the same on a slow or busy machine, which is what tests need.
#pragma once

namespace dualym {

/// Seconds on a clock that never jumps.
double wall_seconds();
double cpu_seconds();
/// Never simulated, for waiting on other processes.
double real_seconds();

// These two move the simulated clocks, and do nothing to the real ones.
void count_a_step();
/// For a rank that has waited for another, whose wall clock reads this.
void catch_up_with(double seconds);

}  // namespace dualym
