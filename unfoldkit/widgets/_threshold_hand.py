"""One person of the threshold model as formulas: their chances, their marks and their moves."""

from typing import Any

import numpy as np

from .._core.types import Array
from ..plot._style import VERMILION
from ..plot._threshold import TURN
from ._chamber import by_vote, rings, vote_looks
from ._formula import (
    POINTER,
    Value,
    call,
    clip,
    filled,
    held,
    place_of_least,
    say,
    take,
    total,
    where,
)
from ._scene import Hand, Marks, Panel, Scene, Span, keys, when_alone, xy
from ._words import count, digits_for, distinct, listed, number, pair, short, term

# With no more stimuli than this, each one's label on the map gives its chance.
FEW, FAR = 12, 1e3
X, Y, THRESHOLD, WEIGHTS = held("x"), held("y"), held("threshold"), ("weight_1", "weight_2")


def flat(points: Array) -> Array:
    """Return the first two coordinates. A line is drawn at height 0."""
    return points[:, :2] if points.shape[1] > 1 else xy(points[:, 0], 0)


class Person:
    """Equations 7 and 9 of DeSarbo and Hoffman (1986), for one person's choices."""

    def __init__(self, name: str, sign: Array, stimuli: Array, labels: Array, n_dims: int) -> None:
        self.name, self.sign, self.stimuli, self.labels = name, sign, stimuli, labels
        self.n_dims, self.dims = n_dims, min(n_dims, 2)
        self.point = [X, Y][: self.dims]
        self.gaps = abs(held("xs") - X), abs(held("ys") - Y)
        self.square = _weighted(*self.gaps) + held("beyond")
        self.f = self.square - THRESHOLD
        self.chance, self.picks = _chance(self.square, THRESHOLD), total(self.f < 0)
        self.wrong = sign * self.f > 0
        against = sign * self.f
        surprise = call("max", against, 0) + call("log", 1 + np.e ** (0 - abs(against)))
        self.log_likelihood = 0 - total(abs(sign) * surprise)
        self.state = self._state()

    def values(self, own: Array, stimuli: Array) -> dict[str, Any]:
        """Return what the formulas read, from a person's constant, point and weights at a step."""
        point, weights = np.split(own[1:], 2)
        (x, y), (first, second) = flat(np.array([point, weights]))
        xs, ys = flat(stimuli).T.tolist()
        beyond = ((stimuli - point)[:, 2:] ** 2 @ weights[2:]).tolist()
        values = {"x": x, "y": y, "threshold": -own[0], "weight_1": first, "weight_2": second}
        values |= {"xs": xs, "ys": ys, "beyond": beyond}
        return values | {"fitted": filled(self.log_likelihood, values)}

    def hand(self, chart: Panel, bars: Panel, spans: dict[str, Span]) -> Hand:
        """Return the moves and the marks. A slider sets the value that has its name."""
        way = POINTER[0] - X, (POINTER[1] - Y) * (self.dims - 1)
        moves = {name: {name: POINTER[0]} for name in spans} | {
            "move": dict(zip("xy"[: self.dims], POINTER, strict=False)),
            "resize": {"threshold": _weighted(*way), "way x": way[0], "way y": way[1]},
        }
        caption = say(
            "Moved by hand. {state} The search had {fitted}; nearer 0 is better.",
            state=self.state,
            fitted=number(held("fitted")),
        )
        title = say("Moved by hand: ln L = {own}", own=number(self.log_likelihood))
        marks = [*self._stimuli(chart, bars), *self._threshold(chart)]
        sliders = {
            name: {"value": held(name), "min": low, "max": high}
            for name, (low, high) in spans.items()
        }
        gist = say(
            "With this place and a threshold of {t}, the model expects {picks}, and gets {wrong} "
            "wrong. Its score, ln L, is {own}. The search had {fitted}; nearer 0 is better.",
            t=number(THRESHOLD),
            picks=count(self.picks, "pick"),
            wrong=count(total(self.wrong), "choice"),
            own=number(self.log_likelihood),
            fitted=number(held("fitted")),
        )
        patch = Scene([chart.titled(title)], marks, caption, patches=when_alone(gist))
        return Hand(moves, patch, sliders=sliders)

    def _stimuli(self, chart: Panel, bars: Panel) -> list[Marks]:
        choice, places = np.where(self.sign == 0, np.nan, self.sign > 0), np.arange(len(self.sign))
        looks, at = vote_looks(choice), xy(held("xs"), held("ys"))
        tip = [self.stimuli, "\n", by_vote(choice, "Picked", "Not picked", "Not offered")]
        tip += ["\nSquared distance, d²: ", self.square, "\nChance of a pick, p: ", self.chance]
        touch: Any = {"tip": tip, "key": keys("stimulus", places)}
        labels = self.labels
        if len(labels) <= FEW:
            labels = say("{name} {chance}", name=labels, chance=number(self.chance))
        corners = xy(places - 0.35, 0), xy(places + 0.35, self.chance)
        return [
            chart.points("stimuli", at, size=10, label=labels, **looks, **touch),
            rings(chart, "surprises", at, self.wrong, 10),
            bars.boxes("chances", *corners, color=looks["color"], opacity=0.7, **touch),
            bars.points("choices", xy(places, self.chance + 0.07), size=8, **looks, **touch),
        ]

    def _threshold(self, chart: Panel) -> list[Marks]:
        """Draw the person and their threshold, with its handle where it was last held."""
        ways = (np.cos(TURN), np.sin(TURN)) if self.dims == 2 else np.array([[-1.0, 1], [0, 0]])
        radius = (THRESHOLD / _weighted(*ways)) ** 0.5
        x, y = (clip(at + radius * way, -FAR, FAR) for at, way in zip((X, Y), ways, strict=True))
        closed = (held(WEIGHTS[0]) > 0) * (held(WEIGHTS[1]) > 0)

        # The handle prefers a place in sight. With no threshold, it waits beside the person.
        wanted, drawn = (held("way x", 1), held("way y", 0)), radius < FAR
        facing = (ways[0] * wanted[0] + ways[1] * wanted[1]) / (sum(map(abs, wanted)) + 1e-12)
        hidden = abs(x - clip(x, *chart.x)) + abs(y - clip(y, *chart.y)) > 0
        best = place_of_least(where(drawn, 3 * hidden, 6) - facing)
        reach = take(where(drawn, radius, 0.1 * np.ptp(chart.x)), best)
        handle = tuple(
            clip(at + reach * take(way, best), *span)
            for at, way, span in zip((X, Y), ways, (chart.x, chart.y), strict=True)
        )
        knob: Any = {"size": 14, "fill": 0.25, "drag": "resize", "handle": True}
        knob["tip"] = ["Threshold: ", number(THRESHOLD), "\nHere a pick has an even chance."]
        star: Any = {"shape": "*", "size": 16, "drag": "move"}
        star["tip"] = [self.name, "\nIdeal point: ", pair(self.point)]
        return [
            chart.path("threshold", xy(x, y), color=VERMILION, size=1.8, fill=0.08 * closed),
            chart.points("handle", handle, color=VERMILION, **knob),
            chart.points("person", (X, Y), color=VERMILION, **star),
        ]

    def _state(self) -> Value:
        """Say how the person fares, and work out the chance of the stimulus nearest the edge."""
        nearest = place_of_least(abs(self.f))
        square, weights = take(self.square, nearest), list(map(held, WEIGHTS))
        gaps = [take(gap, nearest) for gap in self.gaps]
        digits = digits_for(lambda x, y, a, b: a * x**2 + b * y**2, *gaps, *weights)
        squares = [
            say(
                "{weight}{gap}²",
                weight=where(abs(weight - 1) > 1e-9, say("{w} × ", w=term(weight, digits)), ""),
                gap=number(gap, digits),
            )
            for weight, gap in zip(weights[: self.dims], gaps, strict=False)
        ]
        more = digits_for(_chance, square, THRESHOLD)
        return say(
            "{who} is at {point} with threshold t = {t}, so the model expects {picks}, and gets "
            "{wrong} wrong. For {name}, d² = {squares}{square}, so the chance is p = 1 / (1 + "
            "exp({d2} − {less})) = {chance}. This person's ln L is {own}.",
            who=short(self.name, 40),
            point=pair(self.point),
            t=number(THRESHOLD),
            picks=count(self.picks, "pick"),
            wrong=count(total(self.wrong), "choice"),
            name=take(distinct(self.stimuli, 30), nearest),
            squares=say("{all} = ", all=listed(squares, " + ")) if self.n_dims <= 2 else "",
            square=number(square),
            d2=number(square, more),
            less=term(THRESHOLD, more),
            chance=number(take(self.chance, nearest)),
            own=number(self.log_likelihood),
        )


def _weighted(x: Value, y: Value) -> Value:
    return held(WEIGHTS[0]) * x**2 + held(WEIGHTS[1]) * y**2


def _chance(square: Value, threshold: Value) -> Value:
    return 1 / (1 + np.e ** (square - threshold))
