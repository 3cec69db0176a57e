#!/usr/bin/env bash
# Tries the job scripts on a private SLURM. It needs root.
set -euo pipefail
# shellcheck source=tests/slurm/private_slurm.sh
source "$(dirname "$0")/private_slurm.sh"

DUALYM_BUILD=$build "$root/jobscripts/build.sh" "$work/my prefix" >"$work/build.log"
export PATH="$work/my prefix/bin:$PATH" OMPI_MCA_mpi_yield_when_idle=1
scripts="$work/my prefix/share/dualym/jobscripts"

name="=a b, {c} 'd' \"e\" \$f.h5"
job=$(submit --ntasks 3 "$scripts/beta-scan.sbatch" --lattice 4 --beta 1.0:1.4:0.2 --sweeps 200 --output "$name")
check "a scan ends well" ended_well "$job"
check "srun gave it three ranks" says dualym-beta-scan-*.out "on 3 ranks"
check "an odd file name stays text" reports "$name" '"complete": true'

job=$(submit --ntasks 2 "$scripts/large-lattice.sbatch" --lattice 8 --beta 1.4 --replicas 1 --sweeps 200 --output large.h5)
check "a decomposed lattice ends well" ended_well "$job"
check "it was split" says dualym-large-lattice-*.out "grid 1x1x1x2"

# With a limit of six minutes, SLURM itself sends the warning that is due five minutes before the end.
run=(--lattice 4 --beta 1.4 --replicas 2 --seed 1)
job=$(submit --ntasks 2 --time 6 --array 1-2%1 "$scripts/job-chain.sbatch" "${run[@]}" --sweeps 1e9 --output long.h5)
check "the first job stops on SLURM's warning" eventually says dualym-job-chain-1.out "stopped on signal 10"
check "it knew when the job would end" grep -Eq "stop within (5m|6m00s)" dualym-job-chain-1.out
check "the next job resumes" eventually says dualym-job-chain-2.out resuming
scancel --signal USR1 "${job}_2" || true
check "both end well" ended_well "$job"
check "the run is marked incomplete" reports long.h5 '"complete": false'

job=$(submit --ntasks 2 "$scripts/reproduce.sbatch" quick paper)
check "the reproduction starts its ranks" eventually test -f paper/small-1-dual.h5
scancel --signal USR1 "$job"
check "it stops in good order" ended_well "$job"
check "and says how to go on" says dualym-reproduce-*.out "The same command resumes"
echo "$passed passed, 0 failed"
