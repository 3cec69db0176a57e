"""What the reproductions' tables share."""

from __future__ import annotations

import math

from dualym import tables


def bracketed(mean: float, sigma: float, doubtful: bool = False) -> str:
    """With one standard error in the last digits."""
    if not math.isfinite(mean + sigma):
        return "no signal"
    return tables.bracketed(mean, sigma) + "†" * int(doubtful)


def print_heading(*cells: str) -> None:
    print("\n| " + " | ".join(cells) + " |\n" + "|---" * len(cells) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")
