"""One iteration of the cutting plane procedure, as in lesson 2."""

import numpy as np

from .._core.types import Array
from ..classification import trace_cutting_plane
from .dice import Dice
from .problem import ACCURACY, CARRIED, ROUNDED, Givens, Problem, Step, ask
from .words import NAMES, ORDINALS, added, factor, listed, point, products, settled, show, squares

# Five votes in the order of their projections, where one cut makes one error and all others more.
PATTERNS = (1, 0, 0, 1, 1), (0, 0, 1, 1, 0), (0, 1, 1, 0, 1), (0, 1, 0, 0, 1)
UNCENTRED = "That is the sum for the uncentred cloud. Subtract the average point first."
UNSLID = "You used the legislators' own points. Slide the correct ones onto the line first."


def attempt(dice: Dice) -> Problem | None:
    """Draw five legislators, whom the first line classifies with one error."""
    axis = dice.one((0, 1))
    points = np.transpose([dice.some(range(13), 5), dice.some(range(13), 5)])
    if points[:, 1 - axis].sum() % 5:
        return None
    ranks = points[:, axis].argsort().argsort()
    vote = np.array(dice.one(PATTERNS))[ranks] ^ dice.one((0, 1))
    start = np.eye(2)[axis]
    first = trace_cutting_plane(points, vote, start=start, max_iterations=1).isel(iteration=0)
    normal, cutpoint = first["normal"].values, settled(first["cutpoint"].item())
    psi, turned = first["psi"].values, first["next_normal"].values
    u, v = (psi - psi.mean(axis=0)).T
    if abs(settled(u @ v)) < 4 or np.abs(turned).min() < 0.2:
        return None

    w = first["projection"].values
    wrong = NAMES[np.flatnonzero((w > cutpoint) != vote)[0]]
    order = w.argsort()
    flip = f"The yeas are at the low end, so the normal becomes {point(normal)}. "
    below, above = w[w < cutpoint].max(), w[w > cutpoint].min()
    cut = ask(
        "cutpoint",
        "Project, and count the errors of every cut. What is the best cutpoint c, once the normal "
        "points to yea?",
        cutpoint,
        f"{flip if normal[axis] < 0 else ''}In order, the projections are {listed(w[order])}, and "
        f"the votes {' '.join('NY'[one] for one in vote[order])}. The best cut gets only {wrong} "
        f"wrong: c = ({added([below, above])})/2",
        [
            (-cutpoint, "Check the sign. If the yeas are at the low end, n and c change sign."),
            *((end, "A cut goes midway between two projections.") for end in (below, above)),
            *(
                (middle, "Another cut makes fewer errors. Try each one both ways round.")
                for middle in (w[order][1:] + w[order][:-1]) / 2
            ),
        ],
    )
    cloud = f"{wrong} stays, and the others slide. Ψ is {', '.join(map(point, psi))}. "
    averages = [
        ask(
            f"average_{k + 1}",
            ("Slide the correct legislators onto the line. " if k == 0 else "")
            + f"What is the {ORDINALS[k]} coordinate of the average point of Ψ?",
            psi[:, k].mean(),
            f"{cloud if k == 0 else ''}The average is ({added(psi[:, k])})/5",
            [
                (points[:, k].mean(), UNSLID),
                (
                    (points - np.outer(w - cutpoint, normal))[:, k].mean(),
                    "An error must not slide.",
                ),
                (psi[:, k].sum(), "That is the sum. Divide it by the number of legislators."),
            ],
        )
        for k in (0, 1)
    ]
    who = dice.one(range(5))
    projection = ask(
        "next_projection",
        f"The next iteration begins. What is {NAMES[who]}'s projection w onto the new normal?",
        points[who] @ turned,
        f"w = {products(points[who], turned)}",
        [
            (points[who] @ normal, "That is the projection onto the old normal."),
            (psi[who] @ turned, "Project the legislator's own point, and not their point in Ψ."),
            (points[who] @ turned[::-1], "Multiply first by first, and second by second."),
        ],
        ROUNDED + CARRIED * points[who].sum(),
    )
    thinnest = first["singular_value"].values[-1] ** 2
    return Problem(
        "cutting_plane",
        "An iteration of the cutting plane",
        (
            f"Five legislators vote. Start from the normal n = {point(start)}, and work through "
            f"one iteration: project, count, slide and turn. {ACCURACY}",
        ),
        Givens(
            ("Legislator", "Point", "Vote"),
            tuple((NAMES[i], point(points[i]), ("nay", "yea")[vote[i]]) for i in range(5)),
        ),
        (cut, *averages, *_turn(points, psi, thinnest, turned), projection),
    )


def _turn(points: Array, psi: Array, thinnest: float, turned: Array) -> list[Step]:
    """Ask for the three sums, the smallest spread, and the normal that has it."""
    centred = psi - psi.mean(axis=0)
    u, v = centred.T
    sums, uncentred, unslid = (x.T @ x for x in (centred, psi, points - points.mean(axis=0)))
    cloud = f"Centred, Ψ is {', '.join(map(point, centred))}. "
    steps = [
        ask(name, question, sums[at], working, [(uncentred[at], UNCENTRED), (unslid[at], UNSLID)])
        for name, question, at, working in (
            ("sum_a", "Centre Ψ. What is A, the sum of u²?", (0, 0), f"{cloud}A = {squares(u)}"),
            ("sum_b", "What is B, the sum of u × v?", (0, 1), f"B = {products(u, v)}"),
            ("sum_c", "What is C, the sum of v²?", (1, 1), f"C = {squares(v)}"),
        )
    ]
    (a, b), (_, c) = sums
    steps.append(
        ask(
            "spread",
            "What is λ, the smallest spread in any direction?",
            thinnest,
            f"λ = {show((a + c) / 2)} − √({squares([(a - c) / 2, b])})",
            [
                (a + c - thinnest, "That is the largest spread. Subtract the square root."),
                ((a + c) / 2 - np.hypot(a - c, b), "Halve A − C before you square it."),
            ],
            ROUNDED,
        )
    )
    direction = np.array([b, thinnest - a])
    sign = np.sign(direction @ turned)
    way = "away from this iteration's normal, so reverse it" if sign < 0 else "the right way"
    found = f"The direction (B, λ − A) is {point(direction)}. It points {way}. "
    length = np.hypot(*direction)
    return steps + [
        ask(
            f"normal_{k + 1}",
            f"What is n{'₁₂'[k]}, the {ORDINALS[k]} number of the new normal?",
            turned[k],
            f"{found if k == 0 else ''}Divide by its length: n{'₁₂'[k]} = "
            f"{factor(sign * direction[k])}/{show(length)}",
            [
                (
                    -turned[k],
                    "Check the sign. The dot product with the old normal must be positive.",
                ),
                *((s * direction[k], "Divide the direction by its length.") for s in (1, -1)),
                *(
                    (s * turned[1 - k], "That is the longest direction. Take the thinnest.")
                    for s in (1, -1)
                ),
            ],
            ROUNDED,
        )
        for k in (0, 1)
    ]
