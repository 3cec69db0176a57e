# shellcheck shell=bash
# Sourced by a test, to start a real single-node SLURM. It needs root. The daemons run in namespaces of their own, where
# loopback is the only network, and they all end with the test.
# shellcheck source=share/scripts/setup.sh
source "$(dirname "$0")/../../share/scripts/setup.sh"

if [ "${1:-}" != --inside ] || [ $$ -ne 1 ]; then
  need_packages slurm-wlm munge iproute2 python3-mpi4py
  prepare_program
  # The folder is removed from outside, since the daemons write to it until their namespace ends.
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  unshare --net --uts --pid --fork --mount-proc --kill-child "$0" --inside "$work"
  exit
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the C library tells SLURM that there is no IPv4
hostname localhost
work=$2
chmod 755 "$work"
show_logs_of_a_failure() { [ $? -eq 0 ] || tail -n 30 "$work"/*.log "$work"/jobs/*.out >&2; }
trap show_logs_of_a_failure EXIT
mkdir "$work/state" "$work/spool" "$work/jobs"
cd "$work/jobs" || exit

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
