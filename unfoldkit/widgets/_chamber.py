"""What the widgets that draw maps share: the frame, cutting lines, and the looks of voters."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.geometry import lengths
from .._core.registry import require
from .._core.types import Array
from ..plot._style import GREY, INK, NAY, YEA, Group, marker_size
from ._formula import Value, call
from ._scene import Entry, Marks, Panel, Span, xy

REACH = 1.08
AROUND = np.linspace(0, 2 * np.pi, 97)
CIRCLE = xy(np.cos(AROUND), np.sin(AROUND))
VOTE_LEGEND = (
    Entry("yea", YEA["color"], YEA["marker"]),
    Entry("nay", NAY["color"], NAY["marker"]),
    Entry("error", INK, "o", fill=0),
)


class Disc(NamedTuple):
    """The part of a map that matters: the unit disc, or else a disc that holds the points."""

    centre: Array
    radius: float

    @classmethod
    def around(cls, points: Array) -> "Disc":
        """Find the disc for these points."""
        points = points[~np.isnan(points).any(axis=1)]
        if lengths(points).max() <= 1 + 1e-9:
            return UNIT_DISC
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return cls(centre, float(lengths(points - centre).max()) or 1.0)

    def panel(self, reach: float = REACH, **look: Any) -> Panel:
        """Return a map with equal axes, which fills the first column."""
        (left, bottom), (right, top) = self.centre + reach * self.radius * np.array([[-1], [1]])
        look = {"x_label": "Dimension 1", "y_label": "Dimension 2", "gutter": 44, **look}
        return Panel("map", (0, 0, 1), (left, right), (bottom, top), equal=True, **look)

    def rim(self, panel: Panel) -> list[Marks]:
        """Draw the unit circle, if that is what this disc is."""
        return [panel.path("rim", CIRCLE, color=GREY, opacity=0.5, size=1)] * (self is UNIT_DISC)

    def chords(self, normal: Array, cutpoint: Any, reach: float = 1.0) -> tuple[Array, Array]:
        """Return the two ends of each line within the disc; one point twice where it misses."""
        normal = np.atleast_2d(normal)
        length = np.maximum(lengths(normal), 1e-12)[:, None]
        offset = (cutpoint - normal @ self.centre)[:, None] / length
        half = np.sqrt(np.maximum((reach * self.radius) ** 2 - offset**2, 0))
        foot, along = self.centre + normal / length * offset, normal[:, ::-1] / length * [-1, 1]
        return foot - half * along, foot + half * along

    def chord(self, normal: Value, cutpoint: Value, reach: float) -> list[tuple[Value, Value]]:
        """Do as `chords` for one line, whose normal has length 1 and may be a pair of formulas."""
        (nx, ny), (x, y) = normal, self.centre
        offset = cutpoint - nx * x - ny * y
        half = call("max", (reach * self.radius) ** 2 - offset**2, 0) ** 0.5
        x, y = x + nx * offset, y + ny * offset
        return [(x + ny * half, y - nx * half), (x - ny * half, y + nx * half)]

    def holding(self, point: Value) -> tuple[Value, Value]:
        """Return the nearest point that is just inside the disc."""
        x, y = (value - middle for value, middle in zip(point, self.centre, strict=True))
        excess = call("max", 1, (x**2 + y**2) ** 0.5 / (0.999999 * self.radius))
        return self.centre[0] + x / excess, self.centre[1] + y / excess


UNIT_DISC = Disc(np.zeros(2), 1.0)


def check_flat(fit: xr.Dataset, widget: str, trace: str) -> None:
    """Refuse anything but a space of two dimensions, and say what to use in its place."""
    require(fit, f"widgets.{widget}", "planes")
    if missing := [dim for dim in ("legislator", "rollcall", "dimension") if dim not in fit.dims]:
        raise DataError(f"widgets.{widget} needs the whole fit, but one {missing[0]} was selected.")
    if (n_dims := fit.sizes["dimension"]) != 2:
        raise DataError(
            f"widgets.{widget} draws a map in two dimensions, and this fit has {n_dims}. Fit with "
            f"n_dims=2, open widgets.unfolding, or read the same steps as numbers from uk.{trace}."
        )


def dot_size(how_many: int) -> float:
    """Return a diameter, in pixels, that suits this many points."""
    return round(1.4 * float(np.sqrt(marker_size(how_many))), 1)


def vote_looks(vote: Array) -> dict[str, Any]:
    """Return the colour and the shape of each vote: 1 yea, 0 nay, NaN not cast."""
    return {
        "color": by_vote(vote, YEA["color"], NAY["color"], GREY),
        "shape": by_vote(vote, YEA["marker"], NAY["marker"], "."),
    }


def by_vote(vote: Array, yea: str = "yea", nay: str = "nay", neither: str = "none") -> Array:
    """Put one of three texts in the place of each vote."""
    return np.array([nay, yea, neither])[np.where(np.isnan(vote), 2, vote).astype(int)]


def group_looks(found: list[Group]) -> tuple[dict[str, Array], list[Entry]]:
    """Return each point's colour and shape by its group, and the legend."""
    members = [group.members for group in found]
    looks = {
        "color": np.select(members, [group.color for group in found], GREY),
        "shape": np.select(members, [group.marker for group in found], "o"),
    }
    return looks, [Entry(g.name[:24], g.color, g.marker) for g in found if g.name]


def rings(panel: Panel, name: str, at: Value, wrong: Value, size: float) -> Marks:
    """Ring the errors among points of this size."""
    return panel.points(name, at, show=wrong, size=round(1.9 * size, 1), fill=0, opacity=0.8)


def padded(values: Any, share: float = 0.08) -> Span:
    """Return limits that hold these values, with a margin."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = share * (high - low) or 1.0
    return low - margin, high + margin


def degrees(normal: Value) -> Value:
    """Return a direction's angle from the first axis, from 0 to 360."""
    angle = call("atan2", normal[1], normal[0]) * (180 / np.pi)
    return angle + 360 * (angle < -1e-9)
