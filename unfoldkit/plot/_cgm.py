"""Figures of points on a line, and of their paths over time (Poole 1990)."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from .._core.errors import DataError, check_whole, name_some
from .._core.registry import model_of
from .._core.types import Array
from ..data._labelling.congress import find_label
from ._names import spaced, write_names
from ._points import one_row_each
from ._style import (
    INK,
    STIMULUS,
    Group,
    groups_of,
    legend,
    literal,
    marker_size,
    new_axes,
    time_axis,
)

Labels = bool | Iterable[Hashable] | None
MAX_NAMED, MAX_NAMED_PATHS, LONGEST_CAREERS = 45, 12, 6
NAME_LETTERS, NAME_INCHES, LETTER_INCHES = 24, 0.135, 0.07


def line(
    fit: xr.Dataset,
    *,
    by: str | None = "party",
    labels: Labels = None,
    dimension: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw the stimuli on their line, and any persons in a row for each group below it.

    Parameters
    ----------
    fit : xarray.Dataset
        From `cgm_scaling` or `cgm_unfolding`. A path is drawn at its average; use
        ``fit.sel(time=...)`` for one period, and ``fit.sel(person=...)`` for one person's own line.
    by : str or None, default "party"
        The coordinate that groups the persons, or in scaling the stimuli.
    labels : bool or list of labels, optional
        The stimuli and persons to name. By default the stimuli, evenly sampled beyond 45.
    dimension : int, default 1
        The dimension to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import unfoldkit as uk
    >>> ax = uk.plot.line(uk.cgm_scaling(uk.simulate.distances(8).distance))
    >>> len(ax.texts)
    8
    """
    sets = [_average(points, "plot.line") for points in _sets(fit, dimension, "plot.line")]
    found, named = groups_of(sets[0], by), _named(sets, labels, MAX_NAMED)
    rows = len(found) if len(sets) > 1 else 0
    ax = new_axes(ax, 8, 1.3 + 0.45 * rows + _name_room(named))
    ax.axhline(0, color="0.6", linewidth=0.8, zorder=0)
    for row, group in enumerate(found, 1):
        places = sets[0].values[group.members]
        # Neighbours in order get different heights, so that a crowd stays visible.
        lift = (np.argsort(np.argsort(places)) * 0.618 % 1 - 0.5) * 0.6
        look: dict[str, Any] = {"color": group.color, "marker": group.marker, "linewidths": 0}
        ax.scatter(places, (lift - row) * bool(rows), 0.8 * marker_size(len(sets[0])), **look)
    if rows:
        size = 0.5 * marker_size(len(sets[1]))
        ax.scatter(sets[1].values, np.zeros(len(sets[1])), size, **STIMULUS)
        names = ["Stimuli", *(literal(group.name or "Persons", 20) for group in found)]
        ax.set_yticks(-np.arange(rows + 1), names)
    else:
        ax.set_yticks([])
        _key(ax, found, {})
    ax.set(ylim=(-rows - 0.6, 0.05), xlabel=_axis_name(fit, dimension))
    for dots in ax.collections:
        dots.set_clip_on(False)
    ax.spines[["top", "left", "right"]].set_visible(False)
    ax.tick_params(axis="y", length=0)
    _name_above(ax, named)
    return ax


