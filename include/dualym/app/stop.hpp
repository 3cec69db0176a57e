// Reasons to stop early: signals and deadlines.
#pragma once

#include <optional>

namespace dualym {

/// From now on SIGUSR1, SIGTERM and SIGINT ask for an orderly stop.
void catch_stop_signals();
/// The number of the signal that this rank got, or 0.
int stop_signal();

/// Seconds until the SLURM job ends, if this runs in one that has a limit.
std::optional<double> slurm_seconds_left();

}  // namespace dualym
