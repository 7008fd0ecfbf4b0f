"""The pictures and captions of one roll call's search for its cutting line."""

import functools
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._core.types import Array
from .._planes.printed.cutting_plane import row_weights
from .._planes.printed.rules import MAX_ITERATIONS, rules_of
from ..plot._style import BLUE, GREY, INK, NAY, ORANGE, SKY, VERMILION, YEA
from ._chamber import VOTE_LEGEND, Disc, degrees, dot_size, padded, rings
from ._formula import Value, call, differ, row_of, say, take, total, where
from ._scene import Entry, Marks, Panel, Question, Scene, stairs, xy
from ._words import count, digits_for, distinct, dot, number, pair, short, term

PARTS = "project", "count", "build Ψ", "fit a line to Ψ", "turn"
PROJECT, COUNT, BUILD, SVD, TURN, LEAP, VERDICT = range(7)
EXACT_UP_TO, MOST_LEAPS, MOST_THREADS, MOST_NAMED = 1000, 30, 450, 15
PER_ITERATION = "normal", "cutpoint", "errors", "psi", "singular_value", "next_normal"
LEGEND = (
    *VOTE_LEGEND,
    Entry("changed by you", ORANGE, "s", fill=0),
    Entry("normal", BLUE, "-"),
    Entry("cutting line", INK, "-"),
    Entry("best fit to Ψ", VERMILION, "-"),
)
ONE_PANEL = Scene(legend=LEGEND, hide=("row", "record"))


class Line(NamedTuple):
    """Yea is predicted where ``point · normal > cutpoint``."""

    normal: Value
    cutpoint: Value


class Voters(NamedTuple):
    """Where those who voted stand, and how they voted: 1 for yea."""

    x: Value
    y: Value
    vote: Value

    @classmethod
    def at(cls, points: Array, vote: Array) -> "Voters":
        """Put voters at the rows of `points`."""
        return cls(points[:, 0], points[:, 1], vote)

    def along(self, normal: Value) -> Value:
        """Return their projections."""
        return self.x * normal[0] + self.y * normal[1]

    def wrong(self, line: Line) -> Value:
        """Return who is on the wrong side of a line."""
        return differ(self.along(line.normal) > line.cutpoint, self.vote)

    def unlike(self, before: "Voters") -> Value:
        """Return who has been moved or flipped."""
        return sum(map(differ, self, before)) > 0


