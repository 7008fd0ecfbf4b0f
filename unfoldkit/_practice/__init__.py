"""Pencil-and-paper problems, in the words and symbols of the lessons.

Each topic's file has ``attempt``, which draws the given numbers and has the library work out the
answers. It returns None for a draw with a tie or an awkward number, and is then called again.
"""

from .._core.errors import check_choice, check_whole
from . import alpha_limits, cgm, cutting_plane, procrustes, threshold
from .dice import Dice
from .problem import Problem, Step, mark

__all__ = ["TOPICS", "Problem", "Step", "make_problem", "mark"]

_ATTEMPTS = {
    "cutting_plane": cutting_plane.attempt,
    "alpha_limits": alpha_limits.attempt,
    "cgm": cgm.attempt,
    "procrustes": procrustes.attempt,
    "threshold": threshold.attempt,
}
TOPICS = tuple(_ATTEMPTS)


def make_problem(topic: str, seed: int) -> Problem:
    """Return the problem that a seed of any size stands for, which is the same on any machine.

    Every problem of a topic has the same steps, under the same names.
    """
    check_choice("topic", topic, TOPICS)
    dice = Dice(f"{topic} {check_whole('seed', seed, 0)}")
    while (problem := _ATTEMPTS[topic](dice)) is None:
        pass
    return problem
