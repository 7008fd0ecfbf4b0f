"""W-NOMINATE's likelihood (Poole and Rosenthal 1997), climbed in all its parameters at once.

On real votes that likelihood has no peak: it keeps rising as β and the weights grow and the points
huddle together, which frees them of the unit ball. The original program stops after a few rounds,
with β and the weights still near their starts. Here a penalty holds them there instead, so that
there is a peak to climb to.

That early stop also leaves its points near its fit in one dimension. At the peak, two distant
parties can both lie along the rim, each in an order of its own. So the points may be *tethered*.
"""

from typing import NamedTuple

import numpy as np

from ..._core.descent import descend
from ..._core.types import Array
from ..._core.work import Work
from .blocks import complete, invert, sandwich, times
from .item_response import fit_rollcalls
from .likelihood import derivatives

WEIGHT = 0.5
# β or a weight at r times its start costs ½ pull (r + 1/r − 2), about ½ pull (log r)², a vote.
BETA_PULL, WEIGHT_PULL = 0.1, 0.3
# A faint pull to the origin, for what the votes leave open: a midpoint's place along its cutting
# line, and the spread of a roll call with no errors.
ROLLCALL_PULL = 0.1
# A tethered point costs, for each of its votes, ½ pull (distance from home)² on each dimension. The
# homes on the later dimensions have this standard deviation in all. Tethered points cannot huddle,
# so β and the weights are held only by this share of their pull. All four were chosen to match R's
# wnominate on the even Senates from 106 to 116, and on every fourth from 80 to 104.
FIRST_PULL, LATER_PULL, LATER_WIDTH, TETHERED_SHARE = 4.0, 0.05, 0.4, 1 / 3
# The gain for each vote at which the climb stops, and the steps between new preconditioners.
TOLERANCE, REFRESH = 1e-5, 4


class Parameters(NamedTuple):
    """The model's parameters. Legislators and roll calls are columns."""

    points: Array
    midpoint: Array
    spread: Array
    weight: Array
    beta: float


class Tether(NamedTuple):
    """Where the points are drawn to, as columns, and from 0 to 1 how firmly."""

    home: Array
    strength: float


def tether_to(first: Array, later: Array, strength: float) -> Tether:
    """Return a tether to these places on dimension 1, and to the rows of `later` on the others."""
    later = later - later.mean(axis=1, keepdims=True)
    later *= LATER_WIDTH / np.maximum(later.std(axis=1, keepdims=True) * np.sqrt(len(later)), 1e-9)
    # A home beyond the rim would drag its point along the rim, away from its place on dimension 1.
    room = np.sqrt(np.maximum(1 - first * first, 0) / ((later * later).sum(axis=0) + 1e-18))
    return Tether(np.vstack([first, later * np.minimum(room, 1)]), strength)


class Ball:
    """Points of the unit ball as 2u / (1 + |u|²), so that u is free and can reach the rim."""

    def __init__(self, free: Array) -> None:
        self._stretch = 2 / (1 + (free * free).sum(axis=0))
        self.points = free * self._stretch

    @staticmethod
    def free(points: Array) -> Array:
        """Return u. Points on the rim move in a little, since no gradient leads off it."""
        return points / (1 + np.sqrt(np.maximum(1 - (points * points).sum(axis=0), 0.01)))

    def jacobian(self) -> Array:
        """Return the derivatives of the points by u."""
        eye = np.eye(len(self.points))[..., None]
        return self._stretch * eye - self.points[:, None] * self.points

    def outward(self, gradient: Array) -> Array:
        """Return the part of each gradient that lies along the radius, times the radius."""
        return (gradient * self.points).sum(axis=0)

    def by_free(self, gradient: Array) -> Array:
        """Turn a gradient by the points into one by u."""
        return gradient * self._stretch - self.points * self.outward(gradient)


