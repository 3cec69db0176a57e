"""Opens a result file, and checks that it is ours and whole. docs/file-format.md defines the checksums."""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import time
import warnings
import zlib
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from typing import Any, BinaryIO, Callable, Iterator, TypeVar

import h5py
import numpy as np

FORMAT_VERSION = 5
_TRAILER_BYTES = 44
_LARGEST_COPY = 1 << 28
_PASSED = b"passed"
_PASSING_ERRORS = (errno.ESTALE, errno.EIO, errno.EINTR)
Value = TypeVar("Value")
_NUMBER_TYPES = {"b": "u1", "i": "<i8", "u": "<u8", "f": "<f8"}
_HDF5_ERRORS = (OSError, KeyError, RuntimeError, OverflowError, ValueError, TypeError, MemoryError, IndexError)


class ResultError(ValueError):
    """The file is not a whole dualym result of a known format."""


@contextmanager
def _damage_as(message: Callable[[], str]) -> Iterator[None]:
    """Errors of HDF5 within the block become ResultError. Those of the system stay what they are."""
    try:
        yield
    except ResultError:
        raise
    except _HDF5_ERRORS as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL, errno.EOVERFLOW):
            raise
        raise ResultError(message()) from error


def check_not_an_input(output: str | os.PathLike[str], inputs: list[str]) -> None:
    """Under any of its names."""
    for path in inputs:
        if os.path.exists(output) and os.path.exists(path) and os.path.samefile(output, path):
            raise ValueError(f"the output {os.fspath(output)!r} is one of the inputs; choose another name")


def texts(values: Any) -> list[str]:
    return [text.decode() if isinstance(text, bytes) else text for text in np.ravel(np.asarray(values, dtype=object))]


def _trailer_matches(stream: BinaryIO) -> bool | None:
    """For format 1. None if the file has no trailer."""
    length = stream.seek(0, os.SEEK_END) - _TRAILER_BYTES
    stream.seek(max(length, 0))
    trailer = stream.read(_TRAILER_BYTES)
    if not trailer.startswith(b"\ndualym-crc32 "):
        return None
    stream.seek(0)
    crc = 0
    for start in range(0, length, 1 << 24):
        crc = zlib.crc32(stream.read(min(1 << 24, length - start)), crc)
    return trailer == f"\ndualym-crc32 {length:020} {crc:08x}\n".encode()


def _list_is_intact(file: h5py.File) -> bool:
    listing = bytes(np.asarray(file["checksums"], dtype=np.uint8))
    return listing[-9:] == b"%08x\n" % zlib.crc32(listing[:-9])


def _item_is_intact(file: h5py.File, line: str, numbers: bool) -> bool:
    crc, kind, shape, path = line.split()
    item = file.attrs[path[1:]] if path.startswith("@") else file[path]
    if ("x".join(map(str, np.shape(item))) or "-") != shape:
        return False
    if kind != "t" and not numbers:
        return True
    if kind == "p":
        stored = zip(item.parent["present"][()], item.parent["crc32"][()])
        return all(_crc_of_sites(item, row) == sums for row, (present, sums) in enumerate(stored) if present)
    values = item[()] if isinstance(item, h5py.Dataset) else item
    if kind == "t":
        return zlib.crc32("".join(text + "\0" for text in texts(values)).encode()) == int(crc, 16)
    return zlib.crc32(np.asarray(values, dtype=_NUMBER_TYPES[kind]).tobytes()) == int(crc, 16)


def _crc_of_sites(sites: h5py.Dataset, row: int) -> int:
    crc = 0
    for x3 in range(sites.shape[1]):
        crc = zlib.crc32(np.asarray(sites[row, x3], dtype=np.uint8).tobytes(), crc)
    return crc


def _verify(file: h5py.File, name: str, numbers: bool = True) -> None:
    def changed() -> str:
        item = f"attribute {path[1:]}" if path.startswith("@") else f"dataset {path}"
        return f"{name!r}: its {item} was changed, removed or corrupted: its checksum does not match"

    path = "/checksums"
    with _damage_as(changed):
        if not _list_is_intact(file):
            raise ResultError(changed())
        for line in bytes(np.asarray(file[path], dtype=np.uint8)).decode().splitlines()[:-1]:
            path = line.split()[-1]
            if not _item_is_intact(file, line, numbers):
                raise ResultError(changed())


