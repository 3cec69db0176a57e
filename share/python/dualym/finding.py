"""Warnings as data, as in include/dualym/engine/statistics/finding.hpp. Their text is made last."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Iterable


class Cure(Enum):
    """What helps against a warning of length."""

    LONGER_RUN = "longer-run"
    LATER_START = "later-start"
    RESUMING = "resuming"
    NOTHING = "nothing"


@dataclass(frozen=True)
class Finding:
    code: str
    explanation: str
    fields: dict[str, Any] = field(default_factory=dict)
    growth: float = 0  # for a warning of length: the sweeps that it needs, over those in use
    cure: Cure = Cure.LONGER_RUN
    instead: dict[str, str] = field(default_factory=dict)  # the options of a new run that avoids it


@dataclass(frozen=True)
class Wording:
    """One kind of warning. Several kinds may share a code."""

    code: str
    pattern: str

    def found(self, growth: float = 0, cure: Cure = Cure.LONGER_RUN, instead: dict[str, str] | None = None,
              **fields: Any) -> Finding:
        return Finding(self.code, self.pattern.format(**fields), fields, growth, cure, instead or {})


class Notice(str):
    """A warning as users get it: the text "code: explanation; remedy", which knows its `code`."""

    code: str
    rest: str

    def __new__(cls, code: str, rest: str) -> Notice:
        notice = super().__new__(cls, f"{code}: {rest}")
        notice.code, notice.rest = code, rest
        return notice

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, self.rest


def has_code(findings: Iterable[Finding | Notice], code: str) -> bool:
    return any(finding.code == code for finding in findings)


def codes_of(notices: Iterable[Notice]) -> list[str]:
    """Each once, in their order."""
    return list(dict.fromkeys(notice.code for notice in notices))
