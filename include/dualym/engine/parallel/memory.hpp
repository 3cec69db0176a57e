// How much memory this rank may use.
#pragma once

#include <string>

namespace dualym {

/// This rank's share of the node's memory, in bytes, within any limit of SLURM or a control group.
double share_of_memory(int ranks_on_node);

/// The bytes that `ulimit -v` and `ulimit -d` still allow, once MPI and the libraries have taken theirs.
double room_within_ulimit();
/// Keeps the C library from reserving address space for each thread, if that is limited. Call it before there are any.
void spare_address_space();

/// The message for a failed allocation. It names any ulimit.
std::string out_of_memory();

}  // namespace dualym
