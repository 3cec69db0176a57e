"""Finds the program dualym and runs it. No shell sees its arguments."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import IO, Sequence

from .launching import own_environment
from .lifeline import Lifeline, signal_group

_BAD_INPUT = 2
_PACKAGE = Path(__file__).resolve().parent


def find_program() -> str:
    """$DUALYM_PROGRAM, or else the one that was installed or built with this package, or else the one on the PATH."""
    named = os.environ.get("DUALYM_PROGRAM")
    if named:
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise FileNotFoundError(f"DUALYM_PROGRAM is {named!r}, which is no program")
    beside = [_PACKAGE.parent / "bin"]  # as after pip install --target
    beside += [root / folder for root in list(_PACKAGE.parents)[2:4] for folder in ("bin", "build")]
    if found := shutil.which("dualym", path=os.pathsep.join([*map(str, beside), *os.get_exec_path()])):
        return found
    raise FileNotFoundError("the program dualym was not found; put it on the PATH, or name it with "
                            "os.environ['DUALYM_PROGRAM'] = '/path/to/dualym'")


def _relay(log: IO[bytes], shown: bool, chunks: list[str]) -> None:
    """Through sys.stderr, which is what a notebook shows."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    while chunk := os.read(log.fileno(), 65536):
        chunks.append(decoder.decode(chunk))
        if shown:
            print(chunks[-1], end="", file=sys.stderr, flush=True)


def logged(level: str, log: str) -> list[str]:
    """The messages of one level, such as "warning"."""
    return re.findall(rf"\] {level}: (.*)", log)


def _raise_for(status: int, log: str) -> None:
    errors = logged("error", log)
    if status == _BAD_INPUT and errors:
        raise ValueError(errors[0])
    raise RuntimeError(errors[0] if errors else f"dualym ended with the status {status}:\n{log[-2000:]}")


def _follow(job: subprocess.Popen[bytes], lifeline: Lifeline, log: IO[bytes], shown: bool) -> str:
    """Returns the log once the job has ended."""
    chunks: list[str] = []
    try:
        lifeline.attach(job.pid)
        _relay(log, shown, chunks)
        job.wait()  # a launcher that sends the log elsewhere has closed the pipe long before
    except BaseException as error:
        try:
            lifeline.ask_to_stop()
            _relay(log, shown and not isinstance(error, Exception), chunks)  # showing it may be what failed
            job.wait()
        except KeyboardInterrupt:
            signal_group(job.pid, signal.SIGKILL)
        raise
    return "".join(chunks)


def execute(arguments: Sequence[str], launcher: Sequence[str] = (), show_log: bool = False) -> str:
    """Runs the program as a job of its own, and returns its log.

    Ctrl-C makes it save and stop, and is raised once it has. A second one does not wait. If Python is killed, the
    program saves and stops as well.
    """
    command = [*launcher, find_program(), *arguments]
    source, sink = os.pipe()
    with open(source, "rb", 0) as log, open(sink, "wb", 0) as log_of_job, Lifeline(log) as lifeline:
        # In a session of its own, as mpirun would answer the terminal's SIGINT by killing the ranks.
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=log_of_job,
                              env=own_environment(), start_new_session=True) as job:
            log_of_job.close()
            text = _follow(job, lifeline, log, show_log)
    if job.returncode != 0:
        _raise_for(job.returncode, text)
    return text
