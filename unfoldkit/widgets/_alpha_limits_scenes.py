"""The pictures, the table and the captions of one legislator's walk."""

import functools
from dataclasses import replace
from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._core.geometry import lengths
from .._core.types import Array
from ..plot._style import BLUE, GREY, INK, ORANGE, SKY, VERMILION
from ._chamber import UNIT_DISC, by_vote, padded
from ._formula import POINTER, Value, clip, differ, held, rounded, row_of, say, total, where
from ._scene import Entry, Hand, Marks, Panel, Question, Scene, Table, keys, stairs, when_alone, xy
from ._table_2 import CASES, twelve_cases
from ._words import count, digits_for, distinct, number, pair, short, term

FEW, NEAREST, MOST_STAIRS = 8, 6, 300
# A long walk over many votes would make a saved page large. After this many rows of tables, its
# searches list only the votes whose limits are nearest.
PAGE_ROWS, NEAREST_LISTED = 11_000, 30
# A dragged point stays on the line that is being searched until it strays this far from it.
ON_THE_LINE = 0.06
LEGEND = (
    Entry("vote is right here", BLUE, "-"),
    Entry("vote is wrong here", VERMILION, "--"),
    Entry("flipped by you", SKY, "-"),
    Entry("path that is searched", ORANGE, "-"),
    Entry("legislator, p", INK, "o"),
    Entry("second point, q", INK, "o", fill=0),
)
ONE_PANEL = Scene(hide=("bars", "delta", "table"))


class Search(NamedTuple):
    """One line search. δ(α) is `delta` between neighbouring `edges` (equation 11)."""

    point: Array
    towards: Array
    new_point: Array
    alpha: float
    axis: int
    correct: int
    case: Array
    lower: Array
    upper: Array
    crossing: Array
    edges: Array
    delta: Array


