"""Sliders over a figure of one's own, for a lesson."""

import base64
import inspect
import io
import math
import os
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from .._core.errors import DataError
from . import _keepsake, _page
from ._frames import describe, frames_page
from ._widget import STATIC


def sliders(
    draw: Callable[..., Figure], **ranges: tuple[float, ...] | list[Any]
) -> ipywidgets.VBox:
    """Redraw a matplotlib figure whenever a slider moves.

    Unlike ``ipywidgets.interact``, this leaves its picture in a saved notebook. On a site that is
    built with ``UNFOLDKIT_STATIC_WIDGETS=1``, the sliders choose among pictures drawn beforehand.

    Parameters
    ----------
    draw : function
        Takes each slider's value by name, and returns a new figure. Its defaults are where the
        sliders start.
    **ranges : tuple or list
        For each slider, ``(lowest, highest)``, ``(lowest, highest, step)`` or a list of its values.
        As in ``interact``, a range of integers gives integers.

    Returns
    -------
    ipywidgets.Widget
        It has the sliders by name in ``controls``.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import unfoldkit as uk
    >>> def draw(slope=1):
    ...     figure, ax = plt.subplots()
    ...     ax.axline((0, 0), slope=slope)
    ...     return figure
    >>> uk.widgets.sliders(draw, slope=(0, 3, 0.5)).controls["slope"].value
    1.0
    """
    parameters, controls = inspect.signature(draw).parameters, {}
    for name, values in ranges.items():
        if name not in parameters or parameters[name].default is inspect.Parameter.empty:
            raise DataError(f"draw needs an argument '{name}' with a default, to start its slider.")
        controls[name] = _slider(name, values, parameters[name].default)
    return _Sliders(draw, controls)


def _slider(name: str, values: Any, start: Any) -> Any:
    shared = {"value": start, "description": name, "continuous_update": False}
    if isinstance(values, tuple) and all(isinstance(value, Real) for value in values):
        whole = all(isinstance(value, Integral) for value in values) and start == int(start)
        low, high, step = (*values, 1 if whole else 0.1, 0, 0)[:3]
        if len(values) not in (2, 3) or not (low <= high and step > 0):
            raise DataError(
                f"{name}={values} must be (lowest, highest), or that and a step above 0."
            )
        kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
        return kind(min=low, max=high, step=step, **shared)
    options = list(values) if isinstance(values, Iterable) else []
    if start not in options:
        raise DataError(f"{name} must be a range, or a list that holds draw's default, {start!r}.")
    return ipywidgets.SelectionSlider(options=options, **shared)


def _stops(slider: Any) -> list[Any]:
    """Return the values at which a slider can rest, with the one that it has now."""
    if isinstance(slider, ipywidgets.SelectionSlider):
        return list(slider.options)
    steps = range(math.floor((slider.max - slider.min) / slider.step + 1e-9) + 1)
    digits = 9 - math.floor(math.log10(slider.step))
    stops = (round(slider.min + k * slider.step, digits) + 0 for k in steps)
    return sorted({slider.value, *stops})


class _Sliders(ipywidgets.VBox):
    def __init__(self, draw: Callable[..., Figure], controls: dict[str, Any]) -> None:
        self._draw, self.controls = draw, controls
        self._picture = ipywidgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        super().__init__([*controls.values(), self._picture])
        self.add_class("unfoldkit-sliders")
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, "value")

    def _figure(self, **values: Any) -> Figure:
        figure = self._draw(**values)
        if not isinstance(figure, Figure):
            raise DataError("draw must end by returning its matplotlib figure.")
        plt.close(figure)
        return figure

    def _redraw(self, _: object = None) -> None:
        figure = self._figure(**{name: control.value for name, control in self.controls.items()})
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=100)
        self._picture.value, self._words = png.getvalue(), describe(figure)

    def _png(self) -> str:
        return base64.b64encode(self._picture.value).decode()

    def _as_page(self) -> str:
        stops = {name: _stops(control) for name, control in self.controls.items()}
        start = {name: stops[name].index(control.value) for name, control in self.controls.items()}
        return frames_page(self._figure, stops, start)

    def __repr__(self) -> str:
        return "<unfoldkit.widgets.sliders>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        """Offer the picture, with the live sliders or, for a site, with a page of pictures."""
        data: dict[str, Any] = {"image/png": self._png(), "text/plain": repr(self)}
        if os.environ.get(STATIC) == "1":
            return data | {"text/html": _page.framed("A figure with sliders", self._as_page())}
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return data | {_keepsake.VIEW: view}

    def _ipython_display_(self) -> None:
        # Drawing every frame would keep the student waiting for many seconds.
        _keepsake.show(self, lambda: _keepsake.picture(self._png(), self._words))
