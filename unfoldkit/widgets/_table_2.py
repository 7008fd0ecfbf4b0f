"""The twelve cases of Poole's (2000) Table 2, each drawn on a little projection line."""

import functools

import numpy as np

from .._core.types import Array
from ..plot._style import BLUE, GREY, ORANGE
from ._scene import Marks, Panel, Scene, xy

# The ordering, whether each point is Correct or Incorrect, and the projections at the limits.
CASES = [
    ("m h a", "CC", "m", "+1"),
    ("m h a", "II", "−1", "m"),
    ("m a h", "CC", "+1", "m"),
    ("m a h", "II", "m", "−1"),
    ("h a m", "CC", "−1", "m"),
    ("h a m", "II", "m", "+1"),
    ("a h m", "CC", "m", "−1"),
    ("a h m", "II", "+1", "m"),
    ("h m a", "CI", "−1", "m"),
    ("h m a", "IC", "m", "+1"),
    ("a m h", "CI", "+1", "m"),
    ("a m h", "IC", "m", "−1"),
]
VERDICTS = {"C": "✓", "I": "✗"}
ACROSS, PLACES, ENDS = 3, (0.31, 0.5, 0.69), {"−1": 0.11, "+1": 0.89}
PANEL = Panel(
    "cases",
    (1, 0, 0.62),
    (0, ACROSS),
    (len(CASES) / ACROSS, 0),
    "Twelve cases: the vote is right on the blue",
    x_ticks="none",
    y_ticks="none",
    gutter=1,
)
CORNERS = xy(*np.divmod(np.arange(len(CASES)), ACROSS)[::-1])


def twelve_cases(case: Array, keys: Array) -> Scene:
    """Return a patch that draws the cases in the place of the charts, and tints those in use."""
    used = np.isin(np.arange(len(CASES)) + 1, case)
    own = CORNERS[case - 1]
    marks = [
        PANEL.boxes("in use", CORNERS + 0.02, CORNERS + 0.98, show=used, color=GREY, opacity=0.16),
        PANEL.boxes(
            "lit case",
            own,
            own + 1,
            show=case > 0,
            key=keys,
            only_lit=True,
            color=ORANGE,
            opacity=0.3,
        ),
    ]
    return Scene([PANEL], [*marks, *_drawings()], hide=("bars", "delta"))


@functools.cache
def _drawings() -> list[Marks]:
    places = [dict(zip(case[0].split(), PLACES, strict=True)) | ENDS for case in CASES]

    def at(names: list[str], height: float = 0.52) -> Array:
        return CORNERS + xy([own[name] for own, name in zip(places, names, strict=True)], height)

    headings, tips = [], []
    for row, (ordering, correct, low, high) in enumerate(CASES, 1):
        here, there = (VERDICTS[letter] for letter in correct)
        headings.append(f"{row}.  p {here}  q {there}")
        order = " < ".join(ordering.split())
        limits = (f"({end} − h) / (a − h)" for end in (low, high))
        tips.append(f"Case {row}: {order}\nL = {next(limits)}\nU = {next(limits)}")
    lows, highs = [case[2] for case in CASES], [case[3] for case in CASES]
    every = {name: [name] * len(CASES) for name in places[0]}
    marks = [
        PANEL.boxes("cases", CORNERS, CORNERS + 1, opacity=0, tip=[np.array(tips)]),
        PANEL.text("headings", CORNERS + np.array([0.06, 0.2]), np.array(headings), anchor="start"),
        PANEL.lines("projection lines", at(every["−1"]), at(every["+1"]), color=GREY),
        PANEL.lines("right sides", at(lows), at(highs), color=BLUE, size=4),
        PANEL.points("m", at(every["m"]), shape="|", size=14),
        PANEL.points("h", at(every["h"]), size=8),
        PANEL.points("a", at(every["a"]), size=9, fill=0),
    ]
    return marks + [
        PANEL.text(
            f"name of {name}", at(every[name], 0.8), name, color=GREY if name in ENDS else None
        )
        for name in every
    ]
