"""Draws the manual's diagrams, into the folder of this file."""

from __future__ import annotations

from pathlib import Path

import matplotlib
import numpy as np
from dualym.figures.style import COLOURS, STYLE
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

BLUE, RED, GREY = COLOURS[0], COLOURS[1], "0.75"
OBLIQUE = np.array([[1, 0], [0.5, 3**0.5 / 2]])
THIRD = 1 / 3
Line = list[tuple[float, ...]]
# By lattice: its axes on the page, the links of a cell, and its plaquettes.
CELLS: dict[str, tuple[np.ndarray, dict[str, Line], dict[str, Line]]] = {
    "square": (np.eye(2), {"x": [(0, 0), (1, 0)], "y": [(0, 0), (0, 1)]}, {"xy": [(0, 0), (1, 0), (1, 1), (0, 1)]}),
    "cubic": (np.array([[1, 0], [0, 1], [-0.45, -0.3]]),
              {"x": [(0, 0, 0), (1, 0, 0)], "y": [(0, 0, 0), (0, 1, 0)], "z": [(0, 0, 0), (0, 0, 1)]},
              {"xy": [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]}),
    "triangular": (OBLIQUE, {"x": [(0, 0), (1, 0)], "y": [(0, 0), (0, 1)], "d": [(1, 0), (0, 1)]},
                   {"up": [(0, 0), (1, 0), (0, 1)], "down": [(1, 0), (1, 1), (0, 1)]}),
    "honeycomb": (1.5 * OBLIQUE, {"x": [(0, 0), (2 * THIRD, -THIRD)], "y": [(0, 0), (-THIRD, 2 * THIRD)],
                                  "z": [(0, 0), (-THIRD, -THIRD)]},
                  {"hexagon": [(0, 0), (2 * THIRD, -THIRD), (1, 0), (2 * THIRD, 2 * THIRD), (0, 1),
                               (-THIRD, 2 * THIRD)]})}
LABEL = {"ha": "center", "va": "center", "bbox": {"boxstyle": "round,pad=0.1", "color": "white"}}


def save(figure: Figure, name: str) -> None:
    figure.savefig(Path(__file__).with_name(name), dpi=110, bbox_inches="tight")


def draw_lattice(axes: Axes, name: str) -> None:
    page, links, plaquettes = CELLS[name]
    for cell in np.ndindex(*((3, 3, 2) if len(page) == 3 else (6, 6))):
        shift = np.array(cell) - (np.array([1, 1, 0]) if len(page) == 3 else 2)
        for link in links.values():
            axes.plot(*((link + shift) @ page).T, color=GREY, linewidth=0.8, marker=".", markersize=4)
    for label, corners in plaquettes.items():
        axes.add_patch(Polygon(corners @ page, color=BLUE, alpha=0.15))
        axes.text(*np.mean(corners @ page, axis=0), label, ha="center", va="center", color=BLUE, fontsize=9)
    for label, link in links.items():
        axes.plot(*(link @ page).T, color=RED, linewidth=2)
        axes.text(*np.mean(link @ page, axis=0), label, color=RED, **LABEL)
    axes.plot(0, 0, "o", color="black")
    if name == "honeycomb":
        axes.text(0.1, 0.08, "a")
        axes.plot(*(links["z"][1] @ page), "o", color="black", markerfacecolor="white")
        axes.text(*(links["z"][1] @ page + (0.1, -0.2)), "b")
    axes.set(title=name, xlim=(-0.9, 1.65), ylim=(-0.65, 1.45), aspect="equal")
    axes.axis("off")


def lattices() -> None:
    figure = Figure(figsize=(15, 3.2))
    for axes, name in zip(figure.subplots(1, len(CELLS)), CELLS):
        draw_lattice(axes, name)
    save(figure, "lattices.png")


def draw_history(axes: Axes, events: dict[int, list[float]], plaquettes: int, chosen: int | None = None) -> None:
    """Of a chain at the cut-off 1/2. A rung has spin 1/2 while just one of its two plaquettes is inside a loop."""
    times = np.linspace(0, 1, 1001)
    inside = [np.searchsorted(events.get(number, []), times) % 2 == 1 for number in range(-1, plaquettes + 1)]
    for rung in range(plaquettes + 1):
        axes.plot([rung, rung], [0, 1], color=GREY, linewidth=0.8)
        axes.plot(np.where(inside[rung] != inside[rung + 1], rung, np.nan), times, color=BLUE, linewidth=3)
    for number, own in events.items():
        axes.fill_betweenx(times, number, number + 1, inside[number + 1], color=BLUE, alpha=0.12, linewidth=0)
        axes.hlines(own, number, number + 1, color=RED if number == chosen else "black", linewidth=2)
    axes.set(xticks=np.arange(plaquettes) + 0.5, xticklabels=range(plaquettes), yticks=[], ylim=(0, 1),
             xlabel="plaquette")
    axes.tick_params(length=0)
    for side in axes.spines.values():
        side.set_visible(False)


def foam_in_time() -> None:
    figure = Figure(figsize=(6, 3.4))
    axes = figure.subplots()
    draw_history(axes, {0: [0.15, 0.3], 2: [0.35, 0.7], 3: [0.5, 0.85]}, 5)
    for text, place, origin in (("a bubble", (0.5, 0.31), (0.5, 0.48)), ("an event", (3.5, 0.86), (4.5, 0.95)),
                                ("a link of spin ½", (2, 0.6), (0.9, 0.8)), ("spin 0", (4, 0.2), (4.55, 0.1))):
        axes.annotate(text, place, origin, arrowprops={"arrowstyle": "->"}, **LABEL)
    axes.set_ylabel("imaginary time →")
    save(figure, "foam-in-time.png")


def plaquette_move() -> None:
    figure = Figure(figsize=(9, 3.2))
    neighbours = {0: [0.25, 0.75], 2: [0.45, 0.9]}
    steps = (("the foam", [0.12, 0.2]), ("in the window, plaquette 1 is\neither inside a loop or outside", []),
             ("a new path between those two", [0.33, 0.68]))
    for axes, (title, own) in zip(figure.subplots(1, 3), steps):
        draw_history(axes, {**neighbours, 1: own}, 3, chosen=1)
        axes.hlines([0.05, 0.82], 0.8, 2.2, color="0.3", linestyle=":", linewidth=1)
        axes.set_title(title)
    figure.axes[1].fill_betweenx([0.05, 0.82], 1, 2, facecolor="none", edgecolor=RED, hatch="//", linewidth=0)
    figure.axes[0].set_ylabel("imaginary time →")
    save(figure, "plaquette-move.png")


if __name__ == "__main__":
    with matplotlib.rc_context({**STYLE, "xtick.top": False}):
        lattices()
        foam_in_time()
        plaquette_move()
