#pragma once

namespace dualym {

/// The bytes that this rank may use: its share of the node's memory, within any limit of SLURM, a control group or
/// the process.
double memory_for_rank(int ranks_on_node);

}  // namespace dualym
