"""Step through the bootstrap (Jacoby and Armstrong 2014)."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from .. import simulate
from .._core.errors import DataError
from .._core.procrustes import best_motion
from .._core.registry import model_of
from .._core.types import Array
from ..inference import _bootstrap
from ..inference._regions import confidence_regions
from ..inference._replicates import FIT, cloud_of
from ..inference._trace import plan_of, retrace, times_drawn
from ..multidimensional import mds
from ..plot._outlines import outlines
from ..plot._plane import flat_points
from ..plot._points import one_row_each
from ..plot._style import BLUE, GREY, INK, ORANGE, VERMILION
from ._chamber import degrees, dot_size, padded
from ._controls import dropdown, slider
from ._scene import Entry, Marks, Panel, Question, Scene, joined, keys, xy
from ._stepper import Stepper
from ._words import count, distinct, introductions, number, pair, short

IN_DETAIL, ROWS_SHOWN, MOST_NAMED, MOST_DOTS, FEW_FOR_REGIONS = 3, 40, 15, 5000, 10
MILESTONES = 5, 10, 20, 50, 100, 200, 500
# A result keeps no replicate as it was before alignment. As many are fitted again unasked as have
# this many cells of data between them, and the others when they are clicked.
CELLS_TO_REFIT = 250_000
EXAMPLE_SEED = 31
LEGEND = (
    Entry("the fit", INK, "s"),
    Entry("one replicate", ORANGE, "o"),
    Entry("replicates kept", BLUE, "o"),
    Entry("the point that is followed", VERMILION, "o"),
)


def bootstrap(fit: xr.Dataset | None = None, replicates: int = 50, *, seed: int = 0) -> Stepper:
    """Step through resampling, refitting, aligning and accumulating.

    The first three replicates are shown stage by stage, and the others in batches. Point at a dot
    to see the whole replicate that it belongs to, before and after alignment.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        A fit with points that `unfoldkit.bootstrap` takes, or the result of that. Its first two
        dimensions are drawn. By default, a map of eight stimuli from simulated ratings.
    replicates, seed : int
        For the bootstrap, where `fit` is not yet one. It is then run with ``method="paper"``.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` is the bootstrap, with ``times_drawn`` and the ``unaligned`` points of each
        ``draw`` that is shown in detail.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> widget = uk.widgets.bootstrap()
    >>> widget.step = 1
    >>> widget.caption.startswith("Resample.")
    True
    """
    if fit is None:
        fit = example()
    if "replicates" not in model_of(fit).traits:
        _bootstrap.plan_for(fit, "widgets.bootstrap")
        fit = _bootstrap.bootstrap(fit, replicates, method="paper", seed=seed)
    if not cloud_of(fit, None, "widgets.bootstrap").spatial:
        raise DataError(
            "widgets.bootstrap draws points, and this fit has none. Use plot.caterpillar."
        )
    return _Bootstrap(fit)


def example() -> xr.Dataset:
    """Return a map about as wide as it is tall, whose replicates therefore face any way."""
    ratings = simulate.ratings(60, 8, noise=12, seed=EXAMPLE_SEED)["rating"]
    ratings = ratings.assign_coords(stimulus=list("ABCDEFGH"))
    return mds(ratings, dissimilarity="euclidean", level="interval")


class _Bootstrap(Stepper):
    _title = "The bootstrap"
    _hint = "Point at a blue dot to see its whole replicate."
    _kernel_hint = "Click a square to follow that point."

    def __init__(self, boot: xr.Dataset) -> None:
        self._boot, self._variable = boot, boot.attrs["variables"].split()[0]
        self._parametric = boot.attrs.get("drawn") == "from the model"
        self._from_worlds = bool(boot.attrs.get("worlds"))
        points = one_row_each(boot[FIT + self._variable], "widgets.bootstrap")
        self._dims = tuple(points["dimension"].values[:2].tolist())
        self._points = flat_points(points, self._dims)
        self._labels = points.indexes[points.dims[0]]
        self._names = introductions(points, str(points.dims[0]))
        self._placed = np.flatnonzero(~np.isnan(self._points).any(axis=1))
        self._cloud = self._flat(boot[self._variable])
        self._drawn = min(len(self._cloud), max(FEW_FOR_REGIONS, MOST_DOTS // len(self._points)))
        # A model may give its replicates other units than its fit, in which they would be specks.
        usual = float(boot["dilation"].median()) if "dilation" in boot else 1
        self._units = 1 if 0.5 < usual < 2 else usual
        self._plan = plan_of(boot, "widgets.bootstrap")
        trace = self._retrace()
        self._raw, self._flaws = self._unaligned(trace), trace["draw_flaw"].values

        # Each step is a stage, the draw that it shows, and how many replicates have been added.
        self._steps, added = [("fit", 0, 0)], 0
        for draw, flaw in enumerate(self._flaws):
            stages = ("resample", "refit") if flaw else ("resample", "refit", "align")
            self._steps += [(stage, draw, added) for stage in stages]
            if not flaw:
                added += 1
                self._steps.append(("accumulate", draw, added))
        self._steps += [("batch", 0, n) for n in MILESTONES if added < n < len(self._cloud)]
        self._steps.append(("regions", 0, len(self._cloud)))

        options = [(str(label), label) for label in self._labels[self._placed]]
        level = slider("Confidence, %", 95, (50, 99), 1)
        super().__init__("bootstrap", {"follow": dropdown("Follow", options), "level": level})
        self._regions = functools.lru_cache(2 * len(MILESTONES))(self._find_regions)
        self.trace = trace
        self._refresh()
        for name in self.controls:
            self._when_changed(name, self._refresh)

    def _retrace(self) -> xr.Dataset:
        """Note the unaligned maps that come cheaply, and return the trace of the first few."""
        cells = max(values.size for name, values in self._boot.items() if str(name).startswith(FIT))
        cheap = max(IN_DETAIL, min(self._drawn, CELLS_TO_REFIT // cells))
        trace = retrace(self._boot, self._plan, cheap)
        sound = np.flatnonzero(trace["draw_flaw"].values == "")
        self._before = np.full_like(self._cloud[: self._drawn], np.nan)
        self._before[: len(sound)] = self._unaligned(trace)[sound]
        return trace.isel(draw=slice(sound[:IN_DETAIL][-1] + 1))

    def _flat(self, stack: xr.DataArray) -> Array:
        """Return a stack of maps in two dimensions. On a line, the height is the fit's rank."""
        values = stack.transpose(..., "dimension").values[..., :2]
        if len(self._dims) == 2:
            return values
        return np.concatenate([values, 0 * values + self._points[:, 1:]], axis=2)

    def _unaligned(self, trace: xr.Dataset) -> Array:
        return self._flat(self._units * trace["unaligned"])

    def _on_refit(self, mark: int) -> None:
        place = mark // len(self._points)
        if np.isnan(self._before[place]).all():
            again = retrace(self._boot.isel(replicate=[place]), self._plan, 1)
            self._before[place] = self._unaligned(again)[-1]
            self._refresh()

    def _refresh(self) -> None:
        """Make the panels and the marks that all the steps share."""
        self._row = self._placed[self.controls["follow"].index]
        self._who = short(self._labels[self._row], 40)
        flat = len(self._dims) == 2
        labels: Any = {"x_label": "Dimension 1", "y_label": "Dimension 2" if flat else "Rank"}
        maps = np.concatenate([self._cloud, self._raw[self._flaws == ""], self._points[None]])
        self._map = _framing("map", (0, 0, 1), maps, 0.12, equal=flat, zoom=True, **labels)
        maps = np.concatenate([self._before, self._raw])
        bare: Any = {"x_ticks": "none", "y_ticks": "none", "equal": flat}
        self._own = _framing("own", (1, 1, 0.75), maps, 0.14, **bare)

        size, n_points = dot_size(len(self._points)), len(self._points)
        self._named = distinct(self._labels, 20)
        self._named[(np.arange(n_points) != self._row) & (len(self._placed) > MOST_NAMED)] = ""
        self._colors = np.where(np.arange(n_points) == self._row, VERMILION, ORANGE)
        self._numbers = np.arange(self._drawn).repeat(n_points)
        lit: Any = {"key": keys("replicate", self._numbers), "only_lit": True, "size": size}
        lit |= {
            "color": np.tile(self._colors, self._drawn),
            "label": np.tile(self._named, self._drawn),
        }
        self._lit = lit
        self._restart(self.trace, len(self._steps), self.step)

    def _scene(self, step: int) -> Scene:
        stage, draw, added = self._steps[step]
        repeating = stage in ("batch", "regions")
        times = self.trace["times_drawn"].values[draw]
        times = times_drawn(self._boot, added - 1) if repeating else times
        bars, marks = self._bars(times, show=stage != "fit" and not self._parametric)
        caption = self._explain(stage, draw, added, times)
        if repeating and (added >= FEW_FOR_REGIONS or stage == "regions"):
            marks += self._outlines(added)
        marks += self._kept(added, pointable=stage not in ("refit", "align"))
        if stage in ("refit", "align"):
            marks += self._replicate(stage, draw, added)
        titles = {
            "refit": "The new map, laid over the fit as it comes",
            "align": "Aligned with the fit",
        }
        title = titles.get(stage, f"{count(added, 'replicate')} so far" if added else "The fit")
        title += f" (the dots are the first {self._drawn})" * (added > self._drawn)
        own = "This replicate" if stage in titles else "The replicate pointed at,"
        panels = [
            self._map.titled(title),
            bars,
            self._own.titled(f"{own} before alignment"),
        ]
        return Scene(panels, marks, caption, LEGEND, self._question(stage, draw, added, times))

    def _bars(self, times: Array, show: bool) -> tuple[Panel, list[Marks]]:
        times, unit = times[:ROWS_SHOWN], self.trace.attrs["unit"]
        rows = np.arange(len(times)) + 1
        title = f"Times drawn, for the first {len(times)} {unit}"
        title = f"No {unit} are left out or repeated" if self._parametric else title
        limits = (0, len(times) + 1), (0, max(4, times.max()))
        panel = Panel("bars", (1, 0, 0.25), *limits, title, x_ticks="whole", y_ticks="whole")
        ends = xy(rows - 0.35, 0), xy(rows + 0.35, times * show)
        tip = ["Number ", rows, "\nTimes drawn: ", times]
        return panel, [panel.boxes("times", *ends, color=GREY, tip=tip if show else None)]

    def _kept(self, added: int, pointable: bool) -> list[Marks]:
        """Draw the fit and the replicates so far, any of which shows whole when pointed at."""
        n_points, row, size = len(self._points), self._row, dot_size(len(self._points))
        dots, before = self._cloud[: self._drawn].reshape(-1, 2), self._before.reshape(-1, 2)
        lacking = np.isnan(self._before).all(axis=(1, 2))
        advice = np.where(lacking, "\nWith Python running, a click shows it before alignment.", "")
        tip = ["Replicate ", self._numbers + 1, "\n", np.tile(self._names, self._drawn)]
        look: Any = {"show": self._numbers < added, "key": self._lit["key"], "opacity": 0.55}
        look |= {"color": np.where(self._lit["color"] == ORANGE, BLUE, VERMILION)}
        if pointable:
            look |= {"tip": [*tip, advice.repeat(n_points)], "click": "refit"}
        entries = keys("follow", np.searchsorted(self._placed, np.arange(n_points)))
        fit: Any = {"shape": "s", "size": 0.8 * size, "label": self._named, "key": entries}
        fit["tip"] = [self._names, "\nDimension 1: ", self._points[:, 0]]
        own = self._cloud[self._drawn : added, row]  # the followed point shows every replicate
        marks = [
            self._map.points("cloud", dots, size=4.5 if added * n_points < 500 else 2.5, **look),
            self._map.points("fit", self._points, click="choose", **fit),
            self._map.points("followed", own, color=VERMILION, size=3, opacity=0.55),
            self._own.points("ghost", self._points, shape="s", size=0.6 * size, color=GREY),
        ]
        if pointable:
            marks.append(self._map.points("after", dots, **self._lit | {"label": None}))
            marks.append(self._own.points("before", before, **self._lit))
        return marks

    def _replicate(self, stage: str, draw: int, added: int) -> list[Marks]:
        """Draw one replicate, which glides onto the fit. A thread joins each point to its twin."""
        raw = self._raw[draw]
        at = self._aligned(draw, added) if stage == "align" else raw
        look: Any = {"color": self._colors, "size": dot_size(len(raw)), "tip": [self._names]}
        opacity = 0.8 if len(raw) <= MOST_NAMED else 0.3
        return [
            self._map.lines("gaps", self._points, at, color=GREY, size=0.8, opacity=opacity),
            self._map.points("replicate", at, **look),
            self._own.points("raw", raw, label=self._named, **look),
        ]

    def _aligned(self, draw: int, added: int) -> Array:
        """Return a replicate as it lies on the fit, before anything else is done with it."""
        if not self._from_worlds:
            return self._cloud[added]
        n_dims, at = len(self._dims), self._raw[draw].copy()
        if "dilation" in self.trace:
            resize = bool(self.trace["dilation"][added] != 1)
            turn, size, shift = best_motion(at[:, :n_dims], self._points[:, :n_dims], dilate=resize)
            at[:, :n_dims] = size * at[:, :n_dims] @ turn + shift
        return at

    def _find_regions(self, added: int, level: float) -> tuple[list[Array], Array]:
        so_far = self._boot.isel(replicate=slice(added)).sel(dimension=list(self._dims))
        regions = confidence_regions(so_far, level / 100)
        return outlines(regions, self._dims, self._points[:, 1]), regions["width"].values[:, 0]

    def _outlines(self, added: int) -> list[Marks]:
        shapes, _ = self._regions(added, self.controls["level"].value)
        many = len(shapes) > MOST_NAMED
        every = joined([shape[:: 1 + len(shape) // 30 * many] for shape in shapes], closed=True)
        own = joined([shapes[self._row]], closed=True)
        return [
            self._map.path("regions", every, color=BLUE, size=1, opacity=0.45 if many else 0.9),
            self._map.path("region", own, color=VERMILION, size=1.8),
        ]

    def _motion(self, draw: int, added: int) -> tuple[bool, str]:
        """Say whether the alignment mirrors a replicate, and all that it does."""
        n_dims = len(self._dims)
        source, target = self._raw[draw, :, :n_dims], self._aligned(draw, added)[:, :n_dims]
        rotation, dilation, _ = (part[0] for part in best_motion(source[None], target))
        mirrored = bool(np.linalg.det(rotation) < 0)
        parts = ["mirrors it"] * mirrored
        if n_dims == 2:
            turn = (degrees(rotation[0]) + 180) % 360 - 180
            parts.append(
                f"turns it {abs(turn):.0f}° {'anticlockwise' if turn > 0 else 'clockwise'}"
            )
        parts.append(f"multiplies its size by {dilation:.2f}")
        return mirrored, " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))

    def _explain(self, stage: str, draw: int, added: int, times: Array) -> str:
        unit, size = self.trace.attrs["unit"], self.trace.sizes["row"]
        if self._parametric and stage in ("fit", "resample"):
            return (
                f"The squares are the map from all {size:,} {unit}. The model gives each a chance "
                f"of being yea, so the {unit} might have come out otherwise, and the map with them."
                if stage == "fit"
                else f"Resample. Cast each of the {size:,} {unit} again, by tossing a coin that is "
                "weighted by the model's chance of a yea."
            )
        if stage == "fit":
            return (
                f"The squares are the map from all {size:,} {unit}. Other {unit} would have given "
                "another map. How different? We have no others, so we draw from these."
            )
        if stage == "resample":
            return (
                f"Resample. Draw {size:,} {unit} with replacement. Each is missed with chance (1 "
                f"− 1/{size:,}) to the power {size:,}, which is {(1 - 1 / size) ** size:.2f}. "
                f"This time {(times == 0).sum():,} are left out, and {(times > 1).sum():,} are "
                "repeated." + " Each then answers anew, by the model." * self._from_worlds
            )
        if stage == "refit" and (flaw := self._flaws[draw]):
            return (
                f"Refit. This map is {flaw}, and would distort the regions. It is counted, thrown "
                "away and replaced by a new draw."
            )
        if stage == "refit":
            return (
                "Refit. The drawn data get a map of their own, in orange. Only the points' "
                "relative places mean anything: it may be turned, mirrored or resized. So the "
                "grey threads, which join each point to its place in the fit, do not yet measure "
                "uncertainty."
            )
        if stage == "align":
            return self._explain_alignment(draw, added)
        if stage == "accumulate" and self._from_worlds:
            return (
                "Accumulate. These data were drawn from a known map, so we know how far the refit "
                "missed it. Each dot is the fit less that error: where the true point lies, if "
                f"the fit has erred in the same way. {self._compare(added - 1)}"
            )
        if stage == "accumulate":
            return (
                "Accumulate. Keep the aligned points as dots. Each is a place where its point "
                f"might have been, had we had other {unit}. {self._compare(added - 1)}"
            )
        if added < FEW_FOR_REGIONS and stage == "batch":
            return f"Repeat. After {added} replicates a cloud begins to form around each point."
        level, kind = self.controls["level"].value, ("interval", "ellipse")[len(self._dims) - 1]
        spread = np.nanstd(self._cloud[:added, self._row, 0], ddof=1)
        width = self._regions(added, level)[1][self._row]
        own = (
            f"That of {self._who} is {width:.3g} wide: on dimension 1 its dots have a standard "
            f"deviation of {spread:.3g}, and it reaches {width / 2 / (spread or 1):.2f} of those "
            "to either side."
        )
        if stage == "batch":
            return f"Repeat. Each cloud of {added} dots gives a {level:g}% {kind}. {own}"
        return (
            f"After {added:,} replicates ({int(self.trace['replaced']):,} flawed draws replaced), "
            f"each {kind} is meant to hold its true point in {level:g}% of samples. {own} More "
            f"replicates would steady the {kind}s; only more {unit} would shrink them."
        )

    def _explain_alignment(self, draw: int, added: int) -> str:
        if "alignment" not in self.trace:
            return "Align. This model fixes its own frame, so the new map is laid on as it is."
        return (
            "Align. Procrustes' method lays the new map over the fit as closely as it can "
            f"without bending it. Here it {self._motion(draw, added)[1]}, and so matches "
            f"{100 * float(self.trace['alignment'][added]):.1f}% of the fit's variance. The gaps "
            "that remain are sampling error."
        )

    def _compare(self, place: int) -> str:
        fitted, drawn = (
            at[self._row, : len(self._dims)] for at in (self._points, self._cloud[place])
        )
        if np.isnan(drawn).any():
            return f"This replicate could not place {self._who}."
        gap = number(float(np.linalg.norm(drawn - fitted)), 3)
        return (
            f"{self._who} is at {pair(fitted, 3)} in the fit and {pair(drawn, 3)} here, {gap} away."
        )

    def _question(self, stage: str, draw: int, added: int, times: Array) -> Question | None:
        if stage == "resample" and not self._parametric:
            words = (
                f"Of the {len(times):,} {self.trace.attrs['unit']}, how many will a draw leave out?"
            )
            return Question(words, int((times == 0).sum()), within=round(0.6 * len(times) ** 0.5))
        if stage == "align" and "alignment" in self.trace:
            answer = "yes" if self._motion(draw, added)[0] else "no"
            return Question(
                "Must the orange map be mirrored to match the fit?", answer, ("yes", "no")
            )
        if stage == "regions" and added > FEW_FOR_REGIONS:
            level, earlier = self.controls["level"].value, self._steps[-2][2]
            before, after = (np.nanmean(self._regions(n, level)[1]) for n in (earlier, added))
            ways = "shrink by a fifth or more", "stay much the same", "grow by a fifth or more"
            way = ways[int(np.searchsorted([0.8, 1.2], after / (before or 1)))]
            return Question(f"From {earlier} replicates to {added}, the regions will", way, ways)
        return None


def _framing(name: str, place: Any, maps: Array, margin: float, **look: Any) -> Panel:
    """Return a panel that holds a stack of maps."""
    return Panel(name, place, padded(maps[..., 0], margin), padded(maps[..., 1], margin), **look)
