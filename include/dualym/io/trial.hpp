#pragma once

#include <functional>

namespace dualym {

/// Tries `work` in a child process. False if it crashed there, or used more than this much processor time.
///
/// HDF5 does not checksum the heap that holds its strings, and damage there can make it crash or loop for ever.
bool survives_trial(const std::function<void()>& work, int cpu_seconds);

}  // namespace dualym
