"""Makes the program save and stop when this Python asks it to, or dies in any way."""

from __future__ import annotations

import os
import signal
import subprocess
from contextlib import suppress
from typing import IO, Any

# The watcher reads a pipe that only this Python writes to, and so meets its end when Python dies. It is a shell, so
# that it outlives a kill of every Python by name. The signal is repeated, as mpirun drops one that comes before its
# ranks have started. The log, which the watcher holds as descriptor 1, is read to its end: a closed pipe would make
# mpirun kill its ranks.
_WATCHER = """
read -r group || exit
read -r request
kill -s USR1 -- "-$group"
while sleep 2 && kill -s USR1 -- "-$group"; do :; done >/dev/null &
read -r nothing
cat <&1 >/dev/null
kill -s KILL 0
"""
_held: set[IO[bytes]] = set()


def _let_go_of_all() -> None:
    """A forked child, such as a worker of multiprocessing, must not keep the pipes open after its parent's death."""
    while _held:
        _held.pop().close()


os.register_at_fork(after_in_child=_let_go_of_all)


class Lifeline:
    """For one job, which leads a process group and writes its log into a pipe. `log` is the end that is read."""

    def __init__(self, log: IO[bytes]) -> None:
        self._watcher = subprocess.Popen(["/bin/sh", "-c", _WATCHER], bufsize=0, stdin=subprocess.PIPE, stdout=log,
                                         stderr=subprocess.DEVNULL, start_new_session=True)
        assert self._watcher.stdin is not None
        self._pipe = self._watcher.stdin
        _held.add(self._pipe)

    def attach(self, group: int) -> None:
        self._group = group
        self._pipe.write(b"%d\n" % group)

    def ask_to_stop(self) -> None:
        try:
            self._pipe.write(b"stop\n")
        except BrokenPipeError:  # somebody has killed the watcher
            signal_group(self._group, signal.SIGUSR1)

    def __enter__(self) -> Lifeline:
        return self

    def __exit__(self, *exception: Any) -> None:
        signal_group(self._watcher.pid, signal.SIGKILL)
        _held.discard(self._pipe)
        self._pipe.close()
        self._watcher.wait()


def signal_group(group: int, number: signal.Signals) -> None:
    """It may have ended."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)
