import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy import stats

import unfoldkit as uk

METHODS = "refined", "paper"


def cloud(values, name="point"):
    """Make a bootstrap result about the origin from replicates by items by dimensions."""
    dims = "replicate", "item", "dimension"
    boot = xr.Dataset(
        {name: (dims, values), f"fit_{name}": (dims[1:], np.zeros(values.shape[1:]))},
        attrs={"model": "bootstrap", "variables": name, "about": "mean"},
    )
    return boot.assign_coords({dim: np.arange(size) + 1 for dim, size in boot.sizes.items()})


def normal(count, items, n_dims, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((count, items, n_dims)) @ rng.standard_normal((n_dims, n_dims))


@given(st.integers(1, 5), st.floats(0.5, 0.99), st.integers(0, 99))
def test_ellipsoids_follow_the_papers_equation(n_dims, level, seed):
    values, along = normal(40, 1, n_dims, seed), np.arange(n_dims) + 1.0
    region = uk.confidence_regions(cloud(values), level, along=along).isel(item=0)
    covariance = np.atleast_2d(np.cov(values[:, 0].T))
    quantile = stats.chi2.ppf(level, n_dims)
    np.testing.assert_allclose(region.covariance, covariance)
    tips = (region.direction * region.semi_axis).values
    on_surface = np.einsum("ia,ab,ib->i", tips, np.linalg.inv(covariance), tips)
    np.testing.assert_allclose(on_surface, quantile, rtol=1e-5)
    np.testing.assert_allclose(region.width, 2 * np.sqrt(quantile * covariance.diagonal()))
    spread = (values[:, 0] @ along).std(ddof=1) / np.linalg.norm(along)
    assert region.width_along == pytest.approx(2 * quantile**0.5 * spread)


def test_a_region_about_the_estimate_takes_in_the_bias():
    values = normal(40, 1, 2) + np.array([3, -1])
    expected = np.cov(values[:, 0].T, bias=True) + np.outer(*[values[:, 0].mean(axis=0)] * 2)
    regions = uk.confidence_regions(cloud(values), about="estimate")
    np.testing.assert_allclose(regions.covariance[0], expected)


def test_a_flat_cloud_has_an_angle_and_a_hull():
    values = normal(200, 1, 1) * [3**0.5, 1]
    assert uk.confidence_regions(cloud(values)).angle.item() == pytest.approx(30)
    assert uk.confidence_regions(cloud(values), kind="hull").sizes["vertex"] == 2


def test_a_hull_just_holds_the_closest_replicates():
    values = np.random.default_rng(0).exponential(size=(1000, 1, 2)) - 1
    corners = uk.confidence_regions(cloud(values), 0.9, kind="hull").hull.values[0]
    by_distance = values[np.hypot(*values[:, 0].T).argsort(), 0]
    inside = Path(corners).contains_points(by_distance, radius=1e-9)
    assert inside.tolist() == [True] * 900 + [False] * 100
    with pytest.warns(uk.FitWarning, match="Draw 200 or more"):
        uk.confidence_regions(cloud(values[:50]), kind="hull")


def test_rank_intervals_are_percentiles():
    ranks = np.arange(1.0, 102)[:, None, None]
    region = uk.confidence_regions(cloud(ranks, "rank"), 0.9)
    assert (region.lower.item(), region.upper.item()) == (6, 96)


@pytest.mark.parametrize("kind", ["ellipse", "hull"])
def test_a_point_that_was_never_placed_has_no_region(kind):
    values = normal(200, 2, 2)
    values[:, 0] = values[::2, 1] = np.nan
    width = uk.confidence_regions(cloud(values), kind=kind).width
    assert width.isnull().values.tolist() == [[True, True], [False, False]]


def test_in_one_dimension_mardias_measures_are_scipys():
    values = np.random.default_rng(0).gamma(3, size=(80, 4, 1))
    tests = uk.normality(cloud(values))
    np.testing.assert_allclose(tests.skewness, stats.skew(values[..., 0]) ** 2)
    np.testing.assert_allclose(tests.kurtosis, stats.kurtosis(values[..., 0], fisher=False))
    np.testing.assert_allclose(tests.chi_squared[0], stats.chi2.ppf(np.arange(0.5, 80) / 80, 1))


def test_normality_rejects_at_its_level_and_finds_departures():
    tests = uk.normality(cloud(normal(50, 1500, 2)))
    for p in tests.skewness_p_value, tests.kurtosis_p_value:
        assert 0.025 < (p < 0.05).mean() < 0.075
    rng = np.random.default_rng(1)
    assert uk.normality(cloud(rng.exponential(size=(200, 5, 2)))).skewness_p_value.max() < 0.001
    assert uk.normality(cloud(rng.standard_t(3, (400, 5, 2)))).kurtosis_p_value.max() < 0.001


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"level": 95}, "such as 0.95"),
        ({"kind": "box"}, "kind must be"),
        ({"variable": "x"}, "variable must be"),
        ({"along": [0, 0]}, "not all zero"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(uk.DataError, match=message):
        uk.confidence_regions(cloud(normal(20, 1, 2)), **options)


def test_normality_needs_enough_replicates():
    with pytest.raises(uk.DataError, match="at least 10"):
        uk.normality(cloud(normal(9, 1, 2)))


@pytest.mark.parametrize(("count", "n_dims"), [(5, 1), (8, 2), (30, 3)])
def test_default_regions_hold_their_level_however_few_the_replicates(count, n_dims):
    truth, *replicates = normal(count + 1, 4000, n_dims)
    regions = uk.confidence_regions(cloud(np.array(replicates)), 0.9, method="refined")
    along_axes = np.einsum("ia,ixa->ix", truth, regions.direction) / regions.semi_axis.values
    assert ((along_axes**2).sum(axis=1) <= 1).mean() == pytest.approx(0.9, abs=0.015)


def test_with_many_replicates_of_few_data_the_interval_is_students():
    boot = cloud(normal(50_000, 2, 1)).assign_attrs(size=10, method="refined")
    for one, freedom in (boot, 9), (boot.assign(point_freedom=("item", [3, 20])), [3, 20]):
        regions = uk.confidence_regions(one)
        reach = regions.upper.values.ravel() / np.sqrt(regions.covariance.values.ravel())
        np.testing.assert_allclose(reach, stats.t.ppf(0.975, freedom), 1e-3)


def test_a_hull_does_what_it_records():
    values = normal(400, 1, 2) + 3
    boot = cloud(values).assign_attrs(method="refined", size=20)
    plain, mean, wider = (
        uk.confidence_regions(boot, kind="hull", **given)
        for given in ({}, {"about": "mean"}, {"method": "refined"})
    )
    assert (plain.attrs["about"], plain.attrs["method"]) == ("estimate", "paper")
    nearest = values[np.linalg.norm(values - values.mean(axis=0), axis=2)[:, 0].argsort()[:380]]
    np.testing.assert_allclose(mean.upper, nearest.max(axis=0))
    assert not np.allclose(mean.upper, plain.upper)
    refined, paper = (uk.confidence_regions(boot, about="estimate", method=m) for m in METHODS)
    np.testing.assert_allclose(wider.width / plain.width, refined.width / paper.width)
