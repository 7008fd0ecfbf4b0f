"""What the explorer shows of a chosen roll call, legislator, person or stimulus."""

import functools
from typing import Any

import numpy as np
import pandas as pd

from .._core.geometry import lengths
from .._core.types import Array
from ..plot._style import GREY, INK, VERMILION
from ..plot._threshold import threshold_curve
from ._atlas import Atlas, Crowd
from ._chamber import VOTE_LEGEND, by_vote, rings, vote_looks
from ._explorer_scenes import Maps
from ._scene import Entry, Marks, Scene, keys, xy
from ._words import count, number, pair, rollcall_texts, short, texts

MOST_NEIGHBOURS, DESCRIPTION_LETTERS, GIST_LETTERS = 60, 260, 60
# Categories take a byte for each vote, where an array of text would take up to eighty.
NAY_YEA_NONE = np.array([0, 1, np.nan])
VOTED = pd.Categorical(by_vote(NAY_YEA_NONE))
VOTE_LOOKS = {name: pd.Categorical(looks) for name, looks in vote_looks(NAY_YEA_NONE).items()}
LEGEND = [*VOTE_LEGEND, Entry("did not vote", GREY, "."), Entry("cutting line", INK, "-")]
BRIEF = " There are too many votes for a saved page to show each one. The notebook shows them."
AGAINST = pd.Categorical(["", ", against prediction"])


