"""The default's nearness to planted planes, and the smoothed estimator's standard errors."""

import numpy as np
import pytest
import xarray as xr
from scipy.special import expit

import unfoldkit as uk


def degrees(fit, normal):
    cosine = fit.coefficient.values @ normal / np.linalg.norm(fit.coefficient)
    return np.degrees(np.arccos(cosine))


def fanning(count, seed):
    """The error grows with a skewed predictor, which misleads probit and logit at any size."""
    rng = np.random.default_rng(seed)
    X = np.column_stack([rng.normal(size=count), rng.exponential(size=count)])
    return X, 1 * (X.sum(axis=1) - 1 + 0.55 * (0.3 + X[:, 1]) * rng.logistic(size=count) > 0)


@pytest.mark.parametrize(
    ("design", "rival", "most"),
    [
        ({"noise": 0.19}, "refined", 0.9),
        ({"noise": 0.06, "share": 0.2, "error": "near-end"}, "paper", 0.7),
    ],
)
def test_the_default_is_nearer_the_truth(design, rival, most):
    angles = []
    for seed in range(6):
        truth = uk.simulate.outcomes(100, 10, seed=seed, **design)
        fits = (uk.max_score(truth.predictor, truth.outcome, method=m) for m in ("central", rival))
        angles.append([degrees(fit, truth.normal.values) for fit in fits])
    central, other = np.mean(angles, axis=0)
    assert central < most * other


@pytest.mark.parametrize("method", ["central", "smoothed"])
def test_many_rows_find_the_plane_although_the_errors_fan_out(method):
    X, y = fanning(20_000, 0)
    true = np.sqrt([0.5, 0.5])
    assert degrees(uk.max_score(X, y, method=method), true) < 2.5


def test_the_smoothed_line_is_the_peak_of_its_score():
    X, y = fanning(400, 1)
    fit = uk.max_score(X[:, :1], y, method="smoothed")
    cuts = np.linspace(-1, 1, 2001)
    beyond = (X[:, 0] * fit.coefficient.item() - cuts[:, None]) / fit.bandwidth.item()
    score = (4 * expit(beyond) - expit(beyond / 2)) @ (2 * y - 1)
    assert fit.cutpoint.item() == pytest.approx(cuts[score.argmax()], abs=0.002)
    assert fit.t_value.isnull().all()


def test_standard_errors_match_the_spread_over_samples():
    fits = [uk.max_score(*fanning(800, seed), method="smoothed") for seed in range(40)]
    for name, error in ("coefficient", "standard_error"), ("cutpoint", "cutpoint_standard_error"):
        spread = np.std([fit[name] for fit in fits], axis=0, ddof=1)
        np.testing.assert_allclose(np.median([fit[error] for fit in fits], 0), spread, rtol=0.35)


@pytest.mark.parametrize("kind", ["binary", "ordered", "nominal"])
def test_a_smoothed_fit_works_like_any_other(kind, tmp_path):
    truth = uk.simulate.outcomes(300, 2, n_categories=2 + (kind != "binary"), noise=0.15)
    X, y = truth.predictor.values, truth.outcome.values
    fit = uk.max_score(X, y, kind=kind, method="smoothed", smoothing=1.5)
    assert fit.correct == (uk.predict(fit) == y).sum() > 240
    other = uk.max_score(X * [1, 100], y, kind=kind, method="smoothed", smoothing=1.5)
    np.testing.assert_allclose(other.standard_error * [1, 100], fit.standard_error, rtol=1e-3)
    assert fit.standard_error.max() > 0
    assert "Bandwidth" in str(uk.summary(fit))
    uk.save(fit, tmp_path / "fit.nc")
    xr.testing.assert_identical(uk.load(tmp_path / "fit.nc"), fit)
    assert uk.bootstrap(fit, 2).coefficient.notnull().all()


def test_a_wild_row_hardly_turns_the_default():
    X, y = fanning(200, 2)
    plain = uk.max_score(X, y).coefficient.values
    wild = uk.max_score(np.vstack([X, [1e8, 1e8]]), np.r_[y, 0])
    assert degrees(wild, plain / np.linalg.norm(plain)) < 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "smoothed", "smoothing": 0}, "smoothing must be"),
        ({"smoothing": 2}, "Pass that too"),
        ({"method": "smoothed", "exact": True}, "would replace"),
        ({"weight_errors": True}, "printed procedures"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(uk.DataError, match=message):
        uk.max_score(*fanning(30, 0), **options)


@pytest.mark.parametrize("method", ["central", "smoothed"])
def test_a_lone_predictor_has_no_t_value(method):
    x, noise = np.random.default_rng(0).standard_normal((2, 80, 1))
    fit = uk.max_score(x, (x + 0.5 * noise)[:, 0] > 0, method=method)
    boot = uk.bootstrap(fit, 10)
    assert (boot.standard_error.item(), boot.cutpoint_standard_error.item() > 0) == (0, True)
    assert np.isnan([boot.t_value.item(), boot.normal_t_value.item()]).all()
    assert "the same in every replicate" in str(uk.summary(boot))
    assert "nan" not in str(uk.summary(fit))
