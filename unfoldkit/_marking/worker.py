"""The process in which a student's cells run. It leaves each cell's outputs in a file."""

import base64
import faulthandler
import io
import json
import os
import signal
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from .clock import TimeLimitError, time_limit

_MOST_LETTERS, _MOST_OUTPUTS = 20_000, 100
_SHOWN = ("text/plain", "text/html", "image/png")
_outputs: list[dict[str, Any]] = []


class _Printed(io.TextIOBase):
    """Takes stderr as well as stdout, because nbgrader fails a check that writes to stderr."""

    def write(self, text: str) -> int:
        if len(_outputs) < _MOST_OUTPUTS:
            if not _outputs or _outputs[-1]["output_type"] != "stream":
                _outputs.append({"output_type": "stream", "name": "stdout", "text": ""})
            _outputs[-1]["text"] += text[: _MOST_LETTERS - len(_outputs[-1]["text"])]
        return len(text)


class _Displayed(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        shown = {kind: data[kind] for kind in _SHOWN if kind in data}
        if isinstance(shown.get("image/png"), bytes):
            shown["image/png"] = base64.b64encode(shown["image/png"]).decode()
        if len(_outputs) < _MOST_OUTPUTS:
            _outputs.append({"output_type": "display_data", "data": shown, "metadata": {}})


class _Shell(InteractiveShell):
    def enable_gui(self, gui: str | None = None) -> None:
        """Open no window."""

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        return super().enable_matplotlib("inline")

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """Leave the error to `_run`."""

    showsyntaxerror = showindentationerror = showtraceback


def _run(shell: _Shell, source: str, seconds: float, stuck: Any) -> BaseException | None:
    def end_if_stuck(left: float) -> None:
        """End the process from C if the cell ignores the interrupt, or never lets Python run."""
        faulthandler.dump_traceback_later(max(left, 0) * 2 + 3, exit=True, file=stuck)

    printed = _Printed()
    try:
        with redirect_stdout(printed), redirect_stderr(printed), time_limit(seconds, end_if_stuck):
            result = shell.run_cell(source)
    except TimeLimitError as error:
        return error
    finally:
        faulthandler.cancel_dump_traceback_later()
    return result.error_before_exec or result.error_in_exec


def main(job: Path) -> None:
    """Run the cells that `job` lists, as (number, source, seconds)."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    config = Config({"HistoryManager": {"enabled": False}})
    shell = _Shell.instance(config=config, ipython_dir=str(job), display_pub_class=_Displayed)
    shell.displayhook.write_output_prompt = lambda: None
    shell.displayhook.write_format_data = shell.display_pub.publish
    sys.path.insert(0, "")
    with (job / "stuck").open("wb") as stuck:  # its being there says that the worker started
        for number, source, seconds in json.loads((job / "cells").read_bytes()):
            _outputs.clear()
            error = _run(shell, source, seconds, stuck)
            failure = None if error is None else (type(error).__name__, str(error)[:2000])
            text = json.dumps([_outputs, failure], default=str, ensure_ascii=False)
            (job / "part").write_text(text, "utf-8", errors="replace")
            (job / "part").replace(job / f"{number}.json")
    os._exit(0)  # without waiting for a thread that a cell has left running


if __name__ == "__main__":
    main(Path(sys.argv[1]))
