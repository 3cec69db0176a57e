#!/usr/bin/env bash
# Usage: use_installation.sh BIN. Goes from a run to a figure with what pip has put there, in the current folder.
set -euo pipefail
bin=$1
unset PYTHONPATH DUALYM_PROGRAM

model=(--lattice 3x3 --cutoff 1/2 --g2 "1.0,2.0")
"$(dirname "$0")/../../share/scripts/launch" 2 "$bin/dualym" run "${model[@]}" --sweeps 500 --seed 1 --output run.h5
"$bin/python" -c 'import dualym; dualym.exact("exact.h5", lattice="3x3", cutoff="1/2", g2=[1, 2])'
"$bin/dualym" compare run.h5 exact.h5
"$bin/dualym-plot" run.h5 exact.h5 --output scan.png
test -s scan.png
