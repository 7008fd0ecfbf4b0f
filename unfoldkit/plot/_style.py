"""One palette, and text that stays text."""

import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._core.errors import DataError, name_some
from .._core.types import Array
from ..data._labelling.parties import is_democrat, is_republican

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW, GREY, INK = "#CC79A7", "#56B4E9", "#F0E442", "#8C8C8C", "#222222"
LOOKS = list(
    zip([BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, YELLOW], "os^DvPX*", strict=True)
)
YEA, NAY = {"color": GREEN, "marker": "^"}, {"color": PURPLE, "marker": "v"}
STIMULUS: dict[str, Any] = {"marker": "D", "color": INK}


class Group(NamedTuple):
    """Legislators, persons or stimuli that are drawn alike."""

    name: str
    members: Array
    color: str
    marker: str


def literal(text: object, width: int | None = None, lines: int = 1) -> str:
    """Keep matplotlib from reading text as a formula, and fit it into `lines` of `width`."""
    text = str(text)
    if width is not None:
        text = textwrap.fill(text, width, max_lines=lines, placeholder="…")
    return text.replace("$", r"\$")


def new_axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Return the caller's Axes, or a new figure's."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def time_axis(ax: Axes, times: Array) -> Array:
    """Label the horizontal axis with times, and return where each stands."""
    ax.set_xlabel("Time")
    if times.dtype.kind in "iu":
        ax.locator_params(axis="x", integer=True)
    if times.dtype.kind in "iufM":
        ax.xaxis.update_units(times)
        return np.asarray(ax.convert_xunits(times), float)
    x, every = np.arange(len(times)), slice(None, None, -(-len(times) // 10))
    ax.set_xticks(x[every], [literal(name) for name in times[every]])
    return x


def legend(ax: Axes, entries: list[tuple[str, dict[str, Any]]]) -> None:
    """Put a legend under the axes, where it covers no point. Any name is shown, even ``_x``."""
    handles = [Line2D([], [], **{"linestyle": "", **look}) for _, look in entries]
    longest = max(len(name) for name, _ in entries)
    drawn = ax.legend(
        handles,
        ["?"] * len(handles),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.9,
        ncols=max(1, min(len(entries), 64 // (min(longest, 30) + 4))),
        frameon=False,
        fontsize=9,
        handletextpad=0.2,
        columnspacing=1,
    )
    for text, (name, _) in zip(drawn.get_texts(), entries, strict=True):
        text.set_text(literal(name if len(name) <= 30 else name[:29] + "…"))


def groups(fit: xr.Dataset, by: str | None) -> list[Group]:
    """Split a fit's legislators by any coordinate or variable that describes them."""
    return groups_of(fit.set_coords(list(fit.data_vars))["ideal_point"], by)


def groups_of(points: xr.DataArray, by: str | None) -> list[Group]:
    """Split the placed items by a coordinate. Democrats are blue and Republicans red."""
    dim, placed = points.dims[0], points.notnull().all(points.dims[1:]).values
    known = [str(name) for name, coord in points.coords.items() if coord.dims == (dim,)]
    if by is None or (by == "party" and by not in known):
        return [Group("", placed, *LOOKS[0])]
    if by not in known:
        raise DataError(f"by={by!r} does not describe each {dim}. Use {name_some(known, 9)}.")
    names = np.array(["unknown" if pd.isna(value) else str(value) for value in points[by].values])
    distinct, counts = np.unique(names[placed], return_counts=True)
    order = distinct[np.argsort(-counts, kind="stable")]
    if len(order) > len(LOOKS):
        order = order[: len(LOOKS) - 1]
    rest = placed & ~np.isin(names, order)
    found = [
        Group(str(name), placed & (names == name), *look)
        for name, look in zip(order, _looks(order), strict=True)
    ]
    return [*found, Group("all others", rest, GREY, ".")] if rest.any() else found


def show_groups(ax: Axes, found: list[Group]) -> None:
    """Name the groups in a legend, unless there is only the unnamed one."""
    if len(found) > 1 or found[0].name:
        legend(
            ax, [(group.name, {"color": group.color, "marker": group.marker}) for group in found]
        )


def marker_size(count: int) -> float:
    """Return a marker area that suits this many points."""
    return float(np.clip(300 / np.sqrt(max(count, 1)), 3, 45))


def _looks(names: Array) -> Iterator[tuple[str, str]]:
    fixed = {}
    for look, matches in enumerate([is_democrat(names), is_republican(names)]):
        if matches.any():
            fixed[int(matches.argmax())] = look
    free = (look for look in range(len(LOOKS)) if look not in fixed.values())
    for place in range(len(names)):
        yield LOOKS[fixed[place] if place in fixed else next(free)]