class Likelihood:
    """Minus the penalised log-likelihood, as a function of all the parameters in one vector.

    The vector holds the free points, the free midpoints and the spreads, and then the factors by
    which the weights and β exceed their starts.
    """

    def __init__(
        self,
        sign: Array,
        n_dims: int,
        beta: float,
        penalty: float,
        work: Work,
        tether: Tether | None = None,
    ) -> None:
        self._sign, self._n_dims, self._beta, self._work, self._due = sign, n_dims, beta, work, 0
        self._home, strength = tether or Tether(np.zeros(1), 0.0)
        pulls = strength * np.array([FIRST_PULL] + [LATER_PULL] * (n_dims - 1))
        self._tie = np.outer(pulls, np.count_nonzero(sign, axis=1))
        penalty *= 1 - strength * (1 - TETHERED_SHARE)
        self._pull = (
            penalty * np.count_nonzero(sign) * np.array([WEIGHT_PULL] * n_dims + [BETA_PULL])
        )

    def _split(self, place: Array) -> tuple[Array, Array, Array]:
        (count, width), n_dims = self._sign.shape, self._n_dims
        rollcalls = place[n_dims * count : -n_dims - 1].reshape(-1, width)
        return place[: n_dims * count].reshape(-1, count), rollcalls, place[-n_dims - 1 :]

    def parameters(self, place: Array) -> Parameters:
        """Return what a vector stands for."""
        points, rollcalls, factors = self._split(place)
        midpoint, spread = np.split(rollcalls, 2)
        inside = Ball(points).points, Ball(midpoint).points
        return Parameters(*inside, spread, WEIGHT * factors[:-1], self._beta * factors[-1])

    def evaluate(self, place: Array, step: int) -> tuple[float, Array]:
        """Return the value and the gradient, and now and then renew the preconditioner."""
        n_dims, inform = self._n_dims, step >= self._due
        free, rollcalls, factors = self._split(place)
        if factors.min() <= 0:
            return np.inf, place
        people, middles, spread = Ball(free), Ball(rollcalls[:n_dims]), rollcalls[n_dims:]
        outcomes, weight = np.stack([middles.points, spread]), WEIGHT * factors[:-1, None]
        weighted = weight * people.points, (weight * outcomes).reshape(rollcalls.shape)
        found = derivatives(self._sign, *weighted, self._beta * factors[-1], inform, self._work)

        by_point = -weight * found.point_gradient
        by_outcome = -weight * found.rollcall_gradient[:-1].reshape(outcomes.shape)
        # To raise a weight is to stretch every coordinate on its dimension.
        by_weight = (by_point * people.points).sum(axis=1) + (by_outcome * outcomes).sum(
            axis=(0, 2)
        )
        by_factor = np.append(by_weight, -found.rollcall_gradient[-1].sum()) / factors
        by_factor += self._pull * (1 - 1 / (factors * factors)) / 2
        by_midpoint, by_spread = by_outcome + ROLLCALL_PULL * outcomes
        penalty = (self._pull * (factors + 1 / factors - 2)).sum()
        away = people.points - self._home
        by_point += self._tie * away
        penalty += ROLLCALL_PULL * (outcomes * outcomes).sum() + (self._tie * away * away).sum()

        if inform:
            self._due = step + REFRESH
            information = complete(found.rollcall_information, 0)
            chain = np.zeros_like(information[:-1, :-1])
            chain[:n_dims, :n_dims] = weight[:, None] * middles.jacobian()
            chain[n_dims:, n_dims:] = weight[:, None] * np.eye(n_dims)[..., None]
            own = complete(found.point_information, self._tie / (weight * weight))
            own = sandwich(weight[:, None] * people.jacobian(), own)
            # On the rim, the curvature along the radius is the push against it. The constants keep
            # the steps short where the votes say little.
            damping = np.full(rollcalls.shape, 0.5)
            damping[:n_dims] = 1 + np.abs(middles.outward(by_midpoint))
            # A lean is in proportion to β, and roughly to the square of a weight.
            shared = np.append(np.full(n_dims, 4.0), 1) * information[-1, -1].sum()
            self._inverses = (
                invert(complete(own, 1 + np.abs(people.outward(by_point)))),
                invert(complete(sandwich(chain, information[:-1, :-1]), damping)),
                1 / (shared / (factors * factors) + self._pull),
            )
        parts = people.by_free(by_point), middles.by_free(by_midpoint), by_spread, by_factor
        return penalty / 2 - found.value, np.concatenate(parts, axis=None)

    def precondition(self, gradient: Array) -> Array:
        """Return the step that each legislator, roll call and factor would take alone."""
        points, rollcalls, factors = self._split(gradient)
        steps = times(self._inverses[0], points), times(self._inverses[1], rollcalls)
        return np.concatenate([*steps, self._inverses[2] * factors], axis=None)


def climb(
    sign: Array,
    start: Array,
    beta: float,
    penalty: float,
    max_steps: int,
    work: Work,
    tether: Tether | None = None,
) -> tuple[Parameters, int, bool]:
    """Fit from starting points, which are columns. Also return the steps, and if they converged."""
    points = start - start.mean(axis=1, keepdims=True)
    points = points / np.sqrt((points * points).sum(axis=0).max())
    probit = fit_rollcalls(sign, points, 0.1, 3, work)
    slope = probit[:-1]
    midpoint = slope * probit[-1] / ((slope * slope).sum(axis=0) + 1e-9)
    midpoint /= np.maximum(np.sqrt((midpoint * midpoint).sum(axis=0)), 1)
    # Near the midpoint the lean's slope is about −1.7 β w² spread, and a logit's is 1.7 probits'.
    spread = np.clip(-slope / (beta * WEIGHT * WEIGHT), -2, 2)
    parts = Ball.free(points), Ball.free(midpoint), spread, np.ones(len(points) + 1)
    likelihood = Likelihood(sign, len(points), beta, penalty, work, tether)
    tolerance = TOLERANCE * np.count_nonzero(sign)
    work.stage("climbing")
    end = descend(likelihood, np.concatenate(parts, axis=None), max_steps, tolerance, work.advance)
    return likelihood.parameters(end.place), end.steps, end.converged
