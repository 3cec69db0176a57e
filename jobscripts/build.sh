#!/usr/bin/env bash
# Builds dualym from a cluster's modules and installs it. It needs neither root nor the internet.
# Usage, on a login node: jobscripts/build.sh [PREFIX]
set -euo pipefail
if command -v module >/dev/null; then
  module load StdEnv/2023 gcc/12.3 openmpi/4.1.5 boost-mpi/1.82.0 hdf5/1.14.2 cmake/3.31.0 spdlog/1.11.0 \
    eigen/3.4.0
fi

source_dir=$(cd "$(dirname "$0")/.." && pwd)
build=${DUALYM_BUILD:-$source_dir/build-cluster}
prefix=${1:-$HOME/.local}
[ -f "$build/CMakeCache.txt" ] || cmake -S "$source_dir" -B "$build" -DDUALYM_TESTS=OFF
cmake --build "$build" --parallel 4 --target dualym
cmake --install "$build" --prefix "$prefix"
echo "Installed. Put $prefix/bin on your PATH."
