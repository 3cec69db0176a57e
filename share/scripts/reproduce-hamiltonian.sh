# shellcheck shell=bash disable=SC2154
# The Hamiltonian target of `reproduce`, which sources this in the output folder. docs/hamiltonian-tables.md explains it.

case $setting in
  quick) sweeps=150 planes="2x2 4x4 8x8" cubes="2^3 4^3" hot_sizes="6 8 12" ;;
  medium) sweeps=500 planes="2x2 4x4 8x8 16x16 32x32" cubes="2^3 4^3 6^3" hot_sizes="8 12 16 24" ;;
  *) sweeps=50000 planes="2x2 4x4 8x8 16x16 32x32" cubes="2^3 4^3 6^3" hot_sizes="12 16 24 32 48" ;;
esac
replicas=2
[ "$setting" != full ] || replicas=16
: >commands.tsv

# Usage: sample NAME EFFORT OPTION... The effort multiplies the sweeps.
sample() {
  local options=("${@:3}" --replicas "$replicas" --thermalization $((150 + $2 * sweeps / 10)) --sweeps $(($2 * sweeps)))
  printf '%s\t%s\n' "$1.h5" "dualym run ${options[*]} --seed 2009" >>commands.tsv
  run_to_the_end "$1.h5" "${options[@]}"
}

# Usage: sample_and_diagonalize NAME EFFORT OPTION...
sample_and_diagonalize() {
  sample "$@"
  printf '%s\t%s\n' "exact-$1.h5" "dualym exact ${*:3}" >>commands.tsv
  [ -e "exact-$1.h5" ] || "$dualym" exact "${@:3}" --output "exact-$1.h5"
}

for lattice in $planes $cubes; do
  case $lattice in
    *x*) model=(--lattice "$lattice" --cutoff 1/2 --g2 "0.5,0.75,1,1.3,1.6,2,3,4") ;;
    *) model=(--lattice "$lattice" --cutoff 1/2 --g2 "1.6,2,2.5,3,4") ;;
  esac
  case $lattice in
    2x2 | 2^3) sample_and_diagonalize "bulk-$lattice" 10 "${model[@]}" ;;
    4x4) sample_and_diagonalize "bulk-$lattice" 6 "${model[@]}" ;;
    8x8 | 4^3) sample "bulk-$lattice" 3 "${model[@]}" ;;
    *) sample "bulk-$lattice" 1 "${model[@]}" ;;
  esac
done

sample cutoff-chain 6 --lattice 8x2 --boundary periodic,open --cutoff 1/2,1,3/2 --g2 1.3,1.6,2,2.5,3
sample cutoff-plane 6 --lattice 4x4 --cutoff 1/2,1,3/2 --g2 1.6,2,2.5,3
sample cutoff-space 3 --lattice 3^3 --cutoff 1/2,1 --g2 2.5,3,4

strings=(--cutoff 1/2 --g2 "0.5,0.75,1,1.3,2,3")
sample string 1 --lattice 12x8 --polyakov 4 "${strings[@]}"
sample gap 60 --lattice 6x6 --gap "${strings[@]}"
sample tube 4 --lattice 12x8 --cutoff 1/2 --g2 1.3 --flux-tube 6

for size in $hot_sizes; do
  sample "hot-$size" 16 --lattice "${size}x$size" --cutoff 1/2 --g2 2 --temperature 1.0:1.15:0.025
done

"$here/python" -m dualym.reproduce.hamiltonian | tee table.md
