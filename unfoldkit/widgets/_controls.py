"""A widget's controls. They are ipywidgets, and the painter draws a compact likeness of each."""

from collections.abc import Hashable, Sequence
from typing import Any

import ipywidgets
import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.types import Array
from ._words import rollcall_texts


class _Nobody:
    """The entry of a menu that selects nothing. ipywidgets would show None as a blank."""

    def __repr__(self) -> str:
        return "nobody"


NOBODY: Hashable = _Nobody()


def dropdown(description: str, options: Sequence[tuple[str, Any]], index: int = 0) -> Any:
    """Make a menu of (text, value) pairs."""
    return ipywidgets.Dropdown(options=list(options), index=index, description=description)


def menu(fit: xr.Dataset, dim: str, kept: Array, chosen: int, nobody: str = "") -> Any:
    """Offer the kept labels of a dimension; roll calls with their questions. −1 chooses nobody."""
    labels = fit.indexes[dim].tolist()
    texts = rollcall_texts(fit, gist_first=True) if dim == "rollcall" else [""] * len(labels)
    rows = np.flatnonzero(kept).tolist()
    options = [
        (f"{labels[i]}: {texts[i]}" if texts[i] else str(labels[i]), labels[i]) for i in rows
    ]
    index = rows.index(chosen) + bool(nobody) if chosen >= 0 else 0
    name = "Roll call" if dim == "rollcall" else dim.capitalize()
    return dropdown(name, [(nobody, NOBODY)] * bool(nobody) + options, index)


def slider(description: str, value: float, span: tuple[float, float], step: float) -> Any:
    """Make a slider."""
    return ipywidgets.FloatSlider(
        value, min=span[0], max=span[1], step=step, description=description
    )


def move_slider(control: Any, value: float, low: float, high: float) -> None:
    """Give a slider new ends, and a value, for which the ends make room."""
    low, high = float(min(low, value)), float(max(high, value))
    control.min, control.max = min(low, control.min), max(high, control.max)
    control.value = float(value)
    control.min, control.max = low, high


def button(description: str) -> Any:
    """Make a button."""
    return ipywidgets.Button(description=description)


def switch(description: str, value: bool = False) -> Any:
    """Make a box to tick."""
    return ipywidgets.Checkbox(value, description=description)


def charts_switch(shown: object) -> Any:
    """Make the box that shows the panels beside the main one."""
    if not isinstance(shown, bool | np.bool_):
        raise DataError(f"charts must be True or False, not {shown!r}.")
    return switch("Charts", bool(shown))


def describe(control: Any) -> dict[str, Any]:
    """Return what the painter needs to build a control."""
    if isinstance(control, ipywidgets.Dropdown):
        options = np.array([text for text, _ in control.options], str)
        return {"kind": "menu", "label": control.description, "options": options}
    kinds = {ipywidgets.Button: "button", ipywidgets.Checkbox: "switch"}
    return {"kind": kinds.get(type(control), "slider"), "label": control.description}


def setting(control: Any) -> dict[str, Any]:
    """Return where a control stands. A menu's value is the number of its entry."""
    if isinstance(control, ipywidgets.FloatSlider):
        return {name: getattr(control, name) for name in ("value", "min", "max", "step")}
    value = getattr(control, "index", getattr(control, "value", 0))
    return {"value": int(value or 0), "disabled": control.disabled}


def operate(control: Any, value: float) -> None:
    """Do to a control what was done to its likeness."""
    if isinstance(control, ipywidgets.Button):
        control.click()
    elif isinstance(control, ipywidgets.Dropdown):
        control.index = int(value)
    else:
        control.value = type(control.value)(value)
