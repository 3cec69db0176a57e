# shellcheck shell=bash disable=SC2154,SC2034
# The paper's results, for `reproduce`, which sources this in the output folder.

# Usage: scan NAME LATTICE CUTOFF ALGORITHM BETAS QUICK FULL, where the last two are replicas:thermalization:sweeps.
scan() {
  local replicas thermalization sweeps file=$1-$4.h5
  IFS=: read -r replicas thermalization sweeps <<<"$([ "$setting" = quick ] && echo "$6" || echo "$7")"
  run_to_the_end "$file" --lattice "$2" --cutoff "$3" --algorithm "$4" --beta "$5" --replicas "$replicas" \
    --thermalization "$thermalization" --sweeps "$sweeps"
}

# A sweep of 2^4 is 64 cube moves, so the full setting has the paper's 2e9 moves and 1e7 conventional sweeps a point
# at cut-off 1, and its 1e9 moves above. The paper gives no count for 8^4, where this takes 2e9 as well.
scan small-1 2 1 conventional 1.0:2.1:0.1 4:500:20000 8:5000:1250000
scan small-1 2 1 dual 1.0:2.1:0.1 4:1000:8000 8:20000:3906250
scan small-1 2 1 dual-summed 1.0:2.0:0.1 4:100:1500 8:2000:200000
for cutoff in 1.5 2; do
  scan "small-$cutoff" 2 "$cutoff" conventional 1.0:2.0:0.2 4:500:20000 8:5000:1250000
  scan "small-$cutoff" 2 "$cutoff" dual 1.0:2.0:0.2 4:500:4000 8:20000:1953125
  scan "small-$cutoff" 2 "$cutoff" dual-summed 1.0:1.8:0.2 4:100:1500 8:2000:200000
done
scan large 8 1 conventional 1.2:1.9:0.1 2:200:1000 8:1000:30000
scan large 8 1 dual 1.2,1.3,1.4,1.5,1.6,1.7,1.8,1.9 2:150:500 8:2000:15259
scan large 8 1 dual-paper 1.2,1.4,1.6,1.8,1.9 2:2000:4000 8:20000:15259
scan large 8 1 dual-summed 1.2:1.8:0.1 2:100:1200 8:1000:15259

for name in small-1 small-1.5 small-2 large; do
  duals=("$name"-{dual,dual-summed}.h5)
  [ "$name" != large ] || duals+=(large-dual-paper.h5)
  for file in "${duals[@]}"; do "$dualym" compare "$file" "$name-conventional.h5" || status=1; done
  "$here/python" -m dualym.commands.plot "${duals[@]}" "$name-conventional.h5" --output "$name.png"
done
"$here/python" -m dualym.reproduce.paper 1.8 small-1-*.h5 small-1.5-*.h5 small-2-*.h5 large-*.h5 | tee table.md