def distribution(
    fit: xr.Dataset,
    *,
    by: str | None = "party",
    labels: Labels = None,
    bins: int = 30,
    dimension: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw a histogram of the persons by party, with names for reference (Poole 1990, Figure 2).

    Parameters
    ----------
    fit, by, labels, dimension, ax
        As for `line`. A fit without persons shows its stimuli.
    bins : int, default 30
        The number of bars.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.cgm_unfolding(uk.simulate.distances(8, n_persons=50).distance)
    >>> int(sum(bar.get_height() for bar in uk.plot.distribution(fit).patches))
    50
    """
    caller, bins = "plot.distribution", check_whole("bins", bins, 1, 1000)
    sets = [_average(points, caller) for points in _sets(fit, dimension, caller)]
    found, named = groups_of(sets[0], by), _named(sets, labels, MAX_NAMED)
    ax = new_axes(ax, 8, 3.4 + _name_room(named))
    places = sets[0].values
    edges, below = np.histogram_bin_edges(places[~np.isnan(places)], bins), np.zeros(bins)
    for number, group in enumerate(found):
        counts = np.histogram(places[group.members], edges)[0]
        look = {
            "color": group.color,
            "edgecolor": "white",
            "hatch": "/\\x-"[number % 4] * 3 * (number > 0),
        }
        ax.bar(edges[:-1], counts, np.diff(edges), below, align="edge", linewidth=0.5, **look)  # type: ignore[arg-type]
        below += counts
    ax.update_datalim([(place, 0) for place, _ in named])
    ax.use_sticky_edges = False
    ax.autoscale_view()
    ax.set(xlabel=_axis_name(fit, dimension), ylim=(0, 1.08 * below.max()))
    ax.set_ylabel("Persons" if len(sets) > 1 else "Stimuli")
    ax.locator_params(axis="y", integer=True)
    ax.spines[["right"]].set_visible(False)
    _key(ax, [group._replace(marker="s") for group in found], {})
    _name_above(ax, named)
    return ax


def paths(
    fit: xr.Dataset,
    *,
    by: str | None = "party",
    labels: Labels = None,
    dimension: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw each point's path over time (Poole 1990, section 3.3).

    Parameters
    ----------
    fit : xarray.Dataset
        A fit to distances over ``time``, or a `common_space`, whose points in each term are drawn.
    by, dimension, ax
        As for `line`.
    labels : bool or list of labels, optional
        The stimuli and persons to name and draw boldly. By default up to 12 of the stimuli, or
        in a common space the six longest careers.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.cgm_unfolding(uk.simulate.panel(40, 8, 6).distance, degree=1)
    >>> uk.plot.paths(fit).get_xlabel()
    'Time'
    """
    sets = _sets(fit, dimension, "plot.paths", "terms" in model_of(fit).traits)
    if "time" not in sets[0].dims:
        raise DataError("plot.paths needs a fit over time. For this one use plot.line.")
    means = [_average(points, "plot.paths") for points in sets]
    if labels is None and "term_point" in fit and len(means[0]) > MAX_NAMED_PATHS:
        served = sets[0].count("time").to_series()
        labels = served[served > 0].nlargest(LONGEST_CAREERS).index
    found, chosen = groups_of(means[0], by), _choose(means, labels, MAX_NAMED_PATHS)
    times = fit["time"].values
    if times.dtype.kind in "iufM":
        sets, times = [points.sortby("time") for points in sets], np.sort(times)
    ax = new_axes(ax, 8, 5.4)
    x = time_axis(ax, times)
    styles = [(0, group.members, group.color, "-") for group in found]
    styles += [(1, np.ones(len(points), bool), INK, "--") for points in means[1:]]
    faint = float(np.clip(4 / np.sqrt(len(means[0])), 0.1, 0.8))
    for number, members, color, dash in styles:
        values = sets[number].transpose(..., "time").values
        bold = np.isin(np.arange(len(values)), chosen[number])
        for own, width, alpha in (members & ~bold, 0.8, faint), (members & bold, 1.8, 1):
            # One broken line draws them all. Dots keep those with a single period in sight.
            y = np.pad(values[own], ((0, 0), (0, 1)), constant_values=np.nan).ravel()
            look: dict[str, Any] = {"color": color, "alpha": alpha, "linewidth": width}
            ax.plot(
                np.tile(np.append(x, np.nan), own.sum()),
                y,
                f".{dash}",
                zorder=2 + width,
                markersize=1.5 * width,
                **look,
            )
    tips, names = [], []
    for points, mean, rows in zip(sets, means, chosen, strict=True):
        for row, path in zip(rows, points.transpose(..., "time").values[rows], strict=True):
            last = np.flatnonzero(~np.isnan(path))[-1]
            tips.append((x[last], path[last]))
            names.append(mean[mean.dims[0]].values[row])
    ax.set_ylabel(_axis_name(fit, dimension))
    if names:
        ax.set_xlim(right=x[-1] + 0.16 * (np.ptp(x) or 1))
        cloud = np.concatenate(
            [
                points.transpose(..., "time").values[rows]
                for points, rows in zip(sets, chosen, strict=True)
            ]
        )
        dots = np.column_stack([np.tile(x, len(cloud)), cloud.ravel()])
        write_names(ax, np.array(tips), names, dots[~np.isnan(dots[:, 1])])
        for note in ax.texts[-len(names) :]:
            note.set(
                zorder=6, bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
            )
    key = {"Stimuli": {"linestyle": "--", "color": INK}} if len(sets) > 1 else {}
    _key(ax, [group._replace(name=group.name or "Persons" * len(key)) for group in found], key)
    return ax


def _sets(fit: xr.Dataset, dimension: int, caller: str, terms: bool = False) -> list[xr.DataArray]:
    """Return the persons' places on one dimension, if there are any, and the stimuli's."""
    names = ("term_point",) if terms else ("ideal_point", "stimulus_point")
    if not isinstance(fit, xr.Dataset) or names[-1] not in fit or "replicate" in fit.dims:
        also = ", or of common_space" * (caller == "plot.paths")
        raise DataError(f"{caller} takes the result of cgm_scaling or cgm_unfolding{also}.")
    known = np.atleast_1d(fit["dimension"].values).tolist()
    if "dimension" in fit.dims and dimension not in known:
        raise DataError(f"dimension must be one of {name_some(known, 10)}, not {dimension!r}.")
    sets = [fit[name] for name in names if name in fit]
    return [one.sel(dimension=dimension) if "dimension" in one.dims else one for one in sets]


def _average(points: xr.DataArray, caller: str) -> xr.DataArray:
    return one_row_each(points.mean("time") if "time" in points.dims else points, caller)


def _choose(sets: list[xr.DataArray], labels: Labels, most: int) -> list[Array]:
    """Return the rows to name in each set. A label that both have is the stimulus."""
    placed = [np.argsort(points.values)[: int(points.count())] for points in sets]
    if labels is None or isinstance(labels, bool):
        rows = placed[-1][: 0 if labels is False else None]
        if labels is None and len(rows) > most:
            rows = rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]
        return [*[rows[:0]] * (len(sets) - 1), rows]
    known = {
        points.indexes[points.dims[0]][row]: (number, row)
        for number, (points, rows) in enumerate(zip(sets, placed, strict=True))
        for row in rows
    }
    listed = (
        [labels] if isinstance(labels, str) or not isinstance(labels, Iterable) else list(labels)
    )
    index = pd.Index(list(known), tupleize_cols=False)
    listed = [label if (row := find_label(index, label)) < 0 else index[row] for label in listed]
    if unknown := [label for label in listed if label not in known]:
        raise DataError(f"The fit has placed no {name_some(unknown)}. It has {name_some(known)}.")
    return [
        np.array([known[label][1] for label in listed if known[label][0] == number], int)
        for number in range(len(sets))
    ]


