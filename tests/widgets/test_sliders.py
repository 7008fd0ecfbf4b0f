import base64

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest

import unfoldkit as uk
from unfoldkit.widgets import _frames

VIEW = "application/vnd.jupyter.widget-view+json"


def line(slope=1.0, colour="red"):
    figure, ax = plt.subplots(figsize=(1, 1))
    ax.axline((0, 0), slope=slope, color=colour)
    return figure


def test_each_slider_redraws_the_picture_and_no_figure_stays_open():
    widget = uk.widgets.sliders(line, slope=(0, 3, 0.5), colour=["blue", "red"])
    pictures = [widget._repr_mimebundle_()["image/png"]]
    for name, value in ("slope", 2), ("colour", "blue"):
        widget.controls[name].value = value
        pictures.append(widget._repr_mimebundle_()["image/png"])
    assert len(set(pictures)) == 3
    assert base64.b64decode(pictures[0]).startswith(b"\x89PNG")
    assert not plt.get_fignums()


def test_a_page_without_a_kernel_gets_frames_in_even_steps_through_the_start(monkeypatch):
    seen = []

    def draw(n=4, x=0.25):
        seen.append((n, x))
        return plt.figure(figsize=(1, 1))

    widget = uk.widgets.sliders(draw, n=(1, 30), x=(-1, 1, 0.25))
    assert widget._repr_mimebundle_()[VIEW]["model_id"] == widget.model_id
    monkeypatch.setenv("UNFOLDKIT_STATIC_WIDGETS", "1")
    assert set(widget._repr_mimebundle_()) == {"image/png", "text/plain", "text/html"}
    assert seen[1:] == [(n, k / 4) for n in range(2, 31, 2) for k in range(-4, 5)]
    assert not plt.get_fignums()


def test_heavy_pictures_get_fewer_frames(monkeypatch):
    def noise(seed=0):
        figure = plt.figure(figsize=(1, 1))
        figure.figimage(np.random.default_rng(seed).random((60, 60, 3)))
        return figure

    widget = uk.widgets.sliders(noise, seed=(0, 9))
    whole = len(widget._as_page())
    monkeypatch.setattr(_frames, "MOST_BYTES", 40_000)
    assert len(widget._as_page()) < whole - 60_000


@pytest.mark.parametrize("values", [(1, 10, 1), (1, 10), (0.0, 2.0), (0, 3, 0.5)])
def test_a_range_means_what_it_means_to_interact(values):
    ours = uk.widgets.sliders(line, slope=values).controls["slope"]
    theirs = ipywidgets.interactive.widget_from_abbrev(values)
    assert type(ours.value) is type(theirs.value)
    assert (ours.min, ours.max, ours.step) == (theirs.min, theirs.max, theirs.step)


@pytest.mark.parametrize("values", [(), (1,), (3, 0), (0, 3, 0), (0, 3, 1, 1), [2, 3], 5])
def test_what_is_no_range_is_refused(values):
    with pytest.raises(uk.DataError, match=r"slope.* must be"):
        uk.widgets.sliders(line, slope=values)


def test_a_function_that_does_not_suit_is_told_why():
    with pytest.raises(uk.DataError, match="'angle' with a default"):
        uk.widgets.sliders(line, angle=(0, 3, 0.5))
    with pytest.raises(uk.DataError, match="returning its matplotlib figure"):
        uk.widgets.sliders(lambda slope=1: None, slope=(0, 3, 0.5))
