#!/usr/bin/env bash
# Runs jobscripts/build.sh as a user of a cluster would, and then the installed program. Unlike the other scripts' builds,
# this one compiles each source by itself, which shows a missing include. It takes our oldest compiler, unless CXX is set.
set -euo pipefail
# shellcheck source=share/scripts/setup.sh
source "$(dirname "$0")/../../share/scripts/setup.sh"

need_packages "${run_packages[@]}" g++-11
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# CMake takes the build type from the environment. With no optimisation, the build is a minute shorter.
export CMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE:-None}
CXX=${CXX:-$(command -v g++-11 || echo g++)} CXXFLAGS=-Werror DUALYM_BUILD=$build-cluster "$root/jobscripts/build.sh" "$work/prefix"
export PATH=$work/prefix/bin:$PATH
run=(run --lattice 4 --beta 1.3 --cutoff 3/2 --sweeps 1000 --replicas 2 --seed 1)
prefix/share/dualym/scripts/launch 2 dualym "${run[@]}" --output dual.h5
dualym "${run[@]}" --algorithm conventional --arithmetic single --output links.h5
dualym compare dual.h5 links.h5
dualym-plot dual.h5 links.h5 --output scan.png
test -s scan.png
echo "1 passed, 0 failed"
