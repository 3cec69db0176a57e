# shellcheck shell=bash disable=SC2154
# The deconfinement target of `reproduce`, which sources this in the output folder. docs/temperature.md explains it.

# Usage: scan SIDE L3 CENTRE SIZE OPTION... Five couplings round the centre, in a window that shrinks as size^(-1 / nu).
scan() {
  local betas
  betas=$(LC_ALL=C awk "BEGIN { split(\"-0.2 -0.12 -0.04 0.04 0.11\", x)
    for (k = 1; k <= 5; ++k) printf \"%s%.4f\", (k > 1 ? \",\" : \"\"), $3 + x[k] * ($4 / $2) ^ -1.587 }")
  run_to_the_end "$1-$2-$4.h5" --action wilson --lattice "$4x$4x$4x$2" --beta "$betas" "${@:5}"
}

case $setting in
  quick) dual_sizes="4 6 8" hot_sizes="6 8 12" cool_sizes="8 12 16" twist_error=0.12 cumulant_error=0.25 ;;
  medium) dual_sizes="4 6 8 10" hot_sizes="6 8 12 16" cool_sizes="8 10 12 16" twist_error=0.08 cumulant_error=0.11 ;;
  *) dual_sizes="6 8 10 12 14" hot_sizes="12 16 24 32" cool_sizes="16 24 32 48" twist_error=0.015 cumulant_error=0.03 ;;
esac
links=(--algorithm conventional --cutoff none --arithmetic single --overrelaxation 3)
for size in $dual_sizes; do
  scan dual 2 1.874 "$size" --algorithm dual-summed --cutoff none --target twist_by_plane:03 --target-error "$twist_error"
done
for size in $hot_sizes; do scan links 2 1.874 "$size" "${links[@]}" --target binder_cumulant --target-error "$cumulant_error"; done
for size in $cool_sizes; do scan links 4 2.299 "$size" "${links[@]}" --target binder_cumulant --target-error "$cumulant_error"; done

map=(--action wilson --polyakov-map --target "potential_map:3,3,0" --target-error 1.5%)
run_to_the_end map-dual.h5 "${map[@]}" --lattice 10x10x4x4 --beta 1.0,1.7 --cutoff 3/2
run_to_the_end map-links.h5 "${map[@]}" --lattice 12x12x12x4 --beta 2.25 "${links[@]}"

"$here/python" -m dualym.reproduce.deconfinement | tee table.md
