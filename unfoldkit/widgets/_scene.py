"""A step of a widget as plain data, which the browser and matplotlib can both draw.

A *column* below is either one value for all the marks of a set, or an array with one for each.
``_painter/scene.d.ts`` states the same format for the JavaScript.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from .._core.types import Array
from ._formula import Formula, Value, filled, row_of, take

Column = Any
Span = tuple[float, float]
Ticks = Sequence[tuple[float, str]] | Literal["auto", "whole", "none"]


@dataclass(eq=False)
class Marks:
    """A set of like marks in one panel. A set that keeps its ``id`` glides from step to step.

    Points stand at (x, y). Lines and boxes reach from there to (x2, y2). A path joins its points,
    and NaN breaks it. ``size`` is a point's diameter or a line's width, in pixels, and ``shape``
    is one of matplotlib's markers. ``fill`` is the opacity inside a path or a point; a point with
    a ``fill`` of 0 is a ring. Marks whose ``show`` is false are left out.

    A ``label`` stands at its point if it has an ``anchor``, and otherwise wherever there is room
    nearby. A ``tip`` is a list of columns, which are written one after another when the mark is
    pointed at. Pointing also lights every mark and table row that has the same ``key``, and a set
    that is ``only_lit`` shows only then. ``drag`` and ``click`` name a move of the scene's
    `Hand`. Any other click goes to the widget, but ``click="choose"`` sets a menu, as the key
    says: ``"legislator=3"``. A ``handle`` is there only to be dragged, so a still leaves it out.
    """

    id: str
    panel: str
    kind: Literal["points", "lines", "boxes", "path"]
    x: Array | None = None
    y: Array | None = None
    x2: Array | None = None
    y2: Array | None = None
    color: Column = None
    shape: Column = None
    size: Column = None
    opacity: Column = None
    fill: float | None = None
    dash: Column = None
    arrow: bool | None = None
    show: Column = None
    label: Column = None
    anchor: Literal["start", "middle", "end"] | None = None
    tip: Sequence[Column] | None = None
    key: Column = None
    only_lit: bool | None = None
    drag: str | None = None
    click: str | None = None
    handle: bool | None = None


@dataclass(eq=False)
class Panel:
    """A pair of axes. Its ``place`` is a column, a row, and its share of the column's height.

    An ``equal`` panel widens its limits until a unit is as long on both axes. ``gutter`` is the
    room, in pixels, to the left of the axes. The first column is ``breadth`` times as wide as the
    second.
    """

    id: str
    place: tuple[int, int, float]
    x: Span
    y: Span
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    x_ticks: Ticks = "auto"
    y_ticks: Ticks = "auto"
    gutter: int = 48
    equal: bool = False
    zoom: bool = False
    breadth: float = 0.92

    def titled(self, title: str) -> "Panel":
        """Return the same axes under another title."""
        return replace(self, title=title)

    def points(self, name: str, at: Value, **look: Any) -> Marks:
        """Mark each row of `at`."""
        return Marks(name, self.id, "points", *_columns(at), **look)

    def text(self, name: str, at: Value, label: Column, **look: Any) -> Marks:
        """Write at each row of `at`."""
        return self.points(name, at, label=label, **{"size": 0, "anchor": "middle", **look})

    def path(self, name: str, at: Value, **look: Any) -> Marks:
        """Join the rows of `at`."""
        return Marks(name, self.id, "path", *_columns(at), **look)

    def lines(self, name: str, start: Value, end: Value, **look: Any) -> Marks:
        """Join each row of `start` to that of `end`."""
        return Marks(name, self.id, "lines", *_columns(start), *_columns(end), **look)

    def boxes(self, name: str, start: Value, end: Value, **look: Any) -> Marks:
        """Shade the rectangles that have these opposite corners."""
        return Marks(name, self.id, "boxes", *_columns(start), *_columns(end), **look)

    def uprights(self, name: str, x: Value, **look: Any) -> Marks:
        """Draw lines from the bottom of the panel to its top."""
        return self.lines(name, xy(x, self.y[0]), xy(x, self.y[1]), **look)

    def level(self, name: str, y: float, **look: Any) -> Marks:
        """Draw a line across the panel."""
        return self.lines(name, (self.x[0], y), (self.x[1], y), **look)

    def band(self, name: str, left: Value, right: Value, **look: Any) -> Marks:
        """Shade stretches of the first axis."""
        return self.boxes(name, xy(left, self.y[0]), xy(right, self.y[1]), **look)


@dataclass(eq=False)
class Table:
    """Rows that scroll, in the place of a panel. It opens at row ``first``.

    ``widths`` are the columns' least widths in letters, and ``digits`` their decimals, where they
    hold numbers. With ``rows``, the table shows only those rows of its columns, in that order.
    """

    id: str
    place: tuple[int, int, float]
    title: str
    header: Sequence[str]
    columns: Sequence[Array]
    widths: Sequence[float]
    digits: Sequence[int]
    rows: Array | None = None
    first: int = 0
    tip: Sequence[Column] | None = None
    key: Column = None
    click: str | None = None


@dataclass(eq=False)
class Question:
    """What "Predict first" asks before it shows a step.

    The ``answer`` is one of the ``choices``, or else a number, to be met ``within`` so much.
    """

    text: str
    answer: str | float
    choices: Sequence[str] = ()
    within: float = 0


@dataclass(eq=False)
class Entry:
    """One entry of the legend. Its shape is a marker, or ``"-"`` or ``"--"`` for a line."""

    label: str
    color: str
    shape: str
    fill: float = 1


@dataclass(eq=False)
class Hand:
    """What a student can take hold of at one step, as formulas that either painter can evaluate.

    The formulas read named values, which begin as in ``start``. ``moves`` gives, for each drag,
    click or slider by name, the values that it changes. Once any has changed, the ``patch`` is
    filled in and laid over the scene, and it may have patches of its own. ``sliders`` gives the
    ``value``, ``min`` and ``max`` of those that follow. The ``note`` says what is left undone
    where there is no kernel.
    """

    moves: dict[str, dict[str, Value]]
    patch: "Scene"
    start: dict[str, Any] = field(default_factory=dict)
    sliders: dict[str, dict[str, Value]] = field(default_factory=dict)
    note: Value = ""

    def fill(self, part: Any, held: dict[str, Any] | None) -> Any:
        """Work out the formulas in something, with the values that have been changed."""
        return filled(part, self.start | (held or {}))

    def moved(
        self, held: dict[str, Any] | None, name: str, at: Sequence[float], mark: int = 0
    ) -> dict[str, Any]:
        """Return the values that have been changed, after one more move."""
        held = held or {}
        gesture = {"pointer x": at[0], "pointer y": at[1], "mark": mark}
        changes = self.fill(self.moves[name], held | gesture)
        return held | {name: np.asarray(value).tolist() for name, value in changes.items()}


@dataclass(eq=False)
class Scene:
    """All that one step shows. Marks are drawn in order, and those with a key in ``lit`` stand out.

    ``patches`` are scenes to lay over this one while a control has some value, by keys such as
    ``"view=1"``. So the browser can answer that control alone. A patch may ``hide`` panels and
    marks, and belong to one ``step``, to which choosing it then moves.
    """

    panels: Sequence[Panel | Table] = ()
    marks: Sequence[Marks] = ()
    caption: str = ""
    legend: Sequence[Entry] | None = None
    question: Question | None = None
    lit: Sequence[str] = ()
    patches: dict[str, "Scene"] = field(default_factory=dict)
    hide: Sequence[str] = ()
    step: int | None = None
    hand: Hand | None = None

    def patched(self, patch: "Scene") -> "Scene":
        """Lay a patch over this scene. Its marks change only the fields that they give."""
        panels = {panel.id: panel for panel in (*self.panels, *patch.panels)}
        marks = {marks.id: marks for marks in self.marks}
        for new in patch.marks:
            marks[new.id] = replace(marks.get(new.id, new), **given(new))
        return replace(
            self,
            panels=[panel for panel in panels.values() if panel.id not in patch.hide],
            marks=[one for one in marks.values() if one.id not in patch.hide],
            caption=patch.caption or self.caption,
            legend=self.legend if patch.legend is None else patch.legend,
            lit=[*self.lit, *patch.lit],
        )

    def __getitem__(self, name: str) -> Any:
        """Return the set of marks, or else the panel, that has this id."""
        parts: list[Any] = [*self.panels, *self.marks]
        return {part.id: part for part in parts}[name]


def when_alone(caption: Value) -> dict[str, Scene]:
    """Return the patch that gives a plainer caption while a widget's charts are off."""
    return {"charts=0": Scene(caption=caption)}


