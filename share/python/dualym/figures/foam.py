"""A three-dimensional slice of a checkpoint's foam, with the source and its sheet."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

from ..checkpoint import PLANES
from ..result import Result
from ..schema import VACUUM
from .style import COLOURS, Style
from .words import model_parts, point_part

Spins = NDArray[Any]  # twice-spins, indexed by x0, x1, x2, x3 and the plane
_SHOWN = (0, 1, 3)  # the slice is x2 = 0


def default_ensemble(run: Result, point: int) -> str:
    """The largest Wilson loop, or else the widest pair that was asked for."""
    asked = run.parameters
    names = [f"loop-{asked.get('wilson_loop')}", f"pair-{asked.get('polyakov')}", "field-near"]
    return next((name for name in names if name in run.ensembles(point)), VACUUM)


def read_foam(run: Result, point: int, ensemble: str) -> Spins:
    return np.asarray(2 * run.spins(point, 0, ensemble), dtype=int)


def source_links(spins: Spins) -> NDArray[Any]:
    """Where the plaquettes of half-integer spin end: indexed by the site and the direction."""
    odd = np.zeros((*spins.shape[:4], 4), dtype=bool)
    for plane, (mu, nu) in enumerate(PLANES):
        half = spins[..., plane] % 2 == 1
        for along, across in ((mu, nu), (nu, mu)):
            odd[..., along] ^= half ^ np.roll(half, 1, axis=across)
    return odd


def _links_of(extents: tuple[int, ...], x: tuple[int, ...], plane: int) -> list[tuple[int, ...]]:
    mu, nu = PLANES[plane]
    steps = np.eye(4, dtype=int)
    return [(*x, mu), (*x, nu), (*((x + steps[nu]) % extents), mu), (*((x + steps[mu]) % extents), nu)]


def attached_to_source(spins: Spins, source: NDArray[Any]) -> set[tuple[int, ...]]:
    """The plaquettes that hang on the source through shared links, in all four dimensions."""
    links = {tuple(one): _links_of(spins.shape[:4], tuple(one[:4]), one[4]) for one in np.argwhere(spins > 0)}
    users: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    for plaquette, own in links.items():
        for link in own:
            users.setdefault(link, []).append(plaquette)
    found: set[tuple[int, ...]] = set()
    waiting = [tuple(link) for link in np.argwhere(source)]
    while waiting:
        for plaquette in users.pop(waiting.pop(), []):
            found.add(plaquette)
            waiting += links[plaquette]
    return found


def foam_figure(run: Result, point: int, ensemble: str | None, title: str | None) -> Figure:
    ensemble = ensemble or default_ensemble(run, point)
    spins = read_foam(run, point, ensemble)
    source = source_links(spins)
    sheet = attached_to_source(spins, source)
    extents = np.array(spins.shape[:4])[list(_SHOWN)]
    width = re.match(r"(?:pair|loop)-(\d+)", ensemble)
    distance = int(width[1]) if width else int(run.parameters.get("flux_tube", 0))
    lowest = -np.array([(extents[0] - distance) // 2, extents[1] // 2, 0]) * source.any()  # centres the source
    steps = np.eye(4)[:, _SHOWN]

    def place(x: Any) -> Any:
        return (np.array(x)[list(_SHOWN)] - lowest) % extents + lowest

    corners, colours, seen = [], [], set()
    occupied: list[Any] = [tuple(row) for row in np.argwhere(spins > 0)]
    for plaquette in occupied:
        mu, nu = PLANES[plaquette[4]]
        if plaquette[2] == 0 and 2 not in (mu, nu):
            corners.append(place(plaquette) + np.array([0 * steps[0], steps[mu], steps[mu] + steps[nu], steps[nu]]))
            seen.add(int(spins[plaquette]))
            opacity = 0.8 if plaquette in sheet else 0.13 if sheet else 0.5
            colours.append(to_rgba(COLOURS[(spins[plaquette] - 1) % len(COLOURS)], opacity))
    figure = Figure(figsize=(6.4, 5.2))
    axes: Any = figure.add_axes((0, 0.04, 0.95, 0.9), projection="3d")
    if corners:
        edges = [(0, 0, 0, colour[3] / 2) for colour in colours]
        axes.add_collection3d(Poly3DCollection(corners, facecolors=colours, edgecolors=edges, linewidths=0.4))
    lines = [[place(link), place(link) + steps[link[4]]] for link in np.argwhere(source)]
    for start, end in lines:
        axes.plot(*np.transpose([start, end]), color="black", linewidth=2.2, zorder=1000)
    for axis, name, low, extent in zip("xyz", _SHOWN, lowest, extents):
        axes.set(**{f"{axis}lim": (low, low + extent), f"{axis}label": f"$x_{name} / a$"})
        getattr(axes, f"{axis}axis").set_major_locator(MaxNLocator(5, integer=True))
    axes.set_box_aspect(extents)
    axes.view_init(elev=16, azim=-62)
    entries: list[tuple[Style, str]] = [
        ({"color": COLOURS[(n - 1) % len(COLOURS)], "marker": "s", "linestyle": "none"},
         f"$j = {n}/2$" if n % 2 else f"$j = {n // 2}$") for n in sorted(seen)]
    if lines:
        entries += [({"color": "black", "linewidth": 2.2}, "source"),
                    ({"color": COLOURS[0], "alpha": 0.2, "marker": "s", "linestyle": "none"}, "not on its sheet")]
    if entries:
        axes.legend(handles=[Line2D([], [], label=label, **style) for style, label in entries],
                    loc="upper center", ncol=len(entries))
    own_title = ", ".join([*model_parts(run), point_part(run, point)]) + "; the slice $x_2 = 0$"
    figure.suptitle(own_title if title is None else title, fontsize=10)
    return figure