class Walk:
    """Makes the scenes of a trace, from the roll calls on which the legislator voted."""

    def __init__(
        self, trace: xr.Dataset, who: str, names: Array, offered: Array, chosen: int, flipped: Array
    ) -> None:
        voted = ~np.isnan(trace["vote"].values + trace["cutpoint"].values)
        self.record = {name: trace[name].values for name in Search._fields[:9]}
        self.normal, self.cutpoint, self.vote = (
            trace[name].values[voted] for name in ("normal", "cutpoint", "vote")
        )
        self.voted, self.who, self.names = voted, who, names[voted]
        self.labels = distinct(trace.indexes["rollcall"][voted], 10)
        self.flipped, self.chosen = flipped[voted], short(names[chosen].partition("\n")[0], 40)
        # A key is the roll call's entry in the menu, so that a click can choose it.
        self.keys = keys("rollcall", (offered.cumsum() - 1)[voted])
        self.worked = int(voted[:chosen].sum()) if voted[chosen] else None
        self.few, self.cast = len(self.vote) <= FEW, by_vote(self.vote)
        self.ends = UNIT_DISC.chords(self.normal, self.cutpoint)
        self.stops = np.vstack([self.record["point"][:1], self.record["new_point"]])
        self.reach = trace["alpha_min"].values, trace["alpha_max"].values
        self.span = self.reach[0].min() - 1, self.reach[1].max() + 1
        self.map = UNIT_DISC.panel(1.16, zoom=not self.few, breadth=0.72)
        self.gutter = min(max(48, 7 * max(map(len, self.labels))), 140)
        self.search = functools.cache(self._search)
        self.table, self.hand = functools.cache(self._table), functools.cache(self._hand)
        self.printed = functools.cache(self._printed)

    def right(self, point: Value) -> Value:
        """Return which votes a point gets right."""
        along = self.normal[:, 0] * point[0] + self.normal[:, 1] * point[1]
        return differ(along > self.cutpoint, 1 - self.vote)

    def _search(self, index: int) -> Search:
        own = {name: values[index] for name, values in self.record.items()}
        own |= {name: own[name][self.voted] for name in ("case", "lower", "upper")}
        crossed, (low, high) = own["case"] > 0, (limit[index] for limit in self.reach)
        lower, upper = np.sort(own["lower"][crossed]), np.sort(own["upper"][crossed])
        inside = np.unique(np.r_[lower, upper])
        edges = np.r_[low, inside[(inside > low) & (inside < high)], high]
        middles = (edges[:-1] + edges[1:]) / 2
        always = self.right(own["point"])[~crossed].sum()
        delta = always + lower.searchsorted(middles) - upper.searchsorted(middles)
        from_below = np.array([False, *(case[2] == "m" for case in CASES)])[own["case"]]
        crossing = np.where(from_below, own["lower"], own["upper"])
        return Search(**own, crossing=crossing, edges=edges, delta=delta)

    def scene(self, step: int, page: bool = False) -> Scene:
        """Return one step."""
        index, moved = divmod(step, 2)
        brief = page and (index + 1) * len(self.vote) > PAGE_ROWS
        search = _abridged(self.search(index), self.worked) if brief else self.search(index)
        alpha, here = search.alpha * moved, self.stops[index + moved]
        table, cases = self.table(index, brief)
        drawn = self._at(index, brief, here, alpha, alpha, bool(moved))
        score = self._score(here)
        caption = (self._explain_move if moved else self._explain_limits)(index, score)
        start = {"alpha": alpha, "off": False, "x": here[0], "y": here[1]}
        return Scene(
            [*drawn.panels, table],
            [*self._ground(), *self._path(index, moved), *drawn.marks],
            f"{caption} {self._explain_chosen(index)}",
            LEGEND,
            self._question(index, moved),
            [] if self.worked is None or self.few else [self.keys[self.worked]],
            {"view=1": cases},
            hand=replace(self.hand(index, brief), start=start),
        )

    def _score(self, here: Value) -> Value:
        right = number(total(self.right(here)), 0)
        return say("{right} of {all}", right=right, all=count(len(self.vote), "vote"))

    def _at(
        self, index: int, brief: bool, here: Value, alpha: Value, near: float, counted: bool
    ) -> Scene:
        """Draw all that depends on where the legislator is. The bars are those `near` one α."""
        search = _abridged(self.search(index), self.worked) if brief else self.search(index)
        right, score = self.right(here), self._score(here)
        touch: Any = {"key": self.keys, "tip": self.table(index, brief)[0].tip, "click": "choose"}
        colors = where(right, BLUE, VERMILION)
        bars, intervals = self._bars(search, near, right, colors, touch)
        delta, curve = self._delta(search, alpha, total(right), counted)
        tip = [self.who, "\n", pair(here, 3), "\n", score, " correct"]
        marks = self._lines(right, colors, touch)
        marks.append(self.map.points("legislator", here, size=13, tip=tip, drag="move"))
        for panel in bars, delta:
            marks += self._around_alpha(panel, search, alpha, counted)
        flips = f", with {self.flipped.sum()} flipped by you" * bool(self.flipped.any())
        title = say("{score} correct{flips}", score=score, flips=flips)
        return Scene([self.map.titled(title), bars, delta], [*marks, *intervals, *curve])

    def _hand(self, index: int, brief: bool) -> Hand:
        """Let the student put the legislator at any α of a search, or `off` its path."""
        search, alpha, off = self.search(index), held("alpha"), held("off")
        (x, y), (dx, dy), ends = search.point, search.towards - search.point, search.edges[[0, -1]]
        here = where(off, held("x"), x + alpha * dx), where(off, held("y"), y + alpha * dy)
        scene = self._at(index, brief, here, alpha, search.alpha, True)
        for marks in scene.marks:
            if marks.drag == "alpha":
                marks.show = off < 1
        gist = say("At {here}, {score} are correct.", here=pair(here), score=self._score(here))
        scene.patches = when_alone(gist)
        scene.caption = where(
            off,
            gist,
            say(
                "At α = {alpha} the point is {sum}. That α lies within the limits of {score}. The "
                "most on this path is {best}.",
                alpha=number(alpha),
                sum=_line_sum(search, alpha),
                score=self._score(here),
                best=number(search.correct, 0),
            ),
        )
        across, up, stride = POINTER[0] - x, POINTER[1] - y, float(np.hypot(dx, dy))
        moves = {
            "alpha": {"alpha": clip(POINTER[0], *ends), "off": False},
            "move": {
                "alpha": clip((across * dx + up * dy) / stride**2, *ends),
                "off": abs(across * dy - up * dx) / stride > ON_THE_LINE,
                **dict(zip("xy", UNIT_DISC.holding(POINTER), strict=True)),
            },
        }
        sliders = {"alpha": {"value": alpha, "min": ends[0], "max": ends[1]}}
        note = where(off, "No walk has been started from here.", "")
        return Hand(moves, scene, sliders=sliders, note=note)

    def _printed(self, index: int) -> dict[str, Array]:
        """Write each vote's numbers, with L and U to as many decimals as those before them give."""
        search = self.search(index)
        cutpoint, here = rounded(self.cutpoint, 4), rounded(self.normal @ search.point, 4)
        change = self.normal @ (search.towards - search.point) * (search.case > 0)
        digits = 4 - np.floor(np.log10(np.where(change, np.abs(change), 1)))
        change = rounded(change, digits)
        printed = {"m": cutpoint, "h": here, "a − h": _bare(number(change, digits))}
        for name, place, limit in ("L", 2, search.lower), ("U", 3, search.upper):
            ends = np.array(["?", *(case[place] for case in CASES)])[search.case]
            end = np.select([ends == "m", ends == "+1"], [cutpoint, 1], -1)
            found = (end - here) / np.where(change, change, 1)
            decimals = np.zeros(len(found))
            for more in 1, 2:
                decimals[rounded(found, more) == rounded(limit, more)] = more
            printed[name] = np.where(change, number(found, decimals), "")
            printed[f"end of {name}"] = ends
        return printed

    def _table(self, index: int, brief: bool) -> tuple[Table, Scene]:
        search = _abridged(self.search(index), self.worked) if brief else self.search(index)
        listed = (search.case > 0) | (not brief) | (np.arange(len(self.vote)) == self.worked)
        printed = {
            name: np.where(listed, column, column.dtype.type())
            for name, column in self.printed(index).items()
        }
        tip = [self.names, "\nVote: ", self.cast, np.where(self.flipped, " (flipped by you)", "")]
        for name in "LU":
            tip += [f"\n{name} = (", printed[f"end of {name}"], " − h) / (a − h) = ", printed[name]]
        order = np.arange(len(listed)) if self.few else np.argsort(search.crossing, kind="stable")
        order = order[listed[order]]
        title = f"Limits from p = {pair(search.point)} towards q = {pair(search.towards)}"
        votes = np.char.add(by_vote(self.vote, " Y", " N"), np.where(self.flipped, " ↺", ""))
        votes = np.char.add(self.labels, votes)
        columns = {
            "Vote": (votes, max(map(len, votes)) + 2.5),
            "n₁": (self.normal[:, 0], 6.6),
            "n₂": (self.normal[:, 1], 6.6),
            "m": (printed["m"], 7.6),
            "h": (printed["h"], 7.6),
            "a − h": (printed["a − h"], 10),
            "p": (np.where(self.right(search.point), "✓", "✗"), 2.5),
            "Case": (search.case, 4.7),
            "L": (printed["L"], 7.5),
            "U": (printed["U"], 7.5),
        }
        # It opens at the roll call that was chosen, or else at the limits nearest to the point.
        first = (
            (search.crossing[order] < 0).sum()
            if self.worked is None
            else (order == self.worked).argmax()
        )
        table = Table(
            "table",
            (1, 2, 0.38),
            f"Only the {len(order)} votes with the nearest limits" if brief else title,
            list(columns),
            [values for values, _ in columns.values()],
            [width for _, width in columns.values()],
            digits=[3] * 3 + [4] * 4 + [0] * 3,
            rows=order,
            first=max(int(first) - 1, 0),
            tip=tip[:4] if brief else tip,
            key=self.keys,
            click="choose",
        )
        return table, twelve_cases(search.case, self.keys)

    def _ground(self) -> list[Marks]:
        start, end = (end[self.flipped] for end in self.ends)
        flipped = self.map.lines("flipped", start, end, color=SKY, size=7, opacity=0.5)
        return [*UNIT_DISC.rim(self.map), flipped]

    def _lines(self, right: Value, colors: Value, touch: dict[str, Any]) -> list[Marks]:
        """Draw the cutting lines. Ticks point to the side for which the legislator voted."""
        start, end = self.ends
        look: Any = {"size": 1.5, "dash": right < 1}
        if not self.few:
            look = {"size": 0.8, "opacity": where(right, 0.13, 0.45)}
        marks = [self.map.lines("lines", start, end, color=colors, **look, **touch)]
        side = 0.08 * self.normal * (2 * self.vote[:, None] - 1)
        look = {"color": colors, "key": self.keys, "only_lit": not self.few}
        for share in 0.08, 0.92:
            feet = share * start + (1 - share) * end
            marks.append(self.map.lines(f"ticks {share}", feet, feet + side, size=2.5, **look))
        return [*marks, self.map.text("numbers", 1.08 * self._free_ends(), self.labels, **look)]

    def _free_ends(self) -> Array:
        """Choose an end of each line for its name, away from the names before it."""
        chosen = self.ends[0].copy()
        for row in range(1, len(chosen) if self.few else 0):
            if lengths(chosen[:row] - chosen[row]).min() < 0.17:
                chosen[row] = self.ends[1][row]
        return chosen

    def _path(self, index: int, moved: int) -> list[Marks]:
        search, stops = self.search(index), self.stops[: index + 1 + moved]
        way = search.towards - search.point
        start, end = search.point + search.edges[[0, -1], None] * way
        # Of stops that lie close together, only the last is named.
        named = [(lengths(stops[k + 1 :] - stop) > 0.1).all() for k, stop in enumerate(stops)]
        letters = np.array([_letter(stop) for stop in range(len(stops))])
        second = f"The second point, q\n{pair(search.towards)}, where α = 1"
        return [
            self.map.lines(f"axis {search.axis}", start, end, color=ORANGE, size=2.5, arrow=True),
            self.map.text("way", end + way, "+α", color=ORANGE),
            self.map.path("walk", stops, dash=True),
            self.map.points("stops", stops, size=4),
            self.map.text("letters", stops + np.array([0.07, 0.08]), letters, show=np.array(named)),
            self.map.points("second", search.towards, size=9, fill=0, tip=[second]),
        ]

    def _bars(
        self, search: Search, near: float, right: Value, colors: Value, touch: dict[str, Any]
    ) -> tuple[Panel, list[Marks]]:
        """Draw every interval, or else the nearest and a spare row for the one pointed at."""
        shown = np.arange(len(self.vote))
        title = "Each bar holds the α that get one vote right"
        if not self.few:
            shown = np.abs(search.crossing - near).argsort(kind="stable")[:NEAREST]
            shown = shown[search.crossing[shown].argsort()]
            title += f" (the nearest {NEAREST})"
        ticks = list(enumerate(self.labels[shown].tolist()))
        limits = len(shown) - 0.4 + (not self.few), -0.6
        panel = Panel(
            "bars", (1, 0, 0.31), self.span, limits, title, "", "", "none", ticks, self.gutter
        )
        rows = np.full(len(self.vote), len(shown))
        rows[shown] = range(len(shown))
        start, end = xy(search.lower, rows), xy(search.upper, rows)
        look: Any = {"color": colors, "size": 5, "dash": right < 1}
        marks = [panel.lines("bars", start, end, show=rows < len(shown), **look, **touch)]
        if not self.few:
            marks.append(
                panel.lines("pointed bar", start, end, key=self.keys, only_lit=True, **look)
            )
        return panel, marks

    def _delta(
        self, search: Search, alpha: Value, correct: Value, counted: bool
    ) -> tuple[Panel, list[Marks]]:
        low, high = padded([*search.delta, self.right(search.point).sum()], 0.2)
        title = "The number of votes that are right at each α"
        panel = Panel(
            "delta",
            (1, 1, 0.31),
            self.span,
            (low, high),
            title,
            "α",
            y_ticks="whole",
            gutter=self.gutter,
        )
        tip = ["α = ", number(alpha), "\nVotes that are right: ", correct]
        dot = panel.points("alpha", (alpha, correct), size=13, tip=tip, drag="alpha")
        if not counted:
            return panel, [dot]
        # Of stretches too narrow to see, the highest is drawn.
        width = (search.edges[-1] - search.edges[0]) / MOST_STAIRS
        first = np.unique(search.edges[:-1] // (width or 1), return_index=True)[1]
        first = np.arange(len(search.delta)) if self.few else first
        heights = np.maximum.reduceat(search.delta, first)
        corners = stairs(search.edges[np.r_[first, -1]], heights, len(first))
        return panel, [panel.path(f"delta {search.axis}", corners, color=BLUE, size=1.8), dot]

    def _around_alpha(self, panel: Panel, search: Search, alpha: Value, best: bool) -> list[Marks]:
        outside = [self.span[0], search.edges[-1]], [search.edges[0], self.span[1]]
        look: Any = {"color": GREY, "opacity": 0.22, "tip": ["Outside the circle"]}
        marks = [
            panel.band(f"outside {panel.id}", *outside, **look),
            panel.uprights(f"at {panel.id}", alpha, tip=["α = ", number(alpha)], drag="alpha"),
        ]
        band = panel.band(f"best {panel.id}", *_stretch(search), color=ORANGE, opacity=0.35)
        return [band] * best + marks

    def _explain_limits(self, index: int, score: str) -> str:
        search = self.search(index)
        side = "to the right" if search.axis == 1 else "below"
        ways = ("right", "left") if search.axis == 1 else ("down", "up")
        return (
            f"At {_letter(index)} = {pair(search.point)}, {score} are correct. The second point q, "
            f"the ring, is one stride of 0.1 {side}. α counts strides, so a positive α moves "
            f"{ways[0]} and a negative α moves {ways[1]}."
        )

    def _explain_chosen(self, index: int) -> str:
        """Work out the limits of the roll call that was chosen, from its row of the table."""
        if (row := self.worked) is None:
            return f"{short(self.who, 40)} cast no vote on {self.chosen}, so it has no limits."
        if not self.search(index).case[row]:
            return f"{self.chosen} runs parallel to this path, so it has no limits."
        own = {name: column[row] for name, column in self.printed(index).items()}
        change = f"({own['a − h']})" if own["a − h"].startswith("−") else own["a − h"]
        ends = {"m": _bare(number(own["m"], 4)), "+1": "1", "−1": "−1"}
        here = term(own["h"], 4) if own["h"] else "0"
        lower, upper = (
            f"{name} = ({ends[own[f'end of {name}']]} − {here}) / {change} = {own[name]}"
            for name in "LU"
        )
        return f"{self.chosen}, a {self.cast[row]}, is right from {lower} to {upper}."

    def _explain_move(self, index: int, score: str) -> str:
        search, (low, high) = self.search(index), _stretch(self.search(index))
        if index + 2 < len(self.stops):
            then = "Next, search along the other dimension."
        elif search.correct == len(self.vote):
            then = "No error is left, so the walk ends."
        elif np.allclose(self.stops[-1], self.stops[-3], atol=1e-4):
            then = (
                "This round left the point in place, so the walk ends. Another start may do better."
            )
        else:
            then = "That is the last round allowed, so the walk ends."
        order = f"In order, the limits are {self.limit_order(search)}. " if self.few else ""
        return (
            f"{order}The most stretches overlap from {number(low)} to {number(high)}, so the "
            f"point moves to α = {number(search.alpha)}: {_line_sum(search, search.alpha)}. At "
            f"this point, {_letter(index + 1)}, {score} are correct. {then}"
        )

    def limit_order(self, search: Search) -> str:
        """Write the limits in rising order, as the paper does."""
        limits = sorted(
            (limit[row], f"{name}{self.labels[row]}")
            for name, limit in (("L", search.lower), ("U", search.upper))
            for row in np.flatnonzero(search.case)
        )
        return " < ".join(name for _, name in limits) or "none"

    def _question(self, index: int, moved: int) -> Question | None:
        search = self.search(index)
        if moved and self.few:
            return Question("At the best α, how many votes will be correct?", int(search.correct))
        if moved:
            ways = "negative", "about 0", "positive"
            way = ways[int(np.searchsorted([-0.05, 0.05], search.alpha))]
            return Question("Look at the wrong lines. Will the best α be", way, ways)
        row = self.worked or 0
        there = float(self.normal[row] @ search.towards)
        words = f"Next, q = {pair(search.towards)}. Roll call {self.labels[row]} has n = "
        return Question(
            f"{words}{pair(self.normal[row])}. What is a?", round(there, 2), within=0.02
        )


def _abridged(search: Search, chosen: int | None) -> Search:
    """Blank all but the chosen vote and those whose limits lie nearest to the move's two ends."""
    gaps = np.abs(search.crossing - np.array([[0], [search.alpha]]))
    kept = np.isin(np.arange(len(search.case)), gaps.argsort(kind="stable")[:, :NEAREST_LISTED])
    kept |= np.arange(len(kept)) == chosen
    lower, upper = np.where(kept, [search.lower, search.upper], np.nan)
    return search._replace(case=kept * search.case, lower=lower, upper=upper)


def _stretch(search: Search) -> tuple[float, float]:
    """Return the ends of the stretch in which the search ends."""
    place = int(np.clip(search.edges.searchsorted(search.alpha) - 1, 0, len(search.delta) - 1))
    return search.edges[place], search.edges[place + 1]


def _line_sum(search: Search, alpha: Value) -> Value:
    """Write p + α (q − p) with its result."""
    (x, y), (dx, dy) = search.point, (stride := search.towards - search.point)
    digits = digits_for(lambda x, y, a: row_of(x + a * dx, y + a * dy), x, y, alpha)
    return say(
        "{p} + {alpha} × {stride} = {end}",
        p=pair((x, y), digits),
        alpha=term(alpha, digits),
        stride=pair(stride, 1),
        end=pair((x + alpha * dx, y + alpha * dy)),
    )


def _bare(decimal: Value) -> Value:
    """Take the last zeros off numbers that are written with decimals."""
    return np.char.rstrip(np.char.rstrip(decimal, "0"), ".")


def _letter(stop: int) -> str:
    return ascii_uppercase[stop % 26] + "*" * (stop // 26)
