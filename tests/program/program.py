"""Runs the built program as a user would."""

import json
import os
import shlex
import signal
import subprocess
import time
import zlib
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DUALYM_BUILD", ROOT / "build")).resolve()
DUALYM = BUILD / "dualym"
# Short runs of each kind of sampler, on a lattice that three ranks split unevenly.
SHORT = {
    "dual": "--lattice 4 --beta 1.6 --thermalization 20",
    "dual-paper": "--lattice 2 --beta 1.8 --thermalization 20 --algorithm dual-paper",
    "dual-summed": "--lattice 4 --beta 1.6 --thermalization 20 --algorithm dual-summed",
    "metropolis": "--lattice 4 --beta 1.8 --thermalization 20 --algorithm conventional --cutoff 3/2",
    "heat-bath": "--lattice 4 --beta 2.3 --thermalization 20 --algorithm conventional --cutoff none --action wilson",
    "dual-charges": "--lattice 4 --beta 1.1 --thermalization 20 --algorithm dual-summed --polyakov 2 --wilson-loop 2x1 "
                    "--flux-tube 1",
    "link-charges": "--lattice 4 --beta 2.3 --thermalization 20 --algorithm conventional --cutoff none --action wilson "
                    "--polyakov 2 --wilson-loop 3x2 --flux-tube 1 --multilevel 3 --start hot --polyakov-map",
    "dual-worm": "--lattice 4x4x2x2 --beta 1.3 --thermalization 20 --polyakov-map",
}
# Open MPI's own allocations are never freed, and probing for networks costs a fifth of a second a start.
# Tests run side by side, so a rank that waits must give up its core.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
               "OMPI_MCA_odls_base_sigkill_timeout": "0", "OMPI_MCA_mpi_yield_when_idle": "1"}

# The program's clocks are simulated, so that a run does the same on a slow or busy machine: each step of a chain takes
# this long. Only a job in the background, which waits for a signal, has the real ones.
ENVIRONMENT["DUALYM_SECONDS_PER_STEP"] = "1e-4"
SLOW_STEPS = {"DUALYM_SECONDS_PER_STEP": "5e-3"}  # for runs whose steps really are long
REAL_CLOCK = {"DUALYM_SECONDS_PER_STEP": ""}


def command(arguments, ranks=1, program=DUALYM):
    words = shlex.split(arguments) if isinstance(arguments, str) else arguments
    return ([ROOT / "share/scripts/launch", str(ranks)] if ranks > 1 else []) + [program, *words]


def execute(words, status=0, env=None, **options):
    done = subprocess.run(words, capture_output=True, text=True, timeout=600, stdin=subprocess.DEVNULL,
                          env={**ENVIRONMENT, **(env or {})}, **options)
    assert status in (None, done.returncode), done.stdout + done.stderr
    return done


def dualym(arguments, ranks=1, status=0, program=DUALYM, **options):
    return execute(command(arguments, ranks, program), status, **options)


def preloaded(source):
    """The environment in which some C code stands in for calls of the libraries."""
    Path("preloaded.c").write_text(source)
    execute(["mpicc", "-shared", "-fPIC", "preloaded.c", "-o", "preloaded.so"])
    return {"LD_PRELOAD": str(Path("preloaded.so").resolve())}


def only_error(done):
    errors = [line for line in done.stderr.splitlines() if "] error: " in line]
    assert len(errors) == 1, done.stderr
    return errors[0]


def refused(arguments, ranks=1):
    return only_error(dualym(arguments, ranks, status=2))


def summary(path="dualym.h5", *options):
    return json.loads(dualym(["summary", "--format", "json", *options, "--", path]).stdout)


def codes(warnings):
    return {text.split(":")[0] for text in warnings}


def assert_close(found, expected, **tolerances):
    """Unlike NumPy's, it fails where both sides are NaN."""
    np.testing.assert_allclose(found, expected, equal_nan=False, **tolerances)


def reseal(path):
    """Gives an edited file the checksums of its new values."""
    with h5py.File(path, "r+") as file:
        text = ""
        for line in bytes(np.asarray(file["checksums"], dtype=np.uint8)).decode().splitlines()[:-1]:
            crc, kind, shape, name = line.split()
            if kind in "fit" and name[0] == "/":
                values = np.atleast_1d(file[name][()])
                crc = f"{zlib.crc32(values.tobytes() if kind != 't' else bytes(1).join([*values, b''])):08x}"
            text += f"{crc} {kind} {shape} {name}\n"
        file["checksums"][:] = np.frombuffer(f"{text}{zlib.crc32(text.encode()):08x}\n".encode(), dtype=np.uint8)


def bins(path="dualym.h5"):
    found = {}
    with h5py.File(path, "r") as file:
        file["bins"].visititems(
            lambda name, item: found.update({name: item[()].tobytes()}) if isinstance(item, h5py.Dataset) else None)
    assert found["count"]
    return found


def sweeps_done(path="dualym.h5"):
    if not Path(path).exists():
        return np.array([-1])
    with open(path, "rb") as stream, h5py.File(stream, "r") as file:
        return file["chains/sweeps_done"][()]


def most_sweeps_done():
    """By any chain of any ensemble. A cheap ensemble can be far ahead of the vacuum."""
    found = []
    with h5py.File("dualym.h5", "r") as file:
        file["chains"].visititems(lambda name, item: found.extend(item[()]) if name.endswith("sweeps_done") else None)
    return max(found)


def wait_until(condition):
    for _ in range(12000):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError


def rank_pids(job):
    """Those of the program's processes that are in the job's own session."""
    pids = []
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getsid(int(entry.name)) == job.pid and (entry / "exe").resolve().parent == BUILD:
                pids.append(int(entry.name))
    return sorted(pids)


def kill(job):
    for pid in [*rank_pids(job), *([job.pid] if job.poll() is None else [])]:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    job.wait()


@contextmanager
def running(arguments, ranks=1, program=DUALYM):
    """A job in the background, which is killed if the block leaves it running."""
    with open("job.log", "w") as log:
        job = subprocess.Popen(command(arguments, ranks, program), stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                               env={**ENVIRONMENT, **REAL_CLOCK, "TMPDIR": os.getcwd()}, start_new_session=True)
    try:
        yield job
    finally:
        kill(job)
