"""What the reproductions' tables share."""

from __future__ import annotations

import math


def bracketed(mean: float, sigma: float, doubtful: bool = False) -> str:
    """With one standard error in the last digits."""
    if not math.isfinite(mean + sigma):
        return "no signal"
    digits = max(0, 1 - math.floor(math.log10(sigma)))
    return f"{mean:.{digits}f}({sigma * 10**digits:.0f})" + "†" * int(doubtful)


def print_heading(*cells: str) -> None:
    print("\n| " + " | ".join(cells) + " |\n" + "|---" * len(cells) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")
