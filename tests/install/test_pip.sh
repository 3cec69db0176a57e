#!/usr/bin/env bash
# Installs the last commit as a user would, from its git URL and with no network, and uses it outside the checkout.
set -euo pipefail
# shellcheck source=share/scripts/setup.sh
source "$(dirname "$0")/../../share/scripts/setup.sh"

need_packages "${run_packages[@]}" git
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

/usr/bin/python3 -m venv --system-site-packages env
# With no optimisation, the build takes half as long.
CMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE:-None} env/bin/pip install --no-index --no-build-isolation "git+file://$root"
"$root/tests/install/use_installation.sh" "$work/env/bin"
env/bin/dualym --version | grep "$(git -C "$root" rev-parse --short HEAD)"
env/bin/pip uninstall --yes --quiet dualym
test ! -e env/bin/dualym
echo "1 passed, 0 failed"
