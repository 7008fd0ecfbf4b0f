"""The explorer's scenes: the map at each time, with its colourings and its regions."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from .._core.types import Array
from ..plot._scores import predicted_areas
from ..plot._style import BLUE, GREY, STIMULUS
from ..plot._threshold import limits
from ._atlas import Atlas, Crowd
from ._chamber import UNIT_DISC, VOTE_LEGEND, Disc, dot_size, padded, rings
from ._scene import Entry, Marks, Panel, Scene, Table, joined, keys, xy
from ._words import count, short

RIGHT, NORMAL_95 = (1, 0, 1), 1.96
PLURALS = {"stimulus": "stimuli"}


class Maps:
    """Makes the scenes of an atlas on the one or two dimensions at the places `shown`."""

    def __init__(self, atlas: Atlas, shown: list[int]) -> None:
        self.atlas, self.fit, self.shown = atlas, atlas.fit, shown
        self.crowds = {crowd.dim: crowd for crowd in atlas.crowds}
        self.first, self.timed = atlas.crowds[0], atlas.times != [None]
        self.is_rule = "decision rule" in atlas.model.traits
        self.at = {crowd.dim: self._flat(crowd) for crowd in atlas.crowds}
        self.size = dot_size(int((~np.isnan(self.at[self.first.dim][..., 0])).sum(axis=1).max()))
        # A key is the item's entry in its menu, after the entry for nobody.
        self.keys = {crowd.dim: keys(crowd.dim, crowd.placed.cumsum()) for crowd in atlas.crowds}
        self.labels = {dim: self._labels(crowd) for dim, crowd in self.crowds.items()}
        self.axes = [
            str(atlas.axes[axis]) if self.is_rule else f"Dimension {atlas.axes[axis]}"
            for axis in shown
        ]
        self.regions = functools.cache(self._regions)
        self.map = self._frame(self.regions(0) if atlas.regions is not None else [])
        self.scene = functools.cache(self._scene)

    def _flat(self, crowd: Crowd) -> Array:
        """Return a crowd's places at each time. On a line, the height is the share below."""
        values = crowd.points[..., self.shown]
        if len(self.shown) == 2:
            return values
        rank = pd.DataFrame(values[..., 0]).rank(axis=1, method="first").to_numpy()
        placed = (~np.isnan(rank)).sum(axis=1, keepdims=True).clip(1)
        return np.dstack([values, 100 * (rank - 0.5) / placed])

    def _labels(self, crowd: Crowd) -> Array | None:
        """Return the names on the map. A crowd that is only numbered gets none."""
        if crowd.dim != "stimulus" and pd.api.types.is_numeric_dtype(self.fit.get_index(crowd.dim)):
            return None
        return np.array([short(label, 22) for label in self.fit.get_index(crowd.dim)])

    def _frame(self, regions: list[Any]) -> Panel:
        each = [at.reshape(-1, 2) for at in self.at.values()]
        every = np.vstack(each)
        look: Any = {"x_label": self.axes[0], "zoom": True, "breadth": 1.08}
        look["y_label"] = self.axes[1] if len(self.axes) == 2 else "Percentile"
        self.disc = Disc.around(every * [1, len(self.shown) - 1])
        self.round = self.disc is UNIT_DISC and self.atlas.has_votes and len(self.shown) == 2
        if self.round:
            return self.disc.panel(**look)
        if "thresholds" in self.atlas.model.traits and len(each) == 2:
            every = np.array(limits(*each))  # a few persons may have run far off
        every = np.vstack([every, *(xy(own.x, own.y) for own in regions)])
        equal = len(self.shown) == 2 and not self.is_rule
        spans = padded(every[:, 0], 0.12), padded(every[:, 1], 0.12 if equal else 0.05)
        return Panel("map", (0, 0, 1), *spans, equal=equal, **look)

    def _scene(self, time: int) -> Scene:
        marks = [*self.disc.rim(self.map) * self.round, *self._areas()]
        # Empty sets hold places under the points, which patches fill.
        patches = {f"color={k}": self._colored(name, time) for k, name in enumerate(self.colorings)}
        if regions := self.regions(time):
            marks += [Marks(own.id, "map", own.kind) for own in regions]
            patches["regions=1"] = Scene(marks=regions)
        marks += [Marks("lines", "map", "lines"), Marks("trail", "map", "path")]
        marks += [self._points(crowd, time) for crowd in self.atlas.crowds]
        if self.is_rule:
            at = self.at[self.first.dim][0]
            marks.append(rings(self.map, "errors", at, self.atlas.misclassified(), self.size))
        when = f"{self.atlas.period.capitalize()} {self.atlas.time_names[time]}"
        title = when if self.timed else self.atlas.model.title
        panels = self.map.titled(title), self._everyone(time)
        step = time if self.timed else None
        return Scene(panels, marks, self._overview(time), (), patches=patches, step=step)

    @functools.cached_property
    def colorings(self) -> list[str]:
        """The names in the menu of colours."""
        return self.atlas.colorings()

    def _tip(self, crowd: Crowd, time: int) -> list[Any]:
        tip: list[Any] = [crowd.introductions]
        for name, axis in zip(self.axes, self.shown, strict=True):
            tip += [f"\n{name}: ", crowd.points[time, :, axis]]
        for name, values in self.atlas.facts(crowd.dim, time).items():
            tip += [f"\n{name}: ", values]
        return tip

    def _points(self, crowd: Crowd, time: int) -> Marks:
        look: Any = {"color": BLUE, "size": self.size}
        if crowd is not self.first:
            look = {"color": STIMULUS["color"], "shape": STIMULUS["marker"], "size": 8}
        elif len(self.crowds) > 1:
            look["opacity"] = 0.6
        look |= {"key": self.keys[crowd.dim], "label": self.labels[crowd.dim], "click": "choose"}
        return self.map.points(
            crowd.dim, self.at[crowd.dim][time], tip=self._tip(crowd, time), **look
        )

    def _colored(self, name: str, time: int) -> Scene:
        dim, look = self.first.dim, dict[str, Any]()
        legend = [Entry(dim, BLUE, "o")] * (len(self.crowds) > 1)
        if name:
            look, legend, values = self.atlas.coloring(name, time)
            words = self.atlas.words(name, dim)
            if words != "Party" and words not in self.atlas.facts(dim, time):
                look["tip"] = [*self._tip(self.first, time), f"\n{words}: ", values]
        legend += [Entry("stimulus", STIMULUS["color"], STIMULUS["marker"])] * (
            len(self.crowds) > 1
        )
        return Scene(
            marks=[Marks(dim, "map", "points", **look)],
            legend=legend + [VOTE_LEGEND[-1]] * self.is_rule,
        )

    def _regions(self, time: int) -> list[Marks]:
        """Outline each confidence region, or else draw the intervals that standard errors give."""
        marks = []
        for crowd in self.atlas.crowds if not self.is_rule else ():
            at = self.at[crowd.dim][time]
            shapes = self.atlas.outlines(crowd, time, self.shown, at[:, 1])
            if self.atlas.regions is None and crowd is self.first and "standard_error" in self.fit:
                reach = NORMAL_95 * self.fit["standard_error"].values[:, self.shown]
                arms = reach[:, :, None] * np.eye(2)[: len(self.shown)]
                ends = np.stack([at[:, None] - arms, at[:, None] + arms], axis=2)
                shapes = list(ends.reshape(-1, 2, 2))
            elif shapes:
                shapes = [shapes[row] for row in np.flatnonzero(~np.isnan(at[:, 0]))]
            if shapes:
                thin = 1 + 2 * (len(shapes) > 40)
                path = joined([one[:: thin if len(one) > 30 else 1] for one in shapes], closed=True)
                opacity = round(float(np.clip(6 / np.sqrt(len(shapes)), 0.3, 0.9)), 2)
                look: Any = {"color": GREY, "size": 1, "opacity": opacity}
                marks.append(Marks(f"{crowd.dim} regions", "map", "path", *path.T, **look))
        return marks

    def _areas(self) -> list[Marks]:
        """Draw the borders between a decision rule's categories."""
        if not self.is_rule or len(self.shown) < 2:
            return []
        used = np.flatnonzero(self.fit["variable_dropped"].values == "")
        areas = predicted_areas(self.fit, used[self.shown].tolist())
        return [self.map.path("borders", joined(areas, closed=True), size=1.5)]

    def _everyone(self, time: int) -> Table:
        """List the named crowd from left to right."""
        crowd = self.atlas.crowds[-1]
        at, dim = self.at[crowd.dim][time], crowd.dim
        columns = {dim.capitalize(): crowd.names}
        for name, axis in zip(self.axes, self.shown, strict=True):
            columns[name.replace("Dimension", "Dim.")] = crowd.points[time, :, axis]
        columns |= dict(list(self.atlas.facts(dim, time).items())[:1])
        rows = np.argsort(at[:, 0], kind="stable")[: (~np.isnan(at[:, 0])).sum()]
        return self._table("From left to right", columns, dim, rows)

    def _table(
        self, title: str, columns: dict[str, Array], dim: str, rows: Array | None, **more: Any
    ) -> Table:
        widths: list[int] = []
        digits = []
        for name, values in columns.items():
            numeric = values.dtype.kind in "fi"
            letters = 4 if values.dtype.kind == "O" else values.dtype.itemsize // 4
            longest = 7 if numeric else min(letters, 30 if widths else 20)
            widths.append(max(longest, min(len(name), 10)) + 1)
            digits.append(3 * bool(numeric and (np.nan_to_num(values) % 1).any()))
        more = {"key": self.keys[dim], "click": "choose", "rows": rows, **more}
        return Table(
            "table", RIGHT, title, list(columns), list(columns.values()), widths, digits, **more
        )

    def _overview(self, time: int) -> str:
        counts = [
            f"{(~np.isnan(at[time, :, 0])).sum():,} {PLURALS.get(dim, dim + 's')}"
            for dim, at in self.at.items()
        ]
        words = f"The map shows {' and '.join(counts)}"
        when = f"{'in term' if self.atlas.has_terms else 'at time'} {self.atlas.time_names[time]}"
        words += f" {when}." if self.timed else "."
        if self.atlas.has_votes and not len(self.atlas.session(time).columns):
            return f"{words} No roll call was contested enough to be used."
        if self.atlas.has_votes:
            session = self.atlas.session(time)
            cast = np.count_nonzero(
                ~np.isnan(session.vote + self.at["legislator"][time, session.rows, :1])
            )
            words += (
                f" On {count(len(session.columns), 'roll call')} it gets {session.wrong.sum():,} "
                f"of {cast:,} votes wrong, so "
                f"{100 - 100 * session.wrong.sum() / max(cast, 1):.1f}% are right. Choose a roll "
                "call to see its line, or a legislator to see their errors."
            )
        elif self.is_rule:
            words += f" The rule gets {self.atlas.misclassified().sum():,} of them wrong."
        else:
            words += " Choose any of them to see what lies near it."
        if len(self.shown) == 1:
            words += " The map is a line: the height is only there to spread the points out."
        return words + self._hidden()

    def _hidden(self) -> str:
        hidden = len(self.atlas.axes) - len(self.shown)
        if not hidden:
            return ""
        words = f" The fit has {count(hidden, 'more dimension')} than the map shows."
        lines = " A line is therefore only a slice, and an error may seem to be on its right side."
        return words + lines * (self.atlas.has_votes or self.is_rule)
