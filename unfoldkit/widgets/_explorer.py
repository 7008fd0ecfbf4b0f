"""Explore the map of any fit: the controls and the selection."""

import functools
from collections.abc import Hashable
from typing import Any

import numpy as np
import traitlets
import xarray as xr

from .._core.errors import DataError, name_some
from ..plot._plane import position_of
from . import _keepsake
from ._atlas import Atlas
from ._controls import NOBODY, dropdown, menu, switch
from ._explorer_choices import Choices
from ._scene import Scene
from ._stepper import Patches, Stepper
from ._words import rollcall_texts

# The most votes that a page shows one by one, and choices that a notebook keeps a page of.
MOST_VOTES, MOST_KEPT = 1_500_000, 1000


def explorer(
    fit: xr.Dataset,
    *,
    regions: xr.Dataset | None = None,
    by: str | None = None,
    **selection: Hashable,
) -> Stepper:
    """Explore the map of any fit: point at a mark to name it, search, zoom, and colour it.

    Choose a roll call to see its question, its line and who voted against prediction. Choose a
    legislator to see the votes that the map gets wrong, or a person or a stimulus to see what
    lies near it. Where the points move over time, each time is a step.

    Parameters
    ----------
    fit : xarray.Dataset
        Any result that has points, in any number of dimensions, or a bootstrap of one.
    regions : xarray.Dataset, optional
        The result of `unfoldkit.bootstrap` or `unfoldkit.confidence_regions` for this fit. A
        bootstrap that is passed as `fit` brings its own, at 95%.
    by : str, optional
        The coordinate or variable to colour by at first. By default, the party if there is one.
    **selection
        The label of one ``legislator``, ``rollcall``, ``person``, ``stimulus`` or ``observation``
        to open with.

    Returns
    -------
    ipywidgets.Widget
        Its ``selection`` is a dict such as ``{"rollcall": 523}``, which you can read, set and
        observe; it is empty while nothing is chosen. It also has a settable ``step``, ``n_steps``,
        ``caption``, ``controls``, ``save_html`` and ``save_gif``. Its ``trace`` is the fit.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> fit = uk.optimal_classification(uk.datasets.rehnquist_court())
    >>> widget = uk.widgets.explorer(fit)
    >>> widget.selection = {"legislator": "Scalia"}
    >>> "votes of Scalia wrong" in widget.caption
    True
    """
    return _Explorer(Atlas(fit, regions), by, selection)


def _shortcut(dim: str) -> property:
    """Let ``widget.rollcall`` stand for that entry of the selection."""

    def choose(widget: "_Explorer", label: Hashable) -> None:
        if label is not None or dim in widget.selection:
            widget.selection = {dim: label}

    return property(lambda widget: widget.selection.get(dim), choose)


