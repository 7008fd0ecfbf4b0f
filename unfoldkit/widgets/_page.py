"""Pack scenes for the browser, and wrap them with the painter as a page that needs nothing else."""

import base64
import functools
import gzip
import hashlib
import html
import io
import itertools
import json
import math
import re
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._core.types import Array
from ._scene import given

PAINTER = Path(__file__).with_name("_painter")
# Each comes after those that it imports.
MODULES: tuple[str, ...] = ("dom", "unpack", "formula", "marks", "plot", "table")
MODULES += ("controls", "pointer", "stepping", "outbox", "view")
FIGURES, FEWEST_DECIMALS, FEW = 4, 3, 8
FIRST_HEIGHT = 525
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body class="unfoldkit-page">
<noscript>This figure needs JavaScript. {caption}</noscript>
<script type="application/json" id="unfoldkit-state">{state}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def pack(content: object) -> bytes:
    """Return scenes as compressed JSON, in which whatever they share is written once.

    The JSON is a list of parts, with the content last. ``{"@": 3}`` stands for part 3. A
    column of up to ten categories is written as its texts, and a digit for each row. A function
    stands for the part that it returns, which is then made only for as long as it is needed.
    """
    # A long history's JSON is too large to hold, so each part is compressed at once, and known
    # again by its digest.
    packed, numbers = io.BytesIO(), itertools.count()
    places: dict[int | bytes, int] = {}
    held: list[object] = []  # an id is its object's own only while the object lives

    def place(text: str) -> int:
        if (same := _digest(written := text.encode())) not in places:
            places[same] = next(numbers)
            stream.write(written + b",")
        return places[same]

    def refer(part: Any) -> Any:
        if isinstance(part, np.generic):
            return part.item()
        if id(part) in places:
            number = places[id(part)]
        elif isinstance(part, pd.Categorical):
            digits = (part.codes + ord("0")).tobytes().decode()
            number = place(encode({"@texts": part.categories.tolist(), "digits": digits}))
        elif not isinstance(part, np.ndarray):
            number = place(encode(given(part)))
        elif part.size <= FEW:
            return _plain(part)
        else:
            if (same := _digest(part.dtype.str.encode() + part.tobytes())) not in places:
                places[same] = place(encode(_plain(part)))
            number = places[same]
        held.append(part)
        places[id(part)] = number
        return {"@": number}

    def whole(part: Any) -> Any:
        """Make a part that is put off, and then forget all that it was made of."""
        if not callable(part):
            return refer(part)
        before = len(held)
        found = refer(part())
        while len(held) > before:
            places.pop(id(held.pop()), None)
        return found

    encode = json.JSONEncoder(
        default=whole, separators=(",", ":"), allow_nan=False, check_circular=False
    ).encode
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as stream:
        stream.write(b"[")
        stream.write(f"{encode(content)}]".encode())
    return packed.getvalue()


def tighter(packed: bytes) -> bytes:
    """Compress again, with more care. That is too slow for a drag, but worth it for a file."""
    tight = io.BytesIO()
    with gzip.GzipFile(fileobj=tight, mode="wb", compresslevel=7, mtime=0) as stream:
        shutil.copyfileobj(gzip.GzipFile(fileobj=io.BytesIO(packed)), stream)
    return tight.getvalue()


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _plain(values: Array) -> Any:
    """Return an array as a list, with no more decimals than a screen can show, and None for NaN."""
    if values.dtype.kind != "f":
        return (values.astype(np.int8) if values.dtype.kind == "b" else values).tolist()
    if values.size <= FEW:
        return [float(f"{v:.7g}") if math.isfinite(v) else None for v in values.ravel().tolist()]
    known = np.isfinite(values)
    whole = known.all()
    finite = values if whole else values[known]
    spread = float(finite.max() - finite.min() or abs(finite[0])) if finite.size else 0
    decimals = FIGURES - math.floor(math.log10(spread or 1))
    rounded = values.astype(float).round(min(max(decimals, FEWEST_DECIMALS), 300))
    return (rounded if whole else np.where(known, rounded, None)).tolist()  # type: ignore[call-overload]


@functools.cache
def script(modules: tuple[str, ...] = MODULES) -> str:
    """Join the painter's modules into one, so that no bundler is needed."""
    sources = [(PAINTER / f"{name}.js").read_text("utf-8") for name in modules]
    return re.sub(r"^import [^;]*;\n", "", "\n".join(sources), flags=re.MULTILINE)


@functools.cache
def style() -> str:
    """Return the painter's style sheets."""
    return "\n".join((PAINTER / f"{name}.css").read_text("utf-8") for name in ("style", "practice"))


def page(
    title: str, caption: str, state: dict[str, Any], modules: tuple[str, ...] = MODULES
) -> str:
    """Return a whole HTML page. Users' text reaches its scripts only packed, as base64."""
    encoded = json.dumps(state, default=lambda packed: base64.b64encode(packed).decode())
    words = {"title": html.escape(title), "caption": html.escape(caption)}
    return PAGE.format(style=style(), state=encoded, script=script((*modules, "page")), **words)


def framed(title: str, whole_page: str) -> str:
    """Return a page inside an iframe, which it will resize to fit itself."""
    return (
        f'<iframe class="unfoldkit-frame" title="{html.escape(title)}" '
        f'style="width:100%;height:{FIRST_HEIGHT}px;border:0" '
        f'srcdoc="{html.escape(whole_page)}"></iframe>'
    )
