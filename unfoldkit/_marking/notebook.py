"""Read whatever a student saved, and put the course's own checks into it."""

import copy
import json
from collections import defaultdict
from pathlib import Path
from typing import Any, TypeAlias

from .._core.errors import DataError, name_some

Cell: TypeAlias = dict[str, Any]

UNANSWERED = "YOUR ANSWER HERE"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def read_cells(path: Path) -> list[Cell]:
    """Return the cells of a notebook's file, without their outputs."""
    try:
        return parse_cells(path.read_bytes(), str(path))
    except OSError as error:
        raise DataError(f"Cannot open '{path}': {error.strerror}.") from None


def parse_cells(content: bytes, name: str) -> list[Cell]:
    """Keep only what marking needs, so that damage to the rest of a file does no harm."""
    try:
        return [_plain(cell) for cell in json.loads(content)["cells"]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise DataError(f"'{name}' is not a notebook, or it is damaged or cut off.") from None


def _plain(saved: Cell) -> Cell:
    source = "".join(saved.get("source", "")).encode(errors="replace").decode()
    cell = new_cell(saved["cell_type"], source)
    metadata = saved.get("metadata") or {}
    cell["id"] = str(saved.get("id", ""))
    if isinstance(metadata.get("nbgrader"), dict):
        cell["metadata"]["nbgrader"] = metadata["nbgrader"]
    if cell["cell_type"] == "markdown" and isinstance(saved.get("attachments"), dict):
        cell["attachments"] = saved["attachments"]
    return cell


def new_cell(kind: str, source: str) -> Cell:
    """Make a cell that has not been run."""
    cell = {"cell_type": kind if kind in ("code", "markdown") else "raw", "source": source}
    more: Cell = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return cell | {"metadata": {}} | more


def as_notebook(cells: list[Cell]) -> dict[str, Any]:
    """Make a valid notebook, in which no two cells have one id."""
    numbered = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells, 1)]
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return {"cells": numbered, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def marks(cell: Cell) -> dict[str, Any]:
    """Return what nbgrader has noted about a cell."""
    return cell["metadata"].get("nbgrader", {})


def name_of(cell: Cell) -> str:
    """Name a cell. In the assignments its id is its name too, and editors keep one or the other."""
    return str(marks(cell).get("grade_id") or cell.get("id", ""))


def is_check(cell: Cell) -> bool:
    """Say whether a cell earns its points by running without an error."""
    note = marks(cell)
    return cell["cell_type"] == "code" and bool(note.get("grade")) and not note.get("solution")


def is_written(cell: Cell) -> bool:
    """Say whether a cell is an answer that a person marks."""
    return bool(marks(cell).get("grade") and marks(cell).get("solution"))


def is_blank(cell: Cell) -> bool:
    """Say whether a written answer is as it was handed out."""
    return cell["source"].strip() in ("", UNANSWERED)


def recognise(cells: list[Cell], templates: dict[str, list[Cell]]) -> str | None:
    """Name the assignment that shares most of its marked cells, and over a third, with these."""
    present = set(map(name_of, cells))
    shares = {}
    for name, template in templates.items():
        wanted = {name_of(cell) for cell in template if marks(cell)}
        shares[name] = len(wanted & present) / max(len(wanted), 1)
    best = max(shares, key=shares.__getitem__, default="")
    return best if shares.get(best, 0) > 1 / 3 else None


def assemble(cells: list[Cell], template: list[Cell]) -> tuple[list[Cell], list[str]]:
    """Return the notebook that is marked, and notes on any answers that were doubled or lost.

    The student's cells keep their order. Each locked cell comes from `template`, the version that
    was handed out. It stands once, and after every copy of the answers before it.
    """
    copies = defaultdict(list)
    for place, cell in enumerate(cells):
        copies[name_of(cell)].append(place)
    own: dict[int, Cell] = {place: cell | {"metadata": {}} for place, cell in enumerate(cells)}
    added: dict[int, list[Cell]] = defaultdict(list)  # what goes before each of the student's cells
    doubled, lost, after = [], [], 0
    for given in copy.deepcopy(template):
        found, unused = copies[name_of(given)], []
        if is_check(given) or marks(given).get("locked"):
            after, unused = next((place for place in found if place >= after), after), found
            added[after].append(given)
        elif marks(given).get("solution"):
            # A copy that has become another kind of cell is no longer meant as the answer.
            found = [p for p in found if cells[p]["cell_type"] == given["cell_type"]] or found
            filled = [p for p in found if cells[p]["source"].strip() != given["source"].strip()]
            doubled += [name_of(given)] * (len(filled) > 1)
            lost += [name_of(given)] * (not found)
            if is_written(given):
                added[min(found, default=after)].append(_joined(given, [cells[p] for p in filled]))
                unused = found
            elif found:
                last = (filled or found)[-1]
                own[last], after = given | {"source": cells[last]["source"]}, max(after, last + 1)
                unused = [place for place in found if place not in (*filled, last)]
        elif given["cell_type"] == "code" and found:  # such as the cell for the student's name
            after = max(after, found[0] + 1)
        elif given["cell_type"] == "code" and after == 0:
            added[0].append(given)
        own = {place: cell for place, cell in own.items() if place not in unused}
    for place, cell in own.items():
        added[place].append(cell)
    notes = [f"Answers in several cells, which were all used: {name_some(doubled)}."] * bool(
        doubled
    )
    notes += [f"Answers whose cells were deleted: {name_some(lost)}."] * bool(lost)
    return [cell for place in sorted(added) for cell in added[place]], notes


def _joined(given: Cell, parts: list[Cell]) -> Cell:
    """Put the parts of a written answer, and any pictures that were pasted in, into one cell."""
    pictures = {name: held for part in parts for name, held in part.get("attachments", {}).items()}
    text = "\n\n".join(part["source"] for part in parts or [given])
    return given | {"source": text} | ({"attachments": pictures} if pictures else {})
