"""Builds the program with CMake and packs it with the module, for `pip install .` at the top of the checkout."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from dualym_build import (HERE, SCRIPTS, STEM, Files, contents, editable_files, metadata, module_files, write_sdist,
                          write_wheel)

ROOT = HERE.parents[1]
_SOURCES = ("CITATION.cff", "CMakeLists.txt", "README.md", "environment.yml", "pyproject.toml", "docs", "include",
            "jobscripts", "share", "src")
_VERSION_SCRIPT = "share/cmake/version.cmake"
_MOST_JOBS = 8  # each may take a gigabyte, and a login node is shared
_MODULE_ALONE = "To install only the module, which reads and draws result files, use 'pip install share/python'."


def _cmake(*arguments: str | Path) -> None:
    """Its output is what pip shows if the build fails."""
    if not shutil.which("cmake"):
        sys.exit("dualym needs CMake 3.20 and a C++ compiler. On Debian: apt-get install cmake make g++. With no root: "
                 f"see environment.yml. {_MODULE_ALONE}")
    if subprocess.run(["cmake", *map(str, arguments)]).returncode != 0:
        sys.exit(f"dualym could not be built; the cause is above. {_MODULE_ALONE}")


def _jobs() -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(cores, _MOST_JOBS))


def _program() -> Files:
    """The installed copy knows where its libraries are, and nothing of the build's folder."""
    with tempfile.TemporaryDirectory() as folder:
        build, prefix = Path(folder, "build"), Path(folder, "prefix")
        _cmake("-S", ROOT, "-B", build, "--log-level=WARNING", "-DDUALYM_TESTS=OFF", "-DCMAKE_UNITY_BUILD=ON",
               "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0", *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        _cmake("--build", build, "--target", "dualym", "--parallel", _jobs())
        _cmake("--install", build, "--prefix", prefix)
        return {f"{SCRIPTS}/dualym": (prefix / "bin/dualym").read_bytes()}


def _platform() -> str:
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """So that pip finds a missing Python package before the build, and not after it."""
    folder = Path(metadata_directory, f"{STEM}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(metadata())
    return folder.name


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, {**module_files(), **_program()}, _platform())


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Only the module follows the checkout."""
    return write_wheel(wheel_directory, {**editable_files(), **_program()}, _platform())


def _with_the_commit(script: bytes) -> bytes:
    """As git archive would fill it in."""
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        return script
    described = subprocess.run(["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"], cwd=ROOT,
                               capture_output=True)
    return script.replace(b"$Format:%H$", described.stdout.strip()) if described.returncode == 0 else script


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    paths = [path for name in _SOURCES for path in (ROOT / name, *(ROOT / name).rglob("*"))
             if path.is_file() and path.suffix not in (".pyc", ".h5")
             and not any(part.startswith(".") for part in path.relative_to(ROOT).parts)]
    files = contents(paths, ROOT)
    return write_sdist(sdist_directory, {**files, _VERSION_SCRIPT: _with_the_commit(files[_VERSION_SCRIPT])})
