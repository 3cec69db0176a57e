// Tries the reading of a file that may be damaged in a process of its own.
#pragma once

#include <functional>

namespace dualym {

/// Tries `work` in a child process, and throws its error here, as an InputError if it was one. It also throws if the
/// child crashed, or used more than this much processor time. A failure of the system is a std::system_error.
///
/// HDF5 does not checksum the heap that holds its strings. Damage there can make it crash, loop for ever, or overrun a
/// buffer and go on, so a read that failed in the child must not be repeated.
void try_in_child(const std::function<void()>& work, int cpu_seconds);

/// From now on, try_in_child() does nothing.
void forbid_children();

}  // namespace dualym
