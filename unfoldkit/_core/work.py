"""Threads and the progress bar for one piece of long work."""

import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral
from typing import Any, Self, TypeVar

from .errors import DataError

Item = TypeVar("Item")
Result = TypeVar("Result")

BLOCK_CELLS = 200_000
QUIET_SECONDS = 1.0


def blocks(rows: int, columns: int) -> list[slice]:
    """Split rows into blocks by size alone, so that no result depends on the number of threads."""
    count = min(rows, -(-rows * max(columns, 1) // BLOCK_CELLS))
    return [slice(rows * k // count, rows * (k + 1) // count) for k in range(count)]


class Work:
    """Runs tasks on threads, and after a second shows a bar, if anyone can see it."""

    def __init__(self, name: str = "", n_jobs: int | None = None, progress: bool = False) -> None:
        threads = count_threads(n_jobs)
        # A standing pool, since joblib's dispatch takes longer than a whole gradient step.
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._name = name
        progress = progress and _is_watched()
        self._show_at = time.monotonic() + QUIET_SECONDS if progress else float("inf")
        self._bar: Any = None
        self._opening = threading.Lock()
        self._stage, self._total, self._done = "", 0, 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        if self._bar is not None:
            self._bar.close()

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], count: bool = False
    ) -> list[Result]:
        """Apply a function to each item, keeping their order. With `count`, each is a step."""
        threaded = self._pool.map if self._pool is not None and len(items) > 1 else map
        results = []
        for result in threaded(function, items):
            results.append(result)
            self.advance(int(count))
        return results

    def stage(self, stage: str, total: int = 0) -> None:
        """Begin a stage of `total` steps; 0 where their number is not known."""
        self._stage, self._total, self._done = stage, total, 0
        if self._bar is not None:
            self._bar.desc, self._bar.bar_format = self._wording()
            self._bar.total, self._bar.initial = total or None, 0
            self._bar.reset()

    def advance(self, steps: int = 1) -> None:
        """Count finished steps of the current stage."""
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif time.monotonic() >= self._show_at and self._opening.acquire(blocking=False):
            from tqdm import tqdm

            title, layout = self._wording()
            self._bar = tqdm(
                desc=title,
                bar_format=layout,
                total=self._total or None,
                initial=self._done,
                miniters=0,
                leave=False,
                **({"file": _NotebookLine(), "ncols": 88, "ascii": False} if in_kernel() else {}),
            )

    def _wording(self) -> tuple[str, str]:
        """Return the bar's title and layout. Steps with no total mean nothing, so go unsaid."""
        title = ": ".join(dict.fromkeys(filter(None, (self._name, self._stage))))
        counted = "{desc} {percentage:3.0f}%|{bar}| {n}/{total} [{remaining} left]"
        return title, counted if self._total else "{desc} [{elapsed}]"


class _NotebookLine:
    """One line of a cell's output, which the bar writes over and at last leaves empty.

    A widget would reopen as an error, and nbgrader gives no marks to a cell that writes to stderr.
    """

    def __init__(self) -> None:
        from IPython.display import display

        self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        """Show this text in the place of the last."""
        self._output.update({"text/plain": text.strip()}, raw=True)


def _is_watched() -> bool:
    """Say whether messages go to a terminal or a notebook, and not to a file or a pipe."""
    if os.environ.get("TQDM_DISABLE") or sys.stderr is None:
        return False
    return in_kernel() or getattr(sys.stderr, "isatty", bool)()


def in_kernel() -> bool:
    """Say whether this is a notebook's kernel, without importing IPython."""
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def count_threads(n_jobs: int | None) -> int:
    """Check `n_jobs`, and turn it into a number of threads."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise DataError(f"n_jobs must be a number of threads, or -1 for all cores, not {n_jobs!r}.")
    from joblib import cpu_count

    return int(n_jobs) if n_jobs > 0 else max(1, cpu_count() + 1 + int(n_jobs))
