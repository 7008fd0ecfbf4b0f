"""Read any result as what the explorer draws: crowds of points, and votes, at each of some times.

It goes by the variables and the traits that a result has, and knows no model by name.
"""

import functools
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import to_hex

from .._core.errors import DataError
from .._core.predict import predict
from .._core.registry import model_of, require
from .._core.types import Array
from ..inference._common_space._result import one_term
from ..inference._replicates import fit_of
from ..plot._outlines import OTHER_FIT, outlines, regions_for
from ..plot._style import GREY, LOOKS, groups_of
from ._chamber import group_looks
from ._scene import Entry
from ._words import introductions, names_of, texts

MOST_FACTS, BINS = 5, 6
# A common space counts each member's errors twice: from their term points, and from one for all.
OF_TERMS = {
    "term_errors": "Term errors",
    "term_choices": "Term votes",
    "legislator_errors": "Career errors, from one fixed point",
    "legislator_choices": "Career votes",
    "legislator_terms": "Terms served",
}
SHADES = [to_hex(shade) for shade in colormaps["viridis"](np.linspace(0.15, 0.95, BINS))]


class Crowd(NamedTuple):
    """The legislators, persons, stimuli or observations of a map.

    ``points`` is times by items by dimensions, and ``placed`` says who has a point at any time.
    """

    dim: str
    variable: str
    points: Array
    placed: Array
    names: Array
    introductions: Array


class Session(NamedTuple):
    """The votes of one time: the places of its members and roll calls, and a table of each."""

    rows: Array
    columns: Array
    vote: Array
    wrong: Array


