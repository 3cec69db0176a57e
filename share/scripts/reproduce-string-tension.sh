# shellcheck shell=bash disable=SC2154
# The string-tension target of `reproduce`, which sources this in the output folder. docs/string-tension.md explains it.

# Usage: pairs NAME LATTICE R BETAS ERROR OPTION..., with the quick size's error of the string tension at r = 3.
pairs() {
  local error
  case $setting in
    quick) error=$5 ;;
    medium) error=$(awk "BEGIN { print $5 / 3 }") ;;
    *) error=$(awk "BEGIN { print $5 / 30 }") ;;
  esac
  run_to_the_end "$1.h5" --action wilson --lattice "$2" --polyakov "$3" --beta "$4" --target string_tension:3 \
    --target-error "$error" "${@:6}"
}
links=(--algorithm conventional --cutoff none)

pairs dual-strong 8x6x6x6 3 1.0,1.2,1.4,1.6,1.7 0.003 --cutoff 3/2
pairs dual-rough 8x6x6x6 3 1.8,1.9 0.02 --cutoff 3/2
pairs dual-higher-cutoff 8x6x6x6 3 1.9 0.03 --cutoff 2
pairs links-small 8x6x6x6 3 1.8,1.9,2.0,2.1 0.05 "${links[@]}"
pairs links-large 12 4 2.2,2.3,2.4 0.01 "${links[@]}"

# The cost of 1% is scaled from a run's variance, which link variables have even where they have no signal.
cost() { run_to_the_end "cost-$1.h5" --action wilson --lattice 8 --beta 1.5 --target-error any "${@:2}"; }
for r in 1 2 3 4; do cost "dual-$r" --polyakov "$r" --cutoff 3/2; done
cost plain --polyakov 4 "${links[@]}" --multilevel off
cost multilevel-few --polyakov 4 "${links[@]}" --multilevel 32
cost multilevel-many --polyakov 4 "${links[@]}" --multilevel 512

"$here/python" -m dualym.reproduce.tension | tee table.md
