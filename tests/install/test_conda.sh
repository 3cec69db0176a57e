#!/usr/bin/env bash
# Usage: test_conda.sh [PREFIX]. Makes the environment of environment.yml with micromamba, unless PREFIX already has it.
# In it, this runs the quick tests, and then installs with pip and uses that outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=${1:-$work/env}

[ -d "$prefix" ] || micromamba create --yes --quiet --prefix "$prefix" --file "$root/environment.yml"
cd "$work"
DUALYM_BUILD=${DUALYM_BUILD:-$work/build} micromamba run --prefix "$prefix" "$root/share/scripts/test" -DDUALYM_WERROR=ON
micromamba run --prefix "$prefix" pip install --no-index --no-build-isolation "$root"
micromamba run --prefix "$prefix" "$root/tests/install/use_installation.sh" "$prefix/bin"
echo "1 passed, 0 failed"
