"""Numbers and sums as a person would write them on paper."""

from collections.abc import Iterable

NAMES = "Ann", "Bo", "Cy", "Di", "Ed"
ORDINALS = "first", "second"


def settled(value: float) -> float:
    """Drop the last digits of a result, which may differ between processors."""
    return round(float(value), 6) + 0.0


def show(value: float) -> str:
    """Write a number with a real minus sign, and only as many of three decimals as it needs."""
    return f"{settled(value):z.3f}".rstrip("0").rstrip(".").replace("-", "−")


def factor(value: float) -> str:
    """Write a number that follows an operator or takes a power: a negative one has brackets."""
    return f"({show(value)})" if settled(value) < 0 else show(value)


def listed(values: Iterable[float]) -> str:
    """Write numbers with commas between them."""
    return ", ".join(map(show, values))


def point(values: Iterable[float]) -> str:
    """Write a point's coordinates."""
    return f"({listed(values)})"


def added(values: Iterable[float]) -> str:
    """Write a sum out, as in 4 + 0 − 3."""
    return " + ".join(map(show, values)).replace("+ −", "− ")


def products(left: Iterable[float], right: Iterable[float]) -> str:
    """Write a sum of products out."""
    return " + ".join(f"{factor(a)} × {factor(b)}" for a, b in zip(left, right, strict=True))


def squares(values: Iterable[float]) -> str:
    """Write a sum of squares out."""
    return " + ".join(f"{factor(value)}²" for value in values)
