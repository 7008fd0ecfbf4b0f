"""Sliders over a figure of one's own, for a lesson."""

import base64
import inspect
import io
import os
from collections.abc import Callable
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from .._core.errors import DataError
from ._widget import STATIC


def sliders(
    draw: Callable[..., Figure], **ranges: tuple[float, ...] | list[Any]
) -> ipywidgets.VBox:
    """Redraw a matplotlib figure whenever a slider moves.

    Unlike ``ipywidgets.interact``, this leaves a still picture in a saved notebook or on a page.

    Parameters
    ----------
    draw : function
        Takes each slider's value by name, and returns a new figure. Its defaults are where the
        sliders start.
    **ranges : tuple or list
        For each slider, ``(lowest, highest, step)`` or a list of its values.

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
        shared = {
            "value": parameters[name].default,
            "description": name,
            "continuous_update": False,
        }
        if isinstance(values, list):
            controls[name] = ipywidgets.SelectionSlider(options=values, **shared)
        else:
            low, high, step = values
            controls[name] = ipywidgets.FloatSlider(min=low, max=high, step=step, **shared)
    return _Sliders(draw, controls)


class _Sliders(ipywidgets.VBox):
    def __init__(self, draw: Callable[..., Figure], controls: dict[str, Any]) -> None:
        self._draw, self.controls = draw, controls
        self._picture = ipywidgets.Image(layout={"max_width": "100%", "align_self": "flex-start"})
        super().__init__([*controls.values(), self._picture])
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, "value")

    def _redraw(self, _: object = None) -> None:
        figure = self._draw(**{name: control.value for name, control in self.controls.items()})
        if not isinstance(figure, Figure):
            raise DataError("draw must end by returning its matplotlib figure.")
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=100)
        plt.close(figure)
        self._picture.value = png.getvalue()

    def __repr__(self) -> str:
        return "<unfoldkit.widgets.sliders>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        """Offer the live sliders, and the picture alone for viewers that cannot run them."""
        data: dict[str, Any] = {
            "image/png": base64.b64encode(self._picture.value).decode(),
            "text/plain": repr(self),
        }
        if os.environ.get(STATIC) == "1":
            data["text/html"] = (
                f'<img alt="A figure" src="data:image/png;base64,{data["image/png"]}">'
                "<p><em>This is a still picture. Its sliders need Python, so open the lesson in "
                "JupyterLab to move them.</em></p>"
            )
        else:
            view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
            data["application/vnd.jupyter.widget-view+json"] = view
        return data

    _ipython_display_ = None  # ipywidgets 7 would show itself through this, without the picture
