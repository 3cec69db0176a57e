#!/usr/bin/env bash
# Tries the job scripts on a real single-node SLURM. It needs root. The daemons run in namespaces of their own, where
# loopback is the only network, and they all end with this script.
set -euo pipefail
# shellcheck source=share/scripts/setup.sh
source "$(dirname "$0")/../../share/scripts/setup.sh"

if [ "${1:-}" != --inside ] || [ $$ -ne 1 ]; then
  need_packages slurm-wlm munge iproute2
  prepare_program
  exec unshare --net --uts --pid --fork --mount-proc --kill-child "$0" --inside
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the C library tells SLURM that there is no IPv4
hostname localhost
work=$(mktemp -d)
chmod 755 "$work"
finish() {
  local status=$?
  [ "$status" -eq 0 ] || tail -n 30 "$work"/*.log "$work"/jobs/*.out >&2
  rm -rf "$work"
}
trap finish EXIT
mkdir "$work/state" "$work/spool" "$work/jobs"
cd "$work/jobs"

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
MpiDefault=pmix
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES
EOF
mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
  --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld
slurmd

passed=0
check() {
  "${@:2}" || {
    echo "FAILED: $1" >&2
    exit 1
  }
  echo "ok: $1"
  passed=$((passed + 1))
}
eventually() {
  local end=$((SECONDS + 120))
  while [ "$SECONDS" -lt "$end" ]; do
    if "$@"; then return; fi
    sleep 0.2
  done
  return 1
}
node_is_idle() { [ "$(sinfo -h -o %T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }
ended_well() { eventually queue_is_empty && ! scontrol -o show job "$1" | grep -v 'JobState=COMPLETED.*ExitCode=0:0'; }
says() { grep -qsF -- "$2" "$1"; }
reports() { [[ $(dualym summary --format json -- "$1") == *"$2"* ]]; }
submit() { sbatch --parsable --output '%x-%a.out' "$@"; }
check "SLURM starts" eventually node_is_idle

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
