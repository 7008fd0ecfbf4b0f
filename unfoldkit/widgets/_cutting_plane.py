"""Step through the cutting plane procedure (Poole 2000, section 2): the controls and gestures."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from .._core.errors import DataError, check_share, check_whole
from .._core.geometry import random_points
from .._core.types import Array
from .._planes.printed.rules import Rules, check_rules, rules_of
from .._planes.space import fill_ball
from ..classification._calls.phases import cutting_planes
from ..classification._calls.traces import trace_cutting_plane
from ..plot._plane import position_of
from ._chamber import Disc, check_flat, degrees
from ._controls import button, charts_switch, dropdown, menu, slider, switch
from ._cutting_plane_hand import LINE, VOTERS, at_line, hand_of
from ._cutting_plane_scenes import ONE_PANEL, Turning, Voters
from ._scene import Scene
from ._stepper import Stepper
from ._words import introductions

HOUSE = 435
# Made-up names, for a simulated chamber that is small enough.
NAMES = ["Ada", "Ben", "Cleo", "Dev", "Eva", "Finn", "Gus", "Hana", "Ivo", "Jo", "Kai", "Lena"]
EXAMPLE_ANGLE, MOST_NOISE = 90.0, 0.3
LIMITS = 100, 500, 2000


def cutting_plane(
    fit: xr.Dataset | None = None,
    rollcall: Hashable = None,
    *,
    angle: float | None = None,
    noise: float = 0.0,
    weight_errors: bool = False,
    max_iterations: int | None = None,
    n_legislators: int = HOUSE,
    charts: bool = True,
) -> Stepper:
    """Step through the search for one roll call's cutting line (Poole 2000, Figures 1 to 3).

    Each iteration has five steps: project onto the normal, count the errors at every cutpoint,
    build Ψ, fit a line to it, and turn the line. By hand you can turn and slide the line, drag a
    legislator, or click one to flip their vote.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        A fit in two dimensions, whose points are used, or the result of
        `unfoldkit.trace_cutting_plane`, to step through an example of your own. By default, a
        simulated chamber.
    rollcall : label, optional
        The roll call to open with. By default, the first that the fit kept.
    angle : float, optional
        The first normal, in degrees from the first axis. By default it comes from least squares
        for a fit, and is 90, at right angles to the truth, for the simulated chamber.
    noise : float, default 0
        The share of the simulated votes that are cast on the wrong side, up to 0.3.
    weight_errors, max_iterations
        As in `unfoldkit.cutting_planes`. Past the 50th, iterations are shown several to a step.
    n_legislators : int, default 435
        The size of the simulated chamber.
    charts : bool, default True
        Whether to open with the charts beside the map.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` is the result of `unfoldkit.trace_cutting_plane`.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> widget = uk.widgets.cutting_plane()
    >>> widget.step = 2
    >>> widget.caption[:20]
    'Iteration 1: build Ψ'
    """
    traced = isinstance(fit, xr.Dataset) and fit.attrs.get("model") == "trace_cutting_plane"
    if (fit is None or traced) and rollcall is not None:
        raise DataError("rollcall names a roll call of a fit. Pass the fit too.")
    noisy = check_share("noise", noise, MOST_NOISE + 1e-9)
    resized = check_whole("n_legislators", n_legislators, 3, 10_000) != HOUSE
    if fit is not None and (noisy or resized):
        name = "noise" if noisy else "n_legislators"
        raise DataError(f"{name} is for the simulated example. Leave it out with a fit.")
    if angle is not None and not (isinstance(angle, int | float | np.number) and abs(angle) < 1e9):
        raise DataError(f"angle must be a number of degrees, not {angle!r}.")
    if fit is not None and traced:
        if fit["normal"].shape[1:] != (2,):
            raise DataError("widgets.cutting_plane needs a whole trace, in two dimensions.")
        given = rules_of(fit.attrs)
        angle = degrees(fit["normal"].values[0]) if angle is None else angle
        weight_errors = weight_errors or given.weight_errors
        max_iterations = max_iterations or given.plane_iterations or None
    elif fit is not None:
        check_flat(fit, "cutting_plane", "trace_cutting_plane")
    rules = check_rules("paper", weight_errors, max_iterations=max_iterations)
    return _CuttingPlane(fit, rollcall, angle, (int(n_legislators), noise), rules, charts)


def example(size: int, noise: float) -> tuple[Array, Array]:
    """Return points, and votes that the first dimension divides. Noise flips those near the cut."""
    # The small chamber's points stand apart, and its line arrives in five iterations.
    rng = np.random.default_rng(787 if size == len(NAMES) else 3)
    points = fill_ball(random_points(rng, size, 2))[0]
    utility = points[:, 0] - 0.1
    pressure = rng.logistic(size=size) / np.abs(utility)
    flipped = (-pressure).argsort().argsort() < round(noise * size)
    return points, ((utility > 0) != flipped).astype(float)


class _CuttingPlane(Stepper):
    _title = "The cutting plane procedure"
    _hint = (
        "Drag the blue handles to turn and slide the line. Drag a legislator, or click one to flip "
        "their vote."
    )
    _patched, _handled, _one_panel = ("charts",), ("reset",), ONE_PANEL

    def __init__(
        self,
        fit: xr.Dataset | None,
        rollcall: Hashable,
        angle: float | None,
        simulated: tuple[int, float],
        rules: Rules,
        charts: bool,
    ) -> None:
        controls = {}
        if fit is None:
            size, noise = simulated
            sizes = list(dict.fromkeys([HOUSE, len(NAMES), size]))
            examples = [(f"Simulated: {n:,} legislators", n) for n in sizes]
            controls["rollcall"] = dropdown("Roll call", examples, sizes.index(size))
            controls["noise"] = slider("Noise", noise, (0, MOST_NOISE), 0.01)
            angle = EXAMPLE_ANGLE if angle is None else angle
        elif "rollcall" in fit.dims:
            kept = fit["cutpoint"].notnull().values
            first = kept.argmax() if rollcall is None else position_of(fit, "rollcall", rollcall)
            controls["rollcall"] = menu(fit, "rollcall", kept, int(first))
        limits = sorted({0, *LIMITS, rules.plane_iterations})
        options = [(f"up to {limit:,}" if limit else "as printed", limit) for limit in limits]
        controls |= {
            "angle": slider("Starting angle", 0, (0, 360), 1),
            "max_iterations": dropdown("Iterations", options, limits.index(rules.plane_iterations)),
            "weight_errors": switch("Weight the errors (our reading)", rules.weight_errors),
            "start_here": button("Start from my line"),
            "reset": button("Undo my changes"),
            "charts": charts_switch(charts),
        }
        super().__init__("cutting_plane", controls)
        self._fit, self._angle = fit, angle
        self._load()
        self._invite()
        if "rollcall" in controls:
            self._when_changed("rollcall", self._choose)
        self._when_changed("angle", lambda: self._start_at(self.controls["angle"].value))
        self._when_changed("start_here", self._start_from_hand)
        for name in {"noise", "reset"} & set(controls):
            self._when_changed(name, self._load)
        for name in "weight_errors", "max_iterations":
            self._when_changed(name, self._run)

    def _choose(self) -> None:
        self._angle = self._angle if self._fit is None else None
        self._load()

    def _load(self) -> None:
        """Take the chosen roll call's points and votes afresh, as copies that may be changed."""
        if self._fit is None:
            size = self.controls["rollcall"].value
            points, cast = example(size, self.controls["noise"].value)
            names = NAMES[:size] if size <= len(NAMES) else np.arange(size) + 1
            vote = xr.DataArray(cast, {"legislator": names}, "legislator")
        else:
            points, vote = self._fit["ideal_point"].values, self._fit["vote"]
            if "rollcall" in self.controls:
                column = position_of(self._fit, "rollcall", self.controls["rollcall"].value)
                vote = vote.isel(rollcall=column)
        self._voted = voted = ~np.isnan(vote.values + points.sum(axis=1))
        self._names = introductions(vote, "legislator")[voted]
        self._points, self._vote = points.astype(float), vote.reset_coords(drop=True).astype(float)
        self._original = Voters.at(points[voted], vote.values[voted].astype(float))
        self._disc = Disc.around(points)
        self._run()

    def _start_at(self, angle: float) -> None:
        self._angle = angle
        self._run()

    def _start_from_hand(self) -> None:
        if self._by_hand is not None:
            self._start_at(degrees((self._by_hand["nx"], self._by_hand["ny"])))

    def _run(self, step: int = 0) -> None:
        turn = None if self._angle is None else np.radians(self._angle)
        trace = trace_cutting_plane(
            self._points,
            self._vote,
            start=None if turn is None else [np.cos(turn), np.sin(turn)],
            weight_errors=self.controls["weight_errors"].value,
            max_iterations=self.controls["max_iterations"].value or None,
        )
        voted = self._voted
        optimum = cutting_planes(self._vote.values[voted, None], self._points[voted])["errors"]
        self._story = Turning(
            trace, voted, self._names, self._original, self._disc, int(optimum), turn is None
        )
        self._hand = hand_of(self._story)
        with self._quietly():
            first = degrees(trace["normal"].values[0]) if self._angle is None else self._angle
            self.controls["angle"].value = first % 360
        self._restart(trace, len(self._story.steps), step)

    def _follow_step(self) -> None:
        self.controls["start_here"].disabled = self._by_hand is None
        self.controls["reset"].disabled = self._by_hand is None and not self._story.edited

    def _scene(self, step: int) -> Scene:
        scene = self._story.scene(step)
        scene.hand = at_line(self._hand, self._story.line_at(step), self._disc)
        return scene

    def _hold(self, held: dict[str, Any]) -> None:
        """Search again if a legislator was moved or flipped. The student's own line stays."""
        if held.keys() & set(VOTERS):
            x, y, vote = (held.get(*pair) for pair in zip(VOTERS, self._story.voters, strict=True))
            self._points[self._voted], self._vote.values[self._voted] = np.c_[x, y], vote
            # Whoever looks at the verdict goes on seeing it, however long the new search is.
            self._run(self.step if self.step < self.n_steps - 1 else 10**9)
        if held.keys() >= set(LINE):
            super()._hold({name: held[name] for name in LINE})
