"""What the series on the user's axes share: the texts, which must be true for all, and the places on the x axis."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .finishing import wrap_title

TEXTS = ("title", "xlabel", "ylabel")


def texts_of(axes: Axes) -> dict[str, str]:
    return {name: getattr(axes, f"get_{name}")() for name in TEXTS}


@dataclass
class Series:
    """What one call of Result.plot has drawn."""

    texts: dict[str, str]  # that it would have by itself
    # Of the legend, with their labels; none if the user gave one. A line that was held would keep its axes alive.
    entries: WeakKeyDictionary[Line2D, str]

    def parts(self, name: str) -> list[str]:
        return re.split(r"[,;] ", self.texts[name]) if name == "title" else [self.texts[name]]


@dataclass
class Sharing:
    sigmas: float = 3  # of the last series
    series: list[Series] = field(default_factory=list)
    places: dict[Any, float] = field(default_factory=dict)  # of momenta or cut-offs
    written: dict[str, str] = field(default_factory=lambda: dict.fromkeys(TEXTS, ""))  # the texts that are ours

    def _is_common(self, name: str, part: str) -> bool:
        return all(part in one.parts(name) for one in self.series)

    def _joint_text(self, name: str) -> str:
        texts = list(dict.fromkeys(one.texts[name] for one in self.series))
        if name != "title" or len(texts) == 1:
            return ", ".join(texts)
        return ", ".join(part for part in self.series[0].parts(name) if self._is_common(name, part))

    def add(self, axes: Axes, series: Series, before: dict[str, str], given: list[str]) -> None:
        """The user's texts stay. Of ours, what the series do not have in common goes to the legend."""
        self.series.append(series)
        ours = [name for name, text in self.written.items() if before[name] == text and name not in given]
        axes.set(**{**before, **{name: series.texts[name] for name in given},
                    **{name: self._joint_text(name) for name in ours}})
        wrap_title(axes)
        self.written = {name: texts_of(axes)[name] for name in ours}
        for one in self.series:
            own = [part for name in ours for part in one.parts(name) if part and not self._is_common(name, part)]
            for line, label in one.entries.items():
                line.set_label(", ".join([label, *own]))


_SHARINGS: WeakKeyDictionary[Axes, Sharing] = WeakKeyDictionary()


def forget_if_cleared(axes: Axes) -> None:
    if not axes.has_data():
        _SHARINGS.pop(axes, None)


def sharing_of(axes: Axes) -> Sharing:
    return _SHARINGS.setdefault(axes, Sharing())
