"""Move one point through the regions of Poole (1990), Figure 1."""

from collections.abc import Hashable
from dataclasses import replace
from string import ascii_uppercase
from typing import Any

import numpy as np
import xarray as xr

from .._core.errors import DataError, name_some
from .._core.registry import require
from .._core.types import Array
from ..cgm._arithmetic.regions import loss_at, trace_regions
from ..cgm._inputs.distances import observed_in
from ..cgm._inputs.placeable import POINTS
from ..cgm._result import signed_gaps
from ..plot._style import BLUE, GREEN, GREY, INK, ORANGE, VERMILION
from ._controls import charts_switch, dropdown, move_slider, slider
from ._formula import POINTER, Value, call, clip, held, rounded, say, take, total, where
from ._scene import Entry, Hand, Marks, Panel, Question, Scene, Table, keys, when_alone, xy
from ._stepper import Stepper
from ._words import count, digits_for, distinct, listed, number, short, term

# The paper's figure has no numbers. These give the loss several valleys.
FIXED, DISTANCES, START = (-0.7, -0.1, 0.2, 0.9), (1.3, 1.0, 0.6, 0.6), -1.7
MOST_NAMED, MOST_SUMMED, MOST_ARMS, MOST_ROWS = 12, 6, 100, 120
WIDE = 1.55
LEGEND = (
    Entry("request with sign +1", BLUE, "-"),
    Entry("with sign −1", ORANGE, "-"),
    Entry("centroid", INK, "D"),
    Entry("loss with these signs", GREY, "--"),
    Entry("true loss", INK, "-"),
    Entry("gradient stops", VERMILION, "X"),
    Entry("best", GREEN, "*"),
)


def cgm(fit: xr.Dataset | None = None, point: Hashable = None, *, charts: bool = True) -> Stepper:
    """Step through the search for one point's conditional global minimum (Poole 1990, Figure 1).

    Each step takes one region, from right to left, and shows its pattern of signs, the centroid
    that they give, and their parabola over the true loss. The last compares the best place with
    where a gradient method would stop, from a start that a slider sets. By hand you can drag the
    point along the line, and see its place on the loss curve.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        From `cgm_scaling` or `cgm_unfolding`. The point moves along the first dimension, with its
        whole path if it has one. By default, five points whose distances have sliders.
    point : label, optional
        The stimulus or person to open with.
    charts : bool, default True
        Whether to open with the requests and the table of regions beside the loss curve.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` has each region's ``centroid`` and ``loss``, the ``best`` place and the
        ``gradient_stop``.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> trace = uk.widgets.cgm().trace
    >>> round(float(trace.best), 2), round(float(trace.gradient_stop), 2)
    (0.65, -0.8)
    """
    if fit is None and point is not None:
        raise DataError("point names a stimulus or a person of a fit. Pass the fit too.")
    return _Regions(fit, point, charts)