class Turning:
    """Makes the scenes of a trace. Its `steps` are pairs of an iteration, from 0, and a part."""

    def __init__(
        self,
        trace: xr.Dataset,
        voted: Array,
        names: Array,
        original: Voters,
        disc: Disc,
        optimum: int,
        by_least_squares: bool,
    ) -> None:
        self.record = {name: trace[name].values for name in PER_ITERATION}
        self.points, self.vote = trace["ideal_point"].values[voted], trace["vote"].values[voted]
        self.voted, self.names, self.disc, self.optimum = voted, names, disc, optimum
        self.by_least_squares, self.rules = by_least_squares, rules_of(trace.attrs)
        self.errors, self.best = self.record["errors"], int(trace["best_iteration"]) - 1
        self.voters, self.original = Voters.at(self.points, self.vote), original
        self.edited = bool(self.voters.unlike(original).any())
        self.keys, self.size = np.arange(len(self.vote)).astype(str), dot_size(len(self.vote))
        self.labels = None
        if len(names) <= MOST_NAMED:
            self.labels = distinct((_name(name).removeprefix("Legislator ") for name in names), 20)
        self.rival = "best possible" if len(self.vote) <= EXACT_UP_TO else "refined method"
        self.cuts = functools.lru_cache(2)(self._cuts)

        # The last iteration only projects and counts; then comes the verdict.
        last = len(self.errors) - 1
        detailed = min(last, MAX_ITERATIONS)
        self.steps = [(index, part) for index in range(detailed) for part in range(len(PARTS))]
        leaps = np.unique(np.geomspace(detailed + 1, last + 1, MOST_LEAPS).round()) - 1
        self.steps += [(int(index), LEAP) for index in leaps[:-1]]
        self.steps += [(last, PROJECT), (last, COUNT), (self.best, VERDICT)]

        voters, top = len(self.vote), max(self.errors.max(), 1)
        self.map = disc.panel(1.12)
        self.rim = disc.rim(self.map)
        self.jitter = np.linspace(-0.05, 0.05, 7)[np.arange(voters) * 3 % 7] * (voters > MOST_NAMED)
        self.tally = Panel(
            "record",
            (1, 1, 0.43),
            padded([1, max(last + 1, 4)], 0.03),
            (-0.1 * top, 1.15 * top),
            "Errors at each iteration",
            "Iteration",
            "Errors",
            "whole",
            "whole",
        )
        self.numbers = np.arange(last + 1) + 1
        self.legend = (
            *LEGEND,
            Entry("best so far", ORANGE, "*"),
            Entry(f"{self.rival}: {optimum}", GREY, "--"),
        )

    def line_at(self, step: int) -> Line:
        """Return the line that a step shows. Before the count, it is only a guess."""
        index, part = self.steps[step]
        normal = self.record["normal"][index]
        if part == TURN:
            return self._fitted(index)[0]
        if part == PROJECT:
            through = self._fitted(index - 1)[1] if index else self.disc.centre
            return Line(normal, normal @ through)
        return Line(normal, self.record["cutpoint"][index])

    def scene(self, step: int) -> Scene:
        """Return one step."""
        index, part = self.steps[step]
        found = Line(self.record["normal"][index], self.record["cutpoint"][index])
        wrong = self.voters.wrong(found) & (part != PROJECT)
        psi = self.record["psi"][index][self.voted]
        marks = [*self.rim]
        if part in (PROJECT, BUILD):
            offset = (self.points - self.disc.centre) @ found.normal
            ends = psi if part == BUILD else self.disc.centre + np.outer(offset, found.normal)
            marks.append(self._threads(PARTS[part], ends))
        if part in (BUILD, SVD):
            marks += self.crowd(self.voters, Voters.at(psi, self.vote), found, wrong, None)
        else:
            marks += self.crowd(self.voters, self.voters, found, wrong, "move")
        if part in (SVD, TURN):
            marks += self._best_fit(index, found, part)
        line = self.line_at(step)
        marks += self.cutting_line(line, part)
        marks += self.handles(line, np.mean(self.disc.chord(*line, 1), axis=0))
        cuts = None if part == PROJECT else self.cuts(index)
        row, along = self.row(self.voters, found, wrong, cuts)
        title = (*PARTS, "the same five steps, many times", "the line that is kept")[part]
        seen = len(self.errors) if part == VERDICT else index + (part != PROJECT)
        return Scene(
            [self.map.titled(f"Iteration {index + 1}: {title}"), row, self.tally],
            [*marks, *along, *self._history(seen)],
            self._caption(index, part, found, psi),
            self.legend,
            self._question(index, part, found),
        )

    def _fitted(self, index: int) -> tuple[Line, Array, Array]:
        """Return the line that fits an iteration's Ψ best, Ψ's mean, and its sums of products."""
        wrong = self.voters.wrong(
            Line(self.record["normal"][index], self.record["cutpoint"][index])
        )
        weighted = self.rules.weight_errors and bool(wrong.any())
        weight = row_weights(np.ones((1, len(wrong))), wrong[None], weighted)[0]
        psi = self.record["psi"][index][self.voted]
        middle = weight @ psi / weight.sum()
        normal = self.record["next_normal"][index]
        return (
            Line(normal, normal @ middle),
            middle,
            ((psi - middle).T * weight @ (psi - middle)).ravel(),
        )

    def _cuts(self, index: int) -> tuple[Array, Array]:
        return self.count_cuts(self.voters, self.record["normal"][index])

    def count_cuts(self, voters: Voters, normal: Value) -> tuple[Value, Value]:
        """Return the edges of the gaps along a normal, and the errors of a cut in each."""
        along, size = voters.along(normal), len(self.vote)
        order, (low, high) = call("order", along), self._ends(normal)
        edges = row_of(low, take(along, order), high)
        # Below everyone, a cut gets the nays wrong. Each yea that it passes is one error more.
        errors = call("cumsum", row_of(size - total(voters.vote), 2 * take(voters.vote, order) - 1))
        # No cut goes between equal projections, so they take the count of the gap before them.
        gaps = np.arange(size + 1)
        wide = take(edges, gaps + 1) > take(edges, gaps)
        before = take(call("order", 1 - wide), call("cumsum", wide) - 1)
        return edges, take(errors, before)

    def _ends(self, normal: Value) -> tuple[Value, Value]:
        middle = normal[0] * self.disc.centre[0] + normal[1] * self.disc.centre[1]
        return middle - 1.02 * self.disc.radius, middle + 1.02 * self.disc.radius

    def _look(self, voters: Voters, line: Line, wrong: Value) -> dict[str, Any]:
        """Return what a voter's marks share: colour, shape, tip and click."""
        flipped = where(differ(voters.vote, self.original.vote), " (flipped by you)", "")
        tip = [self.names, "\nVote: ", where(voters.vote, "yea", "nay"), flipped]
        tip += [where(wrong, ", an error", ""), "\nx = (", voters.x, ", ", voters.y, ")"]
        tip += ["\nw = x · n = ", voters.along(line.normal)]
        return {
            "color": where(voters.vote, YEA["color"], NAY["color"]),
            "shape": where(voters.vote, YEA["marker"], NAY["marker"]),
            "size": self.size,
            "tip": tip,
            "key": self.keys,
            "click": "flip",
        }

    def _threads(self, name: str, ends: Array) -> Marks:
        some = slice(None, None, -(-len(ends) // MOST_THREADS))
        opacity = round(min(0.8, 6 / np.sqrt(len(ends))), 2)
        look: Any = {"color": GREY, "size": 0.7, "opacity": opacity}
        return self.map.lines(name, self.points[some], ends[some], **look)

    def crowd(
        self, voters: Voters, drawn: Voters, line: Line, wrong: Value, drag: str | None
    ) -> list[Marks]:
        """Draw the voters at the places of `drawn`, with their errors and the student's changes."""
        at, look = xy(drawn.x, drawn.y), self._look(voters, line, wrong)
        frame: Any = {"color": ORANGE, "shape": "s", "size": 2.2 * self.size, "fill": 0.2}
        return [
            self.map.points("changed", at, show=voters.unlike(self.original), **frame),
            self.map.points("voters", at, drag=drag, label=self.labels, **look),
            rings(self.map, "errors", at, wrong, self.size),
        ]

    def cutting_line(self, line: Line, part: int) -> list[Marks]:
        """Draw the cutting line, and the normal through the middle of the map."""
        (nx, ny), (x, y), reach = line.normal, self.disc.centre, 1.07 * self.disc.radius
        words = say("n = {n}, at {a}°", n=pair(line.normal, 3), a=number(degrees(line.normal), 1))
        name = "A cut to try" if part == PROJECT else "The cutting line"
        tip = [name, "\n", words, "\nc = ", number(line.cutpoint, 3)]
        arrow: Any = {"color": BLUE, "tip": ["The normal, which points to yea\n", words]}
        ends = (x - reach * nx, y - reach * ny), (x + reach * nx, y + reach * ny)
        look: Any = {"size": 1.7, "dash": part == PROJECT, "tip": tip}
        return [
            self.map.lines("normal", *ends, arrow=True, **arrow),
            self.map.lines("line", *self.disc.chord(*line, 1.5), drag="slide", **look),
        ]

    def handles(self, line: Line, pivot: Value) -> list[Marks]:
        """Draw the handles that slide a line and turn it."""
        ends = xy(*map(row_of, *self.disc.chord(*line, 1.07)))
        knob: Any = {"color": SKY, "handle": True}
        square: Any = {"shape": "s", "size": 11, "tip": ["Drag to slide the line"]}
        return [
            self.map.points("slide", pivot, drag="slide", **square, **knob),
            self.map.points(
                "turn", ends, size=14, drag="turn", tip=["Drag to turn the line"], **knob
            ),
        ]

    def _best_fit(self, index: int, found: Line, part: int) -> list[Marks]:
        if part == TURN:
            before = self.disc.chords(*found, 1.07)
            return [self.map.lines("before", *before, color=GREY, dash=True, tip=["The old line"])]
        line, middle, _ = self._fitted(index)
        look: Any = {"color": VERMILION, "size": 2}
        head = middle + 0.35 * self.disc.radius * line.normal
        tip = [f"The line that fits Ψ best\nIts normal is {pair(line.normal, 3)}"]
        return [
            self.map.lines("fit", *self.disc.chords(*line, 1.07), tip=tip, **look),
            self.map.lines("next", middle, head, arrow=True, tip=tip, **look),
        ]

    def row(
        self, voters: Voters, line: Line, wrong: Value, cuts: tuple[Value, Value] | None
    ) -> tuple[Panel, list[Marks]]:
        """Draw the voters along the normal, under the errors of a cut at each place."""
        size, (low, high) = len(self.vote), self._ends(line.normal)
        ticks = [(-0.12 * size, "yea"), (-0.32 * size, "nay")]
        panel = Panel(
            "row",
            (1, 0, 0.57),
            (low, high),
            (-0.43 * size, 1.02 * size),
            "The errors of a cut at each place",
            "Projection, w = x · n",
            "Errors",
            y_ticks=ticks + [(n, f"{n:,}") for n in (0, size // 2, size)],
        )
        at = xy(voters.along(line.normal), (where(voters.vote, -0.12, -0.32) + self.jitter) * size)
        marks = [
            panel.level("zero", 0, color=GREY, opacity=0.4),
            panel.points("projections", at, **self._look(voters, line, wrong)),
            rings(panel, "errors in the row", at, wrong, self.size),
        ]
        if cuts:
            words = say("  {errors}  ", errors=count(total(wrong), "error"))
            side = where(line.cutpoint > (low + high) / 2, "end", "start")
            tip = ["The cut\nc = ", number(line.cutpoint, 3)]
            marks += [
                panel.path("cuts", stairs(*cuts, size + 1), color=BLUE, size=1.6),
                panel.uprights("cut", line.cutpoint, size=1.7, tip=tip),
                panel.text("count", (line.cutpoint, 0.93 * size), words, anchor=side),
            ]
        return panel, marks

    def _history(self, seen: int) -> list[Marks]:
        marks = [self.tally.level("optimum", self.optimum, color=GREY, dash=True)]
        if not seen:
            return marks
        at, best = (
            xy(self.numbers, self.errors)[:seen],
            seen - 1 - self.errors[:seen][::-1].argmin(),
        )
        tip = ["Iteration ", at[:, 0], "\nErrors: ", at[:, 1]]
        size = 5 if len(self.errors) <= MAX_ITERATIONS else 2
        return [
            *marks,
            self.tally.path("history", at, color=BLUE),
            self.tally.points("iterations", at, color=BLUE, size=size, tip=tip),
            self.tally.points("best", at[best], color=ORANGE, shape="*", size=13),
        ]

    def _example(self, line: Line) -> int:
        """Choose the voter whose arithmetic is written out: a correct one, far from the line."""
        return int(
            (np.abs(self.points @ line.normal - line.cutpoint) * ~self.voters.wrong(line)).argmax()
        )

    def _turn(self, index: int) -> tuple[float, str]:
        old, new = (degrees(self.record[name][index]) for name in ("normal", "next_normal"))
        turn = (new - old + 180) % 360 - 180
        return abs(turn), "anticlockwise" if turn > 0 else "clockwise"

    def _caption(self, index: int, part: int, line: Line, psi: Array) -> str:
        if part == VERDICT:
            return self._verdict()
        voters, errors = len(self.vote), int(self.errors[index])
        row = self._example(line)
        name, point = _name(self.names[row]), self.points[row]
        if part == LEAP:
            return (
                f"Iteration {index + 1}. The same five steps go on, now several iterations at a "
                f"time. The normal is at {degrees(line.normal):.2f}°, and the best "
                f"cut makes {count(errors, 'error')}. The fewer the errors, the more weakly they "
                "pull."
            )
        if part == PROJECT:
            source = "from least squares" if self.by_least_squares else "as chosen"
            words = (
                f"The normal, the blue arrow, is n = {pair(line.normal)}, at "
                f"{degrees(line.normal):.1f}°{f', {source} and pointing to yea' * (index == 0)}. "
                f"Each of the {voters:,} legislators drops straight onto it, at w = x · n, "
                f"which turns the map into a single row. {name}'s projection is "
                f"w = {dot(point, line.normal)}."
            )
        elif part == COUNT:
            yeas = int((self.voters.wrong(line) & (self.vote == 1)).sum())
            words = (
                f"Try a cut in each of the {voters + 1:,} gaps of the row, and count who is on the "
                f"wrong side. The best cutpoint is c = {number(line.cutpoint)}: it has "
                f"{count(yeas, 'yea')} to its left and {count(errors - yeas, 'nay')} to its right, "
                f"so we are left with {count(errors, 'error')}. On the map it is the cutting line, "
                "where x · n = c."
            )
        elif part == BUILD:
            parts = point, point @ line.normal, line.cutpoint, line.normal
            digits = digits_for(lambda x, w, c, n: x - (w - c) * n, *parts)
            words = (
                f"The {voters - errors:,} legislators who are classified correctly slide onto the "
                f"line, where they hold it in place. The {count(errors, 'error')} "
                f"stay{'s' * (errors == 1)} put, and only errors can pull on it. This new cloud "
                f"is Ψ. {name} moves to x − (w − c) n = {pair(point, digits)} − "
                f"({number(parts[1], digits)} − {term(line.cutpoint, digits)}) × "
                f"{pair(line.normal, digits)} = "
                f"{pair(psi[row])}."
            )
        elif part == SVD:
            fitted, middle, (a, b, _, c) = self._fitted(index)
            least = self.record["singular_value"][index, 1] ** 2
            weight = (voters - errors) / max(errors, 1)
            heavy = " In our reading, each error counts "
            heavy += f"{voters - errors} / {errors} = {weight:.1f} times."
            words = (
                f"The red line fits Ψ best. About Ψ's average point, {pair(middle)}, the spread "
                f"is A = {number(a)} across and C = {number(c)} up and down, and the lean is "
                f"B = {number(b)}. The smallest spread is λ = {number(least)}. Its direction, the "
                "red arrow, is the next normal: "
                f"{pair(fitted.normal, 3)}.{heavy * self.rules.weight_errors}"
            )
        else:
            turn, way = self._turn(index)
            words = (
                f"The legislators go back to their places. The line has turned {turn:.2f}° {way}, "
                f"towards its errors: the normal has gone from {degrees(line.normal):.2f}° to "
                f"{degrees(self.record['next_normal'][index]):.2f}°. "
                "Next, project again."
            )
        return f"Iteration {index + 1}: {PARTS[part]}. {words}"

    def _verdict(self) -> str:
        if self.errors[-1] == 0:
            why = "no error is left"
        elif len(self.errors) == self.rules.limit:
            why = f"that is {'the' if self.rules.plane_iterations else 'the paper’s'} limit"
        else:
            why = "the line has stopped turning"
        kept = self.errors[self.best]
        moral = ": turning towards errors does not always find it" * int(kept > self.optimum)
        other = "The best possible line" if len(self.vote) <= EXACT_UP_TO else "The refined method"
        return (
            f"The procedure ends after {count(len(self.errors), 'iteration')}, since {why}. "
            f"It keeps iteration {self.best + 1}, with {count(kept, 'error')}. "
            f"{other} makes {self.optimum}{moral}."
        )

    def _question(self, index: int, part: int, line: Line) -> Question | None:
        voters, errors = len(self.vote), int(self.errors[index])
        if part == PROJECT and index:
            row = self._example(line)
            given = f"n = {pair(line.normal)} and {_name(self.names[row])} is at "
            given += pair(self.points[row])
            answer = round(float(self.points[row] @ line.normal), 2)
            return Question(
                f"{given}. What is their w?",
                answer,
                within=0.02 * np.abs(self.points[row]).max() + 0.01,
            )
        if part == COUNT:
            return Question("How many errors will the best cut make?", errors, within=voters // 40)
        if part == BUILD:
            return Question("How many legislators will slide onto the line?", voters - errors)
        if part == SVD:
            ways = "clockwise", "anticlockwise"
            return Question("Which way will the errors turn the line?", self._turn(index)[1], ways)
        if part == TURN:
            sizes = "under 1°", "1° to 5°", "over 5°"
            size = sizes[int(np.searchsorted([1, 5], self._turn(index)[0]))]
            return Question("How far will the line turn?", size, sizes)
        if part == VERDICT:
            return Question("How many errors has the line that is kept?", int(self.errors.min()))
        return None


def _name(introduction: str) -> str:
    return short(introduction.partition("\n")[0], 40)
