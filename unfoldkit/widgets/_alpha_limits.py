"""Step through the legislator procedure (Poole 2000, section 4): the controls and gestures."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.geometry import lengths
from .._core.types import Array, Table
from .._planes.space import RIM
from ..classification._calls.traces import trace_legislator
from ..plot._plane import position_of
from ._alpha_limits_scenes import ONE_PANEL, Walk
from ._chamber import check_flat
from ._controls import button, charts_switch, dropdown, menu, slider
from ._scene import Scene
from ._stepper import Stepper
from ._words import introductions, names_of

# The paper gives Figure 4 no coordinates. These lines give both of its orders of L and U. Each
# angle is that of a normal that points to the side which the legislator chose.
FIGURE_4_ANGLES, FIGURE_4_CUTPOINTS = (114, 168, 152, 73, 237), (0.09, 0.33, 0.55, 0.18, -0.25)
FIGURE_4_VOTES = 0, 0, 0, 1, 0


def alpha_limits(
    fit: xr.Dataset | None = None,
    legislator: Hashable = None,
    *,
    start: Table | None = None,
    charts: bool = True,
) -> Stepper:
    """Step through the search for one legislator's point (Poole 2000, Table 2 and Figure 4).

    Each line search has two steps: find every roll call's limits of α, and move to the best α.
    By hand you can drag the legislator along the line, or off it to start a new walk. Pointing at
    a row of the table lights that roll call's line and its interval.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        A fit in two dimensions, whose cutting lines are used, or the result of
        `unfoldkit.trace_legislator`, to step through an example of your own. By default, the lines
        of Figure 4.
    legislator : label, optional
        The legislator to open with. By default, the first whom the fit kept.
    start : pair of float, optional
        Where the walk starts, in the unit ball. By default, at the origin, or where a trace began.
    charts : bool, default True
        Whether to open with the charts and the table beside the map.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` is the result of `unfoldkit.trace_legislator`.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> uk.widgets.alpha_limits().trace.correct.values.tolist()
    [4, 5]
    """
    traced = isinstance(fit, xr.Dataset) and fit.attrs.get("model") == "trace_legislator"
    if (fit is None or traced) and legislator is not None:
        raise DataError("legislator names a legislator of a fit. Pass the fit too.")
    if fit is None:
        fit = figure_4()
    elif traced:
        if fit["point"].shape[1:] != (2,):
            raise DataError("widgets.alpha_limits needs a whole trace, in two dimensions.")
        start = fit["point"].values[0] if start is None else start
        fit = fit[["normal", "cutpoint"]].assign(vote=fit["vote"].expand_dims(legislator=[1]))
    else:
        check_flat(fit, "alpha_limits", "trace_legislator")
        if (lengths(fit["ideal_point"].values) > 1 + 1e-9).any():
            raise DataError(
                "The legislator procedure works in the unit ball, and this fit's points lie "
                "outside it. Use the result of optimal_classification."
            )
    return _AlphaLimits(fit, legislator, start, charts)


def figure_4() -> xr.Dataset:
    """Return five cutting lines and one legislator's votes."""
    angle, side = np.radians(FIGURE_4_ANGLES), 2 * np.array(FIGURE_4_VOTES) - 1
    normal = side[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    variables = {
        "normal": (("rollcall", "dimension"), normal),
        "cutpoint": ("rollcall", side * np.array(FIGURE_4_CUTPOINTS)),
        "vote": (("legislator", "rollcall"), np.array([FIGURE_4_VOTES], float)),
    }
    return xr.Dataset(variables, {"rollcall": np.arange(5) + 1, "legislator": [1]})


class _AlphaLimits(Stepper):
    _title = "The legislator procedure"
    _hint = "Drag the dot along the orange line, or anywhere. Point at a line to see its vote."
    _kernel_hint = "Click it for its sums."
    _patched, _handled, _one_panel = ("charts", "view"), ("alpha", "reset"), ONE_PANEL

    def __init__(
        self, fit: xr.Dataset, legislator: Hashable, start: Table | None, charts: bool
    ) -> None:
        controls, row = {}, 0
        if "ideal_point" in fit:
            kept = fit["ideal_point"].notnull().all("dimension").values
            row = int(kept.argmax())
            if legislator is not None:
                row = position_of(fit, "legislator", legislator)
            controls["legislator"] = menu(fit, "legislator", kept, row)
        self._fit, self._planes = fit, fit["cutpoint"].notnull().values
        self._rollcalls = introductions(fit, "rollcall")
        self._take(row)
        first = self._walk_from(start)
        cast = self._planes & self._vote.notnull().values
        controls["rollcall"] = menu(fit, "rollcall", self._planes, int(cast.argmax()))
        controls["flip"] = button("Flip vote")
        controls["reset"] = button("Undo my changes")
        controls["charts"] = charts_switch(charts)
        controls["view"] = dropdown("Show", [("this search", 0), ("the twelve cases", 1)])
        for name, value in zip(("x", "y"), first["point"].values[0], strict=True):
            controls[f"start_{name}"] = slider(f"Start {name}", value, (-1, 1), 0.05)
        controls["alpha"] = slider("α", 0, (-1, 1), 0.01)
        super().__init__("alpha_limits", controls)
        self._first = first["point"].values[0]
        self._show(first)
        self._invite()
        for name in "start_x", "start_y":
            self._when_changed(name, self._run)
        self._when_changed("flip", self._flip)
        self._when_changed("reset", self._undo)
        self._when_changed("rollcall", lambda: self._show(self.trace, self.step))
        self._when_changed("view", self._redraw)
        if "legislator" in controls:
            self._when_changed("legislator", self._choose)

    def _take(self, row: int) -> None:
        self._cast = self._fit["vote"].isel(legislator=row).reset_coords(drop=True)
        self._vote = self._cast.copy()
        self._who = names_of(self._fit, "legislator")[row]

    def _choose(self) -> None:
        self._take(position_of(self._fit, "legislator", self.controls["legislator"].value))
        self._run()

    def _column(self) -> int:
        return position_of(self._fit, "rollcall", self.controls["rollcall"].value)

    def _flip(self) -> None:
        place = self._column()
        if np.isnan(self._vote.values[place]):
            raise DataError("This legislator cast no vote on that roll call. Choose another.")
        self._vote.values[place] = 1 - self._vote.values[place]
        self._run()

    def _undo(self) -> None:
        self._vote = self._cast.copy()
        self._run(self._first)

    def _run(self, start: Array | None = None) -> None:
        if start is None:
            start = np.array([self.controls[f"start_{name}"].value for name in "xy"])
        start = start * RIM / max(float(lengths(start)), RIM)
        with self._quietly():
            self.controls["start_x"].value, self.controls["start_y"].value = start.tolist()
        self._show(self._walk_from(start))

    def _walk_from(self, start: Table | None) -> xr.Dataset:
        planes = (self._fit[name].reset_coords(drop=True) for name in ("normal", "cutpoint"))
        return trace_legislator(self._vote, *planes, start=start)

    def _show(self, trace: xr.Dataset, step: int = 0) -> None:
        flipped = np.abs(self._vote.values - self._cast.values) == 1
        self._walk = Walk(trace, self._who, self._rollcalls, self._planes, self._column(), flipped)
        self._restart(trace, 2 * trace.sizes["step"], step)

    def _follow_step(self) -> None:
        changed = self._walk.flipped.any() or (self._walk.stops[0] != self._first).any()
        self.controls["reset"].disabled = not (changed or self._by_hand)

    def _scene(self, step: int) -> Scene:
        return self._walk.scene(step)

    def _scene_for_page(self, step: int) -> Scene:
        return self._walk.scene(step, page=True)

    def _hold(self, held: dict[str, Any]) -> None:
        """Start a new walk from a point that was dropped off the line."""
        if held["off"]:
            self._run(np.array([held["x"], held["y"]]))
        else:
            super()._hold(held)
