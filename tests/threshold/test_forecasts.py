"""The default penalty, and the chances of choices that were not seen."""

import numpy as np
import pytest
import xarray as xr
from scipy.special import expit

import unfoldkit as uk

TRUTH = uk.simulate.picks(150, 12, n_covariates=2, missing=0.15, seed=3)
UNSEEN = TRUTH.choice.isnull().values


def log_loss(chance, picked):
    return -np.log(np.where(picked == 1, chance, 1 - chance)).mean()


@pytest.fixture(scope="module")
def fit():
    return uk.threshold_unfolding(TRUTH.choice)


@pytest.mark.parametrize("name", ["french_approval", "scotch"])
def test_the_default_forecasts_real_choices_better_than_their_pick_rates(name, data_folder):
    choices = getattr(uk.datasets, name)()
    hidden = np.random.default_rng(7).random(choices.shape) < 0.1
    seen, picked = choices.where(~hidden), choices.values[hidden]
    ours = uk.predict(uk.threshold_unfolding(seen)).values[hidden]
    rates = np.broadcast_to(seen.mean("person"), seen.shape)[hidden]
    assert log_loss(ours, picked) < 0.96 * log_loss(rates, picked)
    assert ((ours > 0.5) != picked).sum() < ((rates > 0.5) != picked).sum()


def test_sharp_choices_get_less_of_a_penalty_than_noisy_ones():
    sharp, noisy = (
        uk.threshold_unfolding(uk.simulate.picks(200, 20, spread=spread).choice, starts=1)
        for spread in (4, 0.4)
    )
    assert sharp.attrs["penalty"] < 0.3 < noisy.attrs["penalty"]
    assert sharp.held_out_log_loss.min() < 0.5 * sharp.pick_rate_log_loss


def test_the_recorded_penalty_gives_the_same_fit(fit):
    again = uk.threshold_unfolding(TRUTH.choice, penalty=fit.attrs["penalty"])
    xr.testing.assert_identical(
        again, fit.drop_dims("tried_penalty").drop_vars("pick_rate_log_loss")
    )
    assert "by cross-validation" in str(uk.summary(fit))
    assert "cross-validation" not in str(uk.summary(again))


def test_order_and_threads_do_not_change_the_choice(fit):
    other = uk.threshold_unfolding(TRUTH.choice[::-1], n_jobs=2)
    np.testing.assert_array_equal(other.held_out_log_loss, fit.held_out_log_loss)
    np.testing.assert_allclose(other.probability[::-1], fit.probability)


@pytest.mark.parametrize("options", [{}, {"weights": "free"}, {"covariates": TRUTH.covariates}])
def test_averaged_chances_are_nearer_the_planted_ones(options):
    fit = uk.threshold_unfolding(TRUTH.choice, penalty=0.1, starts=1, **options)
    squares = fit.weight * (fit.ideal_point - fit.stimulus_point) ** 2
    at_point = expit(-squares.sum("dimension") - fit.constant).values
    np.testing.assert_allclose(fit.probability.values[~UNSEEN], at_point[~UNSEEN])
    averaged, plain = (
        ((chance - TRUTH.probability.values)[UNSEEN] ** 2).mean()
        for chance in (fit.probability.values, at_point)
    )
    assert averaged < plain


def test_predict_forecasts_as_the_fit_does(fit):
    unmoved = uk.predict(fit, stimulus_point=fit.stimulus_point)
    np.testing.assert_allclose(unmoved.probability, fit.probability)
    np.testing.assert_allclose(unmoved.share_change, 0, atol=1e-12)
    twin = uk.predict(fit, stimulus_point={99: fit.stimulus_point[0]}).probability
    np.testing.assert_allclose(twin[UNSEEN[:, 0], -1], fit.probability[UNSEEN[:, 0], 0])


def test_two_stimuli_at_one_point_are_picked_alike(fit):
    point = fit.stimulus_point[0]
    new = uk.predict(fit, stimulus_point={99: point, 2: point})
    chances = new.probability.sel(stimulus=[1, 2, 99]).values
    np.testing.assert_allclose(chances, chances[:, [0, 0, 0]])
    np.testing.assert_allclose(new.pick_rate_change.drop_sel(stimulus=[2, 99]), 0, atol=1e-12)
    assert "one pick never takes the place of another" in str(uk.summary(new))
