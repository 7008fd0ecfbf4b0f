"""What max_score finds, against brute force, statsmodels and planted planes."""

import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.api as sm
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.miscmodels.ordinal_model import OrderedModel

import unfoldkit as uk
from unfoldkit._core.work import Work
from unfoldkit._score._arithmetic import exact as _exact
from unfoldkit._score._arithmetic.inequalities import pose
from unfoldkit._score._arithmetic.ordered_cuts import best_ordered_cuts

METHODS = "central", "refined", "paper"
seeds = st.integers(0, 10**6)


def planted(*shape, **options):
    truth = uk.simulate.outcomes(*shape, **options)
    return truth.predictor.values, truth.outcome.values


def nominal(count, size, seed, noise=1.0):
    rng = np.random.default_rng(seed)
    X, angle = rng.normal(size=(count, size)), np.array([0, 2.1, 4.2])
    utility = 2 * X[:, :2] @ [np.cos(angle), np.sin(angle)]
    return X, (utility + noise * rng.gumbel(size=(count, 3))).argmax(axis=1)


def quietly(X, y, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", uk.FitWarning)
        return uk.max_score(X, y, **options)


def searched(X, y, **options):
    return quietly(X, y, method="refined", **options)


def best_plane_by_brute_force(X, y):
    """In general position some best plane can be moved until it touches three of the points."""
    corners = np.array(list(itertools.combinations(range(len(X)), 3)))
    a, b, c = X[corners.T]
    normal = np.cross(b - a, c - a)
    margin = (normal @ X.T - (normal * a).sum(axis=1)[:, None]) * (2 * y - 1)
    np.put_along_axis(margin, corners, 0, axis=1)
    return 3 + max((margin > 0).sum(axis=1).max(), (margin < 0).sum(axis=1).max())


def best_cuts_by_brute_force(place, y):
    cuts = np.r_[np.unique(place), -np.inf]
    trials = np.array(list(itertools.combinations_with_replacement(cuts, y.max())))
    return ((place[:, None] > trials[:, None]).sum(axis=2) == y).sum(axis=1).max()


def best_lines_by_brute_force(X, y):
    """Try a direction between each two at which the order of the projections changes."""
    gaps = (X[:, None] - X).reshape(-1, 2)
    turns = np.unique(np.arctan2(gaps[:, 0], -gaps[:, 1]).round(9))
    angles = (turns + np.r_[turns[1:], turns[0] + 2 * np.pi]) / 2
    return max(best_cuts_by_brute_force(X @ [np.cos(a), np.sin(a)], y) for a in angles)


def test_bundled_students_are_those_of_statsmodels():
    theirs = sm.datasets.spector.load_pandas().data.rename(columns=str.lower)
    ours = uk.datasets.spector_mazzeo()
    np.testing.assert_array_equal(ours, theirs[ours.columns])


@pytest.mark.parametrize("method", METHODS)
def test_spector_and_mazzeo_as_in_the_paper(method):
    students = uk.datasets.spector_mazzeo()
    X, y = students.drop(columns="grade"), students.grade
    fit = uk.max_score(X, y, method=method)
    assert fit.correct == 28
    assert ((X @ fit.coefficient.values > float(fit.cutpoint)) == y).sum() == 28
    np.testing.assert_allclose(fit.normal, fit.coefficient * X.std(ddof=0).values)
    assert float((fit.normal**2).sum()) == pytest.approx(1)
    assert float(fit.pre) == pytest.approx(1 - 4 / 11)
    probit = sm.Probit(y, sm.add_constant(X)).fit(disp=0).params[X.columns] * X.std()
    assert fit.normal.values @ probit / np.linalg.norm(probit) > 0.95


def test_the_search_reaches_the_optimum_nine_times_in_ten():
    problems = [planted(60, 3, noise=(0.1, 0.2, 0.3)[seed % 3], seed=seed) for seed in range(30)]
    short = [best_plane_by_brute_force(*data) - searched(*data).correct for data in problems]
    assert min(short) == 0
    assert np.count_nonzero(short) <= 3


@given(seeds, st.integers(30, 300), st.integers(1, 6), st.sampled_from(["plain", "tails", "ties"]))
def test_never_fewer_correct_than_probit_or_logit(seed, count, size, spread):
    rng = np.random.default_rng(seed)
    X = rng.standard_t(2 if spread == "tails" else 50, (count, size))
    X = X.round() if spread == "ties" else X
    latent = X @ rng.normal(size=size) + 2 * rng.logistic(size=count)
    y = latent > np.quantile(latent, rng.uniform(0.2, 0.8))
    X = X * 10.0 ** rng.integers(-2, 3, size)
    central = quietly(X, y).correct
    assert central >= quietly(X, y, method="paper").correct
    ours = min(central, searched(X, y).correct)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for model in sm.Probit, sm.Logit:
            chance = model(y * 1, sm.add_constant(X)).fit(disp=0, method="bfgs").predict()
            assert ours >= ((chance > 0.5) == y).sum()


@pytest.mark.parametrize("seed", range(3))
def test_never_fewer_correct_than_ordered_or_multinomial_models(seed):
    X, y = planted(300, 4, n_categories=4, noise=0.3, seed=seed)
    peer = OrderedModel(y, X).fit(method="bfgs", disp=0).predict().argmax(axis=1)
    assert uk.max_score(X, y, kind="ordered").correct >= (peer == y).sum()
    X, y = nominal(300, 3, seed)
    peer = sm.MNLogit(y, sm.add_constant(X)).fit(disp=0).predict().argmax(axis=1)
    assert uk.max_score(X, y, kind="nominal").correct >= (peer == y).sum()


@given(seeds)
def test_two_predictors_are_solved_exactly_even_on_a_lattice(seed):
    rng = np.random.default_rng(seed)
    X, y = rng.integers(4, size=(25, 2)), rng.permutation(25) % 2
    fit = searched(X, y)
    assert fit.optimal
    assert fit.correct == best_lines_by_brute_force(X, y)


@given(seeds, st.integers(2, 5))
def test_ordered_cutpoints_are_optimal_together(seed, count):
    rng = np.random.default_rng(seed)
    place, y = rng.integers(8, size=16) * 1.0, rng.permutation(16) % count
    cutpoint, correct = best_ordered_cuts(place, y, np.ones(16, int))
    assert correct == best_cuts_by_brute_force(place, y)
    assert correct == ((place[:, None] > cutpoint).sum(axis=1) == y).sum()
    assert (np.diff(cutpoint) >= 0).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_ordered_fit_has_the_best_cutpoints_for_its_normal(method, seed):
    X, y = planted(40, 3, n_categories=4, noise=0.35, seed=seed)
    fit = uk.max_score(X, y, kind="ordered", method=method)
    place = X @ fit.coefficient.values
    assert fit.correct == (np.searchsorted(fit.cutpoint, place) == y).sum()
    assert fit.correct == best_cuts_by_brute_force(place, y)
    assert fit.boundary.values.tolist() == [1, 2, 3]


@pytest.mark.parametrize("method", METHODS)
def test_ordered_fit_recovers_planted_planes(method):
    truth = uk.simulate.outcomes(1500, 4, n_categories=4, noise=0.15)
    fit = uk.max_score(truth.predictor, truth.outcome, kind="ordered", method=method)
    length = np.linalg.norm(fit.coefficient)
    assert fit.coefficient @ truth.normal / length > 0.995
    np.testing.assert_allclose(fit.cutpoint / length, truth.cutpoint, atol=0.04)


def test_papers_ordered_steps_improve_on_their_least_squares_start():
    X, y = planted(200, 5, n_categories=4)
    start = X @ np.linalg.lstsq(X - X.mean(axis=0), y - y.mean(), rcond=None)[0]
    before = best_ordered_cuts(start, y, np.ones(200, int))[1]
    assert before < uk.max_score(X, y, kind="ordered", method="paper").correct


@pytest.mark.parametrize("method", METHODS)
def test_nominal_predicts_the_highest_score(method):
    X, y = nominal(200, 3, 0)
    fit = uk.max_score(X, np.array(["c", "a", "b"])[y], kind="nominal", method=method)
    scores = X @ fit.coefficient.values.T - fit.cutpoint.values
    np.testing.assert_array_equal(uk.predict(fit), np.array(["a", "b", "c"])[scores.argmax(axis=1)])
    assert fit.correct == (uk.predict(fit) == fit.outcome).sum() > 140
    np.testing.assert_allclose((fit.normal**2).sum("variable"), [0, 1, 1])
    assert not scores[:, 0].any()


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("binary", planted(3000, 10)),
        ("ordered", planted(500, 5, n_categories=5)),
        ("nominal", nominal(500, 4, 0, noise=0)),
    ],
)
def test_perfect_separation_is_found(kind, data):
    fit = uk.max_score(*data, kind=kind)
    assert fit.errors == 0
    assert fit.optimal
    assert "separate perfectly" in str(uk.summary(fit))


