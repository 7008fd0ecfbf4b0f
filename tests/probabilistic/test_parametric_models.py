"""W-NOMINATE and the item response model, against their formulas, planted truths and R."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import unfoldkit as uk
from unfoldkit._core.work import Work
from unfoldkit._probabilistic._arithmetic.item_response import Posterior
from unfoldkit._probabilistic._arithmetic.likelihood import derivatives
from unfoldkit._probabilistic._arithmetic.nominate import Likelihood

both = pytest.mark.parametrize("model", [uk.nominate, uk.item_response])


@pytest.fixture(scope="module")
def votes():
    return uk.simulate.votes(40, 120, noise=0.1, missing=0.05).vote


def chance_of_yea(fit):
    if "beta" not in fit:
        return special.ndtr(fit.ideal_point.dot(fit.discrimination, "dimension") - fit.difficulty)
    yea, nay = (
        np.exp(-((fit.weight * (fit.ideal_point - z)) ** 2).sum("dimension", skipna=False) / 2)
        for z in (fit.midpoint - fit.spread, fit.midpoint + fit.spread)
    )
    return special.expit(fit.beta * (yea - nay))


def probit_votes(rng, count, width, n_dims):
    points = rng.standard_normal((count, n_dims))
    lean = points @ rng.normal(0, 1.2, (n_dims, width)) - rng.normal(0, 0.7, width)
    return points, (rng.standard_normal(lean.shape) < lean).astype(float)


@both
@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_every_statistic_follows_from_the_returned_parameters(model, n_dims, votes):
    fit = model(votes, n_dims)
    chance = chance_of_yea(fit)
    logs = np.log(xr.where(votes == 1, chance, 1 - chance).where(votes.notnull()))
    assert float(fit.log_likelihood) == pytest.approx(float(logs.sum()))
    assert float(fit.gmp) == pytest.approx(np.exp(float(logs.mean())))
    np.testing.assert_allclose(fit.legislator_gmp, np.exp(logs.mean("rollcall")))
    np.testing.assert_allclose(fit.rollcall_gmp, np.exp(logs.mean("legislator")))
    np.testing.assert_allclose(uk.predict(fit, probability=True), chance, atol=1e-12)
    np.testing.assert_array_equal(uk.predict(fit), (chance > 0.5).where(chance.notnull()))
    assert int(fit.errors) == int(abs(uk.predict(fit) - votes).sum())
    one = uk.predict(fit.isel(legislator=3), probability=True)
    np.testing.assert_allclose(one, chance[3], atol=1e-12)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.integers(1, 3), st.booleans())
def test_the_gradients_are_those_of_the_values(seed, n_dims, gaussian):
    rng = np.random.default_rng(seed)
    sign = rng.integers(-1, 2, (5, 7)).astype(np.int8)
    if gaussian:
        problem = Likelihood(sign, n_dims, 15.0, 1.0, Work())
        place = np.append(rng.normal(0, 0.6, 19 * n_dims), rng.uniform(0.6, 1.5, n_dims + 1))
    else:
        problem, place = Posterior(sign, n_dims, Work()), rng.normal(size=12 * n_dims + 7)
    numeric = optimize.approx_fprime(place, lambda at: problem.evaluate(at, 0)[0], 1e-7)
    np.testing.assert_allclose(problem.evaluate(place, 0)[1], numeric, atol=2e-4, rtol=1e-4)


@pytest.mark.parametrize("lean", [-100, -31.99, -7.3, -0.01, 0, 2.2, 9, 500])
def test_the_tabulated_probit_is_scipys(lean):
    rollcall = np.array([[float(lean)], [0]])
    found = derivatives(np.ones((1, 1), np.int8), np.ones((1, 1)), rollcall, None, False, Work())
    assert found.value == pytest.approx(special.log_ndtr(lean), abs=2e-9, rel=1e-3 * (lean < -32))


def test_item_response_stands_at_the_mode_of_ideals_posterior():
    votes = probit_votes(np.random.default_rng(0), 12, 25, 1)[1]
    fit = uk.item_response(votes, 1, normalize=False, min_votes=1).dropna("rollcall")
    sign, width = 2 * fit.vote.values - 1, fit.sizes["rollcall"]

    def loss(place):
        points, slope, level = np.split(place, [12, 12 + width])
        priors = stats.norm.logpdf(points).sum() + stats.norm.logpdf(place[12:], scale=5).sum()
        return -special.log_ndtr(sign * (np.outer(points, slope) - level)).sum() - priors

    ours = np.concatenate([fit.ideal_point, fit.discrimination, fit.difficulty], axis=None)
    assert loss(ours) - optimize.minimize(loss, ours, options={"maxiter": 10}).fun < 1e-3
    standard = uk.item_response(votes, 1, min_votes=1)
    np.testing.assert_allclose(standard.ideal_point, stats.zscore(fit.ideal_point.values))
    assert float(standard.log_likelihood) == pytest.approx(float(fit.log_likelihood))


@pytest.mark.parametrize("n_dims", [1, 2])
def test_intervals_hold_the_planted_points(n_dims):
    held = []
    for seed in range(6):
        truth, votes = probit_votes(np.random.default_rng(seed), 150, 200, n_dims)
        fit = uk.item_response(votes, n_dims)
        design = np.column_stack([truth, np.ones(len(truth))])
        planted = design @ np.linalg.lstsq(design, fit.ideal_point.values)[0]
        held.append(abs(fit.ideal_point - planted) < 1.96 * fit.standard_error)
    assert 0.92 < np.mean(held) < 0.97


def test_nominate_recovers_a_planted_chamber_within_its_constraints():
    rng = np.random.default_rng(0)
    truth = uk.simulate.votes(80, 300)
    truth = truth.assign(midpoint=truth.normal * truth.cutpoint, spread=-0.6 * truth.normal)
    chance = chance_of_yea(truth.assign(beta=15, weight=0.5))
    fit = uk.nominate((chance > rng.random(chance.shape)).astype(float))
    assert (uk.procrustes(fit, truth).r_squared > 0.97).all()
    assert 13 < fit.beta < 18
    for name in "ideal_point", "midpoint":
        assert (fit[name] ** 2).sum("dimension").max() <= 1 + 1e-12


def test_nominate_agrees_with_r_on_the_90th_senate(data_folder):
    fit = uk.nominate(uk.datasets.senate(90))
    assert (uk.procrustes(fit, uk.datasets.wnominate(90)).r_squared > [0.97, 0.93]).all()


def test_a_weaker_penalty_raises_beta_and_the_likelihood(votes):
    firm, weak = uk.nominate(votes), uk.nominate(votes, penalty=0.01)
    assert weak.beta > firm.beta
    assert weak.log_likelihood > firm.log_likelihood


@both
@pytest.mark.parametrize("n_dims", [1, 2])
def test_perfect_votes_give_finite_estimates(model, n_dims):
    fit = model(np.tri(12, 11, -1).repeat(3, axis=1), n_dims)
    assert fit.converged
    assert fit.errors == 0
    numbers = [values for values in fit.data_vars.values() if values.dtype.kind == "f"]
    assert all(np.isfinite(values).all() for values in numbers)


@both
def test_two_blocs_fill_one_dimension(model):
    with pytest.warns(uk.FitWarning, match="only 2 different voting records"):
        fit = model(np.eye(2).repeat(5, axis=0).repeat(15, axis=1))
    assert fit.errors == 0
    assert (fit.ideal_point.sel(dimension=2) == 0).all()


@both
def test_the_filters_and_polarity_are_those_of_optimal_classification(model):
    senate = uk.datasets.senate(109)[:, :150].copy()
    senate[0, 10:] = np.nan
    fit, theirs = model(senate, 1), uk.optimal_classification(senate, 1)
    for name in "legislator_dropped", "rollcall_dropped", "choices":
        xr.testing.assert_equal(fit[name], theirs[name])
    assert fit.ideal_point.where(fit.party == "R").mean() > 0
    turned = model(senate, 1, polarity="KENNEDY (D MA)")
    np.testing.assert_allclose(turned.ideal_point, -fit.ideal_point)
    assert float(turned.log_likelihood) == pytest.approx(float(fit.log_likelihood))


@both
def test_threads_change_nothing(model, votes, monkeypatch):
    whole = model(votes, 1)
    monkeypatch.setattr("unfoldkit._core.work.BLOCK_CELLS", 2000)
    xr.testing.assert_identical(model(votes, 1), split := model(votes, 1, n_jobs=2))
    np.testing.assert_allclose(split.ideal_point, whole.ideal_point, atol=0.02)


@both
def test_a_start_is_used_and_an_early_stop_warns(model, votes):
    start = np.arange(40.0)
    with pytest.warns(uk.FitWarning, match="Raise max_iterations"):
        fit = model(votes, 1, start=start, max_iterations=1)
    assert not fit.converged
    near, far = (abs(np.corrcoef(f.ideal_point[:, 0], start)[0, 1]) for f in (fit, model(votes, 1)))
    assert near > far + 0.1


@pytest.mark.parametrize("bad", [{"beta": 0}, {"penalty": np.nan}, {"beta": "15"}, {"n_dims": 11}])
def test_a_bad_argument_is_named(bad, votes):
    with pytest.raises(uk.DataError, match=f"{next(iter(bad))} must be"):
        uk.nominate(votes, **bad)


def test_the_bootstrap_matches_the_curvature():
    fit = uk.item_response(probit_votes(np.random.default_rng(1), 60, 150, 1)[1], 1)
    paper, default = (uk.bootstrap(fit, 20, method=m, n_jobs=1) for m in ("paper", "refined"))
    assert "votes, from the model" in str(uk.summary(paper))
    for boot in paper, default:
        assert 0.8 < (boot.standard_error / fit.standard_error).median() < 1.25


def test_the_tables_have_the_columns_of_rs_wnominate(votes):
    fit = uk.nominate(votes)
    boot = uk.bootstrap(fit, 4, n_jobs=1)
    counts = "correctYea wrongYea wrongNay correctNay GMP"
    plain, full = uk.tidy(fit, columns="wnominate"), uk.tidy(boot, columns="wnominate")
    assert " ".join(full) == f"legislator {counts} CC coord1D coord2D se1D se2D corr.1"
    assert plain.dropna(axis=1).equals(full.iloc[:, :-3])
    np.testing.assert_array_equal(full[["se1D", "se2D"]], boot.standard_error)
    first, second = (boot.ideal_point - fit.ideal_point).values[:, 0].T
    assert full["corr.1"][0] == pytest.approx(
        first @ second / np.sqrt(first @ first * (second @ second))
    )
    table = uk.tidy(fit, "rollcall", columns="wnominate")
    assert " ".join(table) == f"rollcall {counts} PRE spread1D spread2D midpoint1D midpoint2D"
    assert table[["wrongYea", "wrongNay"]].sum().sum() == fit.errors
    with pytest.raises(uk.DataError, match="not the result of item_response"):
        uk.tidy(uk.item_response(votes), columns="wnominate")
