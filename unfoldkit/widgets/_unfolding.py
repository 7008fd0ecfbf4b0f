"""Step through the two phases on a whole chamber (Poole 2000, section 5)."""

import functools
from collections.abc import Hashable
from typing import Any

import numpy as np
import traitlets
import xarray as xr

from .._core.errors import DataError
from .._core.geometry import lengths
from .._core.registry import require
from .._core.types import Array
from .._planes.space import PLANES
from ..classification._arithmetic.alternation import trace_unfolding
from ..classification._calls.optimal import optimal_classification
from ..datasets import senate
from ..plot._plane import position_of
from ..plot._style import GREY, INK, groups
from ._chamber import (
    UNIT_DISC,
    VOTE_LEGEND,
    by_vote,
    dot_size,
    group_looks,
    padded,
    rings,
    vote_looks,
)
from ._controls import dropdown, menu
from ._scene import Entry, Marks, Panel, Question, Scene, keys, xy
from ._stepper import Stepper
from ._words import count, introductions, names_of, short

MOST_LINES = 1200
DIMS = "legislator", "rollcall"
# Colours are kept for parties and votes, so the phases differ only in shape.
PHASES = Entry("lines move", INK, "s"), Entry("points move", INK, "o", fill=0)


def unfolding(
    fit: xr.Dataset | None = None, *, legislator: Hashable = None, rollcall: Hashable = None
) -> Stepper:
    """Step through the alternation of the two phases (Poole 2000, section 5).

    The fit's votes are scaled again by ``method="paper"``, with the fit's settings. So for a
    refined fit, the last step has more errors than the fit, whose count is drawn beside it.
    Click a legislator or a line to follow it. The widget opens on the start, and runs the search
    once it is on show, or when anything asks for a later step.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        From `optimal_classification`, in any number of dimensions. The map shows the first two.
        By default, the 109th Senate in two.
    legislator, rollcall : label, optional
        One to follow from step to step.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` holds, for each ``step``: the ``phase``, ``ideal_point``, ``normal``,
        ``cutpoint``, ``errors``, ``legislator_errors`` and ``rollcall_errors``. Step 0 is the
        start, which has no lines yet.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> errors = uk.widgets.unfolding(uk.simulate.votes(30, 60, noise=0.1)).trace.errors
    >>> bool(errors[-1] < errors[1])
    True
    """
    if fit is None:
        fit = optimal_classification(senate(109))
    require(fit, "widgets.unfolding", "planes")
    if legislator is not None and rollcall is not None:
        raise DataError("Follow either a legislator or a rollcall, not both.")
    return _Unfolding(fit, {"legislator": legislator, "rollcall": rollcall})


class _StepCount(traitlets.Integer):
    """The number of steps, which is known only when the search has run."""

    def __get__(self, widget: Any, owner: Any = None) -> Any:
        if widget is not None:
            widget._finish()
        return super().__get__(widget, owner)


