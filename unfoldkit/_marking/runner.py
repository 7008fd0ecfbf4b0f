"""Run a notebook in a process of its own, so that no cell can stop the marking."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .._core.errors import DataError
from .clock import IN_WORKER, SECONDS, TimeLimitError, too_long
from .notebook import Cell, is_check

STOPPED, CRASHED = TimeLimitError.__name__, "Crash"
_LATER = 6  # times the limit, for the cells after the last check, where long work is asked for


def run_cells(cells: list[Cell], folder: Path, seconds: float = SECONDS) -> None:
    """Fill in the outputs. If a cell ends the process, run the notebook again without it."""
    last = max((place for place, cell in enumerate(cells) if is_check(cell)), default=-1)
    limits = {
        place: seconds * (1 if place <= last else _LATER)
        for place, cell in enumerate(cells)
        if cell["cell_type"] == "code"
    }
    results: dict[int, Any] = {}
    while limits.keys() - results.keys():
        done, stuck = _attempt([(n, cells[n]["source"], limits[n]) for n in limits], folder)
        results |= done
        if (fatal := min(limits.keys() - done.keys(), default=None)) is not None:
            crash = CRASHED, "This made Python crash. Did it run out of memory?"
            limit = limits.pop(fatal)
            results[fatal] = [], (STOPPED, too_long(limit)) if stuck else crash
        for place, (_, failure) in done.items():
            if failure and failure[0] == STOPPED and is_check(cells[place]):  # once is enough
                del limits[place]
    for count, (place, (outputs, failure)) in enumerate(sorted(results.items()), 1):
        if failure:
            error = {"ename": failure[0], "evalue": failure[1], "traceback": [": ".join(failure)]}
            outputs.append({"output_type": "error", **error})
        cells[place].update(outputs=outputs, execution_count=count)


def _attempt(cells: list[tuple[int, str, float]], folder: Path) -> tuple[dict[int, Any], bool]:
    """Return the results of the cells that ended, and whether the next one had to be killed."""
    settings = {IN_WORKER: "1", "MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        job = Path(scratch)
        (job / "cells").write_text(json.dumps(cells), "ascii")
        with (job / "log").open("wb") as log:
            subprocess.run(
                [sys.executable, "-P", "-m", f"{__package__}.worker", scratch],
                cwd=folder,
                env={"OMP_NUM_THREADS": "1"} | os.environ | settings,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
            )
        if not (job / "stuck").exists():
            reason = (job / "log").read_text("utf-8", "replace")[-1500:]
            raise DataError(f"Python could not be started to run the notebook:\n{reason}")
        done = {int(path.stem): json.loads(path.read_bytes()) for path in job.glob("*.json")}
        return done, (job / "stuck").stat().st_size > 0


def error_of(cell: Cell) -> dict[str, Any]:
    """Return the error with which a cell ended, if any."""
    return next((out for out in cell.get("outputs", ()) if out["output_type"] == "error"), {})


def explain(cell: Cell) -> str:
    """Say why a cell failed, in the words for a student, or nothing if it did not."""
    if not (error := error_of(cell)):
        return ""
    kind, text = error["ename"], error["evalue"]
    if kind == "NotImplementedError":
        return (
            "An answer is missing. Replace its line 'raise NotImplementedError()' with your code."
        )
    return text if text and kind in ("AssertionError", STOPPED, CRASHED) else f"{kind}: {text}"