def given(part: object) -> dict[str, Any]:
    """Return the fields of a part of a scene that are not None."""
    return {name: value for name, value in vars(part).items() if value is not None}


def xy(x: Value, y: Value) -> Value:
    """Pair coordinates up as rows. Either may be one number for all. Formulas stay a pair."""
    if Formula in (type(x), type(y)):
        return row_of(x + 0 * y), row_of(y + 0 * x)
    rows = np.empty((np.broadcast(x, y).size, 2))
    rows[:, 0], rows[:, 1] = x, y
    return rows


def stairs(edges: Value, heights: Value, how_many: int) -> Value:
    """Return the corners of a step function, which has so many heights, and one more edge."""
    corners = np.arange(2 * how_many)
    return xy(take(edges, (corners + 1) // 2), take(heights, corners // 2))


def joined(shapes: Sequence[Array], closed: bool = False) -> Array:
    """Make one path of several, with a break after each."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for s in shapes for part in (s, s[: int(closed)], gap))])


def keys(name: str, numbers: Value) -> Array:
    """Return the keys ``"name=number"``."""
    return np.array([f"{name}={number}" for number in np.ravel(numbers).tolist()], str)


def _columns(at: Value) -> tuple[Array, Array]:
    if isinstance(at, tuple) and Formula in map(type, at):
        x, y = xy(*at)
        return x, y
    rows = np.asarray(at, float).reshape(-1, 2)
    return rows[:, 0], rows[:, 1]
