#!/usr/bin/env bash
# A long run as a chain of jobs. Each resumes the last, and those left over find the run complete and end at once.
# Usage: sbatch --account=def-YOU job-chain.sbatch [PARAMETER_FILE] [OPTION...]
#SBATCH --account=def-someuser
#SBATCH --job-name=dualym-job-chain
#SBATCH --array=1-10%1
#SBATCH --time=1-00:00:00
#SBATCH --ntasks=64
#SBATCH --mem-per-cpu=1500M
#SBATCH --signal=USR1@300
set -euo pipefail
if command -v module >/dev/null; then
  module load StdEnv/2023 gcc/12.3 openmpi/4.1.5 boost-mpi/1.82.0 hdf5/1.14.2 spdlog/1.11.0
fi

[ $# -gt 0 ] || set -- --lattice 8 --beta 1.85 --algorithm dual-summed --replicas 64 --sweeps 5e6 --output long.h5
# With overwrite, here or in the parameter file, each job would erase the work of the last. --chained refuses it.
srun -K "${DUALYM:-dualym}" run --chained "$@"
