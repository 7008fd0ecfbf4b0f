"""Which way each dimension points. No fit can tell left from right, so a convention decides."""

import difflib
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from ..._core.errors import DataError, name_some
from ..._core.geometry import leading_signs
from ..._core.types import Array
from .congress import find_label

Polarity = Hashable | Iterable[Hashable]


def find_anchors(
    polarity: Polarity, n_dims: int, labels: Iterable[Hashable], noun: str, absent: str
) -> list[int | None]:
    """Return for each dimension the position of the label to put on its positive side, or None.

    `noun` says what a label names, and `absent` is the clause for a name that is not among them.
    Where a label stands twice, the last one counts.
    """
    names: Sequence[Hashable]
    if isinstance(polarity, str) or not isinstance(polarity, Iterable):
        names = [polarity, *[None] * (n_dims - 1)]
    else:
        names = [name.item() if hasattr(name, "item") else name for name in polarity]
    if len(names) != n_dims:
        raise DataError(
            f"polarity names {len(names)} {noun}(s) for {n_dims} dimension(s). Name one for each "
            "dimension, or None where its sign does not matter."
        )
    positions = {label: position for position, label in enumerate(labels)}
    index = pd.Index(list(positions), tupleize_cols=False)
    found = [None if name is None else find_label(index, name) for name in names]
    for name, place in zip(names, found, strict=True):
        if place == -1:
            known = [str(label) for label in positions]
            close = [label for label in known if str(name).casefold() in label.casefold()]
            close = close or difflib.get_close_matches(str(name), known)
            hint = (
                f"Did you mean {name_some(close)}?"
                if close
                else f"Labels are {name_some(known, 13)}."
            )
            raise DataError(f"polarity names {name!r}, {absent}. {hint}")
    return [None if place is None else positions[index[place]] for place in found]


def long_tail_signs(points: Array, tolerance: float) -> Array:
    """Return the signs that turn each dimension's longer tail to the positive side."""
    skew = (points**3).sum(axis=0)
    return np.where(np.abs(skew) > tolerance, np.sign(skew), leading_signs(points))


def anchor_signs(points: Array, anchors: list[int | None], signs: Array) -> Array:
    """Return `signs`, overruled wherever a dimension has an anchor to put on its positive side."""
    signs = signs.copy()
    for axis, row in enumerate(anchors):
        if row is not None and points[row, axis]:
            signs[axis] = np.sign(points[row, axis])
    return signs
