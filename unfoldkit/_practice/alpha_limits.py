"""The limits of α for one search, and the move that follows, as in lesson 3."""

import numpy as np

from ..classification import alpha_limits
from .dice import Dice
from .problem import ACCURACY, ROUNDED, Givens, Problem, Step, ask
from .words import ORDINALS, added, factor, point, products, settled, show

NORMALS = [(i * a, j * b) for a, b in ((0.6, 0.8), (0.8, 0.6)) for i in (1, -1) for j in (1, -1)]
STRIDES = np.array([[0.1, 0], [0, -0.1]])
TENTHS = [tenths / 10 for tenths in range(-5, 6) if tenths]


def attempt(dice: Dice) -> Problem | None:
    """Draw three cutting lines that the path crosses after whole numbers of strides."""
    axis = dice.one((0, 1))
    p = np.array([dice.one(TENTHS), dice.one(TENTHS)])
    q = p + STRIDES[axis]
    normal = np.array(dice.some(NORMALS, 3))
    crossing = np.array(dice.some([*range(-12, 0), *range(2, 13)], 3))  # not at p or at q
    places = p + np.outer(crossing, STRIDES[axis])
    # The votes are those of a place between two crossings, which the legislator has yet to reach.
    low, high = np.sort(crossing)[dice.one(([0, 1], [1, 2]))]
    if low < 0 < high or settled((places**2).sum(axis=1).max()) > 0.9:
        return None
    cutpoint = (places * normal).sum(axis=1).round(2)
    vote = (normal @ (p + (low + high) / 2 * STRIDES[axis]) > cutpoint).astype(int)

    found = alpha_limits(p, q, normal, cutpoint, vote)
    limits = np.transpose([found["lower"], found["upper"]])
    alpha, moved = found["alpha"].item(), found["new_point"].values[axis]
    here, ahead = normal @ p, normal @ q
    steps = [
        ask(
            name,
            f"For roll call 1, what is {name[0]}, the projection of {letter} onto the normal?",
            place @ normal[0],
            f"{name[0]} = {products(place, normal[0])}",
            [(place @ normal[0, ::-1], "Multiply first by first, and second by second.")],
        )
        for name, letter, place in (("here", "p", p), ("ahead", "q", q))
    ]
    for j in range(3):
        steps += _limits(j + 1, here[j], ahead[j], cutpoint[j], vote[j], *limits[j])
    steps += [
        ask(
            "alpha",
            "Find the stretch on which the most votes are correct. Which α does the search choose?",
            alpha,
            f"All three votes are correct from the largest L, {show(low)}, to the smallest U, "
            f"{show(high)}. So α = ({added([low, high])})/2",
            [
                *((end, "That is an end of the stretch. Go to its middle.") for end in (low, high)),
                ((high - low) / 2, "That is half of the stretch's length. Average its two ends."),
            ],
        ),
        ask(
            "new_coordinate",
            f"The legislator moves. What is the {ORDINALS[axis]} coordinate of their new point?",
            moved,
            f"p + α (q − p) gives {show(p[axis])} + {products([alpha], [STRIDES[axis, axis]])}",
            [
                (2 * p[axis] - moved, "You walked the wrong way. The stride is q − p."),
                (moved - p[axis], "That is the move alone. Add it to p."),
                (p[axis] + alpha * q[axis], "Multiply α by the stride q − p, and not by q."),
                (p[axis] + alpha, "α counts strides. Multiply it by the stride q − p."),
            ],
        ),
    ]
    return Problem(
        "alpha_limits",
        "The alpha limits and the move",
        (
            f"A legislator at p = {point(p)} has voted on three roll calls. Make one "
            f"{('sideways', 'upright')[axis]} search, with q = {point(q)}. {ACCURACY}",
        ),
        Givens(
            ("Roll call", "Normal n", "Cutpoint m", "Vote"),
            tuple(
                (str(j + 1), point(normal[j]), show(cutpoint[j]), ("nay", "yea")[vote[j]])
                for j in range(3)
            ),
        ),
        tuple(steps),
    )


def _limits(
    rollcall: int, h: float, a: float, m: float, yea: int, lower: float, upper: float
) -> list[Step]:
    """Ask for one vote's two limits."""
    edge = 1 if yea else -1
    lower_end, upper_end = sorted([m, edge], key=lambda end: (end - h) / (a - h))
    return [
        ask(
            f"{name}_{rollcall}",
            f"For roll call {rollcall}, what is the {name} limit {name[0].upper()}?",
            limit,
            f"Here h = {show(h)} and a = {show(a)}. A {('nay', 'yea')[yea]} is correct from the "
            f"cutpoint to {edge:+}. ".replace("-", "−")
            + f"The {size} end is ({show(end)} − {factor(h)})/{factor(a - h)}",
            [
                (other, "That is the other limit. The smaller end is L, and the larger is U."),
                (-limit, "Check the sign. Take h from the end, and divide by a − h."),
                ((-edge - h) / (a - h), "Wrong edge: a yea is correct up to +1, a nay down to −1."),
                (end / (a - h), "Subtract h before you divide by a − h."),
            ],
            ROUNDED,
        )
        for name, size, end, limit, other in (
            ("lower", "smaller", lower_end, lower, upper),
            ("upper", "larger", upper_end, upper, lower),
        )
    ]
