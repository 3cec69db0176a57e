#include "dualym/engine/parallel/launcher.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace dualym {
namespace {

/// -1 if it is not set.
long number_in(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? -1 : std::strtol(value, nullptr, 10);
}

std::optional<std::string> if_above(const char* name, long most) {
  if (number_in(name) <= most) return {};
  return name + ("=" + std::to_string(number_in(name)));
}

}  // namespace

std::optional<std::string> launched_with_others() {
  // An mpirun is the innermost launcher, so it has the last word even within SLURM.
  if (number_in("OMPI_COMM_WORLD_SIZE") >= 0) return if_above("OMPI_COMM_WORLD_SIZE", 1);
  // What is typed into the shell of srun --pty inherits the step's variables, but is none of its tasks.
  if (number_in("SLURM_PTY_PORT") >= 0 && number_in("SLURM_PROCID") <= 0 && number_in("SLURM_TASK_PID") != getpid())
    return {};
  // A batch script has SLURM_NTASKS and a SLURM_PROCID of 0 as well, but no step. salloc's shell has a step of one
  // task.
  constexpr long kFirstSpecialStep = 0xFFFFFFF0;
  const long step = number_in("SLURM_STEP_ID") >= 0 ? number_in("SLURM_STEP_ID") : number_in("SLURM_STEPID");
  const long tasks = number_in("SLURM_STEP_NUM_TASKS");
  if (tasks > 1 || (tasks < 0 && (number_in("SLURM_PROCID") > 0 || (step >= 0 && step < kFirstSpecialStep)))) {
    for (const char* name : {"SLURM_NTASKS", "SLURM_STEP_NUM_TASKS", "SLURM_NPROCS"}) {
      if (auto found = if_above(name, 1)) return found;
    }
  }
  for (const char* name : {"PMI_SIZE", "MV2_COMM_WORLD_SIZE"}) {
    if (auto found = if_above(name, 1)) return found;
  }
  return if_above("PMIX_RANK", 0);
}

bool is_a_spare_copy(const std::string& program) {
  const char* launched = std::getenv("OMPI_COMMAND");
  return number_in("OMPI_COMM_WORLD_RANK") > 0 && number_in("OMPI_NUM_APP_CTX") <= 1 && launched != nullptr &&
         std::filesystem::path(launched).filename() == std::filesystem::path(program).filename();
}

bool may_be_root() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (number_in(name) >= 0) return number_in(name) == 0;
  }
  return true;
}

}  // namespace dualym
