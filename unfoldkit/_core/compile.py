"""Compile kernels with numba: cached where possible, announced when not yet cached."""

import functools
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.misc.appdirs import user_cache_dir

from .folders import is_writable
from .work import in_kernel

Function = TypeVar("Function", bound=Callable[..., Any])

USER_CACHE = user_cache_dir("numba", appauthor=False)
NOTICE = "unfoldkit is compiling its fast code, which takes a few seconds. Later runs reuse it."


def kernel(function: Function) -> Function:
    """Compile a function of plain loops on its first call.

    There is no ``fastmath``: reordered or fused arithmetic would make error counts depend on the
    processor. Kernels are serial and release the GIL, so threads run outside them. A kernel may
    call only kernels of its own file, since numba's cache does not see edits to other files.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    chosen = numba.config.CACHE_DIR
    folder = _cache_folder(chosen, Path(function.__code__.co_filename).parent)
    try:
        numba.config.CACHE_DIR = folder or ""
        return cast(Function, numba.njit(cache=folder is not None, **options)(function))
    except RuntimeError:  # numba finds no source file, as in a frozen program
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = chosen


@functools.cache
def _cache_folder(chosen: str, beside: Path) -> str | None:
    """Return the first of numba's places that is writable, where "" is beside the source.

    numba would try them with `tempfile`, which on Windows hangs in a folder that refuses it.
    """
    places = {chosen: Path(chosen)} if chosen else {}
    places |= {"": beside / "__pycache__", USER_CACHE: Path(USER_CACHE)}
    return next((name for name, folder in places.items() if is_writable(folder)), None)


@functools.cache
def _announce() -> None:
    """Explain the wait, apart from whatever the user's own code prints.

    A notebook paints stderr like an error, and nbgrader marks it as one, so there the notice is a
    display. Whoever turns the progress bars off, to compare or publish outputs, gets none.
    """
    if not in_kernel():
        print(NOTICE, file=sys.stderr, flush=True)
    elif not os.environ.get("TQDM_DISABLE"):
        sys.modules["IPython"].get_ipython().display_pub.publish({"text/plain": NOTICE})


class _Announcer(event.Listener):
    """Hears numba start to compile, which it does not do for a kernel found in the cache."""

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("unfoldkit."):
            _announce()

    def on_end(self, ended: Any) -> None:
        """Say nothing: the work that follows is the news."""


event.register("numba:compile", _Announcer())
