#!/usr/bin/env bash
# A beta scan on one node. Every rank takes whole chains, and the run adds replicas until all have one.
# Usage: sbatch --account=def-YOU beta-scan.sbatch [PARAMETER_FILE] [OPTION...]
#SBATCH --account=def-someuser
#SBATCH --job-name=dualym-beta-scan
#SBATCH --time=3:00:00
#SBATCH --ntasks=144
#SBATCH --mem-per-cpu=1500M
#SBATCH --signal=USR1@300
set -euo pipefail
if command -v module >/dev/null; then
  module load StdEnv/2023 gcc/12.3 openmpi/4.1.5 boost-mpi/1.82.0 hdf5/1.14.2 spdlog/1.11.0
fi

[ $# -gt 0 ] || set -- --lattice 8 --beta 1.0:1.8:0.1 --algorithm dual-summed --target-error 0.02% --output scan.h5
srun -K "${DUALYM:-dualym}" run "$@"
