"""An installation stands on its own."""

import shutil
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from program import BUILD, ROOT, execute

CONSUMER = """
#include <dualym/amplitude.hpp>
#include <cstdio>
int main() {
  dualym::VertexLabels labels{{%s}, {%s}};
  std::printf("%%.17g", dualym::vertex_amplitude(labels));
}
"""


def installed():
    execute(["cmake", "--install", BUILD, "--prefix", "first place"])
    return Path("first place").rename("moved here").resolve()


def packaged():
    execute(["cpack", "--config", BUILD / "CPackConfig.cmake", "-G", "TGZ", "-B", Path("package").resolve()])
    with tarfile.open(next(Path("package").glob("*.tar.gz"))) as archive:
        archive.extractall("unpacked")
    return next(Path("unpacked").iterdir()).resolve()


@pytest.mark.long
@pytest.mark.parametrize("make", [installed, packaged])
def test_the_program_and_the_plots_work_without_the_checkout(make):
    prefix = make()
    for script in [prefix / "bin/dualym-plot", *prefix.rglob("*.cmake"), *prefix.rglob("scripts/*")]:
        assert str(ROOT) not in script.read_text() and str(BUILD) not in script.read_text()
    execute([prefix / "bin/dualym", "run", prefix / "share/dualym/examples/scan.ini", "--lattice", "2", "--beta", "1.2",
             "--sweeps", "100"])
    execute([prefix / "bin/dualym-plot", "scan.h5", "--output", "scan.png"], env={"PYTHONPATH": ""})
    assert Path("scan.png").stat().st_size > 10000


def test_the_source_package_is_whole_under_a_folder_named_builds():
    shutil.copytree(ROOT, "builds/dualym", ignore=shutil.ignore_patterns(".git", "build", "build-*", "results"))
    execute(["cmake", "-S", "builds/dualym", "-B", "builds/dualym/build", "-DDUALYM_TESTS=OFF"])
    execute(["cpack", "--config", "builds/dualym/build/CPackSourceConfig.cmake", "-B", Path("package").resolve()])
    with tarfile.open(next(Path("package").glob("*.tar.gz"))) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"src/app/main.cpp", "jobscripts/build.sh", "share/python/dualym_build.py"} <= names
    assert not any(name.startswith("build/") for name in names)


def test_another_project_evaluates_a_vertex_amplitude():
    row = (ROOT / "tests/reference/vertex-amplitudes.tsv").read_text().splitlines()[1].split()
    Path("main.cpp").write_text(CONSUMER % (",".join(row[:24]), ",".join(row[24:48])))
    Path("CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.20)
        project(consumer CXX)
        find_package(dualym 1.0 REQUIRED)
        add_executable(consumer main.cpp)
        target_link_libraries(consumer PRIVATE dualym::dualym)
    """)
    sanitized = "DUALYM_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
    flags = ["-DCMAKE_CXX_FLAGS=-fsanitize=address,undefined"] if sanitized else []
    execute(["cmake", "-S", ".", "-B", "build", f"-DCMAKE_PREFIX_PATH={installed()}", *flags])
    execute(["cmake", "--build", "build"])
    assert float(execute(["build/consumer"]).stdout) == pytest.approx(float(row[48]), rel=1e-10)


@pytest.mark.parametrize("compiler, version, refusal", [
    ("GNU", "10.2.1", "GCC 10.2.1 is too old"), ("Clang", "13.0.1", "Clang 13.0.1 is too old"), ("GNU", "11.3.0", "")])
def test_an_old_compiler_is_refused_by_name(compiler, version, refusal):
    done = execute(["cmake", f"-DCMAKE_CXX_COMPILER_ID={compiler}", f"-DCMAKE_CXX_COMPILER_VERSION={version}", "-P",
                    ROOT / "share/cmake/compilers.cmake"], status=int(bool(refusal)))
    assert refusal in done.stderr


def backend(name, call, root=ROOT):
    code = f"import sys; sys.path.insert(0, {str(root / 'share/python')!r}); import {name}; print({name}.{call}('.'))"
    return execute([sys.executable, "-c", code]).stdout.strip()


def test_the_wheels_files_are_readable_by_all():
    with zipfile.ZipFile(backend("dualym_build", "build_wheel")) as wheel:
        assert {entry.external_attr >> 16 for entry in wheel.infolist()} == {0o100644}


@pytest.mark.parametrize("name", ["dualym_build", "dualym_build_all"])
def test_a_source_distribution_has_the_programs_version_and_metadata_2_2(name):
    with tarfile.open(backend(name, "build_sdist")) as archive:
        archive.extractall(".")
    (folder,) = Path().glob("dualym-*[0-9]")
    assert (folder / "PKG-INFO").read_text().startswith("Metadata-Version: 2.2\n")
    assert folder.name.removeprefix("dualym-") in execute([BUILD / "dualym", "--version"]).stdout
    if name == "dualym_build_all":
        execute(["cmake", "-S", folder, "-B", "build"])


def test_pip_names_the_libraries_that_are_missing():
    hidden = {"CMAKE_ARGS": "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON -DCMAKE_DISABLE_FIND_PACKAGE_spdlog=ON"}
    done = execute([sys.executable, "-m", "pip", "wheel", "--no-index", "--no-deps", ROOT], status=1, env=hidden)
    assert "HDF5 1.10.7; spdlog 1.10" in done.stderr and "apt-get install libhdf5-dev libspdlog-dev" in done.stderr
