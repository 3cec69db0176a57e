# shellcheck shell=bash disable=SC2154,SC2034
# The paper's results, for `reproduce`, which sources this in the output folder.

# Usage: scan NAME LATTICE CUTOFF ALGORITHM BETAS ERROR CEILING SWEEPS
# The quick setting runs to that error of <j>. Past the frontier no error is reached, so the ceiling ends those points.
# The full setting has the paper's own number of sweeps, for each of 8 replicas.
scan() {
  local length=(--target-error "$6" --sweeps "$7")
  [ "$setting" = quick ] || length=(--replicas 8 --thermalization $(($8 / 50 + 1000)) --sweeps "$8")
  run_to_the_end "$1-$4.h5" --lattice "$2" --cutoff "$3" --algorithm "$4" --beta "$5" "${length[@]}"
}

# A sweep of 2^4 is 64 cube moves, so the full setting has the paper's 2e9 moves and 1e7 conventional sweeps a point
# at cut-off 1, and its 1e9 moves above. The paper gives no count for 8^4, where this takes 2e9 as well.
scan small-1 2 1 conventional 1.0:2.1:0.1 0.002 1e6 1250000
scan small-1 2 1 dual 1.0:2.1:0.1 0.005 16000 3906250
scan small-1 2 1 dual-summed 1.0:2.0:0.1 0.008 4000 200000
for cutoff in 1.5 2; do
  scan "small-$cutoff" 2 "$cutoff" conventional 1.0:2.0:0.2 0.002 1e6 1250000
  scan "small-$cutoff" 2 "$cutoff" dual 1.0:2.0:0.2 0.005 8000 1953125
  scan "small-$cutoff" 2 "$cutoff" dual-summed 1.0:1.8:0.2 0.008 4000 200000
done
scan large 8 1 conventional 1.2:1.9:0.1 0.001 1e6 30000
scan large 8 1 dual 1.2:1.9:0.1 0.001 500 15259
scan large 8 1 dual-paper 1.2,1.4,1.6,1.8,1.9 0.001 4000 15259
scan large 8 1 dual-summed 1.2:1.8:0.1 0.001 1e6 15259

for name in small-1 small-1.5 small-2 large; do
  duals=("$name"-{dual,dual-summed}.h5)
  [ "$name" != large ] || duals+=(large-dual-paper.h5)
  for file in "${duals[@]}"; do "$dualym" compare "$file" "$name-conventional.h5" || status=1; done
  "$here/python" -m dualym.commands.plot "${duals[@]}" "$name-conventional.h5" --output "$name.png"
done
"$here/python" -m dualym.reproduce.paper 1.8 small-1-*.h5 small-1.5-*.h5 small-2-*.h5 large-*.h5 | tee table.md
