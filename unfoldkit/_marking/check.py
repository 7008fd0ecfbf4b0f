"""Run a student's assignment from the top, and report on its checks."""

import os
from pathlib import Path

from .._core.errors import DataError
from ..data._reading.cells.text import clean
from .clock import IN_WORKER, SECONDS
from .notebook import (
    Cell,
    assemble,
    is_blank,
    is_check,
    is_written,
    marks,
    name_of,
    read_cells,
    recognise,
)
from .runner import explain, run_cells
from .sheets import answers_in, code_in, unreadable


def course_folder() -> Path:
    """Return the notebooks' folder: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "course" if (package / "course").is_dir() else package.parent / "notebooks"


def check_assignment(path: Path, seconds: float = SECONDS) -> int:
    """Print a line for each check, and return 0 if all pass and no other cell fails."""
    if os.environ.get(IN_WORKER):  # the notebook that is being checked asks for a check
        return 0
    saved = read_cells(path)
    if code_in(saved):
        return _check_sheet(answers_in(saved))
    cells, notes = assemble(saved, _template(saved))
    if not any(marks(cell).get("grade") for cell in cells):
        raise DataError(f"'{path}' has no checks. The assignments are in assignments/release.")
    print(f"Running {path.name} from the top. A loop that never ends is stopped.", flush=True)
    run_cells(cells, path.resolve().parent, seconds)
    for cell in cells:
        if is_check(cell) or explain(cell):
            print(f"{'NOT YET' if explain(cell) else 'passed ':7}  {title_of(cell)}")
        if explain(cell):
            print(f"{'':9}{explain(cell)}")
    if checks := list(filter(is_check, cells)):
        earned = sum(_points(cell) for cell in checks if not explain(cell))
        notes.append(f"{earned:g} of {sum(map(_points, checks)):g} points for code.")
    written = list(filter(is_written, cells))
    answered = len(written) - sum(map(is_blank, written))
    notes.append(f"Written answers, which a person will mark: {answered} of {len(written)}.")
    print(*notes, sep="\n")
    return int(any(map(explain, cells)))


def _check_sheet(answers: dict[str, str]) -> int:
    unread, blank = unreadable(answers), [label for label, text in answers.items() if not text]
    read = len(answers) - len(unread) - len(blank)
    print(f"{read} of {len(answers)} answers can be read. Marking will say which are right.")
    for labels, fault in (blank, "Still blank"), (unread, "Not a number or a fraction"):
        if labels:
            print(f"{fault}: {', '.join(labels)}.")
    return int(read < len(answers))


def title_of(cell: Cell) -> str:
    """Name a cell so that a student can find it."""
    if marks(cell).get("grade"):
        return f"{name_of(cell)} ({_points(cell):g} point{'s' * (_points(cell) != 1)})"
    first = clean(cell["source"].strip().partition("\n")[0])
    return f"the cell that begins: {first[:60]}"


def _points(cell: Cell) -> float:
    return float(marks(cell).get("points", 0))


def _template(cells: list[Cell]) -> list[Cell]:
    """Return the cells as they were handed out, so that a check that was edited still counts.

    They are the package's, unless the checksums tell of an instructor's own version or an earlier
    one. Then the notebook's own checks are all that there is.
    """
    files = sorted(course_folder().glob("assignments/release/*/*.ipynb"))
    released = {path.stem: read_cells(path) for path in files}
    if name := recognise(cells, released):
        known = {note["checksum"] for note in map(marks, released[name]) if note}
        if all(note.get("checksum") in known for note in map(marks, cells) if note):
            return released[name]
    first = {name_of(cell): cell for cell in reversed(cells) if marks(cell).get("grade_id")}
    ordered = [cell for cell in cells if first.get(name_of(cell)) is cell]
    stubs = [c for c in cells if "raise NotImplementedError()" in c["source"] or is_blank(c)]
    blanks = {name_of(c): c["source"] for c in sorted(stubs, key=lambda c: -len(c["source"]))}
    return [
        cell | {"source": blanks.get(name_of(cell), "")} if marks(cell).get("solution") else cell
        for cell in ordered
    ]
