// Reasons to stop early: signals and deadlines.
#pragma once

#include <optional>

namespace dualym {

/// From now on, a signal from outside that would end the program asks for an orderly stop. Call it again once
/// MPI has started, whose libraries take some for themselves.
void catch_stop_signals();
/// The number of the signal that this rank got, or 0.
int stop_signal();

/// Seconds until the SLURM job ends, if this runs in one that has a limit.
std::optional<double> slurm_seconds_left();

}  // namespace dualym
