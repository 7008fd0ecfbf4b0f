"""Standard errors of item response points, from the curvature of the posterior at its mode."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import log_ndtr

from ..._core.geometry import snap
from ..._core.types import Array
from ..._core.work import Work, blocks
from .blocks import complete, invert
from .item_response import POINT_PRECISION, ROLLCALL_PRECISION
from .likelihood import derivatives

# The most coordinates whose joint covariance is worked out. Its matrix then takes 32 MB.
MAX_JOINT = 2000


def standard_errors(sign: Array, points: Array, rollcalls: Array, axes: Array) -> Array:
    """Return a standard error for each point along each of `axes`. All three are columns.

    They allow for the roll calls' being estimated too, unless there are more than `MAX_JOINT`
    coordinates; so many legislators fix the roll calls well. They leave out any shift, turn or
    stretch of the whole map, which the votes cannot show.
    """
    found = derivatives(sign, points, rollcalls, None, True, Work())
    own = complete(found.point_information, POINT_PRECISION)
    # With one legislator more than dimensions, a move of the whole map could put anyone anywhere.
    if points.size > MAX_JOINT or len(sign) <= len(points) + 1:
        return _along(axes, invert(own))
    covariance = invert(complete(found.rollcall_information, ROLLCALL_PRECISION))
    design = np.vstack([points, -np.ones(len(sign))])
    frame = np.kron(np.eye(len(points)), np.linalg.qr(design.T)[0])

    def covariances(exact: bool) -> Array:
        joint = _curvature(sign, design, rollcalls, own, covariance, exact)
        # Moves of the whole map get a curvature of 1, and their variance of 1 is taken off again.
        joint -= frame @ (frame.T @ joint)
        joint -= (joint @ frame - frame) @ frame.T
        inverse = cho_solve(cho_factor(joint, overwrite_a=True), np.eye(points.size))
        inverse, moves = inverse.reshape(points.shape * 2), frame.reshape(*points.shape, -1)
        return np.einsum("kili->kli", inverse) - np.einsum("kim,lim->kli", moves, moves)

    try:
        return _along(axes, covariances(exact=True))
    except np.linalg.LinAlgError:  # short of the mode, the surface may curve the wrong way
        return _along(axes, covariances(exact=False))


def _along(axes: Array, covariance: Array) -> Array:
    """Return the standard deviation along each axis, from each legislator's covariance matrix."""
    return snap(np.sqrt(np.einsum("ka,kli,la->ai", axes, covariance, axes).clip(0)), 24)


def _curvature(
    sign: Array, design: Array, rollcalls: Array, own: Array, covariance: Array, exact: bool
) -> Array:
    """Return the Hessian for all the points, when each roll call follows them to its best place.

    That is a Schur complement. Without `exact` it lacks the term that averages to zero.
    """
    n_dims, count = own.shape[1:]
    joint: Array = np.zeros((n_dims, count, n_dims, count))
    joint[:, np.arange(count), :, np.arange(count)] = own.transpose(2, 0, 1)
    joint = joint.reshape(n_dims * count, -1)
    roots = np.linalg.cholesky(covariance.transpose(2, 0, 1)).swapaxes(1, 2)
    for part in blocks(sign.shape[1], len(joint)):
        votes = sign[:, part].T
        lean = votes * (rollcalls[:, part].T @ design)
        ratio = np.exp(-lean * lean / 2 - log_ndtr(lean)) / np.sqrt(2 * np.pi)
        weighted = roots[part] @ design * (votes**2 * ratio * (ratio + lean))[:, None]
        link = weighted[:, :, None] * rollcalls[:-1, part].T[:, None, :, None]
        if exact:
            link -= roots[part, :, :n_dims, None] * (votes * ratio)[:, None, None]
        link = link.reshape(-1, len(joint))
        joint -= link.T @ link
    return joint
