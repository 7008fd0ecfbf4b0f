import io
import sys
import types

import IPython.display
import pytest
from tqdm.std import tqdm

from unfoldkit._core import work as _work
from unfoldkit._core.work import Work


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def shown(monkeypatch):
    """Return what a stage writes to `stream`, when it has lasted so many seconds."""
    monkeypatch.delenv("TQDM_DISABLE")

    # tqdm may have read TQDM_DISABLE already, when it was imported.
    monkeypatch.setattr("tqdm.tqdm", lambda **options: tqdm(disable=False, **options))

    def run(stream, seconds, *stages, progress=True):
        clock = types.SimpleNamespace(monotonic=lambda: 0)
        monkeypatch.setattr(_work, "time", clock)
        monkeypatch.setattr(sys, "stderr", stream)
        with Work("cutting planes", progress=progress) as work:
            clock.monotonic = lambda: seconds
            for stage in stages:
                work.stage(*stage)
                work.advance(3)
        return stream.getvalue()

    return run


def test_a_bar_waits_a_second_and_can_be_turned_off(shown):
    assert shown(Terminal(), 0.9, ("smoothing", 60)) == ""
    assert shown(Terminal(), 9, ("smoothing", 60), progress=False) == ""
    text = shown(Terminal(), 1.1, ("smoothing", 60))
    assert "cutting planes: smoothing   5%" in text
    assert "3/60" in text


def test_a_file_or_a_pipe_gets_no_bar(shown):
    assert shown(io.StringIO(), 9, ("smoothing", 60)) == ""


def test_a_notebook_gets_a_line_of_plain_text_that_ends_empty(shown, monkeypatch):
    seen = []
    output = types.SimpleNamespace(update=lambda data, raw: seen.append(data))
    monkeypatch.setattr(IPython, "get_ipython", lambda: types.SimpleNamespace(kernel=object()))
    monkeypatch.setattr(IPython.display, "display", lambda *_, **__: output)
    assert shown(io.StringIO(), 9, ("smoothing", 60)) == ""
    assert "3/60" in seen[0]["text/plain"]
    assert seen[-1] == {"text/plain": ""}


@pytest.mark.parametrize("before", [(), [("smoothing", 60)]])
def test_a_bar_neither_repeats_its_name_nor_counts_towards_nothing(shown, before):
    lines = shown(Terminal(), 9, *before, ("cutting planes",)).split("\r")
    assert [line.strip() for line in lines if line.strip()][-1].startswith("cutting planes [00:")