def _try_in_child(work: Callable[[], object], cpu_seconds: int, damaged: str) -> None:
    """HDF5 does not checksum the heap that holds its strings. Damage there can make it crash, loop for ever, or overrun
    a buffer and go on, so a read that failed in the child must not be repeated here."""
    if sys.platform != "linux":
        return
    import faulthandler
    import resource

    source, sink = os.pipe()
    child = -1  # with no room for a child, the work goes ahead untried
    # Before 3.14, h5py does not take its lock for a fork, and the child would wait for ever for another thread.
    with getattr(h5py._objects, "phil", nullcontext()), warnings.catch_warnings(), suppress(OSError):
        warnings.simplefilter("ignore")  # about the threads of NumPy, which the child does not use
        child = os.fork()
    if child == 0:
        try:
            faulthandler.disable()
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds + 2))
            signal.signal(signal.SIGXCPU, signal.SIG_DFL)
            with _damage_as(lambda: damaged):
                work()
            os.write(sink, _PASSED)
        except ResultError as error:
            os.write(sink, os.fsencode(str(error)))
        except OSError as error:
            os.write(sink, b"%d" % error.errno)
        finally:
            os._exit(0)
    os.close(sink)
    with open(source, "rb") as report:
        message = report.read()
    if child < 0:
        return
    status = 0
    with suppress(ChildProcessError):
        status = os.waitpid(child, 0)[1]
    if message.isdigit():
        raise OSError(int(message), os.strerror(int(message)))
    if not message and os.WIFSIGNALED(status) and os.WTERMSIG(status) in (signal.SIGKILL, signal.SIGTERM,
                                                                          signal.SIGHUP):
        raise OSError(errno.EINTR, f"its reader was killed by signal {os.WTERMSIG(status)}")
    if message != _PASSED:
        raise ResultError(os.fsdecode(message) or damaged)


def _read_structure(stream: BinaryIO, name: str) -> None:
    with h5py.File(stream, "r") as file:
        if _check_format(file, name) > 1:
            _verify(file, name, numbers=False)
        else:
            file["diagnostics/warnings"][()]
        dict(file.attrs)


def _check_format(file: h5py.File, name: str) -> int:
    version = file.attrs.get("format_version", 0)
    if isinstance(version, np.integer) and version > FORMAT_VERSION:
        raise ResultError(f"{name!r} has format version {version}, newer than this module reads; upgrade dualym")
    if "checksums" in file and "schema" in file:
        return FORMAT_VERSION
    if not all(attribute in file.attrs for attribute in ("format", "format_version", "algorithm")):
        raise ResultError(f"{name!r} is an HDF5 file, but not a dualym result file")
    return int(version)


@contextmanager
def _steady_stream(name: str) -> Iterator[tuple[BinaryIO, int]]:
    """One version of a file, and its size. One with hard links is rewritten in place, so it is copied at once."""
    with open(name, "rb", buffering=0) as stream:  # one descriptor: a running job may rename a newer file into place
        before = os.fstat(stream.fileno())
        copy = io.BytesIO(stream.read()) if before.st_nlink > 1 and before.st_size < _LARGEST_COPY else None
        if copy is None:
            yield stream, before.st_size
        after = os.fstat(stream.fileno())  # HDF5 reads zeros past the end of a file that has been cut short meanwhile
    if (after.st_size, after.st_mtime_ns) != (before.st_size, before.st_mtime_ns):
        raise OSError(errno.EAGAIN, "it was rewritten while it was read", name)
    if copy is not None:
        yield copy, before.st_size


def _read_once(name: str, verify: bool, read: Callable[[h5py.File], Value]) -> Value:
    damaged = f"{name!r} is not a dualym result file, or is truncated or corrupted"
    with _steady_stream(name) as (stream, size):
        seconds = 3 + (size >> 24)
        if verify:
            _try_in_child(lambda: _read_structure(stream, name), seconds, damaged)
        with _damage_as(lambda: damaged), h5py.File(stream, "r") as file:
            version = _check_format(file, name)
            if verify and version > 1:
                _verify(file, name)
            elif verify:
                matches = _trailer_matches(stream)
                if matches is None:
                    warnings.warn(f"{name!r} has lost its checksum, so it cannot be verified", stacklevel=4)
                elif not matches:
                    raise ResultError(f"{name!r} is truncated, corrupted or edited: its checksum does not match")
            value = read(file)
    return value


def read_result(name: str, verify: bool, read: Callable[[h5py.File], Value]) -> Value:
    """Reads again if that failed while a checkpoint changed the file, or for a cause that may pass. A checkpoint
    rewrites a file with hard links in place, so a reader of that may meet it half written."""
    def stamp() -> tuple[int, ...]:
        with suppress(OSError):
            status = os.stat(name)
            return status.st_nlink, status.st_ino, status.st_size, status.st_ctime_ns
        return (0,)

    waits, attempts = 0, count()
    while True:
        before = stamp()
        try:
            return _read_once(name, verify, read)
        except (OSError, ResultError) as error:
            if stamp() == before:
                may_pass = error.errno in _PASSING_ERRORS if isinstance(error, OSError) else before[0] > 1
                waits += 1 if may_pass else 8
            if waits >= 8 or next(attempts) >= 200:
                raise
        time.sleep(0.05 * waits)
