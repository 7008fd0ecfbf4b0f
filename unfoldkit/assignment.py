"""What a course's files call: a guard for checks, a check of the whole, and nbgrader's settings."""

import builtins
import contextlib
import copy
import os
import sys
import threading
import time
import types
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ._core.errors import DataError
from ._marking import clock
from ._marking.check import check_assignment

__all__ = ["check_notebook", "configure", "protect"]


def protect(
    namespace: dict[str, Any], names: str
) -> Callable[[], contextlib.AbstractContextManager[None]]:
    """Keep a copy of an assignment's data, so that no later cell can change what a check sees.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``.
    names : str
        The data, modules and functions that the checks use, with spaces between their names.

    Returns
    -------
    callable
        Call it in a ``with`` statement around each check. Inside, those names are as they are now,
        a warning is only printed, and a loop is stopped after 30 seconds. Afterwards, every name
        is as the student left it.

    Examples
    --------
    >>> from unfoldkit.assignment import protect
    >>> points = [1, 2]
    >>> checking = protect(globals(), "points")
    >>> points = "something else"
    >>> with checking():
    ...     print(points)
    [1, 2]
    >>> points
    'something else'
    """
    if unknown := [name for name in names.split() if name not in namespace]:
        raise DataError(f"Cannot protect '{unknown[0]}', which is not defined. Define it first.")
    given = _copies({name: namespace[name] for name in names.split()})

    @contextlib.contextmanager
    def checking() -> Iterator[None]:
        students = dict(namespace)
        for name in students.keys() & vars(builtins).keys():  # as after sum = 0
            if name[0] != "_" and not callable(students[name]):
                del namespace[name]
        namespace.update(_copies(given))
        in_charge = threading.current_thread() is threading.main_thread()
        limited = in_charge and not os.environ.get(clock.IN_WORKER)
        try:
            with (
                warnings.catch_warnings(action="default"),
                np.errstate(all="warn", under="ignore"),
                contextlib.redirect_stderr(sys.stdout),
                clock.time_limit(clock.SECONDS) if limited else contextlib.nullcontext(),
            ):
                yield
        finally:
            for name in namespace.keys() - students.keys():
                del namespace[name]
            namespace.update(students)

    return checking


def _copies(values: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value if isinstance(value, types.ModuleType) else copy.deepcopy(value)
        for name, value in values.items()
    }


def check_notebook(name: str | os.PathLike[str] | None = None) -> None:
    """Run a saved assignment afresh, as marking will, and print the checks that pass.

    This is ``unfoldkit check`` for use inside the notebook. It changes neither the file nor the
    notebook's variables.

    Parameters
    ----------
    name : str or path, optional
        The notebook's file. By default it is the notebook that calls this, which JupyterLab and
        VS Code can name.

    Examples
    --------
    >>> from unfoldkit.assignment import check_notebook
    >>> check_notebook("my-work.ipynb")
    Traceback (most recent call last):
    unfoldkit._core.errors.DataError: Cannot open 'my-work.ipynb': No such file or directory.
    """
    if os.environ.get(clock.IN_WORKER):
        return
    path = _own_file() if name is None else Path(name)
    check_assignment(path)
    saved = time.strftime("%H:%M:%S", time.localtime(path.stat().st_mtime))
    print(f"That was the file as saved at {saved}. If you have changed it since, save it again.")


def configure(config: Any) -> None:
    """Have nbgrader run each notebook as a student's own check does, so that the marks agree.

    Parameters
    ----------
    config : traitlets.config.Config
        The ``c`` of a course's ``nbgrader_config.py``, which ``unfoldkit course`` writes.

    Examples
    --------
    >>> from traitlets.config import Config
    >>> from unfoldkit.assignment import configure
    >>> configure(c := Config())
    >>> c.Autograde.autograde_preprocessors[0].__name__
    'RunCells'
    """
    from ._marking import autograder

    autograder.configure(config)


def _own_file() -> Path:
    known = vars(sys.modules["__main__"])
    for name in known.get("__vsc_ipynb_file__"), known.get("__session__"):
        for path in (Path(name), Path(Path(name).name)) if name else ():
            if path.is_file():
                return path
    raise DataError(
        "Cannot tell which file this notebook is. Was it renamed? Save it, and give its name, as "
        'in check_notebook("my-work.ipynb").'
    )