class _Unfolding(Stepper):
    _title = "Optimal classification, phase by phase"
    _hint = "Press Play to watch the map settle."
    _kernel_hint = "Click a legislator or a line to follow it."
    _rivals = DIMS
    _unfinished = False
    n_steps = _StepCount(1, read_only=True)

    def __init__(self, fit: xr.Dataset, followed: dict[str, Hashable]) -> None:
        starts = [("as the method does", False), ("at random", True)]
        controls = {"random_start": dropdown("Start", starts)}
        trace = trace_unfolding(fit, random_start=False, begin_only=True)
        for dim, label in followed.items():
            place = -1 if label is None else position_of(fit, dim, label)
            kept = fit.indexes[dim].isin(trace.indexes[dim])
            controls[dim] = menu(fit, dim, kept, place, nobody="(follow one)")
        super().__init__("unfolding", controls)
        self._fit = fit
        self._names = {dim: introductions(trace, dim) for dim in DIMS}
        self._keys = {dim: keys(dim, np.arange(trace.sizes[dim]) + 1) for dim in DIMS}
        self._looks, self._parties = group_looks(groups(trace.isel(step=0), "party"))
        self._show(trace)
        self._unfinished = True
        self._when_changed("random_start", self._run)
        for dim in DIMS:
            self._when_changed(dim, functools.partial(self._follow, dim))

    @property
    def trace(self) -> xr.Dataset:
        """The numbers behind the pictures."""
        self._finish()
        return self._trace

    @trace.setter
    def trace(self, trace: xr.Dataset) -> None:
        self._trace = trace

    def _finish(self) -> None:
        if self._unfinished:
            self._run()

    def _as_page(self) -> str:
        self._finish()
        return super()._as_page()

    def _send_film(self) -> None:
        self._finish()
        super()._send_film()

    def _run(self) -> None:
        trace = trace_unfolding(self._fit, self.controls["random_start"].value)
        self._unfinished = False
        self._show(trace)

    def _follow(self, dim: str) -> None:
        self._clear_rivals(dim)
        self._show(self.trace, self.step)

    def _show(self, trace: xr.Dataset, step: int = 0) -> None:
        self._record = {str(name): values.values for name, values in trace.variables.items()}
        self._n_dims, errors = trace.sizes["dimension"], self._record["errors"]
        self._points, self._normal = self._record["ideal_point"], self._record["normal"][..., :2]
        self._map = UNIT_DISC.panel(zoom=True)
        if self._n_dims == 1:  # spread the line out, by each one's rank at the start
            rank = self._points[0, :, 0].argsort().argsort()
            height = np.broadcast_to(1.8 * (rank / rank.max() - 0.5), self._points.shape[:2])
            self._points = np.dstack([self._points, height])
            self._map = UNIT_DISC.panel(zoom=True, y_label="Rank at the start", y_ticks="none")
        self._points = self._points[..., :2]

        self._dim = next((dim for dim in DIMS if self.controls[dim].index), "")
        self._series, title = np.r_[np.nan, -np.diff(errors)], "Errors removed by each step"
        if self._dim:
            self._place = self.controls[self._dim].index - 1
            self._who = short(names_of(trace, self._dim)[self._place], 40)
            self._series = self._record[f"{self._dim}_errors"][:, self._place]
            title = f"Errors of {self._who}"
        refined = self._fit.attrs.get("method") == "refined" and "errors_by_step" in self._fit
        self._refined = [int(self._fit["errors"])] if refined else []
        steps = 0.5, max(len(errors), 4) - 0.5
        axes: Any = "Step", "", "whole", "whole"
        spans = padded([*errors, *self._refined], 0.12), padded([0, *self._series], 0.12)
        self._total = Panel(
            "total", (1, 0, 1), steps, spans[0], "Errors in the whole chamber", *axes
        )
        self._own = Panel("own", (1, 1, 1), steps, spans[1], title, *axes)
        self._restart(trace, len(errors), step)

    def _scene(self, step: int) -> Scene:
        phase = str(self._record["phase"][step])
        title = "The start" if step == 0 else "Lines move" if phase == PLANES else "Points move"
        title += f" (2 of {self._n_dims} dimensions)" * (self._n_dims > 2)
        wrong = self._wrong(step)
        marks = UNIT_DISC.rim(self._map) * (self._n_dims > 1)
        marks += self._lines(step, phase, wrong) if step else []
        marks += self._legislators(step, phase, wrong)
        marks += self._chart(self._total, self._record["errors"], step)
        marks += self._chart(self._own, self._series, step)
        legend = [*(VOTE_LEGEND if self._dim == "rollcall" else self._parties), *PHASES]
        for errors in self._refined:
            marks.append(self._total.level("refined", errors, color=GREY, dash=True))
            legend.append(Entry(f"refined method: {errors:,} errors", GREY, "--"))
        return Scene(
            [self._map.titled(title), self._total, self._own],
            marks,
            self._explain(step, phase) + self._explain_followed(int(wrong.sum())) * bool(step),
            legend,
            self._question(step),
        )

    def _wrong(self, step: int) -> Array:
        """Return the errors of the legislator or the roll call that is followed."""
        if not (self._dim and step):
            return np.zeros(self._points.shape[1], bool)
        points, normal, cutpoint = (
            self._record[name][step] for name in ("ideal_point", "normal", "cutpoint")
        )
        place, vote = self._place, self._record["vote"]
        if self._dim == "rollcall":
            return np.abs((points @ normal[place] > cutpoint[place]) - vote[:, place]) == 1
        return np.abs((normal @ points[place] > cutpoint) - vote[place]) == 1

    def _lines(self, step: int, phase: str, wrong: Array) -> list[Marks]:
        normal, cutpoint = self._normal[step], self._record["cutpoint"][step]
        if self._n_dims == 1:
            start, end = xy(cutpoint * normal[:, 0], -1), xy(cutpoint * normal[:, 0], 1)
        else:
            start, end = UNIT_DISC.chords(normal, cutpoint)
        numbers = np.arange(len(cutpoint))
        show = numbers % -(-len(numbers) // MOST_LINES) == 0
        opacity = min(0.8, (5 if phase == PLANES else 3) / np.sqrt(show.sum()))
        look: Any = {"size": 0.6, "opacity": round(opacity, 2)}
        if self._dim == "legislator":
            show, look = wrong, {"size": 0.8, "opacity": 0.5}
        elif self._dim == "rollcall":
            show, look = numbers == self._place, {"size": 2}
        tip = [self._names["rollcall"], "\nErrors: ", self._record["rollcall_errors"][step]]
        look |= {"tip": tip, "key": self._keys["rollcall"], "click": "choose"}
        return [self._map.lines("lines", start, end, show=show, **look)]

    def _legislators(self, step: int, phase: str, wrong: Array) -> list[Marks]:
        at, looks, marks = self._points[step], self._looks, []
        size = dot_size(len(at))
        tip = [self._names["legislator"], "\nDimension 1: ", at[:, 0]]
        tip += ["\nDimension 2: ", at[:, 1]] * (self._n_dims > 1)
        tip += ["\nErrors: ", self._record["legislator_errors"][step]] * bool(step)
        if step and phase != PLANES:
            marks.append(self._map.lines("tails", self._points[step - 1], at, color=looks["color"]))
        if self._dim == "rollcall":
            vote = self._record["vote"][:, self._place]
            looks, tip = vote_looks(vote), [*tip, "\nVote: ", by_vote(vote)]
            marks.append(rings(self._map, "errors", at, wrong, size))
        touch: Any = {"tip": tip, "key": self._keys["legislator"], "click": "choose"}
        marks.append(self._map.points("legislators", at, size=size, **looks, **touch))
        if self._dim == "legislator":
            marks += [
                self._map.path("trail", self._points[: step + 1, self._place], size=1.6),
                self._map.points("followed", at[self._place], shape="*", size=15, label=self._who),
            ]
        return marks

    def _chart(self, panel: Panel, values: Array, step: int) -> list[Marks]:
        at = xy(np.arange(step + 1), values[: step + 1])
        marks = [panel.path(panel.id, at, color=GREY)]
        for first, phase in enumerate(PHASES, 1):
            own = at[first::2]
            tip = ["Step ", own[:, 0], f": {phase.label}\n{panel.title}: ", own[:, 1]]
            look: Any = {"shape": phase.shape, "fill": phase.fill, "size": 6, "tip": tip}
            marks.append(panel.points(f"{panel.id}: {phase.label}", own, **look))
        return marks

    def _explain(self, step: int, phase: str) -> str:
        errors, vote = self._record["errors"], self._record["vote"]
        if step == 0:
            return (
                f"The {len(vote):,} legislators start {self._trace.attrs['start']}. "
                "There are no cutting lines yet, so there is nothing to count."
            )
        choices = np.count_nonzero(vote == vote)
        score = (
            f"1 − {errors[step]:,.0f} / {choices:,} = {100 * (1 - errors[step] / choices):.2f}% of "
            "the choices are correct"
        )
        if step == 1:
            change = f"That makes {count(errors[1], 'error')}"
        elif errors[step] == errors[step - 1]:
            change = f"Errors stay at {errors[step]:,.0f}"
        else:
            change = f"Errors fall from {errors[step - 1]:,.0f} to {errors[step]:,.0f}"
        if phase == PLANES:
            work = f"Points stand still, and each of {len(vote.T):,} roll calls seeks its best line"
        else:
            points = self._record["ideal_point"]
            work = (
                "Lines stand still, and each legislator seeks their best point, moving "
                f"{lengths(points[step] - points[step - 1]).mean():.3f} on average"
            )
        end = f" {self.trace.attrs['end']}" * (step == self.n_steps - 1)
        return f"{work}. {change}, so {score}.{end}"

    def _explain_followed(self, errors: int) -> str:
        if self._dim == "legislator":
            lines = count(errors, "line")
            return f" {self._who}, the star, is on the wrong side of {lines}, as drawn."
        return f" {self._who} has {count(errors, 'error')}." if self._dim else ""

    def _question(self, step: int) -> Question | None:
        errors = self._record["errors"]
        if step == 1:
            share = 100 * (1 - errors[1] / np.count_nonzero(~np.isnan(self._record["vote"])))
            words = "What percentage of the choices will the first lines get right?"
            return Question(words, round(share, 1), within=3)
        if step > 1:
            sizes = "none", "1 to 9", "10 to 99", "100 or more"
            size = sizes[int(np.searchsorted([0, 9, 99], errors[step - 1] - errors[step]))]
            return Question("How many errors will the next step remove?", size, sizes)
        return None
