import re

import numpy as np
import pytest
import xarray as xr

import unfoldkit as uk


def squares(count, dim):
    return xr.concat(
        [uk.simulate.distances(8, noise=0.1 + k / 20).distance for k in range(count)], dim
    )


TABLE = uk.simulate.distances(8, n_persons=50, noise=0.2, missing=0.1).distance
PANEL = uk.simulate.panel(20, 8, 6, noise=0.2, missing=0.4).distance
TRAITS = np.random.default_rng(0).normal(size=(50, 2))
FITS = {
    "line": lambda: uk.cgm_scaling(squares(1, "person")[0], n_starts=1),
    "exact": lambda: uk.cgm_scaling(squares(1, "person")[0], exact=True),
    "city": lambda: uk.cgm_scaling(uk.simulate.distances(9, 2, noise=0.1).distance, 2, n_starts=1),
    "persons": lambda: uk.cgm_scaling(squares(3, "person"), n_starts=1),
    "individual": lambda: uk.cgm_scaling(squares(3, "person"), features=TRAITS[:8], n_starts=1),
    "unfolding": lambda: uk.cgm_unfolding(TABLE, n_starts=1),
    "covariates": lambda: uk.cgm_unfolding(TABLE, covariates=TRAITS, n_starts=1),
    "paths": lambda: uk.cgm_unfolding(PANEL, degree=2, n_starts=1),
    "long": lambda: uk.cgm_unfolding(PANEL.to_dataframe().dropna(), degree=1, n_starts=1),
    "moving": lambda: uk.cgm_scaling(squares(4, "time"), degree=1, n_starts=1),
}


@pytest.mark.parametrize("kind", FITS)
def test_the_widget_finds_each_free_point_where_the_fit_left_it(kind):
    fit = FITS[kind]()
    widget = uk.widgets.cgm(fit, 3)
    assert widget.n_steps == widget.trace.sizes["region"] + 1
    widget.step = -1
    assert "gradient method" in widget.caption
    if kind != "individual":
        here = fit.stimulus_point.sel(stimulus=3, dimension=1).mean()
        assert float(widget.trace.best) == pytest.approx(float(here), abs=1e-3)


def test_the_widget_follows_figure_1():
    widget = uk.widgets.cgm()
    assert widget.trace.region.values.tolist() == list("ABCDE")
    assert widget.trace.n_plus.values.tolist() == [0, 1, 2, 3, 4]
    assert "all signs are +1" in widget.caption
    widget.step = -1
    assert "only walks downhill, and stops at −0.80" in widget.caption
    widget.controls["start"].value = 0.5
    assert "finds it too" in widget.caption
    grid = np.linspace(-3, 3, 6001)
    for start, distance in (-2, 1.0), (2, 0.2), (0, -0.4), (-0.5, 1.8):
        widget.controls["start"].value, widget.controls["distance_2"].value = start, distance
        trace = widget.trace
        losses = ((trace.distance.values - np.abs(grid[:, None] - trace.fixed.values)) ** 2).sum(1)
        here = np.abs(grid - start).argmin()
        while (lower := here - 1 + losses[here - 1 : here + 2].argmin()) != here:
            here = lower
        assert float(trace.gradient_stop) == pytest.approx(grid[here], abs=2e-3)
        assert float(trace.best) == pytest.approx(grid[losses.argmin()], abs=2e-3)


def test_the_widget_moves_persons_too():
    fit = FITS["unfolding"]()
    widget = uk.widgets.cgm(fit)
    widget.controls["point"].value = 40
    assert float(widget.trace.best) == pytest.approx(
        fit.ideal_point.sel(person=40).item(), abs=1e-5
    )
    with pytest.raises(uk.DataError, match="placed no 'nobody'"):
        uk.widgets.cgm(fit, "nobody")


def test_a_dragged_point_stands_on_the_loss_curve(drag):
    widget = uk.widgets.cgm()
    drag(widget, "moving", (0.5, 0))
    loss = (1.3 - 1.2) ** 2 + (1.0 - 0.6) ** 2 + (0.6 - 0.3) ** 2 + (0.6 - 0.4) ** 2
    dot = widget._shown()["on the curve"]
    assert (dot.x.item(), dot.y.item()) == pytest.approx((0.5, loss))
    assert "region D" in widget.caption
    assert "(0.60 − 0.40)² = 0.30" in widget.caption


@pytest.mark.parametrize("kind", ["line", "unfolding"])
def test_captions_and_the_table_round_alike_and_their_sums_hold(kind, drag, holds):
    widget = uk.widgets.cgm(FITS[kind](), 3)
    for step in range(widget.n_steps - 1):
        scene = widget._shown(step)
        written = re.search(r"requests is (.* / \d+) = (\S+)\. ", scene.caption)
        assert holds(*written.groups())
        centroid = scene["table"].columns[2][scene["table"].rows[-1]]
        assert float(written[2].replace("−", "-")) == centroid
    widget = uk.widgets.cgm(uk.cgm_unfolding(TABLE[:, :5], n_starts=1))
    widget.controls["point"].value = 40
    for place in np.linspace(-1, 1, 9):
        drag(widget, "moving", (place, 0))
        assert holds(*re.search(r"point: (.*) = (\S+)\. W", widget.caption).groups())
