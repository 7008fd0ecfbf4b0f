"""The refined search for the votes of many terms, in which most people never met.

It has the stages of the search for one chamber: a smooth fit, a sharper one, and exact moves. That
search draws every point and plane towards the origin, which would flatten a long history. Here no
stage does, and no array is larger than the votes of the terms themselves.
"""

from typing import NamedTuple

import numpy as np

from ..._core.geometry import lengths
from ..._core.types import Array
from ..._core.work import Work
from ..joint import JointLoss, smooth_fit
from ..space import PLANES, POINTS, Solution, Space, count_errors, into_ball
from ..terms import Term, as_one_term
from . import moves
from .separate import separate_planes, separate_points


class Schedule(NamedTuple):
    """One run of Adam. Pairs are the first and the last step's value.

    The count of errors leaves a point much freedom, and `tether` keeps it near its smooth estimate.
    """

    steps: int
    gain: tuple[float, float]
    point_rate: tuple[float, float]
    plane_rate: tuple[float, float]
    tether: float


SHARPEN = Schedule(60, (1.5, 10.0), (0.04, 0.008), (0.25, 0.05), 10.0)
# Votes with fewer errors than this share may be perfect, and also get a longer, looser fit.
NEARLY_PERFECT, STEEP = 0.01, Schedule(400, (1.0, 30.0), (0.03, 0.001), (0.2, 0.01), 0.03)
PLANE_TETHER = 0.002  # as a share of a point's
# In a steady search no point takes a longer step, so that none jumps to the rim for one vote.
STEADY_REACH = 0.05
# Points start the exact moves within this radius, so that those on the outside have room to move.
ROOM = 0.9
TOLERANCE = 2e-3


def part(space: Space, term: Term, columns: slice) -> Space:
    """Return one term's points and planes."""
    return Space(space.points[term.rows], space.normal[columns], space.cutpoint[columns])


def unfold_sparse(
    sign: Array,
    terms: list[Array],
    start: Array,
    steady: bool,
    max_iterations: int,
    rng: np.random.Generator,
    work: Work,
) -> Solution:
    """Fit one table whose roll calls fall into `terms`, as `sort_rollcalls` gives them."""
    whole = as_one_term(sign)[0]
    parts = [whole.take(columns) for columns in terms]
    solution = unfold_terms(parts, start, steady, max_iterations, rng, work)[0]
    points, normal, cutpoint = solution.space
    back = np.concatenate(terms).argsort()
    return solution._replace(space=Space(points, normal[back], cutpoint[back]))


def unfold_terms(
    terms: list[Term],
    start: Array,
    steady: bool,
    max_iterations: int,
    rng: np.random.Generator,
    work: Work,
) -> tuple[Solution, Array]:
    """Find a point for each person and a plane for each roll call, and how steeply each cuts."""
    loss, n_dims = JointLoss(terms, work), start.shape[1]
    _, points, planes = smooth_fit(loss, start)
    steepness = lengths(planes[:-1].T) * points.std()
    space, wrong = sharpen(loss, points, planes, SHARPEN)
    if nearly_perfect := wrong < NEARLY_PERFECT:
        steep = sharpen(loss, points, planes, STEEP)
        space = steep[0] if steep[1] <= wrong else space

    work.stage("exact moves")
    separating = nearly_perfect and n_dims > 1
    cohorts, converged = _cohorts(terms, loss.columns), False
    steps = [(PLANES, _move_planes(terms, loss.columns, space, True, separating, rng, work))]
    reach = STEADY_REACH if steady and not nearly_perfect else moves.POINT_REACH
    for _ in range(max_iterations):
        before, errors = steps[-1][1], 0
        for rows, columns, sign in cohorts:
            own = Space(space.points[rows], space.normal[columns], space.cutpoint[columns])
            own = separate_points(sign, own, work) if separating else own
            own = moves.search_points(sign, own, 3 * n_dims - 2, rng, work, reach)
            space.points[rows], errors = own.points, errors + count_errors(sign, own)
        steps.append((POINTS, errors))
        steps.append(
            (
                PLANES,
                _move_planes(terms, loss.columns, space, nearly_perfect, separating, rng, work),
            )
        )
        if converged := before - steps[-1][1] <= TOLERANCE * before:
            break
    return Solution(space, steps, converged), steepness


def sharpen(
    loss: JointLoss, points: Array, planes: Array, schedule: Schedule
) -> tuple[Space, float]:
    """Turn a smooth fit towards the count of errors, and say what share of the votes they are."""
    loss.work.stage("sharpening", schedule.steps)
    values, homes = (points.copy(), planes.copy()), (points, planes)
    means, squares = ([np.zeros_like(value) for value in values] for _ in range(2))
    tethers, mean_bias, square_bias = (schedule.tether, schedule.tether * PLANE_TETHER), 1.0, 1.0
    first, last = np.transpose([schedule.gain, schedule.point_rate, schedule.plane_rate])
    for gain, *rates in np.linspace(first, last, schedule.steps):
        slopes = loss.of_votes(*values, gain, True)[1:]
        mean_bias, square_bias = 0.9 * mean_bias, 0.99 * square_bias
        for n, (value, mean, square) in enumerate(zip(values, means, squares, strict=True)):
            slope = slopes[n] + tethers[n] * (value - homes[n])
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope + 1e-2 - square)
            value -= rates[n] * np.sqrt(1 - square_bias) / (1 - mean_bias) * mean / np.sqrt(square)
        loss.work.advance()
    space = into_ball(
        moves.from_rows(np.c_[values[0].T, np.ones(loss.n_people)], values[1].T), ROOM
    )
    each = zip(loss.terms, loss.columns, strict=True)
    errors = sum(count_errors(term.sign, part(space, term, columns)) for term, columns in each)
    return space, errors / sum(np.count_nonzero(term.sign) for term in loss.terms)


def _move_planes(
    terms: list[Term],
    columns: list[slice],
    space: Space,
    thorough: bool,
    separating: bool,
    rng: np.random.Generator,
    work: Work,
) -> int:
    """Improve each term's planes in place, and count the errors that are left."""
    errors, n_dims = 0, space.points.shape[1]
    for term, own in zip(terms, columns, strict=True):
        better = part(space, term, own)
        if thorough or n_dims == 1:
            better = moves.recut(term.sign, better, work)
        if thorough and moves.can_sweep(better.points):
            better = moves.sweep_planes(term.sign, better, work)
        elif separating:
            better = separate_planes(term.sign, better, work)
        if n_dims > 1:
            better = moves.search_planes(term.sign, better, 2 * n_dims, rng, work)
        _, space.normal[own], space.cutpoint[own] = better
        errors += count_errors(term.sign, better)
        work.advance()
    return errors


def _cohorts(terms: list[Term], columns: list[slice]) -> list[tuple[Array, Array, Array]]:
    """Group the people who served in the same terms, with their roll calls and their votes."""
    seats: dict[int, dict[int, int]] = {}
    for number, term in enumerate(terms):
        for seat, person in enumerate(term.rows.tolist()):
            seats.setdefault(person, {})[number] = seat
    groups: dict[tuple[int, ...], list[int]] = {}
    for person, own in seats.items():
        groups.setdefault(tuple(own), []).append(person)
    return [
        (
            np.array(people),
            np.r_[tuple(columns[number] for number in served)].astype(np.int32),
            np.hstack([terms[n].sign[[seats[person][n] for person in people]] for n in served]),
        )
        for served, people in groups.items()
    ]
