#!/usr/bin/env bash
# Runs one split lattice on two hosts over TCP, and then loses one of them. The hosts are network namespaces that are
# joined to each other and to nothing else. It needs root, iproute2, hdf5-tools and a build.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
dualym=${DUALYM_BUILD:-$root/build}/dualym
first=dualym-$$-1 second=dualym-$$-2
work=$(mktemp -d)
cd "$work"

lose() {
  while [ -n "$(ip netns pids "$1" 2>/dev/null)" ]; do
    ip netns pids "$1" | xargs -r kill -KILL 2>/dev/null || true
  done
}
clean_up() {
  for host in "$first" "$second"; do
    lose "$host"
    ip netns delete "$host" || true
  done
  rm -rf "$work"
}
trap clean_up EXIT

ip netns add "$first"
ip netns add "$second"
ip -n "$first" link add wire type veth peer name wire netns "$second"
for number in 1 2; do
  ip -n "dualym-$$-$number" address add "10.77.0.$number/24" dev wire
  for device in lo wire; do ip -n "dualym-$$-$number" link set "$device" up; done
done

# This stands in for ssh.
cat >agent <<END
#!/bin/sh
shift
exec ip netns exec $second unshare --uts sh -c "hostname second; \$*"
END
chmod +x agent

on_two_hosts() {
  ip netns exec "$first" timeout 120 mpirun --allow-run-as-root --host 10.77.0.1,10.77.0.2 -np 2 --bind-to none \
    --mca plm_rsh_agent "$work/agent" --mca pml ob1 --mca btl tcp,self --mca btl_tcp_if_include wire \
    --mca oob_tcp_if_include wire "$dualym" "$@" --grid 1x1x1x2 </dev/null
}
bytes_sent() { ip netns exec "$first" cat /sys/class/net/wire/statistics/tx_bytes; }
sweeps_in() { "$dualym" summary "$1" --format json 2>/dev/null | grep -o '"sweeps": [0-9]*' | cut -d' ' -f2; }

for options in "--beta 1.5" "--beta 2.3 --algorithm conventional --action wilson --cutoff none --polyakov 2 --multilevel 2"; do
  read -r -a run <<<"run --lattice 4x4x4x8 $options --replicas 1 --thermalization 10 --seed 1"
  rm -f ./*.h5
  before=$(bytes_sent)
  on_two_hosts "${run[@]}" --sweeps 200 --output two.h5 >log 2>&1 || { cat log && exit 1; }
  [ $(($(bytes_sent) - before)) -gt 100000 ]
  "$dualym" "${run[@]}" --sweeps 200 --output one.h5 >log 2>&1
  h5diff one.h5 two.h5 /bins

  on_two_hosts "${run[@]}" --sweeps 1e9 --checkpoint-every 100ms --output two.h5 >log 2>&1 &
  for _ in $(seq 100); do [ "$(sweeps_in two.h5)" -le 200 ] || break; sleep 0.1; done
  [ "$(sweeps_in two.h5)" -gt 200 ]
  lose "$second"
  if wait $!; then echo "the job did not notice the loss" >&2 && exit 1; fi
  sweeps=$(($(sweeps_in two.h5) + 50))
  for file in two.h5 one.h5; do "$dualym" "${run[@]}" --sweeps "$sweeps" --output "$file" >log 2>&1; done
  h5diff one.h5 two.h5 /bins
done
echo "two hosts: the bins are those of one, also after a loss"
