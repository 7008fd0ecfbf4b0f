"""A quick fit in one dimension, for a map in more dimensions to be held against."""

import numpy as np

from ..._core.types import Array
from ..._core.work import Work
from .. import joint
from ..terms import Term
from . import careers
from .smooth import Schedule, ascend

# The loss is bounded, like the count of errors, so someone at their party's far end who often votes
# with the other side stays at that end. Half or twice these gains, rates and ridges gave the same
# maps of the even Senates from 106 to 116.
CUT = Schedule("fitting a line", 15, (0.3, 0.2), (1.0, 1.0), 0.0, 1.0)
MOVE = Schedule("fitting a line", 60, (0.1, 0.02), (2.0, 4.0), 1.0, 0.3)
MOVE_CAREERS = careers.Schedule(60, (1.5, 3.0), (0.1, 0.02), (0.25, 0.05), 1.0)


def quick_line(terms: list[Term], start: Array, work: Work) -> Array:
    """Return each person's place on a line, from the first dimension of `start`."""
    start = start[:, :1] / (start[:, 0].std() or 1)
    if len(terms) > 1:
        loss = joint.JointLoss(terms, work)
        space, _ = careers.sharpen(loss, *joint.smooth_fit(loss, start)[1:], MOVE_CAREERS)
        return space.points[:, 0]
    sign, points = terms[0].sign, np.column_stack([start, np.ones(len(start))])
    fit = ascend(sign, points, np.zeros((sign.shape[1], 2)), CUT, work, moving=("planes",))
    return ascend(sign, *fit, MOVE, work)[0][:, 0]
