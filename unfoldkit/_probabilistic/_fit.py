"""Fit either model to a checked chamber: start, climb, choose the frame, and label the result.

A ``replicate`` will be turned onto its fit, so it skips what serves only to turn or describe a map.
"""

import numpy as np
import xarray as xr

from .._core.geometry import dot_rows, snap
from .._core.procrustes import best_motion
from .._core.types import Array
from .._core.work import Work
from .._planes.start import agreement_start, terms_and_scores
from .._planes.terms import as_one_term
from .._rollcalls.chamber import Chamber
from .._rollcalls.frame import axes_along, beside, direction_of, sway_of, weigh_line
from .._rollcalls.orient import choose_signs, widest_first
from ._result import PLANES, label, planes


def fit_nominate(
    chamber: Chamber, work: Work, beta: float, penalty: float, frame: str, replicate: bool = False
) -> xr.Dataset:
    """Fit W-NOMINATE. In the frame of a line, its points are tied to that as far as it has sway."""
    from ._arithmetic.nominate import WEIGHT, climb, tether_to

    settings = beta, penalty, chamber.settings["max_iterations"], work
    scores, first, eigenvalues = _starting_points(chamber)
    line = tether = None
    if chamber.used > 1:
        guide = terms_and_scores(chamber.sign, scores)[1]
        tied = frame == "line" and sway_of(guide) > 0
        if tied or not replicate:
            line = climb(chamber.sign, _columns(scores[:, :1]), *settings)[0].points[0]
            if tied:
                weighed = weigh_line(line, guide)
                tether = tether_to(weighed.aim, guide[:, 1:].T, weighed.sway)
                first = dot_rows(first, snap(best_motion(first, guide)[0]).T)
    found, steps, converged = climb(chamber.sign, _columns(first), *settings, tether)
    vectors = (columns.T for columns in found[:3])
    points, midpoint, spread = _orient(chamber, scores, replicate, *vectors)
    weight = np.pad(found.weight, (0, chamber.n_dims - chamber.used), constant_values=WEIGHT)
    slope = -weight * weight * spread
    own = {
        "midpoint": (PLANES, midpoint),
        "spread": (PLANES, spread),
        "beta": ((), found.beta),
        "weight": (("dimension",), weight),
        **_shared(points, line, eigenvalues, steps, converged),
    }
    about = {"model": "nominate", "start_beta": beta, "penalty": penalty, "frame": frame}
    return label(chamber, planes(points, slope, (slope * midpoint).sum(axis=1)), about, own)


def fit_item_response(
    chamber: Chamber, work: Work, normalize: bool, frame: str, replicate: bool = False
) -> xr.Dataset:
    """Find the item response model's mode, and turn it."""
    from ._arithmetic.curvature import standard_errors
    from ._arithmetic.item_response import find_mode

    settings = chamber.settings["max_iterations"], work
    scores, first, eigenvalues = _starting_points(chamber)
    mode = find_mode(chamber.sign, _columns(first), *settings)
    points, line = mode.points.T, None
    axes = widest_first(points)
    if chamber.used > 1 and not replicate:
        line = find_mode(chamber.sign, _columns(scores[:, :1]), *settings).points[0]
        if frame == "line":
            # A shear would leave the mode. It is for maps that are about to be stretched anyway.
            axes = axes_along(points, direction_of(points - points.mean(axis=0), line), normalize)
    axes, difficulty = snap(axes, 36), mode.rollcalls[-1]
    points = dot_rows(points, axes.T)
    slope = dot_rows(mode.rollcalls[:-1].T, snap(np.linalg.inv(axes), 36))
    error = np.full_like(points, np.nan)
    if not replicate:
        error = standard_errors(chamber.sign, mode.points, mode.rollcalls, axes).T
    if normalize:
        # A dimension that the votes do not need shrinks to nothing at the mode, and stays so.
        centre, size = points.mean(axis=0), points.std(axis=0)
        size = np.where(size > 1e-2 * size[0], size, size[0] or 1)
        difficulty = difficulty - (slope * centre).sum(axis=1)
        points, slope, error = (points - centre) / size, slope * size, error / size
    points, slope = _orient(chamber, scores, replicate, points, slope)
    own = {
        "standard_error": (("legislator", "dimension"), _widen(chamber, error)),
        "discrimination": (PLANES, slope),
        "difficulty": (("rollcall",), difficulty),
        **_shared(points, line, eigenvalues, mode.steps, mode.converged),
    }
    about = {"model": "item_response", "normalize": int(normalize), "frame": frame}
    return label(chamber, planes(points, slope, difficulty), about, own)


def _starting_points(chamber: Chamber) -> tuple[Array, Array, Array]:
    """Return the points of the agreement scores, those to start from, and the eigenvalues."""
    rng = np.random.default_rng(chamber.settings["seed"])
    scores, eigenvalues = agreement_start(chamber.sign, chamber.used, rng)
    if chamber.start is None:
        return scores, scores, eigenvalues
    given = chamber.start - chamber.start.mean(axis=0)
    return scores, given / given.std(axis=0).max(), eigenvalues


def _columns(points: Array) -> Array:
    return np.ascontiguousarray(points.T)


def _orient(
    chamber: Chamber, scores: Array, replicate: bool, points: Array, *others: Array
) -> list[Array]:
    """Reflect the points, and other vectors with them. Dimensions that were not filled are 0."""
    anchors, terms = chamber.anchors[: chamber.used], as_one_term(chamber.sign)
    signs = 1 if replicate else choose_signs(points, anchors, chamber.party, terms, scores)
    return [_widen(chamber, vectors * signs + 0.0) for vectors in (points, *others)]


def _widen(chamber: Chamber, vectors: Array) -> Array:
    """Add a column of zeros for each dimension that the votes could not fill."""
    return np.pad(vectors, ((0, 0), (0, chamber.n_dims - chamber.used)))


def _shared(
    points: Array, line: Array | None, eigenvalues: Array, steps: int, converged: bool
) -> dict[str, tuple[tuple[str, ...], object]]:
    """Return the variables that both models report."""
    place = beside(points, points[:, 0] if line is None else line)
    return {
        **({"line_point": (("legislator",), place)} if points.shape[1] > 1 else {}),
        "eigenvalue": (("component",), eigenvalues),
        "iterations": ((), steps),
        "converged": ((), converged),
    }