def test_separating_plane_is_midway():
    fit = uk.max_score([1, 2, 6, 7], [1, 1, 0, 0])
    assert fit.normal.item() == -1
    assert (fit.cutpoint / fit.coefficient).item() == pytest.approx(4)


@pytest.mark.parametrize("kind", ["ordered", "nominal"])
def test_two_categories_give_the_binary_plane_in_every_kind(kind):
    X, y = planted(80, 3, noise=0.2)
    other = uk.max_score(X, y, kind=kind)
    np.testing.assert_allclose(np.atleast_2d(other.normal)[-1], uk.max_score(X, y).normal)


@pytest.mark.parametrize("method", METHODS)
def test_units_and_order_of_rows_do_not_matter(method):
    X, y = planted(120, 4, noise=0.2)
    scale, shift = np.array([1e-6, 1, 1e9, 40]), np.array([0, 1e6, 0, -3])
    fit, other = (
        uk.max_score(X, y, method=method),
        uk.max_score((X * scale + shift)[::-1], y[::-1], method=method),
    )
    assert fit.correct == other.correct
    np.testing.assert_allclose(other.normal, fit.normal, atol=1e-4)
    np.testing.assert_allclose(other.coefficient * scale, fit.coefficient, atol=1e-3)


def test_one_wild_row_costs_at_most_itself():
    X, y = planted(60, 3, noise=0.15)
    wild = searched(np.vstack([X, [1e8, -1e8, 1e8]]), np.r_[y, 0])
    assert wild.correct >= best_plane_by_brute_force(X, y)


