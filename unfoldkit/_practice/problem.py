"""What a problem is made of, and how an answer is marked."""

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from .words import settled, show

# The tolerance of an answer that has at most two decimals, and of one that has to be rounded.
EXACT, ROUNDED = 0.005, 0.01
# The most by which a number is off when a student carries it on with two decimals.
CARRIED = 0.005
ACCURACY = "Where a number is not round, two decimals are enough."
VERDICTS = {
    "right": "Right.",
    "wrong": "Not yet. Go through this step's arithmetic again.",
    "unread": "Give one number, such as −0.5 or 1/2.",
}
# A decimal, or a fraction of two. The browser reads answers with the same pattern.
NUMBER = r"^([-+]?[0-9]*\.?[0-9]+)\.?(?: ?/ ?([-+]?[0-9]*\.?[0-9]+))?$"


class Slip(NamedTuple):
    """The wrong answer to which a usual mistake leads, and the words that name the mistake."""

    value: float
    message: str


class Step(NamedTuple):
    """One number to be found. Of its texts, only `working` gives an answer away."""

    name: str
    question: str
    answer: float
    tolerance: float
    working: str
    slips: tuple[Slip, ...]


class Givens(NamedTuple):
    """A table of the given numbers, as text. Each row begins with its name."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


class Problem(NamedTuple):
    """A problem in plain text. `statement` holds the paragraphs that come before the table."""

    topic: str
    title: str
    statement: tuple[str, ...]
    table: Givens
    steps: tuple[Step, ...]


def ask(
    name: str,
    question: str,
    answer: float,
    working: str,
    slips: Iterable[tuple[float, str]] = (),
    tolerance: float = EXACT,
) -> Step:
    """Make a step whose working ends in its answer. A wrong sign is always among the slips.

    A slip is left out if its value could be taken for the answer, or for an earlier slip's.
    """
    answer, tolerance = settled(answer), settled(tolerance)
    kept: list[Slip] = []
    for value, message in [*slips, (-answer, "The size is right, but the sign is wrong.")]:
        taken = [answer, *(slip.value for slip in kept)]
        if all(abs(settled(value) - other) > 2 * tolerance for other in taken):
            kept.append(Slip(settled(value), message))
    return Step(name, question, answer, tolerance, f"{working} = {show(answer)}.", tuple(kept))


def read_number(given: Any) -> float:
    """Return a number, or the one that a text such as −0.5, 0,5 or 1/2 means, or else NaN."""
    try:
        if not isinstance(given, str):
            return float(given)
        text = re.sub("[−–-] *", "-", " ".join(given.split())).replace(",", ".")
        parts = re.match(NUMBER, text)
        return float(parts[1]) / float(parts[2] or 1) if parts else math.nan
    except (TypeError, ValueError, ArithmeticError):
        return math.nan


def mark(step: Step, value: object) -> tuple[bool, str]:
    """Say whether a number or a typed text is right, with words that never hold the answer."""
    number = read_number(value)
    if not math.isfinite(number):
        return False, VERDICTS["unread"]
    reach = step.tolerance + 1e-9  # 0.125 may be given as 0.12 or as 0.13
    if abs(number - step.answer) <= reach:
        return True, VERDICTS["right"]
    named = (slip.message for slip in step.slips if abs(number - slip.value) <= reach)
    return False, next(named, VERDICTS["wrong"])
