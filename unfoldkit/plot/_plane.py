"""The two dimensions of a fit that a map shows, and the lines across them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from .._core.errors import DataError, name_some
from .._core.geometry import lengths
from .._core.registry import require
from .._core.types import Array
from ..data._labelling.congress import find_label
from ._style import new_axes


class View(NamedTuple):
    """A fit seen in two dimensions. On a line, the second coordinate is the rank."""

    points: Array
    normal: Array
    cutpoint: Array
    dimensions: tuple[int, ...]
    hidden: int


def view(fit: xr.Dataset, dimensions: Sequence[int], caller: str) -> View:
    """Select the dimensions to draw. Planes are sliced where the hidden dimensions are zero."""
    require(fit, f"plot.{caller}", "planes", "terms")
    shown = choose_dimensions(fit["ideal_point"], dimensions)
    points = flat_points(fit["ideal_point"], shown)
    planes = np.pad(fit["normal"].sel(dimension=list(shown)).values, ((0, 0), (0, 2 - len(shown))))
    return View(points, planes, fit["cutpoint"].values, shown, fit.sizes["dimension"] - len(shown))


def choose_dimensions(points: xr.DataArray, dimensions: Sequence[int]) -> tuple[int, ...]:
    """Return the two dimensions that were asked for, or the only one that there is."""
    if "dimension" not in points.dims:
        raise DataError("To draw one dimension, select it in a list: .sel(dimension=[1]).")
    known = points["dimension"].values.tolist()
    shown = tuple(known) if len(known) == 1 else tuple(np.atleast_1d(dimensions).tolist())
    if len(known) > 1 and (len(shown) != 2 or len(set(shown) & set(known)) != 2):
        raise DataError(f"dimensions must be two of {name_some(known, 10)}, not {dimensions!r}.")
    return shown


def flat_points(points: xr.DataArray, shown: tuple[int, ...]) -> Array:
    """Return the points on two dimensions, or on one with their rank."""
    seen = points.sel(dimension=list(shown))
    if len(shown) == 2:
        return seen.values
    return np.column_stack([seen, seen.isel(dimension=0).to_series().rank(method="first")])


def named_rows(fit: xr.Dataset, dim: str, labels: object, points: Array, most: int) -> Array:
    """Return the rows to name: those listed, all or none, or by default all of up to `most`."""
    if labels is None or isinstance(labels, bool):
        placed = np.flatnonzero(~np.isnan(points[:, 0]))
        return placed if labels or (labels is None and len(placed) <= most) else placed[:0]
    listed = [labels] if isinstance(labels, str) or not isinstance(labels, Iterable) else labels
    return np.array([position_of(fit, dim, label) for label in listed], int)


def map_axes(ax: Axes | None, seen: View, also: Sequence[Array] = ()) -> Axes:
    """Set up equal axes around the points, with the unit circle where they lie within it.

    The axes widen to hold the outlines in `also`.
    """
    ax = new_axes(ax, 5.6, 5.8)
    points = seen.points[~np.isnan(seen.points).any(axis=1), : len(seen.dimensions)]
    in_ball = lengths(points).max(initial=0) <= 1 + 1e-9
    centre = np.zeros(2) if in_ball else (points.min(axis=0) + points.max(axis=0)) / 2
    half = 1.08 * (1 if in_ball else np.ptp(points, axis=0).max() / 2 or 1)
    for outline in also:
        half = max(half, 1.02 * np.abs((outline - centre)[:, : points.shape[1]]).max(initial=0))
    label_axes(ax, seen.dimensions)
    ax.set_xlim(centre[0] - half, centre[0] + half)
    if len(seen.dimensions) == 1:
        ax.set_ylim(-0.04 * len(points), 1.04 * len(points) + 1)
        return ax
    ax.set(ylim=(centre[1] - half, centre[1] + half), aspect="equal")
    ax.locator_params(nbins=5)
    if in_ball:
        ax.add_patch(Circle((0, 0), 1, fill=False, color="0.8", linewidth=0.8, zorder=0))
    return ax


def label_axes(ax: Axes, shown: tuple[int, ...]) -> None:
    """Name the two dimensions, or the only one and the rank on it."""
    ax.set(xlabel=f"Dimension {shown[0]}", ylabel=f"Dimension {shown[1]}" if shown[1:] else "Rank")
    if len(shown) == 1:
        ax.locator_params(axis="y", integer=True)


def segments(ax: Axes, normal: Array, cutpoint: Array) -> Array:
    """Return two ends for each cutting line, beyond the edges of the axes."""
    length = lengths(normal)
    drawn = length > 1e-9
    normal, cutpoint = normal[drawn] / length[drawn, None], cutpoint[drawn] / length[drawn]
    reach = 2 * np.abs([ax.get_xlim(), ax.get_ylim()]).max()
    foot, along = normal * cutpoint[:, None], normal[:, ::-1] * [-reach, reach]
    return np.stack([foot - along, foot + along], axis=1)


def position_of(fit: xr.Dataset, dim: str, label: Hashable) -> int:
    """Return where a legislator or a roll call stands, refusing one that is unknown or dropped."""
    labels = fit.indexes[dim]
    if (place := find_label(labels, label)) < 0:
        raise DataError(f"There is no {dim} {label!r}. The labels are {name_some(labels)}.")
    if f"{dim}_dropped" in fit and (reason := fit[f"{dim}_dropped"].values[place]):
        raise DataError(f"The fit dropped {dim} {label!r} ({reason}). Choose one that it kept.")
    return place
