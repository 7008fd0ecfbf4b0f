"""Arithmetic as data, so that the browser can evaluate what a student holds.

A value is a number, a text, or a row of them. The functions here work at once on values, and
return a `Formula` if they are given one, so the same code can draw a step or describe a drawing.
``_painter/formula.js`` is the twin of `OPERATIONS` and `filled`.
"""

import functools
import string
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass, replace
from typing import Any

import numpy as np

Value = Any


def _rounded(value: Value, digits: Value) -> Value:
    """Round as a person would, with halves away from zero. NumPy and JavaScript each differ."""
    return np.sign(value) * np.floor(np.abs(value) * 10.0**digits + 0.5 + 1e-9) / 10.0**digits


def _each(write: Callable[..., str]) -> Callable[..., Value]:
    """Make a function that writes one text write a row of them too."""
    row = np.vectorize(write, otypes=[str])
    return lambda *parts: row(*parts) if np.ndarray in map(type, parts) else write(*parts)


def _written(value: float, digits: float) -> str:
    return f"{_rounded(value, digits):z,.{int(digits)}f}".replace("-", "−")


OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": functools.partial(np.add, dtype=float),
    "-": functools.partial(np.subtract, dtype=float),
    "*": functools.partial(np.multiply, dtype=float),
    "/": np.divide,
    "**": np.float_power,
    ">": np.greater,
    "differ": np.not_equal,
    "abs": np.abs,
    "log": np.log,
    "atan2": np.arctan2,
    "min": np.minimum,
    "max": np.maximum,
    "round": _rounded,
    "where": lambda test, yes, no: np.asarray(np.where(test, yes, no))[()],
    "number": _each(_written),
    "join": _each(lambda *parts: "".join(parts)),
    "sum": np.sum,
    "cumsum": np.cumsum,
    "order": functools.partial(np.argsort, kind="stable"),
    "take": lambda row, places: row[np.asarray(places, int)],
    "row": lambda *parts: np.hstack(parts),
    "data": np.array,
}


def _operator(op: str) -> tuple[Callable[..., "Formula"], Callable[..., "Formula"]]:
    return lambda one, other: Formula(op, one, other), lambda one, other: Formula(op, other, one)


class Formula:
    """One of the `OPERATIONS` and its arguments, which may be formulas."""

    __array_ufunc__ = None  # so that an array leaves `array * formula` to the formula

    def __init__(self, op: str, *args: Value) -> None:
        # Packing rounds an array to what a screen can show, and arithmetic needs every digit.
        self.op = op
        self.args: list[Any] = [
            Formula("data", a.tolist()) if isinstance(a, np.ndarray) else a for a in args
        ]

    __add__, __radd__ = _operator("+")
    __sub__, __rsub__ = _operator("-")
    __mul__, __rmul__ = _operator("*")
    __truediv__, __rtruediv__ = _operator("/")
    __pow__, __rpow__ = _operator("**")
    __gt__, __lt__ = _operator(">")

    def __abs__(self) -> "Formula":
        return Formula("abs", self)

    def __bool__(self) -> bool:
        raise TypeError("A formula has no value yet. Choose with where().")


def held(name: str, otherwise: Value = None) -> Value:
    """Stand for a value that the student holds, or for `otherwise` until they do."""
    return Formula("held", name, otherwise)


# What a gesture brings: where the pointer is, and which mark of its set it has. A slider is an x.
POINTER, MARK = (held("pointer x"), held("pointer y")), held("mark")


def call(op: str, *args: Value) -> Value:
    """Do one of the `OPERATIONS`, now or later."""
    return Formula(op, *args) if Formula in map(type, args) else OPERATIONS[op](*args)


where, differ, rounded, total, take, row_of = (
    functools.partial(call, op) for op in ("where", "differ", "round", "sum", "take", "row")
)


def clip(value: Value, low: Value, high: Value) -> Value:
    """Keep a value within limits."""
    return call("min", call("max", value, low), high)


def place_of_least(values: Value) -> Value:
    """Return the first place in a row that has its smallest value."""
    return take(call("order", values), 0)


def say(words: str, **texts: Value) -> Value:
    """Put texts in the place of each ``{name}``."""
    pieces = string.Formatter().parse(words)
    return call(
        "join", *(part for text, name, *_ in pieces for part in (text, texts.get(name or "", "")))
    )


def filled(part: Any, values: Mapping[str, Value]) -> Any:
    """Return a copy of a scene, or of any part of one, with its formulas worked out."""
    known: dict[int, Value] = {}

    def work_out(formula: Formula) -> Value:
        if formula.op != "held":
            args = formula.args if formula.op == "data" else map(fill, formula.args)
            return OPERATIONS[formula.op](*args)
        name, otherwise = formula.args
        return np.array(values[name])[()] if name in values else fill(otherwise)

    def fill(part: Any) -> Any:
        if isinstance(part, Formula):
            if id(part) not in known:
                known[id(part)] = work_out(part)
            return str(value) if isinstance(value := known[id(part)], str) else value
        if isinstance(part, list | tuple):
            return [fill(one) for one in part]
        if isinstance(part, dict):
            return {name: fill(one) for name, one in part.items()}
        return replace(part, **fill(vars(part))) if is_dataclass(part) else part  # type: ignore[type-var]

    with np.errstate(all="ignore"):  # `where` works out the branch that it does not take
        return fill(part)