def test_many_rows_recover_the_plane_despite_lopsided_errors():
    truth = uk.simulate.outcomes(20_000, 4, share=0.2, noise=0.1, error="near-end")
    fit = uk.max_score(truth.predictor, truth.outcome)
    assert fit.correct >= 17_980
    assert fit.normal @ truth.normal > 0.999


def test_same_seed_same_fit():
    X, y = planted(200, 6, noise=0.25)
    xr.testing.assert_identical(searched(X, y, seed=3), searched(X, y, seed=3))


def test_exact_proves_28_for_spector_and_mazzeo():
    students = uk.datasets.spector_mazzeo()
    assert not uk.max_score(students, "grade").optimal
    fit = uk.max_score(students, "grade", exact=True)
    assert (fit.correct, fit.optimal, fit.converged) == (28, True, True)


@pytest.mark.parametrize("seed", range(4))
def test_program_finds_the_optimum_from_a_useless_rule(seed, capfd):
    X, y = planted(30, 3, noise=0.2, seed=seed)
    problem = pose(X, y, False)
    rule, finished = _exact.prove(problem, np.array([0, 0, 0.1, -1]), 600, Work())
    assert finished
    assert problem.count(rule) == best_plane_by_brute_force(X, y)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("categories", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_program_copes_with_ties(seed, categories):
    rng = np.random.default_rng(seed)
    X, y = rng.integers(-1, 2, size=(14, 2)) * 1.0, rng.permutation(14) % categories
    problem = pose(X, y, False)
    rule, finished = _exact.prove(problem, np.r_[0.1, 0, -np.ones(categories - 1)], 600, Work())
    assert finished
    assert problem.count(rule) == best_lines_by_brute_force(X, y)


def test_exact_nominal_gives_up_one_of_two_equal_rows():
    X, y = nominal(15, 2, 0, noise=0)
    fit = uk.max_score(np.vstack([X, X[0]]), np.r_[y, (y[0] + 1) % 3], kind="nominal", exact=True)
    assert (fit.errors, fit.optimal) == (1, True)


@pytest.mark.parametrize("most", [_exact.MAX_INEQUALITIES, 100])
def test_unfinished_proof_says_so_and_keeps_the_search_result(most, monkeypatch):
    monkeypatch.setattr(_exact, "MAX_INEQUALITIES", most)
    X, y = planted(400, 6, noise=0.3)
    with pytest.warns(uk.FitWarning, match="did not finish"):
        fit = uk.max_score(X, y, exact=True, time_limit=0.2)
    assert not fit.optimal
    assert not fit.converged
    assert fit.correct >= searched(X, y).correct


def test_bootstrap_follows_note_10():
    X, y = planted(80, 2, noise=0.15)
    fit = uk.max_score(X * [1, 100], y)
    boot = uk.bootstrap(fit, replicates=30)
    error = np.sqrt(((boot.normal - fit.normal) ** 2).sum("replicate") / 30)
    np.testing.assert_allclose(boot.normal_standard_error, error)
    np.testing.assert_allclose(boot.t_value, fit.normal / error)
    np.testing.assert_allclose(boot.t_value, fit.coefficient / boot.standard_error)
    assert (error > 0.01).all()


def test_the_cutpoints_interval_does_not_take_luck_for_bias():
    boot = uk.bootstrap(uk.max_score(*planted(80, 2, noise=0.15)), replicates=20)
    ours, papers = (
        uk.confidence_regions(boot, variable="cutpoint", method=method).width
        for method in ("refined", "paper")
    )
    student = scipy.stats.t.ppf(0.975, 1 / (1 / 19 + 1 / 79))
    np.testing.assert_allclose(ours, 2 * student * boot.cutpoint.std(ddof=1))
    np.testing.assert_allclose(papers, 2 * 1.96 * boot.cutpoint_standard_error, rtol=1e-4)


def test_bootstrap_tells_a_real_predictor_from_an_idle_one():
    X, y = planted(150, 1, noise=0.1)
    X = np.column_stack([X, np.random.default_rng(0).normal(size=150)])
    real, idle = abs(uk.bootstrap(uk.max_score(X, y), replicates=30).t_value)
    assert real > 2 > idle


@pytest.mark.parametrize("kind", ["ordered", "nominal"])
def test_bootstrap_redraws_when_a_rare_category_is_lost(kind):
    X, y = planted(60, 2, n_categories=3, share=1 / 60, noise=0)
    table = pd.DataFrame(X).assign(one=1.0)
    boot = uk.bootstrap(quietly(table, y, kind=kind), replicates=12)
    assert boot.replaced > 0
    assert boot.cutpoint.shape == (12, 2 if kind == "ordered" else 3)
    assert boot.coefficient.notnull().all()
    assert "Maximum score" in str(uk.summary(boot))
