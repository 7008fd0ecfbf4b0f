"""Stop code that has run for too long, on any system."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

SECONDS = 30.0
# Set for the process that runs a whole notebook, where every cell has a limit already.
IN_WORKER = "UNFOLDKIT_CHECKING"
_TICK = 0.1


class TimeLimitError(Exception):
    """A cell was stopped."""

    def _render_traceback_(self) -> list[str]:
        """Have Jupyter show the message alone."""
        return [str(self)]


def too_long(seconds: float) -> str:
    """Tell a student why their cell was stopped."""
    return f"This was stopped after {seconds:g} seconds. Is there a loop that never ends?"


@contextlib.contextmanager
def time_limit(seconds: float, on_tick: Callable[[float], Any] = float) -> Iterator[None]:
    """Interrupt the block after `seconds`. `on_tick` hears, over and over, how many are left.

    Neither compiling nor a busy machine may cost a mark. So the clock stands still while numba
    compiles, and runs at a quarter of its speed while the process waits.
    """
    from numba.core import event

    compiling = [0]
    done, expired = threading.Event(), threading.Event()

    class Compiler(event.Listener):
        def on_start(self, _: Any) -> None:
            compiling[0] += 1

        def on_end(self, _: Any) -> None:
            compiling[0] -= 1

    def watch() -> None:
        left, then = seconds, (time.monotonic(), time.process_time())
        while left > 0:
            if done.wait(_TICK):
                return
            now = time.monotonic(), time.process_time()
            passed, worked, then = now[0] - then[0], now[1] - then[1], now
            left -= 0 if compiling[0] else max(min(passed, worked), passed / 4)
            on_tick(left)
        expired.set()
        if hasattr(signal, "pthread_kill"):
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:  # Windows
            signal.raise_signal(signal.SIGINT)

    watcher = threading.Thread(target=watch, daemon=True)
    on_tick(seconds)
    try:
        with event.install_listener("numba:compiler_lock", Compiler()):
            watcher.start()
            try:
                yield
            finally:
                done.set()
                watcher.join()
    except KeyboardInterrupt:
        if not expired.is_set():
            raise
    if expired.is_set():
        raise TimeLimitError(too_long(seconds)) from None
