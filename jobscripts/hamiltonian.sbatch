#!/usr/bin/env bash
# The reference tables of the truncated Hamiltonian. If the job ends first, submit it again.
# Usage: sbatch --account=def-YOU hamiltonian.sbatch [full|medium|quick] [FOLDER]
#SBATCH --account=def-someuser
#SBATCH --job-name=dualym-hamiltonian
#SBATCH --time=12:00:00
#SBATCH --ntasks=96
#SBATCH --mem-per-cpu=1500M
#SBATCH --signal=USR1@300
set -euo pipefail
if command -v module >/dev/null; then
  module load StdEnv/2023 gcc/12.3 openmpi/4.1.5 boost-mpi/1.82.0 hdf5/1.14.2 spdlog/1.11.0 \
    scipy-stack/2023b # it has NumPy 1, which the h5py of that HDF5 needs
fi

# SLURM runs a copy of this file, so the script is found from the installed program.
DUALYM=$(realpath -- "$(command -v "${DUALYM:-dualym}")")
export DUALYM DUALYM_LAUNCHER="srun -K"
"$(dirname "$DUALYM")/../share/dualym/scripts/reproduce" hamiltonian "${1:-full}" "${@:2}"
