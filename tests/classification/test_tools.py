"""Simulation, Procrustes, cross-validation, the summary, and the bundled data."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ortho_group

import unfoldkit as uk


@pytest.mark.parametrize(("design", "margin"), [("poole-2000", 0.67), ("poole-1997", 0.62)])
@pytest.mark.parametrize("n_dims", [2, 7])
def test_simulated_majorities_are_those_of_the_papers(design, margin, n_dims):
    assert uk.simulate.votes(n_dims=n_dims, design=design).margin == pytest.approx(
        margin, abs=0.025
    )


def test_noise_missing_votes_and_salience_come_as_asked():
    truth = uk.simulate.votes(noise=0.2, missing=0.3, salience=0.85)
    assert abs(uk.predict(truth) - truth.vote).mean() == pytest.approx(0.2, abs=0.01)
    assert truth.vote.isnull().mean() == pytest.approx(0.3, abs=0.01)
    assert (abs(truth.normal[:, 0]) > np.cos(np.radians(11))).mean() > 0.8


@given(st.integers(0, 10**6), st.integers(2, 5))
def test_procrustes_undoes_a_planted_motion(seed, n_dims):
    rng = np.random.default_rng(seed)
    target = rng.normal(size=(12, n_dims))
    source = 3 * target @ ortho_group.rvs(n_dims, random_state=rng) + rng.normal(size=n_dims)
    source[0] = np.nan
    match = uk.procrustes(source, target)
    np.testing.assert_allclose(match.aligned[1:], target[1:], atol=1e-9)
    np.testing.assert_allclose(match.r_squared, 1)


@pytest.mark.parametrize("n_dims", [1, 3])
def test_cross_validation_finds_the_planted_number_of_dimensions(n_dims):
    votes = uk.simulate.votes(60, 200, n_dims, noise=0.1).vote
    scores = uk.cross_validate(votes, (1, 2, 3, 4), folds=4)
    assert scores.percent_correct.idxmax() == n_dims
    assert (np.diff(scores.training_percent_correct) > 0).all()


def test_cross_validation_cannot_predict_coin_tosses():
    votes = np.random.default_rng(0).integers(0, 2, (50, 100))
    scores = uk.cross_validate(votes, 2)
    assert scores.percent_correct.item() == pytest.approx(50, abs=3)
    assert scores.training_percent_correct.item() > 60


def test_the_summary_keeps_text_as_text():
    votes = uk.simulate.votes(20, 40).vote.assign_attrs(title="<i>$a$</i>")
    table = uk.summary(uk.optimal_classification(votes))
    assert "<i>$a$</i>" in str(table)
    assert "<i>" not in table._repr_html_()
    assert "$a$" not in table._repr_html_()


@pytest.mark.parametrize("senate", [80, 85, 90, 95, 100, 103])
def test_the_filters_leave_the_choices_of_table_5(senate):
    fit = uk.optimal_classification(uk.datasets.senate(senate), 1)
    printed = uk.datasets.table("poole-2000", 5).sel(senate=senate)
    kept = fit["rank"].count(), fit.cutpoint.count(), fit.choices
    assert kept == (printed.senators, printed.rollcalls, printed.choices)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (lambda: uk.datasets.senate(0), "from 1 to 999"),
        (lambda: uk.datasets.table("poole-2000", 99), "There are: .*poole-2000 table 5"),
        (lambda: uk.datasets.download("../secret"), "no data file"),
    ],
)
def test_unknown_data_is_named(load, message):
    with pytest.raises(uk.DataError, match=message):
        load()


def test_predict_refuses_new_data_where_the_model_has_no_use_for_it():
    truth = uk.simulate.votes(10, 10)
    with pytest.raises(uk.DataError, match="the fit and nothing else"):
        uk.predict(truth, truth.vote)


@pytest.mark.parametrize("n_dims", [1, 2])
@pytest.mark.parametrize("plain", [False, True])
def test_placing_keeps_to_the_scale_of_an_item_response_map(n_dims, plain):
    fit = uk.item_response(uk.datasets.senate(109), n_dims)
    planes = [one.values if plain else one for one in (fit.normal, fit.cutpoint)]
    placed = uk.place_legislators(fit.vote, *planes)
    assert (placed.legislator_errors <= fit.legislator_errors).all()
    assert placed.ideal_point.sel(legislator="KENNEDY (D MA)", dimension=1) < -1.2
    assert "Radius" in str(uk.summary(placed))
    if not plain:
        assert placed.attrs["radius"] == pytest.approx(
            np.linalg.norm(fit.ideal_point, axis=1).max()
        )


def test_placing_works_in_the_units_of_given_points_or_within_a_given_radius():
    votes = np.tril(np.ones((4, 3)), -1)
    planes = uk.cutting_planes(votes, [10.0, 30, 50, 70])
    assert uk.place_legislators(votes, planes.normal, planes.cutpoint).errors == 0
    near = uk.place_legislators(votes, planes.normal, planes.cutpoint, radius=45)
    assert (near.errors, near.attrs["radius"]) == (1, 45)
    with pytest.raises(uk.DataError, match="radius"):
        uk.place_legislators(votes, planes.normal, planes.cutpoint, radius=0)


def test_cross_validation_refuses_a_method_that_none_of_its_models_has():
    with pytest.raises(uk.DataError, match="'nominate' has no such way"):
        uk.cross_validate(uk.datasets.rehnquist_court(), models="nominate", method="paper")
