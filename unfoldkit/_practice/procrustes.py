"""A Procrustes alignment in two dimensions, by the recipe of lesson 4."""

import numpy as np

from .._core.types import Array
from ..inference import procrustes
from .dice import Dice
from .problem import ACCURACY, CARRIED, ROUNDED, Givens, Problem, ask
from .words import NAMES, ORDINALS, added, point, products, show

MIRROR = np.array([1, -1])
# A point times this has made a quarter turn anticlockwise.
QUARTER_TURN = np.array([[0, 1], [-1, 0]])
UNCENTRED = "That is the sum for uncentred points. Subtract each map's average point first."


def attempt(dice: Dice) -> Problem | None:
    """Draw a true map of four, and a found one that is turned, resized, slid and a little off."""
    t, noise = _centred(dice, 3), _centred(dice, 1)
    along, across = dice.whole(-2, 2, 2)
    f = (along * t + across * t @ QUARTER_TURN + noise) * dice.one(([1, 1], MIRROR))
    true, found = t + dice.whole(1, 6, 2), f + dice.some([*range(-9, 0), *range(1, 10)], 2)
    terms = np.array([_terms(f, t), _terms(f * MIRROR, t)])
    sums = terms.sum(axis=2)
    fits = (sums**2).sum(axis=1)
    who = dice.one(range(4))
    apart = all(len(np.unique(places, axis=0)) == 4 for places in (true, found))
    plain = len({0, *np.abs(sums).flat}) == 5 and f[who].all()
    if not (apart and plain and np.abs([f, t]).max() <= 6 and fits.max() > 2 * fits.min()):
        return None

    steps = [
        ask(
            f"average_{k + 1}",
            f"What is the {ORDINALS[k]} coordinate of the found map's average point?",
            found[:, k].mean(),
            f"The average is ({added(found[:, k])})/4",
            [
                (found[:, k].sum(), "That is the sum. Divide it by the number of legislators."),
                (true[:, k].mean(), "That is the true map's average."),
            ],
        )
        for k in (0, 1)
    ]
    size = (f**2).sum()
    steps.append(
        ask(
            "sum_s",
            "Centre both maps. What is S, the size of the found map?",
            size,
            f"Centred, f is {', '.join(map(point, f))}, and t is {', '.join(map(point, t))}. "
            f"Add up f₁² + f₂²: S = {added((f**2).sum(axis=1))}",
            [((found**2).sum(), UNCENTRED), ((t**2).sum(), "That is the size of the true map.")],
        )
    )
    for mirrored, version in enumerate(("the found map as it lies", "its mirror image")):
        uncentred = _terms(found * MIRROR**mirrored, true).sum(axis=1)
        change = "Change the sign of every f₂. " * mirrored
        for k, (letter, formula) in enumerate((("P", "f₁t₁ + f₂t₂"), ("Q", "f₁t₂ − f₂t₁"))):
            steps.append(
                ask(
                    f"{('sum', 'mirrored')[mirrored]}_{letter.lower()}",
                    f"What is {letter} for {version}?",
                    sums[mirrored, k],
                    f"{change}Add up {formula}: {letter} = {added(terms[mirrored, k])}",
                    [
                        (uncentred[k], UNCENTRED),
                        (sums[1 - mirrored, k], f"Check the signs of f₂ in {formula}."),
                    ],
                )
            )

    aligned = procrustes(found, true)["aligned"].values[who]
    kept, centre = fits.argmax(), true.mean(axis=0)
    # For each version of the map, the legislator's point as it lies and after a quarter turn.
    mixed = np.array([[own, own @ QUARTER_TURN] for own in (f[who], f[who] * MIRROR)])
    choice = (
        f"P² + Q² is {show(fits[0])} as it lies and {show(fits[1])} mirrored, so "
        f"{('do not mirror', 'mirror')[kept]}. Then f = {point(mixed[kept, 0])}, and its quarter "
        f"turn is {point(mixed[kept, 1])}. "
    )
    for k in (0, 1):
        parts = mixed[:, :, k] * sums / size
        steps.append(
            ask(
                f"aligned_{k + 1}",
                f"What is the {ORDINALS[k]} coordinate of {NAMES[who]}'s aligned point?",
                aligned[k],
                f"{choice if k == 0 else ''}Mix by P/S and Q/S, and add the true average: "
                f"({products(sums[kept], mixed[kept, :, k])})/{show(size)} + {show(centre[k])}",
                [
                    (aligned[k] - centre[k], "Add the true map's average point back on."),
                    (
                        parts[1 - kept].sum() + centre[k],
                        "Keep the version with the larger P² + Q².",
                    ),
                    (parts[kept] @ MIRROR + centre[k], "A quarter turn of f is (−f₂, f₁)."),
                    (parts[kept].sum() + found[:, k].mean(), "Add the true map's average point."),
                ],
                ROUNDED + CARRIED * np.abs(f[who]).sum(),
            )
        )
    return Problem(
        "procrustes",
        "A Procrustes alignment",
        (
            "A method has found a map of four legislators. Slide, turn and resize it, and mirror "
            f"it if that helps, until it is as close as it can get to the true map. {ACCURACY}",
        ),
        Givens(
            ("Legislator", "True", "Found"),
            tuple((NAMES[i], point(true[i]), point(found[i])) for i in range(4)),
        ),
        tuple(steps),
    )


def _centred(dice: Dice, reach: int) -> Array:
    """Draw three points, and add the fourth that makes their average zero."""
    three = np.reshape(dice.whole(-reach, reach, 6), (3, 2))
    return np.vstack([three, -three.sum(axis=0)])


def _terms(f: Array, t: Array) -> Array:
    """Return each legislator's part of P, and of Q."""
    return np.array([(version * t).sum(axis=1) for version in (f, f @ QUARTER_TURN)])
