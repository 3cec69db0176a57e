#include "dualym/engine/parallel/launcher.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace dualym {
namespace {

std::optional<long> number_in(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? std::nullopt : std::optional(std::strtol(value, nullptr, 10));
}

/// NAME=VALUE, for the first of these variables that is above a number.
std::optional<std::string> first_above(std::initializer_list<const char*> names, long most) {
  for (const char* name : names) {
    if (const std::optional<long> value = number_in(name); value && *value > most)
      return name + ("=" + std::to_string(*value));
  }
  return {};
}

/// What is typed into the shell of srun --pty inherits the step's variables, but is none of its tasks.
bool is_in_the_shell_of_srun() {
  return number_in("SLURM_PTY_PORT") && number_in("SLURM_PROCID") <= 0 && number_in("SLURM_TASK_PID") != getpid();
}

/// A batch script has SLURM_NTASKS and a SLURM_PROCID of 0 as well, but no step. salloc's shell has a step of one task.
bool may_be_one_of_a_steps_tasks() {
  constexpr long kFirstSpecialStep = 0xFFFFFFF0;
  if (const std::optional<long> tasks = number_in("SLURM_STEP_NUM_TASKS")) return *tasks > 1;
  const std::optional<long> step = number_in("SLURM_STEP_ID") ? number_in("SLURM_STEP_ID") : number_in("SLURM_STEPID");
  return number_in("SLURM_PROCID") > 0 || (step && *step >= 0 && *step < kFirstSpecialStep);
}

}  // namespace

std::optional<std::string> launched_with_others() {
  // An mpirun is the innermost launcher, so it has the last word even within SLURM.
  if (number_in("OMPI_COMM_WORLD_SIZE")) return first_above({"OMPI_COMM_WORLD_SIZE"}, 1);
  if (is_in_the_shell_of_srun()) return {};
  if (may_be_one_of_a_steps_tasks()) {
    if (auto found = first_above({"SLURM_NTASKS", "SLURM_STEP_NUM_TASKS", "SLURM_NPROCS"}, 1)) return found;
  }
  if (auto found = first_above({"PMI_SIZE", "MV2_COMM_WORLD_SIZE"}, 1)) return found;
  return first_above({"PMIX_RANK"}, 0);
}

bool is_a_spare_copy(const std::string& program) {
  const char* launched = std::getenv("OMPI_COMMAND");
  return number_in("OMPI_COMM_WORLD_RANK") > 0 && number_in("OMPI_NUM_APP_CTX") <= 1 && launched != nullptr &&
         std::filesystem::path(launched).filename() == std::filesystem::path(program).filename();
}

bool has_process_manager() { return number_in("PMIX_RANK") || number_in("PMI_RANK"); }

bool is_under_mpirun() { return number_in("OMPI_COMM_WORLD_RANK").has_value(); }

bool is_in_a_slurm_job() { return number_in("SLURM_JOB_ID") || number_in("SLURM_JOB_END_TIME"); }

bool may_be_root() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (const std::optional<long> rank = number_in(name)) return *rank == 0;
  }
  return true;
}

}  // namespace dualym
