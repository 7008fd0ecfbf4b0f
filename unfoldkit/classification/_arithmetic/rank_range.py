"""The ranks that the votes can hardly tell from a legislator's own."""

import numpy as np
from scipy.linalg import block_diag

from ..._core.geometry import snap
from ..._core.types import Array
from ..._core.work import Work, blocks
from ..._planes import joint
from ..._planes.refined.smooth import ascend
from ..._planes.refined.unfold import SETTLED, smooth_fit
from ..._planes.terms import Term

# A 95% interval reaches this many standard errors to each side.
APART = 1.96


def rank_range(terms: list[Term], place: Array, work: Work) -> tuple[Array, Array]:
    """Return the lowest and the highest rank that each legislator on a line might have.

    A count of errors has no standard error, but the smooth fit has. The range covers everyone whose
    place there does not differ clearly from the legislator's, and it always covers the legislator's
    own rank by `place`, with those who are tied there.
    """
    if len(terms) == 1:
        points, planes = smooth_fit(terms[0].sign, place[:, None], work)
        smooth = points[:, 0]
        variance = _own_variance(*_scores(terms[0].sign, smooth, planes.T, work))
    else:
        smooth, variance = _across_terms(terms, place, work)
    reach = APART * np.sqrt(variance)
    ordered, own = np.sort(smooth), np.sort(place)
    low = np.minimum(ordered.searchsorted(smooth - reach), own.searchsorted(place))
    high = np.maximum(ordered.searchsorted(smooth + reach), own.searchsorted(place, "right"))
    return low + 1, high


def _scores(sign: Array, smooth: Array, planes: Array, work: Work) -> Array:
    """Return for each legislator the variance of the loss's slope, and the loss's curvature."""
    slope, offset = planes

    def sums(rows: slice) -> Array:
        spread = 1 / (1 + (smooth[rows, None] * slope + offset) ** 2)
        variance = (sign[rows] != 0) * spread * slope**2
        return np.array([variance.sum(axis=1), (variance * np.sqrt(spread)).sum(axis=1)])

    return np.hstack(work.map(sums, blocks(*sign.shape)))


def _own_variance(variance: Array, curvature: Array) -> Array:
    """Return the variance of a place among known cutpoints. The ridge adds to both of its parts."""
    return (variance + SETTLED.ridge) / (curvature + SETTLED.ridge) ** 2


def _across_terms(terms: list[Term], place: Array, work: Work) -> tuple[Array, Array]:
    """Return the smooth places of several terms' members, and their variances.

    People who never met are compared through those who link their terms. So each term's line may
    be shifted and stretched against the others, by as much as the links leave open. That error
    adds up along the chain, and each person shares in that of the terms in which they served.
    """
    start = (place[:, None] - place.mean()) / (place.std() or 1)
    smooth = joint.smooth_fit(joint.JointLoss(terms, work), start)[1][0]
    sums, weight = np.zeros((2, len(place))), np.zeros((len(place), len(terms)))
    for number, (rows, sign) in enumerate(terms):
        # The joint fit's own planes are held less firmly than one chamber's, and cut too cleanly.
        points = np.column_stack([smooth[rows] - smooth[rows].mean(), np.ones(len(rows))])
        planes = ascend(sign, points, np.zeros((sign.shape[1], 2)), SETTLED, work, ("planes",))[1]
        variance, curvature = _scores(sign, points[:, 0], planes.T, work)
        sums[:, rows] += variance, curvature
        weight[rows, number] = curvature**2 / (variance + 1e-12) + 1e-12
    moves = np.column_stack([np.ones(len(place)), smooth])  # by a shift and a stretch of 1
    pull = (weight[:, :, None] * moves[:, None]).reshape(len(place), -1)
    share = pull / weight.sum(axis=1, keepdims=True)
    information = np.einsum("it,ia,ib->tab", weight, moves, moves)
    information = block_diag(*information) - pull.T @ share
    # To shift or stretch all terms alike changes no rank. A faint prior keeps the rest finite.
    share -= moves @ np.linalg.lstsq(moves, share, rcond=None)[0]
    drift = np.linalg.solve(information + np.eye(len(information)), share.T)
    return smooth, _own_variance(*sums) + snap((share * drift.T).sum(axis=1), 24)
