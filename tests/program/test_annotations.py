"""Nothing that a user adds to a result file is lost, and no reader takes a healthy file for a damaged one."""

import errno
import os
import shutil
import struct
import sys
from pathlib import Path

import dualym as module
import h5py
import pytest
from program import ROOT, dualym, execute, only_error, preloaded, running, summary, sweeps_done, wait_until

RUN = "run --lattice 2 --beta 1.4 --thermalization 10 --replicas 1 --seed 1 --sweeps "


def test_what_cannot_be_copied_is_kept_each_time_and_stops_nothing():
    dualym(RUN + "10")
    for sweeps, kept in ((20, "dualym.h5.annotated"), (30, "dualym.h5.annotated.2")):
        with h5py.File("dualym.h5", "r+") as file:
            file.create_dataset(f"notes{sweeps}/a", data=["some text"] * 500, compression="lzf")
            file[f"notes{sweeps}/b"], file[f"z{sweeps}"] = [1], [2]
            file.create_dataset(f"numbers{sweeps}", data=range(500), compression="lzf")
        assert f"kept in '{kept}'" in dualym(RUN + str(sweeps)).stderr
        assert summary()[0]["sweeps"] == sweeps
    assert "could not" not in dualym(RUN + "40").stderr
    with h5py.File("dualym.h5") as file:
        for n in (20, 30):
            assert file[f"notes{n}/a"][499] == b"some text" and file[f"numbers{n}"][499] == 499
            assert file[f"notes{n}/b"].file == file == file[f"z{n}"].file


def test_references_point_into_the_new_file():
    dualym(RUN + "10")
    with h5py.File("dualym.h5", "r+") as file:
        table = file.create_dataset("mine/table", data=range(10))
        file["mine/alias"] = file["results/beta"]
        file.create_dataset("mine/objects", data=[table.ref, file["results/spin"].ref], dtype=h5py.ref_dtype)
        file.create_dataset("regions", data=[table.regionref[2:5]], dtype=h5py.regionref_dtype)
        file.attrs["region"] = table.regionref[7:]
    for sweeps in ("20", "30"):
        assert "could not" not in dualym(RUN + sweeps).stderr
    with h5py.File("dualym.h5") as file:
        assert [file[one].name for one in file["mine/objects"]] == ["/mine/table", "/results/spin"]
        assert [list(file[one][one]) for one in (file["regions"][0], file.attrs["region"])] == [[2, 3, 4], [7, 8, 9]]
        assert file["mine/alias"] == file["results/beta"]


def test_an_access_list_that_was_taken_off_stays_off():
    entries = ((1, 6, -1), (2, 6, 12345), (4, 4, -1), (0x10, 6, -1), (0x20, 0, -1))
    try:
        os.setxattr(".", "system.posix_acl_default",
                    struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries))
    except OSError:
        pytest.skip("this file system has no access lists")
    dualym(RUN + "10")
    os.removexattr("dualym.h5", "system.posix_acl_access")
    dualym(RUN + "20")
    assert "system.posix_acl_access" not in os.listxattr("dualym.h5")


def test_a_pool_of_threads_can_load():
    dualym(RUN + "10")
    execute(["timeout", "120", ROOT / "share/scripts/python", "-c", "import dualym, concurrent.futures as c\n"
             "assert len(list(c.ThreadPoolExecutor(6).map(dualym.load, ['dualym.h5'] * 18))) == 18"],
            env={"DUALYM_PYTHON": sys.executable})


def test_a_file_with_a_hard_link_is_read_while_it_is_saved():
    dualym(RUN + "10")
    os.link("dualym.h5", "hard.h5")
    with running(RUN + "1e12 --checkpoint-every 200ms"):
        wait_until(lambda: "layout" in Path("job.log").read_text())
        for name in ("dualym.h5", "hard.h5") * 6:
            assert summary(name)[0]["sweeps"] >= 10 <= module.load(name).diagnostics["sweeps"][0]
    assert sweeps_done()[0] > 20


FAILING_READ = """
#define _GNU_SOURCE
#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>
ssize_t pread64(int file, void* to, size_t bytes, off_t offset) {
  if (offset > 2000 && bytes != 44 && (%s)) return errno = %d, -1;
  return syscall(SYS_pread64, file, to, bytes, offset);
}
ssize_t pread(int file, void* to, size_t bytes, off_t offset) { return pread64(file, to, bytes, offset); }
"""


@pytest.mark.parametrize("number", [errno.ESTALE, errno.EIO])
def test_a_read_that_fails_is_made_again_or_named(number):
    dualym(RUN + "10")
    Path("once").touch()
    dualym("summary dualym.h5", env=preloaded(FAILING_READ % ('unlink("once") == 0', number)))
    assert not Path("once").exists()
    error = only_error(dualym(RUN + "20", status=2, env=preloaded(FAILING_READ % ("1", number))))
    assert os.strerror(number) in error and "corrupted" not in error and "overwrite" not in error


def test_a_killed_reader_is_not_a_damaged_file():
    dualym(RUN + "10")
    source = "#include <signal.h>\nint setrlimit(int kind, const void* limit) { return raise(SIGKILL); }"
    error = only_error(dualym("summary dualym.h5", status=2, env=preloaded(source)))
    assert "killed by signal 9" in error and "corrupted" not in error


def test_an_attribute_of_a_newer_type_costs_no_other():
    """HDF5 2.2 gave / and /mine the attributes before, phase and zafter. The second has its complex type."""
    shutil.copy(ROOT / "tests/program/inputs/annotated-by-hdf5-2.h5", "dualym.h5")
    log = dualym(RUN + "20").stderr
    with h5py.File("dualym.h5") as file:
        assert file.attrs["before"] == 1 and file.attrs["zafter"] == "text"
        assert file["results/spin"].attrs["units"] == "none" and file["other"].attrs["note"] == 2
        assert "phase" in file.attrs or ("/: it has an attribute" in log and "/mine" in log)


def test_the_order_of_a_groups_members_is_kept():
    dualym(RUN + "10")
    with h5py.File("dualym.h5", "r+") as file:
        group = file.create_group("mine", track_order=True)
        for name in "zay":
            group[name] = group.attrs[name] = 1
    dualym(RUN + "20")
    with h5py.File("dualym.h5") as file:
        assert list(file["mine"]) == list(file["mine"].attrs) == list("zay")
