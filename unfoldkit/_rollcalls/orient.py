"""Conventions for what the count of errors leaves open: axes, their signs, and ties."""

import numpy as np
import pandas as pd

from .._core.errors import DataError, name_some
from .._core.types import Array
from .._planes.space import Space, into_ball, transform
from .._planes.start import compass
from .._planes.terms import Term
from ..data._labelling.parties import side_of
from ..data._labelling.polarity import Polarity, anchor_signs, find_anchors, long_tail_signs
from .filters import Dropped


def widest_first(points: Array) -> Array:
    """Return the rotation that makes the dimensions uncorrelated, the widest first."""
    centred = points - points.mean(axis=0)
    return np.linalg.eigh(centred.T @ centred)[1][:, ::-1]


def principal_axes(space: Space) -> Space:
    """Centre a space in the unit ball, and turn it as `widest_first` says."""
    space = into_ball(space)
    return transform(space, widest_first(space.points), np.zeros(space.points.shape[1]))


def tie_neighbours(space: Space) -> Space:
    """Give one place to legislators on a line who have no cutpoint between them."""
    place = space.points[:, 0]
    stretch = np.searchsorted(np.sort(space.cutpoint * space.normal[:, 0]), place)
    mean = np.bincount(stretch, place)[stretch] / np.bincount(stretch)[stretch]
    return space._replace(points=mean[:, None])


def find_polarity(
    polarity: Polarity, n_dims: int, labels: pd.Index, dropped: Dropped
) -> list[int | None]:
    """Return for each dimension the row of the legislator to put on its positive side."""
    absent = "who is not a legislator in these votes"
    rows = find_anchors(polarity, n_dims, labels, "legislator", absent)
    for row in rows:
        if row is not None and not dropped.rows[row]:
            raise DataError(
                f"polarity names {name_some([labels[row]])}, who was dropped for having "
                f"{dropped.legislators[row]}. Name someone else, or lower min_votes."
            )
    return rows


def choose_signs(
    points: Array,
    anchors: list[int | None],
    party: Array | None,
    tables: list[Term],
    start: Array | None,
) -> Array:
    """Choose each dimension's sign: anchors positive, else the right's parties, else by `compass`.

    A fit's own longer tail would not do for the last, since a small change can turn it over. Each
    dimension faces as that of the agreement scores does, when their longer tail is positive.
    """
    centred = points - points.mean(axis=0)
    signs = np.zeros(points.shape[1])
    if party is not None:
        signs[0] = np.sign((centred[:, 0] * side_of(party)).sum().round(9))
    signs = anchor_signs(points, anchors, signs)
    if not signs.all():
        rows, scores = compass(tables, points.shape[1], start)
        lean = (centred[rows] * scores * long_tail_signs(scores, 1e-3)).sum(axis=0)
        bearing = np.where(np.abs(lean) > 1e-9, np.sign(lean), long_tail_signs(centred, 1e-9))
        signs = np.where(signs, signs, bearing)
    return signs


def fix_signs(
    space: Space,
    anchors: list[int | None],
    party: Array | None,
    tables: list[Term],
    start: Array | None = None,
) -> Space:
    """Reflect the dimensions as `choose_signs` says."""
    signs = choose_signs(space.points, anchors, party, tables, start)
    return Space(space.points * signs + 0.0, space.normal * signs + 0.0, space.cutpoint)
