#!/usr/bin/env bash
# Tries dualym.run from a batch script and from the tasks of a step, on a private SLURM. It needs root.
set -euo pipefail
# shellcheck source=tests/slurm/private_slurm.sh
source "$(dirname "$0")/private_slurm.sh"

export DUALYM_PROGRAM=$build/dualym OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_hwloc_base_binding_policy=none # the node claims four cores, which this machine may not have
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_if_base_retain_loopback=1 # there is no other network
export PATH=$build:$PATH
python=$root/share/scripts/python

cat >runs.py <<'EOF'
"""Usage: runs.py NAME. Each task runs its own coupling, in every way of starting the program."""
import os, sys
import dualym

if sys.argv[1] == "pmix":
    from mpi4py import MPI
    assert MPI.COMM_WORLD.size == 2
task = int(os.environ["SLURM_PROCID"])
for number, (ranks, launcher) in enumerate([(1, None), (2, None), (2, "srun")]):
    run = dualym.run(f"{sys.argv[1]}-{task}-{number}.h5", ranks, launcher=launcher, lattice=2, beta=1 + task / 4,
                     thermalization=20, sweeps=100)
    assert run.beta.tolist() == [1 + task / 4] and run.parameters["ranks"] == str(ranks), run.parameters
EOF
job=$(submit --ntasks 2 --job-name batch --wrap "'$python' runs.py batch")
check "a batch script's Python runs one rank, mpirun and srun" ended_well "$job"

for mpi in pmix none; do
  job=$(submit --ntasks 2 --time 10 --job-name "$mpi" --wrap "srun --mpi=$mpi '$python' runs.py $mpi")
  check "so does each task of srun --mpi=$mpi" ended_well "$job"
  check "the second task has its own file" reports "$mpi-1-0.h5" '"beta": 1.25'
  check "the runs know when the job ends" says "$mpi"-*.out "will save and stop within"
done

cat >endless.py <<'EOF'
import os, pathlib
import dualym

pathlib.Path("python.pid").write_text(str(os.getpid()))
dualym.run("endless.h5", 2, launcher="srun", lattice=2, beta=1, sweeps=1e9)
EOF
job=$(submit --ntasks 2 --job-name endless --wrap "'$python' endless.py; sleep 600")
check "an endless run starts" eventually test -f endless.h5
touch started
kill -KILL "$(cat python.pid)"
check "it stops once its Python is killed" eventually test ! -e endless.h5.lock
check "and has saved" test endless.h5 -nt started
scancel "$job"
echo "$passed passed, 0 failed"
