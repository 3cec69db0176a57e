#!/usr/bin/env bash
# One large lattice, split over all the ranks. Add --dry-run to see the layout and the memory first.
# Usage: sbatch --account=def-YOU large-lattice.sbatch [PARAMETER_FILE] [OPTION...]
#SBATCH --account=def-someuser
#SBATCH --job-name=dualym-large-lattice
#SBATCH --time=12:00:00
#SBATCH --ntasks=192
#SBATCH --mem-per-cpu=512M
#SBATCH --signal=USR1@300
set -euo pipefail
if command -v module >/dev/null; then
  module load StdEnv/2023 gcc/12.3 openmpi/4.1.5 boost-mpi/1.82.0 hdf5/1.14.2 spdlog/1.11.0
fi

[ $# -gt 0 ] || set -- --lattice 96 --beta 2.5 --algorithm conventional --action wilson --cutoff none --replicas 1 \
  --sweeps 2e4 --output large.h5
srun -K "${DUALYM:-dualym}" run "$@"
