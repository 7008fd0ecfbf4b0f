import re

import numpy as np
import pytest
from scipy.special import expit

import unfoldkit as uk

TRUTH = uk.simulate.picks(60, 12, weights="free", missing=0.1)


@pytest.fixture(scope="module")
def fit():
    choices = TRUTH.choice.copy()
    choices[5], choices[:, 11] = np.nan, np.nan
    return uk.threshold_unfolding(choices, starts=1, penalty=0.1, average=False)


@pytest.mark.parametrize(
    "options", [{"n_dims": 1}, {"n_dims": 3}, {"weights": "free"}, {"method": "paper"}]
)
def test_the_widget_steps_to_the_fit(options):
    fit = uk.threshold_unfolding(TRUTH.choice, starts=1, average=False, **options)
    widget = uk.widgets.threshold(fit, person=7)
    widget.step = -1
    np.testing.assert_allclose(widget.probability, fit.probability.sel(person=7))
    np.testing.assert_allclose(widget.trace.objective[[0, -1]], fit.objective_by_step[[0, -1]])
    assert widget.controls["threshold"].value == pytest.approx(-float(fit.constant[6]))


def test_the_widget_refuses(fit):
    for arguments, message in [
        ((TRUTH,), "result of threshold_unfolding"),
        ((fit, 999), "no person 999"),
        ((fit.isel(person=slice(20)),), "whole fit"),
    ]:
        with pytest.raises(uk.DataError, match=message):
            uk.widgets.threshold(*arguments)


def test_the_sliders_move_one_person(fit):
    widget = uk.widgets.threshold(fit)
    widget.step = -1
    for name, value in {"x": 0.5, "y": -1, "threshold": 2, "weight_1": 3, "weight_2": -0.5}.items():
        widget.controls[name].value = value
    squares = (fit.stimulus_point.values[:11] - [0.5, -1]) ** 2
    np.testing.assert_allclose(widget.probability, expit(2 - squares @ [3, -0.5]))
    assert widget.caption.startswith("Moved by hand")
    widget.controls["reset"].click()
    assert widget.controls["weight_1"].value == pytest.approx(1)
    widget.controls["person"].value = 2
    np.testing.assert_allclose(widget.probability, fit.probability.sel(person=2)[:11])


def test_a_person_and_their_threshold_are_dragged(fit, drag):
    widget = uk.widgets.threshold(fit)
    widget.step = -1
    drag(widget, "person", (0.5, -1))
    drag(widget, "handle", (0.5, 1))
    squares = ((fit.stimulus_point.values[:11] - [0.5, -1]) ** 2).sum(axis=1)
    np.testing.assert_allclose(widget._shown()["chances"].y2, expit(4 - squares))
    assert widget.controls["threshold"].value == pytest.approx(4)
    assert f"expects {(squares < 4).sum()} pick" in widget.caption
    widget.step = 0
    assert not widget.caption.startswith("Moved by hand")


def test_the_sums_in_the_caption_hold_as_printed(fit, drag, holds):
    widget = uk.widgets.threshold(fit)
    widget.controls["weight_1"].value = 2.345
    for at in np.random.default_rng(0).normal(size=(8, 2)):
        drag(widget, "person", at)
        sums = re.findall(r"(?:d²|p) = (.*?) = (−?\d+\.\d+)", widget.caption)
        assert [holds(*one) for one in sums] == [True, True]