class _Explorer(Stepper):
    _title = "The map of a fit"
    _hint = "Point at a mark to name it, and click to choose it. Zoom in to see more names."
    _search = True
    selection = traitlets.Dict()
    legislator, rollcall, person, stimulus = map(
        _shortcut, ("legislator", "rollcall", "person", "stimulus")
    )

    def __init__(self, atlas: Atlas, by: str | None, selection: dict[str, Hashable]) -> None:
        self._atlas, self._maps = atlas, Choices(atlas, [0, 1][: len(atlas.axes)])
        self._offered = {crowd.dim: crowd.placed for crowd in atlas.crowds}
        self._offered |= {"rollcall": self._maps.kept} if atlas.has_votes else {}
        names, dim = self._maps.colorings, atlas.crowds[0].dim
        if by is not None and by not in names:
            known = name_some(filter(None, names), 12) or "none"
            raise DataError(
                f"by={by!r} does not tell one {dim} from another. Those that do: {known}."
            )
        options = [(atlas.words(name, dim).lower() or "nothing", name) for name in names]
        controls = {"color": dropdown("Colour by", options, 0 if by is None else names.index(by))}
        for dim, offered in self._offered.items():
            controls[dim] = menu(atlas.fit, dim, offered, -1, nobody="(choose one)")
        if atlas.has_votes and atlas.has_terms:
            controls["rollcall"].options = self._rollcalls_by_term()
        if "regions=1" in self._maps.scene(0).patches:
            level = 0.95 if atlas.regions is None else atlas.regions.attrs.get("level", 0.95)
            kind = "intervals" if atlas.regions is None or len(atlas.axes) == 1 else "regions"
            controls["regions"] = switch(f"{100 * level:g}% {kind}", atlas.regions is not None)
        self._rivals, self._patched = tuple(self._offered), tuple(controls)
        if len(atlas.axes) > 2:
            axes = [(str(axis), axis) for axis in atlas.axes]
            controls |= {"x": dropdown("Across", axes, 0), "y": dropdown("Up", axes, 1)}
        super().__init__("explorer", controls)
        self._restart(atlas.fit, len(atlas.times))
        for name in controls:
            react = self._turn if name in ("x", "y") else self._redraw
            self._when_changed(
                name, functools.partial(self._choose, name) if name in self._rivals else react
            )
        self.selection = selection

    def _rollcalls_by_term(self) -> list[tuple[str, Hashable]]:
        fit, names = self._atlas.fit, self._maps.numbers
        labels, gists = fit.indexes["rollcall"].tolist(), rollcall_texts(fit, gist_first=True)
        rows = np.flatnonzero(self._maps.kept)
        named = [(f"{names[k]}: {gists[k]}".removesuffix(": "), labels[k]) for k in rows]
        return [("(choose one)", NOBODY), *named]

    def _turn(self) -> None:
        """Show other dimensions. Choosing one for both axes swaps them."""
        shown = [self.controls[name].index for name in "xy"]
        if shown[0] == shown[1]:
            shown = self._maps.shown[::-1]
            with self._quietly():
                self.controls["x"].index, self.controls["y"].index = shown
        self._maps = Choices(self._atlas, shown)
        self._restart(self.trace, self.n_steps, self.step)

    def _choose(self, dim: str) -> None:
        label = self.controls[dim].value
        self.selection = {} if label is NOBODY else {dim: label}

    @traitlets.validate("selection")
    def _check_selection(self, proposal: Any) -> dict[str, Hashable]:
        chosen = {dim: label for dim, label in proposal["value"].items() if label is not None}
        if len(chosen) > 1 or not set(chosen) <= set(self._offered):
            raise DataError(
                f"Select just one of {name_some(self._offered)}, not {name_some(chosen)}."
            )
        for dim, label in chosen.items():
            if not self._offered[dim][place := position_of(self._atlas.fit, dim, label)]:
                raise DataError(f"The fit has not placed {dim} {label!r}. Choose another.")
            chosen[dim] = self._atlas.fit.indexes[dim].tolist()[place]
        return chosen

    @traitlets.observe("selection")
    def _selected(self, _: object) -> None:
        with self._quietly():
            for dim in self._offered:
                self.controls[dim].value = self.selection.get(dim, NOBODY)
            for patch in self._patches().values():
                self.step = self.step if patch.step is None else patch.step
        self._redraw()

    def _scene(self, step: int) -> Scene:
        return self._maps.scene(step)

    def _patches(self) -> dict[str, Scene]:
        return {
            f"{dim}={self.controls[dim].index}": self._maps.chosen(
                dim, position_of(self._atlas.fit, dim, label)
            )
            for dim, label in self.selection.items()
        }

    def _all_patches(self) -> Patches:
        atlas = self._atlas
        times = range(len(atlas.times) * atlas.has_votes)
        brief = sum(atlas.session(time).vote.size for time in times) > MOST_VOTES
        return {
            f"{dim}={entry}": functools.partial(self._maps.chosen, dim, int(row), brief)
            for dim, offered in self._offered.items()
            for entry, row in enumerate(np.flatnonzero(offered), 1)
        }

    def _copy(self) -> str:
        if sum(offered.sum() for offered in self._offered.values()) <= MOST_KEPT:
            return super()._copy()
        return _keepsake.picture(self._still()[0]["image/png"], self.caption)
