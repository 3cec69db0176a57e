# shellcheck shell=bash disable=SC2154
# The string-tension target of `reproduce`, which sources this in the output folder. docs/charges.md explains it.

# An error of the quick size, for this one.
scaled() { if [ "$setting" = full ]; then LC_ALL=C awk "BEGIN { print $1 / 20 }"; else echo "$1"; fi; }

# Usage: pairs NAME LATTICE R BETAS ERROR OPTION..., with the quick size's error of the string tension at r = 3.
pairs() {
  run_to_the_end "$1.h5" --action wilson --lattice "$2" --polyakov "$3" --beta "$4" --target string_tension:3 \
    --target-error "$(scaled "$5")" "${@:6}"
}
links=(--algorithm conventional --cutoff none)

pairs dual-strong 8x6x6x6 3 1.0,1.2,1.4,1.6,1.7 0.003 --cutoff 3/2
pairs dual-rough 8x6x6x6 3 1.8,1.9 0.02 --cutoff 3/2
pairs dual-higher-cutoff 8x6x6x6 3 1.9 0.03 --cutoff 2
pairs links-small 8x6x6x6 3 1.8,1.9,2.0,2.1 0.05 "${links[@]}"

# Usage: string BETA LATTICE R ERROR SCHEME CEILING, with the error of the force at R - 1. The distances reach about 2 over the
# tension's root, and L3 about 3 over it. A target asks for some thousands of sweeps however loose it is, so below the full size
# a fixed scheme keeps them short, and a ceiling keeps them few.
string() {
  local effort=(--multilevel "$5" --sweeps "$6")
  [ "$setting" != full ] || effort=(--multilevel auto)
  run_to_the_end "string-$1.h5" --action wilson --beta "$1" --lattice "$2" --polyakov "$3" "${links[@]}" \
    --arithmetic single "${effort[@]}" --target "force:$(($3 - 1))" --target-error "$(scaled "$4")"
}
string 2.2986 14x14x14x8 6 0.003 64:4 3000
if [ "$setting" != quick ]; then
  string 2.2 12x12x12x8 6 0.015 128:2 3000
  string 2.3 14x14x14x8 6 0.005 64:4 3000
  string 2.3714 16x16x16x12 7 0.005 64:4 3000
  string 2.4 16x16x16x12 7 0.004 64:4 3000
  string 2.427 18x18x18x12 8 0.004 64:4 2200
fi

# The cost of 1% is scaled from a run's variance, which link variables have even where they have no signal.
cost() { run_to_the_end "cost-$1.h5" --action wilson --lattice 8 --beta 1.5 --target-error any "${@:2}"; }
for r in 1 2 3 4; do cost "dual-$r" --polyakov "$r" --cutoff 3/2; done
cost plain --polyakov 4 "${links[@]}" --multilevel off
cost multilevel-few --polyakov 4 "${links[@]}" --multilevel 32
cost multilevel-many --polyakov 4 "${links[@]}" --multilevel 512

"$here/python" -m dualym.reproduce.tension | tee table.md
