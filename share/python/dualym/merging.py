"""Runs `dualym merge` into a file that does not last, and words its warnings for one that the user can make."""

from __future__ import annotations

import os
import warnings

from .finding import Notice
from .program import execute, logged
from .remedies import renamed, shell_word


class MergeWarning(UserWarning):
    """What `dualym merge` warns of when `load` joins several files."""


def shown_name(names: list[str]) -> str:
    return os.path.splitext(names[0])[0] + "-joined.h5"


def as_joined(notice: Notice, names: list[str], path: str) -> Notice:
    """A command that reads the joined file makes it first."""
    shown = shell_word(shown_name(names))
    making = f"dualym merge {' '.join(map(shell_word, names))} --output {shown}"
    reading = f"dualym summary {shown} "
    text = renamed(notice, path, shown_name(names)).rest
    return Notice(notice.code, text.replace(reading, f"{making} && {reading}").replace(path, shown_name(names)))


def merge(names: list[str], path: str) -> None:
    """Issues each warning of its log, as from the caller of `load`."""
    for text in logged("warning", execute(["merge", f"--output={path}", "--", *names])):
        warnings.warn(as_joined(Notice("", text), names, path).rest, MergeWarning, stacklevel=4)