class Atlas:
    """A result with points. `regions` is a bootstrap of it, or its confidence regions."""

    def __init__(self, result: xr.Dataset, regions: xr.Dataset | None) -> None:
        if "replicates" in model_of(result).traits:
            regions = result if regions is None else regions
            result = fit_of(result).assign_coords(result.drop_dims("replicate").coords)
        self.fit, self.regions, self.model = result, regions, model_of(result)
        found = self._find_points()
        timed = any("time" in points.dims for points in found)
        self.times: list[Hashable] = result.indexes["time"].tolist() if timed else [None]
        self.time_names = [str(time).removesuffix(" 00:00:00") for time in self.times]
        self.has_terms = timed and "term_point" in result
        self.period = "term" if self.has_terms else "time"
        self.crowds = [self._crowd(points) for points in found]
        self.axes = found[0]["dimension"].values.tolist()
        self.has_votes = {"normal", "cutpoint"} <= set(result) and "rollcall" in result.dims
        self.has_votes &= "vote" in result or "seat_vote" in result
        if regions is not None and "decision rule" not in self.model.traits:
            require(regions, "regions=", "replicates", "regions")
            if not any(map(self._resampled, self.crowds)):
                raise DataError(OTHER_FIT)
        self.session = functools.cache(self._session)

    def _find_points(self) -> list[xr.DataArray]:
        fit = self.fit
        names = []
        if isinstance(fit, xr.Dataset):
            if "decision rule" in self.model.traits:
                used = fit["predictor"].isel(variable=fit["variable_dropped"].values == "")
                return [used.where(fit["observation_dropped"] == "").rename(variable="dimension")]
            wanted = "term_point" if "term_point" in fit else "ideal_point", "stimulus_point"
            names = [name for name in wanted if name in fit and fit[name].notnull().any()]
        if not names:
            raise DataError(
                f"widgets.explorer draws a fit's points, and this {type(fit).__name__} has none. "
                "Pass the result of a method such as optimal_classification or mds."
            )
        for name in names:
            if "dimension" not in fit[name].dims or len(set(fit[name].dims) - {"time"}) != 2:
                raise DataError(
                    f"widgets.explorer needs {name} by item and dimension. Select in a list, as in "
                    ".sel(dimension=[1]), so that both stay."
                )
        return [fit[name] for name in names]

    def _crowd(self, points: xr.DataArray) -> Crowd:
        dim = next(str(dim) for dim in points.dims if dim not in ("time", "dimension"))
        values = points.transpose(..., dim, "dimension").values
        values = np.broadcast_to(values, (len(self.times), *values.shape[-2:]))
        placed = (~np.isnan(values).any(axis=2)).any(axis=0)
        names = names_of(self.fit, dim), introductions(self.fit, dim)
        return Crowd(dim, str(points.name), values, placed, *names)

    def _session(self, time: int) -> Session:
        """Return a time's votes, and which of them the points on show get wrong."""
        own = one_term(self.fit, self.times[time]) if "seat_vote" in self.fit else self.fit
        own = own.isel(rollcall=own["cutpoint"].notnull().values)
        rows, columns = (
            self.fit.indexes[dim].get_indexer(own.indexes[dim])
            for dim in ("legislator", "rollcall")
        )
        vote = own["vote"].transpose("legislator", "rollcall").values.astype(np.float32)
        lean = self.crowds[0].points[time, rows] @ own["normal"].values.T - own["cutpoint"].values
        return Session(rows, columns, vote, (np.abs((lean > 0) - vote) == 1) & ~np.isnan(lean))

    def described_by(self, dim: str) -> dict[str, xr.DataArray]:
        """Return all that the result says of each item of a dimension, perhaps at each time."""
        allowed = [{dim}, {dim, "time"}][: 1 + (self.times != [None])]
        return {
            str(name): self.fit[name]
            for name in (*self.fit.coords, *self.fit.data_vars)
            if set(self.fit[name].dims) in allowed and name not in (dim, "term_seat")
        }

    def facts(self, dim: str, time: int) -> dict[str, Array]:
        """Return the first few measures of each item, under names that can be read."""
        known = self.described_by(dim)
        measures = [
            name for name in known if name in self.fit.data_vars and known[name].dtype.kind in "fi"
        ]
        measures.sort(key=lambda name: ("time" not in known[name].dims, "rank" not in name))
        return {
            self.words(name, dim): self._at(known[name], time) for name in measures[:MOST_FACTS]
        }

    def words(self, name: str, dim: str) -> str:
        """Write a variable's name as words."""
        plain = name.removeprefix(f"{dim}_").replace("_", " ").capitalize()
        return OF_TERMS.get(name, plain) if self.has_terms else plain

    def colorings(self) -> list[str]:
        """Return the names by which the first crowd can be coloured, the most natural first."""
        crowd = self.crowds[0]
        names = []
        for name, values in self.described_by(crowd.dim).items():
            kinds = pd.Series(
                values.transpose(crowd.dim, ...).values[crowd.placed].ravel()
            ).nunique()
            only_names = values.dtype.kind in "OUST" and kinds > max(0.8 * crowd.placed.sum(), 8)
            if kinds > 1 and not only_names:
                names.append(name)
        first = [name for name in ("term_party", "party", "outcome") if name in names]
        return [*first, "", *(name for name in names if name not in first)]

    def coloring(self, name: str, time: int) -> tuple[dict[str, Any], list[Entry], Array]:
        """Return the first crowd's looks by a coordinate, the legend, and the values themselves."""
        crowd = self.crowds[0]
        values = self._at(self.fit[name], time)
        here = ~np.isnan(crowd.points[time]).any(axis=1)
        if not here.any():
            return {}, [], values
        if values.dtype.kind in "fiu" and pd.Series(values[here]).nunique() > len(LOOKS):
            return *_shaded(np.where(here, values, np.nan), self.fit[name].values), values
        words = texts(values)
        if values.dtype.kind == "f":
            words = np.array([f"{value:g}".replace("nan", "") for value in values])
        named = {"by": (crowd.dim, np.where(words == "", "unknown", words))}
        placed = here if "time" in self.fit[name].dims else crowd.placed
        items = xr.DataArray(np.where(placed, 0, np.nan), named, crowd.dim)
        return *group_looks(groups_of(items, "by")), words

    def _at(self, values: xr.DataArray, time: int) -> Array:
        return values.isel(time=time, missing_dims="ignore").values

    def outlines(self, crowd: Crowd, time: int, shown: list[int], height: Array) -> list[Array]:
        """Return each point's confidence region, if there are any for this crowd."""
        regions, axes = self.regions, [self.axes[axis] for axis in shown]
        if regions is None or not (name := self._resampled(crowd)):
            return []
        regions = regions.isel(time=time, missing_dims="ignore")
        points = self.fit[name].isel(time=time, missing_dims="ignore").transpose(crowd.dim, ...)
        return outlines(regions_for(regions, points, axes), axes, height)

    def _resampled(self, crowd: Crowd) -> str:
        """Name a crowd's variable in the regions. Those of a common space are of whole careers."""
        attrs = getattr(self.regions, "attrs", {})
        held = attrs.get("variables", attrs.get("variable", "")).split()
        names = crowd.variable, crowd.variable.replace("term", "ideal")
        return next((name for name in names if name in held), "")

    def misclassified(self) -> Array:
        """Return the observations that a decision rule gets wrong."""
        return (predict(self.fit) != self.fit["outcome"]).values & self.crowds[0].placed


def _shaded(values: Array, every: Array) -> tuple[dict[str, Any], list[Entry]]:
    """Shade numbers from dark to light, in bins that share `every` out about evenly."""
    edges = np.unique(np.quantile(every[np.isfinite(every)], np.linspace(0, 1, BINS + 1)))
    shades = np.array(SHADES)[np.linspace(0, BINS - 1, len(edges) - 1).round().astype(int)]
    color = np.where(np.isnan(values), GREY, shades[edges[1:-1].searchsorted(values, "right")])
    ends = [
        (f"{edge:.0f}" if abs(edge) >= 100 else f"{edge:.3g}").replace("-", "−") for edge in edges
    ]
    legend = [
        Entry(f"{ends[k]} to {ends[k + 1]}", str(shade), "o") for k, shade in enumerate(shades)
    ]
    return {"color": color, "shape": "o"}, legend
