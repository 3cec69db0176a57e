# shellcheck shell=bash
# Sourced by the scripts that must work on a fresh machine: installs packages and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${DUALYM_BUILD:-$root/build}
run_packages=(g++ make cmake libopenmpi-dev openmpi-bin libboost-dev libboost-mpi-dev libboost-program-options-dev
  libboost-serialization-dev libeigen3-dev libhdf5-dev libspdlog-dev python3-h5py
  python3-matplotlib python3-numpy python3-scipy python3-venv)

# Installs the Debian packages that are missing, or names them. The caller goes on either way, since the libraries
# may have come from elsewhere.
need_packages() {
  local package missing=() as_root=()
  if [ -n "${CONDA_PREFIX:-}" ] && [ -d "$CONDA_PREFIX/include/spdlog" ]; then
    return # the environment of environment.yml has them all
  fi
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. The build needs your system's equivalents of: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ]; then
    as_root=(sudo)
    [ -t 0 ] || as_root+=(-n)
  fi
  echo "Installing: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq || true
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${missing[@]}" >/dev/null; then
    echo "These packages are missing and could not be installed. As root, run:" >&2
    echo "  apt-get install ${missing[*]}" >&2
  fi
}

# Usage: build_target TARGET [CMAKE_OPTION...]. One translation unit a library halves the time of a first build.
build_target() {
  cmake -S "$root" -B "$build" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 --log-level=WARNING "${@:2}"
  cmake --build "$build" --parallel "$(nproc)" --target "$1"
}

prepare_program() {
  need_packages "${run_packages[@]}"
  build_target dualym
}