class Choices(Maps):
    """Adds to the maps a patch for each thing that can be chosen."""

    def __init__(self, atlas: Atlas, shown: list[int]) -> None:
        super().__init__(atlas, shown)
        if atlas.has_votes:
            self._prepare_rollcalls()

    def _prepare_rollcalls(self) -> None:
        fit = self.fit
        self.kept = fit["cutpoint"].notnull().values
        self.keys["rollcall"] = keys("rollcall", self.kept.cumsum())
        self.questions = np.array(
            [short(text, DESCRIPTION_LETTERS) for text in rollcall_texts(fit)]
        )
        self.numbers = texts(fit.indexes["rollcall"])
        self.gists = np.array([short(text, GIST_LETTERS) for text in rollcall_texts(fit, True)])
        self.when = np.zeros(len(self.kept), int)
        if "rollcall_time" in fit.coords:
            self.when = fit.indexes["time"].get_indexer(fit["rollcall_time"].values)
            own = texts(fit["rollcall_label"].values), np.array(self.atlas.time_names)[self.when]
            self.numbers = np.array([f"{a} in term {b}" for a, b in zip(*own, strict=True)])
        about = zip(self.numbers, self.questions, strict=True)
        self.line_tip = [np.array([f"Roll call {a}\n{b}".strip() for a, b in about])]
        normal, cutpoint = fit["normal"].values[:, self.shown], fit["cutpoint"].values
        if len(self.shown) == 2:
            self.ends = self.disc.chords(normal, cutpoint, 1.03 if self.round else 3)
        else:
            place = cutpoint / np.where(np.abs(normal[:, 0]) > 1e-9, normal[:, 0], np.nan)
            self.ends = xy(place, self.map.y[0]), xy(place, self.map.y[1])

    def chosen(self, dim: str, row: int, brief: bool = False) -> Scene:
        """Return the patch that shows one item. A `brief` one does not say how anyone voted."""
        if dim == "rollcall":
            return self._rollcall(row, brief)
        crowd = self.crowds[dim]
        patch = (
            self._legislator(row, brief)
            if dim == "legislator" and self.atlas.has_votes
            else self._neighbours(crowd, row)
        )
        patch.lit = [str(self.keys[dim][row])]
        if self.timed:
            times = np.flatnonzero(~np.isnan(self.at[dim][:, row, 0]))
            path, period = self.at[dim][times, row], self.atlas.period
            first, last = (self.atlas.time_names[time] for time in times[[0, -1]])
            name = f"{short(crowd.names[row], 22)}, {period} {last}"
            look: Any = {"key": patch.lit[0], "label": name, "tip": [name], "fill": 0, "size": 11}
            end = self.map.points("last place", path[-1], **look)
            patch.marks = [*patch.marks, self.map.path("trail", path, size=1.6), end]
            patch.caption += (
                f" They are on the map only in {period} {last}, where the ring is."
                if first == last
                else f" The line joins their places from {period} {first} to {last}, at the ring."
            )
        return patch

    @functools.cached_property
    def _members(self) -> list[dict[str, Any]]:
        """For each time, the columns of those who then served."""
        crowd, members = self.first, []
        for time in range(len(self.atlas.times)):
            rows = self.atlas.session(time).rows
            at, labels = self.at[crowd.dim][time, rows], self.labels[crowd.dim]
            members.append(
                {"at": at, "x": at[:, 0], "y": at[:, 1], "key": self.keys[crowd.dim][rows]}
                | {"label": None if labels is None else labels[rows], "names": crowd.names[rows]}
                | {"introductions": crowd.introductions[rows]}
            )
        return members

    def _rollcall(self, column: int, brief: bool) -> Scene:
        time = int(self.when[column])
        session, members = self.atlas.session(time), self._members[time]
        place = int(np.flatnonzero(session.columns == column)[0])
        vote, wrong = session.vote[:, place], session.wrong[:, place]
        cast, (start, end) = np.nan_to_num(vote, nan=2).astype(int), self.ends
        own = {name: members[name] for name in ("x", "y", "key", "label")}
        marks = [
            self.map.lines(
                "lines", start[column], end[column], size=2, tip=[self.line_tip[0][column]]
            ),
        ]
        columns = {"Legislator": members["names"]}
        if not brief:
            columns["Voted"] = VOTED[cast]
            tip = [members["introductions"], "\nVote: ", columns["Voted"], AGAINST[1 * wrong]]
            own |= {name: looks[cast] for name, looks in VOTE_LOOKS.items()}
            marks += [
                Marks("legislator", "map", "points", tip=tip, **own),
                rings(self.map, "errors", members["at"], wrong, self.size),
            ]
        table = self._table(
            f"{count(wrong.sum(), 'vote')} against prediction",
            columns,
            "legislator",
            np.flatnonzero(wrong),
            key=own["key"],
        )
        placed = vote[~np.isnan(members["x"])]
        yeas, nays = int((placed == 1).sum()), int((placed == 0).sum())
        question = self.questions[column].rstrip(".")
        caption = (
            f"Roll call {self.numbers[column]}{f': {question}' if question else ''}. The vote was "
            f"{count(yeas, 'yea')} to {count(nays, 'nay')}. The line makes "
            f"{count(wrong.sum(), 'error')}, where guessing that all vote with the majority would "
            f"make {min(yeas, nays):,}.{self._hidden()}"
        )
        legend = None if brief else LEGEND
        return Scene(
            [table], marks, caption + BRIEF * brief, legend, step=time if self.timed else None
        )

    def _legislator(self, row: int, brief: bool) -> Scene:
        columns, votes, cast = [], [], 0
        for time in range(len(self.atlas.times)):
            session = self.atlas.session(time)
            for place in np.flatnonzero(session.rows == row).tolist():
                columns.append(session.columns[session.wrong[place]])
                votes.append(session.vote[place, session.wrong[place]])
                served = not np.isnan(self.first.points[time, row, 0])
                cast += served * int((~np.isnan(session.vote[place])).sum())
        wrong = np.concatenate(columns)
        listed = {"Roll call": self.numbers}
        if not brief:
            voted = np.full(len(self.kept), 2)
            voted[wrong] = np.concatenate(votes)
            listed["Voted"] = VOTED[voted]
        listed |= {"About": self.gists} if self.gists.dtype.itemsize > 4 else {}
        title = f"{count(len(wrong), 'vote')} that the map gets wrong"
        table = self._table(title, listed, "rollcall", wrong, tip=self.line_tip)
        caption = (
            f"The map gets {len(wrong):,} of the {count(cast, 'vote')} of {self.first.names[row]} "
            f"wrong, so {100 - 100 * len(wrong) / max(cast, 1):.1f}% are right."
        )
        if self.atlas.has_terms:
            career = count(self.fit["legislator_errors"].values[row], "error")
            caption += f" That is with a point for each term; one for the career makes {career}."
        if self.timed:
            return Scene([table], (), caption)
        look: Any = {"key": self.keys["rollcall"], "tip": self.line_tip, "click": "choose"}
        look |= {"color": GREY, "size": 0.8, "opacity": 0.7}
        look["show"] = np.isin(np.arange(len(self.kept)), wrong)
        caption += (
            f" Their point is {pair(self.first.points[0, row])}, and it is on the wrong side of "
            f"each grey line. Click a line or a row to see that roll call.{self._hidden()}"
        )
        return Scene([table], [self.map.lines("lines", *self.ends, **look)], caption)

    def _neighbours(self, crowd: Crowd, row: int) -> Scene:
        """List what lies nearest, beside whatever the result holds about each such pair."""
        other = self.atlas.crowds[-1]
        gaps = pd.DataFrame(lengths(other.points - crowd.points[:, row, None])).mean().to_numpy()
        rows = np.argsort(gaps, kind="stable")[: np.isfinite(gaps).sum()]
        rows = rows[(rows != row) | (other is not crowd)][:MOST_NEIGHBOURS]
        columns = {other.dim.capitalize(): other.names[rows], "Apart": gaps[rows]}
        for name, values in self._pairs(crowd.dim, other.dim).items():
            columns[name] = values[row, rows]
        name, points = crowd.names[row], crowd.points[:, row]
        place = pair(np.nanmean(points, axis=0))
        caption = f"{name} is at {place}{' on average' * self.timed}."
        if self.is_rule:
            wrong = self.atlas.misclassified()[row]
            caption += f" The rule gets its outcome {'wrong' if wrong else 'right'}."
        elif len(rows):
            caption += f" The nearest is {other.names[rows[0]]}, {number(gaps[rows[0]])} away."
        marks = []
        if (
            crowd is self.first
            and "thresholds" in self.atlas.model.traits
            and len(self.atlas.axes) <= 2
        ):
            weight, constant = (self.fit[name].values[row] for name in ("weight", "constant"))
            curve = threshold_curve(self.at[crowd.dim][0, row], weight[self.shown], constant)
            marks.append(
                self.map.path(
                    "threshold", curve[:: 1 + len(curve) // 60], color=VERMILION, size=1.8
                )
            )
            caption += " The red curve is their threshold, where a pick has an even chance."
        key = self.keys[other.dim][rows]
        return Scene(
            [self._table(f"Nearest to {name}", columns, other.dim, None, key=key)], marks, caption
        )

    def _pairs(self, dim: str, other: str) -> dict[str, Array]:
        """Return the first two variables that have a number for each pair of items."""
        dims = dim, "other" if other == dim else other
        names = [name for name, values in self.fit.variables.items() if values.dims == dims]
        return {str(name).capitalize(): self.fit.variables[name].values for name in names[::-1][:2]}