class _Regions(Stepper):
    _title = "The conditional global minimum of one point"
    _hint = "Drag the green ring along the line, and watch its place on the loss curve."
    _kernel_hint = "Move the gradient's start to look for another valley."
    _patched = ("charts",)
    _one_panel = Scene(legend=LEGEND[2:], hide=("line", "table"))

    def __init__(self, fit: xr.Dataset | None, point: Hashable, charts: bool) -> None:
        self._fit = fit
        if fit is None:
            controls = {
                f"distance_{k}": slider(f"To z{k}", value, (-0.5, 2), 0.05)
                for k, value in enumerate(DISTANCES, 1)
            }
        else:
            require(fit, "widgets.cgm", "distances on a line")
            self._seen = observed_in(fit, "widgets.cgm")
            self._gaps = signed_gaps(fit, self._seen.dims, self._seen.places)
            controls = {"point": self._menu(fit, point)}
        controls["start"] = slider("Gradient starts at", START, (-2, 2), 0.05)
        super().__init__("cgm", controls | {"charts": charts_switch(charts)})
        self._choose()
        self._invite()
        for name in controls:
            self._when_changed(name, self._choose if name == "point" else self._run)

    def _menu(self, fit: xr.Dataset, point: Hashable) -> Any:
        """Offer each point that has a distance. A value is a label, or a dimension and a label."""
        used, options = ~np.isnan(self._gaps[0]), dict[tuple[str, Hashable], None]()
        for dim, place in zip(self._seen.dims[1::-1], self._seen.places[1::-1], strict=True):
            own = dim if dim in POINTS else "stimulus"
            for label in fit.indexes[own][np.unique(place[used])].tolist():
                options[own, label] = None
        stimuli = {label for dim, label in options if dim == "stimulus"}
        entries = [
            (f"{dim} {label}", (dim, label))
            if dim == "person" and label in stimuli
            else (str(label), label)
            for dim, label in options
        ]
        values = [value for _, value in entries]
        self._owners = dict(zip(values, options, strict=True))
        if point is not None and point not in values:
            raise DataError(f"The fit has placed no {point!r}. Its points are {name_some(values)}.")
        return dropdown("Point", entries, 0 if point is None else values.index(point))

    def _neighbours(self) -> tuple[Array, Array, list[str], str]:
        """Return the fixed points, the targets to them, their names, and the moving point's."""
        if self._fit is None:
            names = [f"z{k + 1}" for k in range(len(FIXED))]
            targets = [self.controls[f"distance_{name[1]}"].value for name in names]
            return np.array(FIXED), np.array(targets), names, "z5"
        seen, (dim, label) = self._seen, self._owners[self.controls["point"].value]
        row = self._fit.indexes[dim].get_loc(label)
        first = (seen.places[0] == row) & (seen.dims[0] == dim)
        second = (seen.places[1] == row) & (dim == "stimulus")
        own = (first | second) & ~np.isnan(self._gaps[0])
        here = float(self._fit[POINTS[dim]].isel({dim: row, "dimension": 0}).mean())
        fixed = here - np.where(first[own], 1, -1) * self._gaps[0, own]
        # The other dimensions' share of each distance is taken off (equation 12).
        targets = seen.values[own] - np.abs(self._gaps[1:, own]).sum(axis=0)
        labels = [seen.labels.indexes[seen.dims[end]][seen.places[end][own]] for end in (1, 0)]
        names = [str(pair[not lead]) for *pair, lead in zip(*labels, first[own], strict=True)]
        return fixed, targets, names, label if isinstance(label, str) else f"{dim} {label}"

    def _choose(self) -> None:
        if self._fit is not None:
            low, high = _span(*self._neighbours()[:2])
            with self._quietly():
                move_slider(self.controls["start"], low + (high - low) / 20, low, high)
                self.controls["start"].step = (high - low) / 100
        self._run()

    def _run(self) -> None:
        fixed, targets, names, moving = self._neighbours()
        self._moving = short(moving, 40)
        trace = trace_regions(fixed, targets, self.controls["start"].value)
        regions = trace.sizes["region"]
        letters = list(ascii_uppercase[:regions]) if regions <= 26 else np.arange(regions) + 1
        trace = trace.assign_coords(other=np.array(names)[trace["other"].values], region=letters)
        self._lay_out({str(name): values.values for name, values in trace.variables.items()})
        self._hand = self._held_point()
        finished = hasattr(self, "trace") and self.step == self.n_steps - 1
        self._restart(trace, regions + 1, regions if finished else self.step)

    def _lay_out(self, record: dict[str, Array]) -> None:
        """Make the panels and the marks that all the steps share."""
        self._record, fixed, distance = record, record["fixed"], record["distance"]
        span = _span(fixed, distance)
        span = (min(span[0], -2.3), max(span[1], 2.3)) if self._fit is None else span
        grid = np.union1d(np.linspace(*span, 200), fixed[:: 1 + len(fixed) // 200])
        curve, low = loss_at(grid, fixed, distance), record["loss"].min()
        peak = curve[(grid >= fixed[0]) & (grid <= fixed[-1])].max()
        height = max(1.5 * (peak - low), 0.3 * (curve.max() - low))
        losses = max(low - 0.3 * height, -0.15 * height), low + height
        self._arms = np.arange(0, len(fixed), -(-len(fixed) // MOST_ARMS))
        rows, named = np.arange(len(self._arms)), len(fixed) <= MOST_NAMED
        self._top, self._names = -0.5 - len(rows) / 7, record["other"][self._arms]
        brief = distinct(self._names, 14).tolist() if named else []
        ticks, gutter = (
            list(enumerate(brief)),
            min(max([62, *(7 * len(one) for one in brief)]), 160),
        )
        label = "" if named else count(len(fixed), "fixed point")
        limits, place = (len(rows) - 0.4, 1.7 * self._top), f"Place of {self._moving}"
        self._line = Panel(
            "line", (0, 0, 0.42), span, limits, "", "", label, "none", ticks, gutter, breadth=WIDE
        )
        self._chart = Panel(
            "loss", (0, 1, 0.58), span, losses, "The loss", place, gutter=gutter, breadth=WIDE
        )
        tip = [self._names, "\nPlace: ", fixed[self._arms], "\nDistance: ", distance[self._arms]]
        self._touch: Any = {"tip": tip, "key": keys("fixed", rows)}
        at = xy(fixed[self._arms], rows)
        self._fixed = [
            self._line.points("fixed", at, size=7 if len(rows) < 40 else 2.5, **self._touch),
            self._chart.path("curve", xy(grid, curve), size=2),
        ]
        self._edges = np.clip([record["left"], record["right"]], *span)
        letters, self._keys = (
            record["region"].astype(str),
            keys("region", range(len(record["left"]))),
        )
        for panel in self._line, self._chart:
            look: Any = {"color": ORANGE, "opacity": 0.2, "key": self._keys, "only_lit": True}
            self._fixed.append(panel.band(f"lit {panel.id}", *self._edges, **look))
            if named:
                self._fixed.append(
                    panel.uprights(f"edges {panel.id}", fixed, color=GREY, opacity=0.3)
                )
        if named:
            wide = np.diff(self._edges, axis=0)[0] > 0.025 * (span[1] - span[0])
            at = xy(self._edges.mean(axis=0), len(rows) - 0.75)
            above = xy(at[:, 0], losses[1] - 0.05 * height)
            below = xy(fixed, losses[0] + 0.02 * height)
            self._fixed += [
                self._line.text("letters", at, letters, show=wide, color=GREY),
                self._chart.text("letters above", above, letters, show=wide, color=GREY),
                self._chart.points("fixed below", below, label=np.array(brief), **self._touch),
            ]
        minus = len(fixed) - record["n_plus"]
        signs = [
            "+" * plus + "−" * rest if named else f"{plus:,} +, {rest:,} −"
            for plus, rest in zip(record["n_plus"], minus, strict=True)
        ]
        inside = np.where(record["centroid"] == record["place"], "yes", "no")
        centroids, least = rounded(record["centroid"], 2), rounded(record["loss"], 2)
        self._columns = [letters, np.array(signs), centroids, inside, least]

    def _scene(self, step: int) -> Scene:
        record, last = self._record, step == self.n_steps - 1
        column = int(record["loss"].argmin()) if last else self.n_steps - 2 - step
        scene = self._in_region(column, record["place"][column])
        scene.panels, scene.legend = [*scene.panels, self._table(step)], LEGEND
        scene.marks = [*self._fixed, *scene.marks]
        scene.hand = replace(self._hand, start={"place": record["place"][column]})
        if last:
            scene.marks = [*scene.marks[:-2], *self._ends(), *scene.marks[-2:]]
            scene.caption = self._conclude(column)
            words = "Which region holds the best place of all?"
            letters = record["region"].astype(str).tolist()
            scene.question = Question(words, letters[column], letters) if len(letters) < 9 else None
        else:
            scene.caption = self._explain(column, step)
            words = "The next region changes one sign. Where is its centroid?"
            within = max(0.01, 0.005 * (self._line.x[1] - self._line.x[0]))
            scene.question = Question(words, rounded(record["centroid"][column], 2), within=within)
        return scene

    def _held_point(self) -> Hand:
        """Let the student put the moving point anywhere, and add up its loss there."""
        record, place, (low, high) = self._record, held("place"), self._line.x
        column = total(place > record["right"][:-1])
        scene = self._in_region(column, place)
        gaps, distance = abs(place - record["fixed"]), record["distance"]
        digits = 2
        if len(distance) <= MOST_SUMMED:
            digits = digits_for(lambda d, gap: total((d - gap) ** 2), distance, gaps)
        squares = [
            say("({d} − {gap})²", d=number(d, digits), gap=number(take(gaps, k), digits))
            for k, d in enumerate(distance[:MOST_SUMMED])
        ]
        words = {
            "place": number(place),
            "who": self._moving,
            "region": take(record["region"].astype(str), column),
            "squares": listed(squares + ["…"] * (len(distance) > MOST_SUMMED), " + "),
            "loss": number(total((distance - gaps) ** 2)),
            "centroid": number(take(record["centroid"], column)),
        }
        scene.caption = say(
            "At {place}, {who} is in region {region}. Its loss adds up (distance − gap)² for each "
            "fixed point: {squares} = {loss}. Within this region the loss follows the dashed "
            "curve, which is lowest at the centroid, {centroid}.",
            **words,
        )
        scene.hide = "descent", "stop"
        gist = "At {place}, the loss of {who} is {loss}. It adds up how badly each gap misses its "
        gist += "distance: {squares}."
        scene.patches = when_alone(say(gist, **words))
        # The ring stops on round numbers, of which there are some hundreds along the line.
        stop = rounded(clip(POINTER[0], low, high), 2 - int(np.floor(np.log10(high - low))))
        return Hand({"place": {"place": stop}}, scene)

    def _requests(self, column: Value) -> tuple[Value, Value]:
        """Return where each fixed point asks the moving one to be, and whether its sign is +1."""
        record = self._record
        plus = np.arange(len(record["fixed"])) < take(record["n_plus"], column)
        return record["fixed"] + where(plus, 1, -1) * record["distance"], plus

    def _in_region(self, column: Value, place: Value) -> Scene:
        """Draw one region's requests and parabola, and last the moving point at a place."""
        record, line, chart, arms = self._record, self._line, self._chart, self._arms
        (requests, plus), rows = self._requests(column), np.arange(len(arms))
        centroid, height = take(record["centroid"], column), take(record["pattern_loss"], column)
        size = len(record["fixed"])
        reach = (call("max", chart.y[1] - height, 0) / size) ** 0.5 * np.linspace(-1, 1, 25)
        loss = total((record["distance"] - abs(place - record["fixed"])) ** 2)
        look: Any = {"color": where(take(plus, arms), BLUE, ORANGE), "arrow": size <= MOST_NAMED}
        look |= {"size": float(np.clip(50 / len(rows), 0.7, 2)), **self._touch}
        ends = xy(record["fixed"][arms], rows), xy(take(requests, arms), rows)
        marks = [line.lines("arms", *ends, **look)]
        left, right = (take(edge, column) for edge in self._edges)
        for panel in line, chart:
            marks += [
                panel.band(f"region {panel.id}", left, right, color=GREY, opacity=0.18),
                panel.uprights(f"centroid {panel.id}", centroid, size=0.8, dash=True),
            ]
        parabola = xy(centroid + reach, height + size * reach**2)
        tip = ["The centroid of the requests\n", number(centroid)]
        moving: Any = {"color": GREEN, "size": 15, "fill": 0.25, "drag": "place"}
        moving["tip"] = [self._moving, "\nPlace: ", number(place), "\nLoss: ", number(loss)]
        moving["label"], top = self._moving, chart.y[1] - 0.03 * np.ptp(chart.y)
        marks += [
            chart.path("parabola", parabola, color=GREY, dash=True, size=1.5),
            chart.points("centroid", (centroid, height), shape="D", tip=tip),
            line.points("moving", (place, self._top), **moving),
            chart.points("on the curve", (place, call("min", loss, top)), **moving),
        ]
        title = say(
            "Region {region}: each arrow ends at a request for {who}",
            region=take(record["region"].astype(str), column),
            who=self._moving,
        )
        own = chart.titled(say("The loss: {loss}", loss=number(loss)))
        return Scene([line.titled(title), own], marks)

    def _table(self, step: int) -> Table:
        """List the regions that have been tried, from right to left; of very many, the latest."""
        rows = np.arange(len(self._keys))[::-1][: step + 1]
        if len(self._keys) > MOST_ROWS and step < len(self._keys):
            rows = rows[-MOST_NAMED:]
        best = self._record["loss"][rows].argmin() if step == len(self._keys) else len(rows)
        header = "Region", "Signs", "Centroid", "Inside?", "Least loss"
        widths, digits = (7, 11, 9, 8, 10), [2] * len(header)
        first = max(int(best) - MOST_NAMED, 0)
        title = "The regions tried so far"
        return Table(
            "table",
            (1, 0, 1),
            title,
            header,
            self._columns,
            widths,
            digits,
            rows,
            first,
            key=self._keys,
        )

    def _ends(self) -> list[Marks]:
        record = self._record
        walk = np.linspace(record["start"], record["gradient_stop"], 80)
        at = xy(walk, loss_at(walk, record["fixed"], record["distance"]))
        best = record["best"], record["loss"].min()
        return [
            self._chart.path("descent", at, color=VERMILION, size=4),
            self._chart.points("stop", at[-1], color=VERMILION, shape="X", size=11),
            self._chart.points("best", best, color=GREEN, shape="*", size=11),
        ]

    def _explain(self, column: int, step: int) -> str:
        record, requests = self._record, self._requests(column)[0]
        centroid, name = record["centroid"][column], record["region"][column]
        opening = (
            f"Suppose that {self._moving} lies right of every fixed point, so all signs are +1."
            if step == 0
            else f"Moving left into region {name} changes only the sign of the point just passed."
        )
        few = len(requests) <= MOST_SUMMED
        parts = requests if few else requests.sum(keepdims=True)
        digits = digits_for(lambda parts: parts.sum() / len(requests), parts)
        added = " + ".join(term(part, digits) for part in parts)
        verdict = (
            "That is inside the region, so it is a valley, with loss "
            f"{number(record['loss'][column])}."
            if centroid == record["place"][column]
            else "That is outside the region, so the region has no valley, only a slope."
        )
        return (
            f"{opening} Each fixed point's request is its own place plus sign × distance. The "
            f"centroid of the requests is {f'({added})' if few else added} / {len(requests):,} = "
            f"{number(centroid)}. {verdict}"
        )

    def _conclude(self, column: int) -> str:
        record = self._record
        start, stop, best = (float(record[name]) for name in ("start", "gradient_stop", "best"))
        loss = float(loss_at(np.array(stop), record["fixed"], record["distance"]))
        ending = (
            "finds it too."
            if stop == best
            else f"only walks downhill, and stops at {number(stop)}, with loss {number(loss)}."
        )
        return (
            f"After {len(record['loss']):,} regions, the best place is {number(best)}, in region "
            f"{record['region'][column]}, with loss {number(record['loss'][column])}. A gradient "
            f"method that starts at {number(start)} {ending}"
        )


def _span(fixed: Array, distance: Array) -> tuple[float, float]:
    """Return limits that hold every arm and centroid."""
    low, high = (fixed - np.abs(distance)).min(), (fixed + np.abs(distance)).max()
    margin = 0.02 * (high - low) or 1
    return float(low - margin), float(high + margin)
