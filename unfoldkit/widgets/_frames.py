"""Draw a figure at many settings of its sliders, for a page that has no Python."""

import functools
import io
import itertools
import math
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from . import _page

MODULES = "dom", "unpack", "frames"
MOST_FRAMES, MOST_BYTES = 150, 700_000


def frames_page(
    draw: Callable[..., Figure], values: dict[str, list[Any]], start: dict[str, int]
) -> str:
    """Return a page on which sliders choose among pictures. `start` holds places in `values`."""

    @functools.cache
    def frame(places: tuple[int, ...]) -> tuple[str, str]:
        figure = draw(**{name: values[name][k] for name, k in zip(values, places, strict=True)})
        svg = io.StringIO()
        with mpl.rc_context({"svg.hashsalt": "frames"}):  # so that like parts get like ids
            figure.savefig(svg, format="svg", metadata={"Date": None})
        return svg.getvalue(), describe(figure)

    most = MOST_FRAMES
    while True:
        kept = thinned({name: len(own) for name, own in values.items()}, start, most)
        # Most lines of the SVG are the same in every frame, so each is written only once.
        lines: dict[str, int] = {}
        frames = [
            ([lines.setdefault(line, len(lines)) for line in svg.split("\n")], words)
            for svg, words in map(frame, itertools.product(*kept.values()))
        ]
        sliders = [
            {"name": name, "start": places.index(start[name])}
            | {"values": [_written(values[name][k]) for k in places]}
            for name, places in kept.items()
        ]
        content = {"sliders": sliders, "lines": list(lines), "frames": frames}
        packed = _page.tighter(_page.pack(content | {"thinned": len(frames) < _count(values)}))
        if len(packed) <= MOST_BYTES or len(frames) == 1:
            words = frame(tuple(start.values()))[1]
            return _page.page("A figure with sliders", words, {"_frames": packed}, MODULES)
        most = max(1, len(frames) * MOST_BYTES // len(packed))


def thinned(sizes: dict[str, int], start: dict[str, int], most: int) -> dict[str, range]:
    """Lengthen the steps of the finest slider until few enough settings are left."""
    kept = {name: range(size) for name, size in sizes.items()}
    while _count(kept) > most:
        name = max(kept, key=lambda name: len(kept[name]))
        stride = kept[name].step + 1
        kept[name] = range(start[name] % stride, sizes[name], stride)
    return kept


def describe(figure: Figure) -> str:
    """Return what a figure says in its titles and legends, for those who cannot see it."""
    words = [text.get_text() for text in figure.texts]
    for ax in figure.axes:
        words += [ax.get_title(side) for side in ("left", "center", "right")]
    for legend in filter(None, [*figure.legends, *(ax.get_legend() for ax in figure.axes)]):
        words += [text.get_text() for text in legend.get_texts()]
    return ". ".join(filter(None, words)) or "A figure"


def _count(values: dict[str, Any]) -> int:
    return math.prod(map(len, values.values()))


def _written(value: object) -> str:
    return f"{value:g}".replace("-", "−") if isinstance(value, int | float) else str(value)
