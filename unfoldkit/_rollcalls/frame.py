"""Choose the *frame*: one map among the many that predict exactly the same votes.

A projective map, x → (Ax + b) / (1 + c·x), takes planes to planes. While its denominator is
positive it leaves everyone on the same side of every plane, so no count of errors can choose A, b
or c. Where two parties stand far apart, a slight bend c shears them in opposite directions, and can
even reverse the order within one of them. We choose the map whose first dimension orders each half
of the chamber as a fit in one dimension does. No party label plays any part.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr

from .._core.geometry import dot_rows, lengths, snap, unit
from .._core.types import Array
from .._core.work import Work
from .._planes.space import Space, into_ball, transform
from .._planes.terms import Term
from .orient import principal_axes, tie_neighbours, widest_first

FRAMES = "line", "free"
# The width of the agreement scores' second dimension, as a share of the first's. It is under 0.3 in
# the even Senates from 106 to 116. From 0.5 on, following a line spoils a planted map.
THIN, ROUND = 0.3, 0.5
# The rest of the aim is the agreement scores' first dimension, which is cruder but never curved.
# R's wnominate lies about this far from those scores towards its fit in one dimension.
LINE_SHARE = 0.75
# The cost of moving every point by one standard deviation, beside 2(1 − r) for a correlation of r
# within the halves. In those Senates, less threw outliers further and ordered them no better.
STIFFNESS = 0.1
# No denominator falls much below this, so that nobody is thrown far out.
LEAST_DENOMINATOR = 0.5


class Line(NamedTuple):
    """A fit in one dimension, and what a map should make of it.

    ``aim`` is what the map's first dimension should resemble, between −1 and 1. ``sway`` says from
    0 to 1 how far the map may change its shape for that.
    """

    place: Array
    aim: Array
    sway: float


def frame_of(fit: xr.Dataset) -> str:
    """Return a fit's frame. One from version 0.1.0 records none, and is free."""
    return str(fit.attrs.get("frame", "free"))


def sway_of(scores: Array) -> float:
    """Say from 0 to 1 how far one dimension dominates the points of the agreement scores.

    A line can stand for a long, thin map. Through a round one it takes an arbitrary, curved path,
    and a map that followed it would lose its true shape.
    """
    widths = np.linalg.svd(scores - scores.mean(axis=0), compute_uv=False)
    return round(float(np.clip((ROUND - widths[1] / widths[0]) / (ROUND - THIN), 0, 1)), 3)


def weigh_line(place: Array, scores: Array) -> Line:
    """Judge a line by the points of the agreement scores, and face it as they face."""
    place, sway = _facing(place, scores[:, 0]), sway_of(scores)
    own, crude = ((2 * x - x.min() - x.max()) / (np.ptp(x) or 1) for x in (place, scores[:, 0]))
    return Line(place, crude + LINE_SHARE * sway * (own - crude), sway)


def settle(
    space: Space, frame: str, terms: list[Term], scores: Array, work: Work
) -> tuple[Space, Array]:
    """Put a classification into its frame in the unit ball, and return it with a line's places."""
    from .._planes.refined.line import quick_line

    if space.points.shape[1] == 1:
        space = into_ball(tie_neighbours(space))
        return space, space.points[:, 0]
    space, line = principal_axes(space), weigh_line(quick_line(terms, scores, work), scores)
    if frame == "line" and space.points.std(axis=0).min() > 1e-9:
        space = _follow(space, line, terms)
    return into_ball(space), line.place


def beside(points: Array, place: Array) -> Array:
    """Give a line the direction, the mean and the width of a map's first dimension."""
    first, place = points[:, 0], _facing(place - place.mean(), points[:, 0])
    return first.mean() + place * first.std() / (place.std() or 1)