def _named(sets: list[xr.DataArray], labels: Labels, most: int) -> list[tuple[float, str]]:
    return sorted(
        (float(points.values[row]), str(points[points.dims[0]].values[row]))
        for points, rows in zip(sets, _choose(sets, labels, most), strict=True)
        for row in rows
    )


def _name_room(named: list[tuple[float, str]]) -> float:
    return LETTER_INCHES * min(max((len(name) for _, name in named), default=0), NAME_LETTERS)


def _name_above(ax: Axes, named: list[tuple[float, str]]) -> None:
    """Write names upright over the axes, moved apart, each with a line to its place."""
    if not named:
        return
    low, high = ax.get_xlim()
    inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    gap = (high - low) * min(NAME_INCHES / inches, 1 / len(named))
    places = np.array([place for place, _ in named])
    stem = {"arrowstyle": "-", "linewidth": 0.5, "color": "0.4", "relpos": (0.5, 0), "shrinkB": 0}
    for (place, name), spot in zip(named, spaced(places, gap, low, high), strict=True):
        ax.annotate(
            literal(name if len(name) <= NAME_LETTERS else name[: NAME_LETTERS - 1] + "…"),
            (place, 1),
            (spot, 22),
            ("data", "axes fraction"),
            ("data", "offset points"),
            stem,
            rotation=90,
            ha="center",
            va="bottom",
            fontsize=8,
            annotation_clip=False,
        )
    ax.set_xlim(low, high)


def _key(ax: Axes, found: list[Group], more: dict[str, Any]) -> None:
    entries = [(g.name, {"color": g.color, "marker": g.marker}) for g in found if g.name]
    if entries or more:
        legend(ax, [*entries, *more.items()])


def _axis_name(fit: xr.Dataset, dimension: int) -> str:
    number = dimension if "dimension" in fit.dims else fit["dimension"].item()
    return f"Dimension {number}" if fit.attrs.get("n_dims", 1) > 1 else "Place on the line"
