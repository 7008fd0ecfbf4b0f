"""Write into an instructor's course without losing what was there."""

import html
import itertools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..data._storing.atomic import replacing

_STYLE = """
body { font: 11pt/1.4 system-ui, sans-serif; max-width: 46em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 15pt; margin: 0 0 .3em } h2 { font-size: 12pt; margin: 1.2em 0 .3em }
p { margin: .4em 0 }
pre { white-space: pre-wrap; font: inherit; background: #f4f4f4; padding: .6em }
table { border-collapse: collapse; margin: .6em 0 }
th, td { border: 1px solid #999; padding: .2em .6em; text-align: left; vertical-align: top }
.steps { width: 100% } .steps td:last-child { min-width: 7em }
article + article { break-before: page; margin-top: 3em }
tr { break-inside: avoid } h2 { break-after: avoid }
@media print { body { margin: 0; max-width: none } article + article { margin: 0 } }
"""


def save(course: Path, target: Path, content: bytes) -> None:
    """Write a file. If another stood in its place, keep that one under ``replaced/``."""
    if target.is_file():
        if target.read_bytes() == content:
            return
        set_aside(course, target)
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as scratch:
        scratch.write_bytes(content)


def set_aside(course: Path, path: Path) -> None:
    """Move a file to ``replaced/``, under a new number."""
    base = course / "replaced" / path.relative_to(course)
    names = (base.with_stem(f"{base.stem}-{number}") for number in itertools.count(1))
    base.parent.mkdir(parents=True, exist_ok=True)
    path.rename(next(name for name in names if not os.path.lexists(name)))


def tag(name: str, text: object) -> str:
    """Put text, which stays text, into an element."""
    return f"<{name}>{html.escape(str(text))}</{name}>"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], style: str = "") -> str:
    """Make a table of text."""
    lines = [[tag("th", cell) for cell in header], *([tag("td", c) for c in row] for row in rows)]
    return f'<table class="{style}">{"".join(f"<tr>{x}</tr>" for x in map("".join, lines))}</table>'


def page(title: str, parts: Iterable[str]) -> bytes:
    """Make a page that needs no other file, and prints well."""
    head = f'<!doctype html><html lang="en"><meta charset="utf-8">{tag("title", title)}'
    return "\n".join([head, f"<style>{_STYLE}</style>", *parts, ""]).encode(errors="replace")
