"""Career points, and points in each term, on plain arrays."""

from typing import NamedTuple

import numpy as np

from ..._core.geometry import lengths
from ..._core.types import Array
from ..._core.work import Work
from ..._planes.joint import JointLoss, descend
from ..._planes.refined import moves
from ..._planes.refined.careers import part, unfold_terms
from ..._planes.space import Space, misclassified
from ..._planes.start import chained_start
from ..._planes.terms import Term, find_terms
from ..._rollcalls.frame import settle

MAX_ITERATIONS = 200
# Before the votes are seen, a person is expected to move this share of everyone's spread.
USUAL_MOVE, TERM_STEPS = 0.3, 10


class Careers(NamedTuple):
    """The people's points, all terms' planes, places on a line, and how cleanly each plane cuts."""

    space: Space
    line: Array
    steepness: Array
    errors: int
    converged: bool


def fit_careers(
    terms: list[Term], n_dims: int, steady: bool, frame: str, rng: np.random.Generator, work: Work
) -> Careers:
    """Find one point for each person, in the unit ball, and one plane for each roll call."""
    start = chained_start(find_terms(terms), n_dims, rng)
    solution, steepness = unfold_terms(terms, start, steady, MAX_ITERATIONS, rng, work)
    space, line = settle(solution.space, frame, terms, start, work)
    return Careers(space, line, steepness, solution.errors, solution.converged)


def place_in_terms(
    terms: list[Term], careers: Careers, steady: bool, rng: np.random.Generator, work: Work
) -> list[Array]:
    """Place each term's members against the career fit's planes (Nokken and Poole 2004).

    The points come from a smooth fit that is drawn a little towards the career points. The count of
    errors would hide most real movement, since each plane was placed to suit the career points
    exactly. Without `steady` it decides all the same: exact moves follow, and whoever then makes no
    fewer errors goes back to their career point.
    """
    space, n_dims = careers.space, careers.space.points.shape[1]
    step = USUAL_MOVE * (space.points.std() or 1)
    edges = np.cumsum([0, *(len(term.rows) for term in terms)])
    seats = [Term(np.arange(*edges[n : n + 2]), term.sign) for n, term in enumerate(terms)]
    home = space.points[np.concatenate([term.rows for term in terms])].T / step
    planes = np.vstack([space.normal.T, -space.cutpoint / step]) * USUAL_MOVE * careers.steepness
    loss = JointLoss(seats, work, home)
    work.stage("points in each term")
    smooth = descend(loss, home, planes, TERM_STEPS, moving=("points",))[1].T * step
    smooth *= (0.999 / lengths(smooth).clip(0.999))[:, None]
    if steady:
        return [smooth[seat.rows] for seat in seats]
    placed = []
    for term, seat, columns in zip(terms, seats, loss.columns, strict=True):
        career = part(space, term, columns)
        moved = career._replace(points=smooth[seat.rows])
        moved = moves.search_points(term.sign, moved, 4 * n_dims - 3, rng, work)
        before, after = (misclassified(term.sign, one).sum(axis=1) for one in (career, moved))
        placed.append(np.where((after < before)[:, None], moved.points, career.points))
        work.advance()
    return placed
