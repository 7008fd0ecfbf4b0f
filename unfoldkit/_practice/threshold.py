"""One person's chances of picking, and their log-likelihood, as in lesson 12."""

import numpy as np

from ..threshold._arithmetic.arrays import Space
from ..threshold._arithmetic.likelihood import logits, surprise, to_probability
from .dice import Dice
from .problem import ACCURACY, CARRIED, ROUNDED, Givens, Problem, ask
from .words import NAMES, added, listed, point, show, squares

DRINKS = "tea", "coffee", "cocoa"


def attempt(dice: Dice) -> Problem | None:
    """Draw a person and three drinks, none of which is a certain pick or a toss of a coin."""
    ideal = np.array(dice.some((-3, -2, -1, 1, 2, 3), 2))
    gaps = np.reshape(dice.whole(-7, 7, 6), (3, 2)) / 2
    threshold = dice.one(range(15, 121)) / 10
    places = ideal + gaps
    space = Space(np.array([[-threshold, *ideal, 1, 1]]).T, places.T, 0.0)
    f = logits(space)[:, 0].round(2)
    sizes = np.sort(np.abs(f))
    if np.diff(sizes, prepend=0).min() < 0.22 or sizes[-1] > 2.22 or not gaps[0].all():
        return None
    picked = np.arange(3) != dice.one(range(3))
    picked ^= dice.one((False, True))

    name, squared = dice.one(NAMES), (gaps**2).sum(axis=1)
    p, logs = to_probability(f), -surprise(f, np.where(picked, 1, -1))
    happened, unsquared = np.exp(logs), np.sqrt(squared) - threshold
    carried = CARRIED * (1 + 1.1 / happened).sum()  # from rounding each chance and each logarithm
    steps = [
        ask(
            "squared_distance",
            f"What is d², the squared distance from {name} to tea?",
            squared[0],
            f"d² = {squares(gaps[0])}",
            [
                (np.sqrt(squared[0]), "That is the distance itself. The model uses its square."),
                ((places[0] ** 2).sum(), f"Measure from {name}'s point, and not from (0, 0)."),
                (np.abs(gaps[0]).sum(), "Square each difference before you add."),
            ],
        ),
        ask(
            "f_tea",
            "What is f for tea?",
            f[0],
            f"f = {added([squared[0], -threshold])}",
            [
                (-f[0], "Check the sign. f is d² − t, which is negative inside the circle."),
                (unsquared[0], "Use the squared distance."),
                (squared[0] - threshold**2, "Do not square the threshold."),
            ],
        ),
    ]
    steps += [
        ask(
            f"chance_{drink}",
            f"What is p, the chance that {name} picks {drink}?",
            p[j],
            f"d² = {squares(gaps[j])} = {show(squared[j])}, so f = {show(f[j])} and e to the power "
            f"f is {show(np.exp(f[j]))}. Then p = 1/{show(1 + np.exp(f[j]))}",
            [
                (1 - p[j], "That is the chance of not picking it. Check the sign of f."),
                (to_probability(unsquared)[j], "Use the squared distance."),
                (100 * p[j], "Give the chance as a number from 0 to 1."),
            ],
            ROUNDED,
        )
        for j, drink in enumerate(DRINKS)
    ]
    steps += [
        ask(
            "log_likelihood",
            f"What is {name}'s log-likelihood, ln L?",
            logs.sum(),
            f"The chances of what happened are {listed(happened)}. Add their logarithms: "
            f"ln L = {added(logs)}",
            [
                (np.log(p).sum(), "For a drink that was not picked, take 1 − p."),
                (logs[picked].sum(), "The drinks that were not picked count too."),
                (logs.sum() / np.log(10), "Use the natural logarithm, ln, and not log to base 10."),
                (happened.prod(), "That is the likelihood. Take its logarithm."),
            ],
            carried,
        ),
        ask(
            "deviance",
            "What is the deviance?",
            -2 * logs.sum(),
            f"−2 ln L = {show(-2)} × ({show(logs.sum())})",
            [(-logs.sum(), "The deviance is −2 ln L. You left out the 2.")],
            2 * carried,
        ),
    ]
    return Problem(
        "threshold",
        "The chance of a pick",
        (
            f"{name} has the ideal point {point(ideal)} and the threshold t = {show(threshold)}. "
            f"There are three drinks on the map. Score the map by {name}'s choices. {ACCURACY}",
        ),
        Givens(
            ("Drink", "Point", "Picked?"),
            tuple(
                (drink.capitalize(), point(places[j]), "yes" if picked[j] else "no")
                for j, drink in enumerate(DRINKS)
            ),
        ),
        tuple(steps),
    )
