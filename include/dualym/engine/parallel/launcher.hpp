// Finds out from the environment whether mpirun or srun started this process, and with which others.
#pragma once

#include <optional>
#include <string>

namespace dualym {

/// The variable, as NAME=VALUE, by which a launcher says that it started this process as one of several.
/// An allocation with several tasks, in which one process was started by hand, does not count.
std::optional<std::string> launched_with_others();

/// Whether mpirun started this very command on several ranks, and this is not the first. A script that mpirun started
/// may run another command on each.
bool is_a_spare_copy(const std::string& program);

/// Whether a launcher has given this process a rank through PMI or PMIx.
bool has_process_manager();
/// Open MPI's.
bool is_under_mpirun();
bool is_in_a_slurm_job();

/// Before MPI has started: false only if a launcher says that this process is not the first.
bool may_be_root();

}  // namespace dualym