def _follow(space: Space, line: Line, terms: list[Term]) -> Space:
    """Turn and bend a centred space towards a line. Its dimensions come out uncorrelated.

    Each is as wide after the bend as it was before.
    """
    aim = _facing(line.aim, space.points[:, 0])
    # Only colleagues are compared, since a line may drift from one term to the next.
    points, centred_aim = (
        np.concatenate([values[term.rows] - values[term.rows].mean(axis=0) for term in terms])
        for values in (space.points, aim)
    )
    origin, first_axis = np.zeros(points.shape[1]), np.eye(points.shape[1])[0]
    # Over a long history of round maps the line swings about, and the widest axis is the better
    # guide. So the turn is whole only for a thin map, or where all pairs of people sit together.
    together = (len(points) / len(terms) / len(space.points)) ** 2
    turn = max(line.sway, together) * (direction_of(points, centred_aim) - first_axis)
    space = transform(space, axes_along(space.points, unit(first_axis + turn)), origin)
    if line.sway:
        widths = space.points.std(axis=0)
        halves = [term.rows[half] for term in terms for half in _halves(aim[term.rows])]
        shear, bend = snap(line.sway * _best_bend(space.points / widths, aim, halves), 12)
        matrix = np.eye(len(widths) + 1)
        matrix[:-1, [0, -1]] += np.column_stack([widths[0] * shear, bend]) / widths[:, None]
        space = _project(space, matrix)
        axes = axes_along(space.points, first_axis)
        space = transform(space, axes * widths / (space.points @ axes).std(axis=0), origin)
    return space


def direction_of(points: Array, place: Array) -> Array:
    """Return the direction in which centred points correlate best with `place`."""
    # A dimension that the votes did not need has no width, and no say.
    return unit(np.linalg.lstsq(points, place - place.mean(), rcond=1e-2)[0])


def axes_along(points: Array, first: Array, shear: bool = True) -> Array:
    """Return the matrix that makes the direction `first` dimension 1, and the widest the next.

    It is a rotation, followed by the `shear` that leaves all dimensions uncorrelated.
    """
    points, others = points - points.mean(axis=0), np.linalg.svd(first[None])[2][1:].T
    if shear:
        along = points @ first
        others = others - np.outer(first, along @ points @ others / (along @ along))
    return np.column_stack([first, others @ widest_first(points @ others)])


def split_in_two(place: Array) -> Array:
    """Say who is above the cut that leaves the least variance on its two sides."""
    ranked, below = np.sort(place - place.mean()), np.arange(1, len(place))
    between = ranked.cumsum()[:-1] ** 2 / (below * below[::-1])
    return place - place.mean() > ranked[between.argmax()]


def _facing(place: Array, other: Array) -> Array:
    """Mirror a line where it runs against another."""
    return -place + 0.0 if ((place - place.mean()) * other).sum() < 0 else place


def _halves(place: Array) -> list[Array]:
    """Return the two halves of a line, leaving out one that has no order to speak of."""
    upper = split_in_two(place) if len(place) > 1 else np.zeros(len(place), bool)
    return [half for half in (upper, ~upper) if len(np.unique(place[half])) > 2]


def _best_bend(points: Array, place: Array, halves: list[Array]) -> Array:
    """Return a and c, for which (x₁ + a·x) / (1 + c·x) best correlates with `place` in the halves.

    Every coordinate of `points` has variance 1. The first entry of c hardly changes an order, and
    so serves to keep the points near where they were.
    """
    from scipy.optimize import least_squares

    if not halves:
        return np.zeros((2, points.shape[1]))
    rows, sizes = np.concatenate(halves), np.array([len(half) for half in halves])
    half = np.repeat(np.arange(len(halves)), sizes)

    def standard(values: Array) -> Array:
        values = values[rows] - (np.bincount(half, values[rows]) / sizes)[half]
        return values / np.sqrt(len(rows) * np.bincount(half, values**2) / sizes + 1e-12)[half]

    def misses(flat: Array) -> Array:
        sheared, bent = dot_rows(flat.reshape(2, -1), points)
        short = np.maximum(LEAST_DENOMINATOR - 1 - bent, 0)
        stretch = 1 / (1 + bent + short)
        moved = np.concatenate([sheared, (stretch - 1) * radius]) * np.sqrt(STIFFNESS / len(points))
        apart = standard((points[:, 0] + sheared) * stretch) - wanted
        return np.concatenate([apart, moved, 10 * short])

    wanted, radius = standard(place), lengths(points)
    found = least_squares(misses, np.zeros(2 * points.shape[1]), method="lm", ftol=1e-4)
    return found.x.reshape(2, -1)


def _project(space: Space, matrix: Array) -> Space:
    """Move the rows (x, 1) by `matrix` and divide by the last entry. No prediction changes."""
    points = dot_rows(np.column_stack([space.points, np.ones(len(space.points))]), matrix.T)
    planes = dot_rows(np.column_stack([space.normal, -space.cutpoint]), np.linalg.inv(matrix))
    cutpoint = -planes[:, -1] / np.maximum(lengths(planes[:, :-1]), 1e-9)
    return Space(points[:, :-1] / points[:, -1:], unit(planes[:, :-1]), cutpoint)
