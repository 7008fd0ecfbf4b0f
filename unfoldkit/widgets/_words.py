"""Numbers and names as captions and tips write them. A number may be a formula."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import xarray as xr

from .._core.types import Array
from ._formula import Value, call, differ, rounded, say, where

MOST_DIGITS = 7


def number(value: Value, digits: Value = 2) -> Value:
    """Write a number with a real minus sign."""
    return call("number", value, digits)


def term(value: Value, digits: Value = 2) -> Value:
    """Write a number for use in a sum or a product, where a negative one needs brackets."""
    text = number(value, digits)
    return where(rounded(value, digits) < 0, say("({text})", text=text), text)


def listed(parts: Iterable[Value], between: str) -> Value:
    """Write texts one after another."""
    return call("join", *[part for text in parts for part in (between, text)][1:])


def pair(point: Iterable[Value], digits: Value = 2) -> Value:
    """Write a point's coordinates."""
    return say("({all})", all=listed((number(value, digits) for value in point), ", "))


def digits_for(work: Callable[..., Value], *parts: Value) -> Value:
    """Return the decimals that a sum's parts need, for it to give its result to two as printed."""
    found, result = MOST_DIGITS, rounded(work(*parts), 2)
    for digits in range(MOST_DIGITS - 1, 1, -1):
        printed = rounded(work(*(rounded(part, digits) for part in parts)), 2)
        found = where(call("sum", call("row", differ(printed, result))), found, digits)
    return found


def dot(point: Array, normal: Array) -> str:
    """Write a projection out in full, with its result."""
    digits = digits_for(np.dot, point, normal)
    products = (
        f"{term(x, digits)} × {term(n, digits)}" for x, n in zip(point, normal, strict=True)
    )
    return f"{' + '.join(products)} = {number(point @ normal)}"


def count(how_many: Value, noun: str) -> Value:
    """Write a count with its noun."""
    return call("join", number(how_many, 0), f" {noun}", where(differ(how_many, 1), "s", ""))


def short(label: object, letters: int) -> str:
    """Cut a text down to so many letters."""
    text = str(label)
    return text if len(text) <= letters else text[: letters - 1] + "…"


def distinct(labels: Iterable[object], letters: int) -> Array:
    """Cut texts down, at the end or in the middle, but never so far that two become alike."""
    whole = [str(label) for label in labels]
    for room in range(letters, max(map(len, whole), default=0)):
        for tail in 0, room // 2:
            cut = [
                text if len(text) <= room else short(text, room - tail) + text[len(text) - tail :]
                for text in whole
            ]
            if len(set(cut)) == len(set(whole)):
                return np.array(cut)
    return np.array(whole, str)


def texts(values: object) -> Array:
    """Return values as an array of text, with nothing for what is missing."""
    return np.array(["" if pd.isna(value) else str(value) for value in pd.Index(values)], str)


def names_of(fit: xr.Dataset | xr.DataArray, dim: str) -> Array:
    """Return the labels of a dimension. A bare number gets its noun: "Legislator 7"."""
    labels = fit.get_index(dim)
    noun = "Roll call" if dim == "rollcall" else dim.capitalize()
    bare = pd.api.types.is_numeric_dtype(labels)
    return np.array([f"{noun} {label}" if bare else str(label) for label in labels], str)


def introductions(fit: xr.Dataset | xr.DataArray, dim: str) -> Array:
    """Return the first lines of each tip: the name, and then the party where there is one."""
    names = names_of(fit, dim)
    if dim == "rollcall":
        notes = [short(text, 200) for text in rollcall_texts(fit)]
    elif "party" in fit.coords and fit["party"].dims == (dim,):
        notes = [party and f"Party: {party}" for party in texts(fit["party"].values)]
    else:
        return names
    return np.array([f"{a}\n{b}" if b else a for a, b in zip(names, notes, strict=True)], str)


def rollcall_texts(fit: xr.Dataset | xr.DataArray, gist_first: bool = False) -> list[str]:
    """Say what each roll call was about. The gist comes first where only the start will show."""
    known = [
        texts(fit[name].values).tolist()
        for name in ("bill", "question", "description")[:: -1 if gist_first else 1]
        if name in fit.coords and fit[name].dims == ("rollcall",)
    ]
    if not known:
        return [""] * fit.sizes["rollcall"]
    return [" · ".join(dict.fromkeys(filter(None, row))) for row in zip(*known, strict=True)]
