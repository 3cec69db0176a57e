# shellcheck shell=bash disable=SC2154
# The Hamiltonian target of `reproduce`, which sources this in the output folder. docs/hamiltonian-tables.md explains it.

# Errors are so many times those of the medium size, and sweeps and their ceilings so many hundredths of its own.
case $setting in
  quick) looseness=6 share=15 ceilings=2 replicas=2 planes="2x2 4x4" cubes="2^3 3^3" hot_sizes="4 8" ;;
  medium) looseness=1 share=100 ceilings=100 replicas=2 planes="2x2 4x4 8x8 16x16 32x32" cubes="2^3 4^3 6^3" hot_sizes="4 8 16" ;;
  *) looseness=0.05 share=5000 ceilings=5000 replicas=16 planes="2x2 4x4 8x8 16x16 32x32" cubes="2^3 4^3 6^3" hot_sizes="8 16 32" ;;
esac
couplings=0.3,0.5,0.75,1,1.3,1.6,2,3
: >commands.tsv

# Usage: sample NAME OPTION...
sample() {
  printf '%s\t%s\n' "$1.h5" "dualym run ${*:2} --replicas $replicas --seed 2009" >>commands.tsv
  run_to_the_end "$1.h5" "${@:2}" --replicas "$replicas"
}

# Usage: sample_for NAME SWEEPS OPTION...
sample_for() {
  local sweeps=$(($2 * share / 100))
  sample "$1" "${@:3}" --thermalization $((150 + sweeps / 10)) --sweeps "$sweeps"
}

# Usage: sample_to NAME TARGET PERCENT CEILING OPTION... The ceiling on the sweeps ends a point that has a poor sign.
sample_to() {
  sample "$1" "${@:5}" --target "$2" --target-error "$(awk "BEGIN { print $3 * $looseness }")%" \
    --sweeps $(($4 * ceilings / 100))
}

# Usage: diagonalize NAME OPTION...
diagonalize() {
  printf '%s\t%s\n' "$1.h5" "dualym exact ${*:2}" >>commands.tsv
  [ -e "$1.h5" ] || "$dualym" exact "${@:2}" --output "$1.h5"
}

ground_states() {
  local lattice model sweeps
  for lattice in $planes $cubes; do
    case $lattice in
      *x*) model=(--lattice "$lattice" --cutoff 1/2 --g2 "0.5,0.75,1,1.3,1.6,2,3,4") ;;
      *) model=(--lattice "$lattice" --cutoff 1/2 --g2 "1.6,2,2.5,3,4") ;;
    esac
    case $lattice in
      2x2 | 2^3 | 4x4) sweeps=4000 && diagonalize "exact-bulk-$lattice" "${model[@]}" ;;
      6^3) sweeps=500 ;;
      *) sweeps=1500 ;;
    esac
    sample_for "bulk-$lattice" "$sweeps" "${model[@]}"
  done
}

# Usage: truncate_small NAME CUTOFFS LEVELS OPTION... Diagonalization has no sign problem, so it reaches every coupling.
truncate_small() {
  local level model=("${@:4}" --g2 "$couplings")
  sample_to "small-$1-none" energy 0.3 60000 "${model[@]}" --cutoff none
  diagonalize "small-$1-cut" "${model[@]}" --cutoff "$2"
  for level in $3; do diagonalize "small-$1-level-$level" "${model[@]}" --q-level "$level"; done
}

# Usage: truncate_large NAME G2_OF_ONE_HALF G2_OF_ONE OPTION... Each cut-off has the couplings that its sign allows.
truncate_large() {
  sample_to "large-$1-none" energy 0.3 20000 "${@:4}" --cutoff none --g2 "$couplings"
  sample_to "large-$1-half" energy 0.1 40000 "${@:4}" --cutoff 1/2 --g2 "$2"
  sample_to "large-$1-one" energy 0.3 80000 "${@:4}" --cutoff 1 --g2 "$3"
  [ "$1" = cubic ] || sample_to "large-$1-level-1" energy 0.1 40000 "${@:4}" --q-level 1 --g2 "$couplings"
}

truncations() {
  local levels="1 2 3 4" cutoffs=1/2,1,3/2
  [ "$setting" != quick ] || levels="1 2" cutoffs=1/2,1
  truncate_small chain "$cutoffs,2" "$levels" --lattice 4x2 --boundary periodic,open
  truncate_small square "$cutoffs" "$levels" --lattice 3x2
  truncate_small honeycomb "$cutoffs" "$levels" --geometry honeycomb --lattice 3x2
  truncate_small cubic "$cutoffs,2" "" --lattice 2^3 --boundary open
  truncate_large chain "$couplings" 1.3,1.6,2,3 --lattice 16x2 --boundary periodic,open
  [ "$setting" != quick ] || return 0
  truncate_large square "$couplings" 1.6,2,3 --lattice 8x8
  truncate_large honeycomb "$couplings" 1.6,2,3 --geometry honeycomb --lattice 6x6
  truncate_large cubic 1.3,1.6,2,3 3 --lattice 4^3
}

levels_and_strings() {
  local scan=(--g2 "1,1.3,2,3") torus=8x8
  [ "$setting" != quick ] || torus=4x4
  sample_to levels-half spectral_gap 2 400000 --lattice "$torus" --cutoff 1/2 --dispersion "${scan[@]}"
  sample_to levels-none spectral_gap 5 20000 --lattice "$torus" --cutoff none --dispersion "${scan[@]}"
  sample_to string-half force:3 1 40000 --lattice 12x8 --cutoff 1/2 --polyakov 4 "${scan[@]}"
  sample_to string-none force:3 6 20000 --lattice 12x8 --cutoff none --polyakov 4 "${scan[@]}"
  sample_for tube 2000 --lattice 12x8 --cutoff 1/2 --g2 1.3 --flux-tube 6
}

deconfinement() {
  local size half none
  for size in $hot_sizes; do
    half=(--lattice "${size}x$size" --cutoff 1/2) none=(--lattice "${size}x$size" --cutoff none --winding all)
    sample_for "hot-half-1-$size" 30000 "${half[@]}" --g2 1 --temperature 0.94:1.24:0.05
    sample_for "hot-half-2-$size" 30000 "${half[@]}" --g2 2 --temperature 0.88:1.18:0.05
    # On large lattices, link variables take a hundred sweeps and more to decorrelate.
    sample_for "hot-none-1-$size" $((size < 16 ? 6000 : 12000)) "${none[@]}" --g2 1 --temperature 0.29:0.47:0.03
    sample_for "hot-none-2-$size" $((size < 16 ? 6000 : 20000)) "${none[@]}" --g2 2 --temperature 0.68:0.92:0.04
  done
}

ground_states
truncations
levels_and_strings
deconfinement
"$here/python" -m dualym.reproduce.hamiltonian | tee table.md
