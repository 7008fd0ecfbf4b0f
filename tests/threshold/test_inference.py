"""`predict`, `compare`, `bootstrap` and `attribute_correlations`."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.special import expit
from scipy.stats import chi2

import unfoldkit as uk
from unfoldkit.threshold._arithmetic.bootstrap_test import tail_chance

TRUTH = uk.simulate.picks(200, 14, n_covariates=2, n_features=3, missing=0.05, seed=2)
LINEAR = {"covariates": TRUTH.covariates, "features": TRUTH.features}


def fitted(n_dims=2, choices=TRUTH.choice, **options):
    return uk.threshold_unfolding(choices, n_dims, **{"starts": 2, "penalty": 0.1, **options})


@pytest.fixture(scope="module")
def fit():
    return fitted()


@pytest.fixture(scope="module")
def linear():
    return fitted(**LINEAR)


def test_predict_returns_the_fitted_probabilities(fit):
    xr.testing.assert_allclose(uk.predict(fit), fit.probability)
    xr.testing.assert_allclose(uk.predict(fit.sel(person=3)), fit.probability.sel(person=3))


@pytest.mark.parametrize(
    "options",
    [{}, {"centroid": "persons"}, {"weights": "free", "stimulus_point": 9 * TRUTH.stimulus_point}],
)
def test_the_same_picks_are_placed_where_the_fit_put_them(options):
    fit = fitted(**options)
    new = uk.predict(fit, TRUTH.choice.to_pandas().iloc[:, ::-1])
    assert (np.abs(new.probability - fit.probability).max("stimulus") < 0.01).mean() > 0.98


def test_new_persons_predict_choices_that_were_hidden():
    truth = uk.simulate.picks(700, 24)
    fit = fitted(choices=truth.choice[:400])
    new, hidden = uk.predict(fit, choices=truth.choice[400:, :18]), truth.choice[400:, 18:]
    error = float(((new.probability - hidden) ** 2).mean())
    assert error < 0.75 * float(((hidden.mean("person") - hidden) ** 2).mean())


def test_one_new_person_in_any_form(fit):
    row = TRUTH.choice[0]
    for picks in row, row.values, row.to_series(), row.to_series().to_dict():
        np.testing.assert_allclose(
            uk.predict(fit, picks).ideal_point, fit.ideal_point[:1], atol=0.01
        )
    unknown = uk.predict(fit, [row.values, np.full(14, np.nan)])
    assert unknown.probability.isnull().all("stimulus").values.tolist() == [False, True]


def test_covariates_and_features_place_what_was_left_out():
    fit = fitted(choices=TRUTH.choice[:150, :12], **LINEAR)
    new = uk.predict(fit, covariates=TRUTH.covariates[150:], features=TRUTH.features[12:])
    assert new.probability.shape == (50, 14)
    assert xr.corr(new.probability, TRUTH.probability[150:, 12:]) > 0.9
    both = uk.predict(fit, TRUTH.choice[:9, :12], covariates=TRUTH.covariates.values[:9])
    np.testing.assert_allclose(both.probability, fit.probability[:9], atol=1e-3)
    assert uk.predict(fit, features=[[0, 0, 0]]).stimulus[-1] == 13


def test_a_category_places_a_new_person():
    group = np.array(list("abc"))[np.arange(200) % 3]
    fit = fitted(1, TRUTH.choice.assign_coords(town=("person", group)), covariates="town")
    new = uk.predict(fit, covariates={"town": "b"})
    np.testing.assert_allclose(new.ideal_point, fit.ideal_point[1:2])
    with pytest.raises(uk.DataError, match="knows no town 'z'"):
        uk.predict(fit, covariates={"town": ["a", "z"]})


def test_moving_and_adding_stimuli_changes_the_shares():
    fit = fitted(average=False)
    new = uk.predict(fit, stimulus_point={3: [0, 0], 99: [1, 0]})
    points = np.vstack([fit.stimulus_point, [1, 0]])
    points[2] = 0
    squares = ((fit.ideal_point.values[:, None] - points) ** 2).sum(axis=2)
    rate = expit(-squares - fit.constant.values[:, None]).mean(axis=0)
    before = np.r_[fit.probability.mean("person"), 0]
    np.testing.assert_allclose(new.pick_rate_change, rate - before, atol=1e-12)
    np.testing.assert_allclose(new.share_change, rate / rate.sum() - before / before.sum())
    assert f"share {rate[-1] / rate.sum():.1%}" in str(uk.summary(new)).splitlines()[-1]


def test_changing_a_feature_moves_its_stimulus(linear):
    new = uk.predict(linear, features=TRUTH.features.to_pandas().loc[[5]] + np.array([1, 0, 0]))
    moved = (new.stimulus_point - linear.stimulus_point).values
    np.testing.assert_allclose(moved, np.outer(np.arange(14) == 4, linear.feature_coefficient[0]))


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({"choices": [1, 0]}, "2 columns, but the fit has 14"),
        ({"choices": {"tea": 1}}, "no stimulus 'tea'"),
        ({"choices": np.full(14, np.nan)}, "no choice"),
        ({"covariates": [[1, 2]]}, "no covariates"),
        ({"stimulus_point": {1: [0, 0, 0]}}, "3 dimension"),
        ({"stimulus_point": {1: [0, np.nan]}}, "no finite value"),
    ],
)
def test_predict_refuses(fit, new, message):
    with pytest.raises(uk.DataError, match=message):
        uk.predict(fit, **new)


def test_compare_is_the_arithmetic_of_the_paper(fit):
    line = fitted(1)
    table = uk.compare([fit, line], replicates=0)
    assert table.fit.values.tolist() == ["1-D", "2-D"]
    row, gain = table.sel(fit="2-D"), float(line.deviance - fit.deviance)
    assert (row.against, row.degrees_of_freedom) == ("1-D", 200 + 14 - 2)
    assert float(row.p_value) == pytest.approx(chi2.sf(gain, 212), rel=1e-9, abs=0)
    size, cells = int(fit.n_parameters), int(TRUTH.choice.count())
    assert float(row.aic) == pytest.approx(float(fit.deviance) + 2 * size)
    assert float(row.bic) == pytest.approx(float(fit.deviance) + np.log(cells) * size)
    assert row.uncalibrated_p_value == row.p_value
    assert "do not rely" in row.caution.item()
    assert "on 212 df, p < 0.001 (unreliable)" in " ".join(str(uk.summary(table)).split())


def test_table_5_has_42_degrees_of_freedom_in_its_first_test():
    choices = uk.simulate.picks(35, 9).choice
    table = uk.compare([fitted(n_dims, choices) for n_dims in (1, 2, 3)], replicates=0)
    assert table.degrees_of_freedom.values[1:].tolist() == [42, 41]


def test_only_nested_models_are_tested(fit):
    table = uk.compare(
        {
            "linear": fitted(**LINEAR, penalty=0.03),
            "truth": fitted(ideal_point=TRUTH, stimulus_point=TRUTH, penalty=0.03),
            "line": fitted(1),
            "plane": fit,
            "loose": fitted(3, penalty=0.05),
        },
        replicates=0,
    )
    expected = {"truth": "", "linear": "truth", "line": "", "plane": "line", "loose": ""}
    assert table.against.to_series().to_dict() == expected
    np.testing.assert_array_equal(table.p_value.isnull(), table.against == "")


def test_the_bootstrap_test_tells_a_real_dimension_from_none(tmp_path):
    found = []
    for n_dims in 1, 2:
        choices = uk.simulate.picks(80, 14, n_dims).choice
        fits = [fitted(tried, choices, starts=1, penalty=None) for tried in (1, 2)]
        table = uk.compare(fits)
        found.append(table.sel(fit="2-D"))
    assert min(found[0].p_value, found[0].bootstrap_p_value) > 0.05
    assert found[1].p_value < 0.01 < found[1].bootstrap_p_value == 0.05
    assert table.caution.values.tolist() == ["", ""]
    text = " ".join(str(uk.summary(table)).split())
    assert text.index("bootstrap p") < text.index("χ²")
    threaded = uk.compare(fits, replicates=3, n_jobs=2).simulated_chi_squared
    np.testing.assert_array_equal(threaded, table.simulated_chi_squared[:, :3])
    uk.save(table, tmp_path / "table.nc")
    xr.testing.assert_identical(uk.load(tmp_path / "table.nc"), table)


def test_simulated_drops_are_as_large_as_real_ones_where_the_line_is_true():
    ratios = []
    for seed in range(8):
        choices = uk.simulate.picks(150, 12, 1, seed=seed).choice
        fits = [fitted(n_dims, choices, starts=1, tolerance=1e-4) for n_dims in (1, 2)]
        row = uk.compare(fits, replicates=3, seed=seed).isel(fit=1)
        ratios.append(row.simulated_chi_squared.mean() / row.tested_chi_squared)
    assert np.mean(ratios) == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize("freedom", [2, 10, 200])
def test_the_curve_through_few_draws_rejects_a_true_chi_squared_at_its_level(freedom):
    draws = np.random.default_rng(0).chisquare(freedom, (2000, 20))
    p_values = np.array([tail_chance(row[0], row[1:]) for row in draws])
    assert (p_values < 0.05).mean() == pytest.approx(0.05, abs=0.015)


def test_a_test_with_centroids_comes_with_a_caution(fit):
    table = uk.compare([fitted(centroid="persons"), fit], replicates=1)
    assert "centroids" in table.caution.values[1]
    assert "no p-value can be relied on" in " ".join(str(uk.summary(table)).split())


def test_compare_refuses_and_warns(fit):
    for fits, message in [
        (fit, "list of fits"),
        ([], "no fits"),
        ([fit, TRUTH], "result of threshold_unfolding"),
        ([fit, fitted(1, 1 - TRUTH.choice)], "different choices"),
        ([fit.isel(person=slice(9))], "only a part"),
    ]:
        with pytest.raises(uk.DataError, match=message):
            uk.compare(fits)
    with pytest.warns(uk.FitWarning, match="fits worse"):
        uk.compare([fitted(1), fit.assign(deviance=1e5)], replicates=0)


def test_bootstrap_errors_match_the_spread_over_new_samples():
    population = uk.simulate.picks(4500, 14, seed=4)
    fits = [fitted(choices=population.choice[start::15]) for start in range(15)]
    maps = [uk.procrustes(one.stimulus_point, fits[0].stimulus_point, dilate=False) for one in fits]
    spread = np.std([one.aligned for one in maps], axis=0, ddof=1)
    boot = uk.bootstrap(fits[0], 20)
    assert boot.stimulus_point.dims == ("replicate", "stimulus", "dimension")
    assert 0.7 < np.median(boot.standard_error / spread) < 1.4


def test_bootstrap_tells_effects_from_noise():
    covariates = TRUTH.covariates.to_pandas().assign(noise=np.random.default_rng(0).random(200))
    boot = uk.bootstrap(fitted(covariates=covariates, features=TRUTH.features), 20)
    largest = np.abs(boot.covariate_coefficient_t_value).max("dimension").values
    assert largest[2] < 3 < 6 < largest[:2].min()
    linear = boot.fit_features @ boot.feature_coefficient + boot.feature_intercept
    np.testing.assert_allclose(linear.transpose(*boot.stimulus_point.dims), boot.stimulus_point)


@pytest.mark.parametrize(
    "options",
    [
        {"weights": "nonnegative"},
        {"centroid": "stimuli"},
        {"centroid": "persons"},
        {"ideal_point": TRUTH, "weights": "free"},
        {"stimulus_point": TRUTH, "covariates": TRUTH.covariates},
    ],
)
def test_replicates_lie_around_the_fit(options):
    fit = fitted(**options)
    boot = uk.bootstrap(fit, 3)
    name = "ideal_point" if "stimulus_point" in options else "stimulus_point"
    assert 0 < np.abs(boot[name] - fit[name]).median() < 0.3


def test_a_category_that_was_not_drawn_is_unknown():
    town = ["rare", *"ab" * 99, "a"]
    boot = uk.bootstrap(fitted(1, covariates={"town": town}), 10)
    unknown = boot.covariate_coefficient.isnull().any("dimension")
    assert unknown.any("replicate").values.tolist() == [False, False, True]
    np.testing.assert_array_equal(boot.ideal_point[:, 0, 0].isnull(), unknown[:, 2])


def test_bootstrap_refuses_persons_who_share_nothing():
    with pytest.raises(uk.DataError, match="fitted alone"):
        uk.bootstrap(fitted(stimulus_point=TRUTH))


def test_attribute_correlations(fit):
    points = fit.stimulus_point.to_pandas()
    table = pd.DataFrame({"mix": points @ [3, -4], "gappy": points[1].where(points[2] > 0) ** 3})
    found = uk.attribute_correlations(fit, table.assign(flat=1)[::-1])
    expected = table.join(points).corr().loc[["mix", "gappy"], [1, 2]]
    np.testing.assert_allclose(found.correlation[:2], expected)
    np.testing.assert_allclose(found.direction[0], [0.6, -0.8])
    assert float(found.multiple_correlation[0]) == pytest.approx(1)
    assert found.correlation[2].isnull().all()
    assert found["count"].values.tolist() == [14, table.gappy.count(), 14]
    assert "multiple R = 1.00" in str(uk.summary(found))
    assert (
        uk.attribute_correlations(fit, TRUTH.covariates, of="person").multiple_correlation.min()
        > 0.7
    )
