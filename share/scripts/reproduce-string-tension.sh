# shellcheck shell=bash disable=SC2154
# The string-tension target of `reproduce`, which sources this in the output folder. docs/string-tension.md explains it.

case $setting in
  quick) replicas=2 scale=1 ;;
  medium) replicas=2 scale=10 ;;
  *) replicas=16 scale=100 ;;
esac

# Usage: pairs NAME LATTICE R BETAS THERMALIZATION SWEEPS OPTION..., with the sweeps of the quick size.
pairs() {
  run_to_the_end "$1.h5" --action wilson --lattice "$2" --polyakov "$3" --beta "$4" --replicas "$replicas" \
    --thermalization $(($5 * (scale > 10 ? 10 : 1))) --sweeps $(($6 * scale)) "${@:7}"
}
links=(--algorithm conventional --cutoff none)

pairs dual-strong 8x6x6x6 3 1.0,1.2,1.4,1.6,1.7 200 400 --cutoff 3/2
pairs dual-rough 8x6x6x6 3 1.8,1.9,2.0 100 120 --cutoff 3/2
pairs dual-higher-cutoff 8x6x6x6 3 2.0 100 80 --cutoff 2
pairs links-small 8x6x6x6 3 1.7,1.8,1.9,2.0,2.1 200 60 "${links[@]}"
pairs links-large 12 4 2.2,2.3,2.4 300 16 "${links[@]}"

for r in 1 2 3 4; do pairs "cost-dual-$r" 8 "$r" 1.5 100 300 --cutoff 3/2; done
pairs cost-plain 8 4 1.5 50 500 "${links[@]}" --multilevel off
pairs cost-multilevel-few 8 4 1.5 50 20 "${links[@]}" --multilevel 32
pairs cost-multilevel-many 8 4 1.5 50 5 "${links[@]}" --multilevel 512

"$here/python" -m dualym.reproduce.tension | tee table.md
