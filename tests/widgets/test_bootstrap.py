import numpy as np
import pytest

import unfoldkit as uk
from unfoldkit.widgets import _bootstrap
from unfoldkit.widgets._page import pack

NAMES = ["$a_$", "<b>b</b>", *"cdefgh"]


def fitted(n_dims):
    ratings = uk.simulate.ratings(100, 8, n_dims).rating.assign_coords(stimulus=NAMES)
    return uk.mds(ratings, n_dims, dissimilarity="euclidean", level="interval")


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_the_widget_steps_through_the_real_replicates(n_dims):
    boot = uk.bootstrap(fitted(n_dims), 12, seed=3)
    widget, stages, pictures = uk.widgets.bootstrap(boot), [], set()
    for step in range(widget.n_steps):
        widget.step = step
        stages.append(widget.caption.partition(".")[0])
        pictures.add(pack(widget._shown().marks))
    assert stages[1:5] == ["Resample", "Refit", "Align", "Accumulate"]
    assert len(pictures) == widget.n_steps
    trace = widget.trace
    assert (trace.times_drawn.sum("row") == 100).all()
    aligned = uk.procrustes(trace.unaligned[0], trace.fit_stimulus_point).aligned
    np.testing.assert_allclose(aligned, boot.stimulus_point[0], atol=1e-8)

    widget.controls["level"].value, widget.controls["follow"].value = 50, NAMES[1]
    shown = boot.isel(dimension=slice(2))
    assert f"<b>b</b> is {uk.confidence_regions(shown, 0.5).width[1, 0]:.3g} wide" in widget.caption


def test_the_widget_shows_a_draw_that_is_replaced(data_folder):
    boot = uk.bootstrap(uk.mds(uk.datasets.anes(2004), dissimilarity="los"), 20, method="paper")
    widget = uk.widgets.bootstrap(boot.sel(replicate=boot.attempts > 1))
    widget.step = 2
    assert "degenerate" in widget.caption


def test_the_example_has_something_to_align():
    widget = uk.widgets.bootstrap(replicates=3)
    gaps = []
    for widget.step in 2, 3:
        threads = widget._shown()["gaps"]
        gaps.append(np.hypot(threads.x2 - threads.x, threads.y2 - threads.y).mean())
    assert gaps[0] > 4 * gaps[1]


def test_each_replicate_shows_before_and_after_alignment(monkeypatch, click):
    monkeypatch.setattr(_bootstrap, "CELLS_TO_REFIT", 0)
    boot = uk.bootstrap(fitted(2), 6, method="paper")
    widget = uk.widgets.bootstrap(boot)
    widget.step = -1

    def fifth(name):
        marks = widget._shown()[name]
        return np.column_stack([marks.x, marks.y])[marks.key == "replicate=4"]

    assert np.isnan(fifth("before")).all()
    click(widget, "cloud", 4 * len(NAMES))
    np.testing.assert_allclose(fifth("after"), boot.stimulus_point[4])
    aligned = uk.procrustes(fifth("before"), boot.fit_stimulus_point.values).aligned
    np.testing.assert_allclose(aligned, fifth("after"), atol=1e-6)


def test_what_is_not_a_fit_is_refused():
    with pytest.raises(uk.DataError, match="takes"):
        uk.widgets.bootstrap(fitted(2).dissimilarity)


def test_a_parametric_bootstrap_is_not_said_to_draw_with_replacement():
    widget = uk.widgets.bootstrap(uk.item_response(uk.simulate.votes(20, 40, noise=0.1).vote), 3)
    widget.step = 1
    assert "tossing a coin" in widget.caption


def test_a_replicate_from_a_world_is_aligned_before_its_error_is_taken_off():
    fit = uk.euclidean_unfolding(uk.simulate.ratings(60, 8, seed=1).rating)
    widget = uk.widgets.bootstrap(uk.bootstrap(fit, 3))
    widget.step = 1
    assert "Each then answers anew" in widget.caption
    widget.step = 3
    shown = widget._shown()["replicate"]
    aligned = uk.procrustes(widget.trace.unaligned[0].values, fit.stimulus_point.values).aligned
    np.testing.assert_allclose(np.column_stack([shown.x, shown.y]), aligned, atol=1e-6)
    widget.step = 4
    assert "the fit less that error" in widget.caption
