"""Finds the program dualym and runs it. No shell is involved."""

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

_BAD_INPUT = 2
_PACKAGE = Path(__file__).resolve().parent


def find_program() -> str:
    """$DUALYM_PROGRAM, or else the one that was installed or built with this package, or else the one on the PATH."""
    named = os.environ.get("DUALYM_PROGRAM")
    if named:
        if found := shutil.which(os.path.expanduser(named)):
            return found
        raise FileNotFoundError(f"DUALYM_PROGRAM is {named!r}, which is no program")
    beside = [root / folder for root in list(_PACKAGE.parents)[2:4] for folder in ("bin", "build")]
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


def _raise_for(status: int, log: str) -> None:
    errors = re.findall(r"\] error: (.*)", log)
    if status == _BAD_INPUT and errors:
        raise ValueError(errors[0])
    raise RuntimeError(errors[0] if errors else f"dualym ended with the status {status}:\n{log[-2000:]}")


def execute(arguments: Sequence[str], launcher: Sequence[str] = (), show_log: bool = False) -> None:
    """Ctrl-C makes the program save and stop, and is raised once it has. A second one does not wait."""
    chunks: list[str] = []
    # In a session of its own, as mpirun would answer the terminal's SIGINT by killing the ranks.
    with subprocess.Popen([*launcher, find_program(), *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, start_new_session=True) as job:
        assert job.stderr is not None
        try:
            _relay(job.stderr, show_log, chunks)
        except BaseException:
            try:
                job.send_signal(signal.SIGUSR1)
                _relay(job.stderr, show_log, chunks)
            except KeyboardInterrupt:
                job.kill()
            raise
    if job.returncode != 0:
        _raise_for(job.returncode, "".join(chunks))
