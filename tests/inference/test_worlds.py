"""Bootstraps that draw new data from worlds that could have led to the fit."""

import numpy as np
import pytest
import xarray as xr

import unfoldkit as uk
from unfoldkit._core.registry import Replicate, Resampling
from unfoldkit._core.work import Work
from unfoldkit.inference._align import align
from unfoldkit.inference._draws import draw
from unfoldkit.inference._worlds import among_worlds

FIT = xr.Dataset({"point": (("item", "dimension"), np.linspace(-5, 5, 400).reshape(-1, 2))})


def halve(world, rows, seed):
    """An estimator whose bias is known: half of the truth plus standard normal noise."""
    noise = np.random.default_rng(seed).standard_normal(FIT.point.shape)
    return Replicate({"point": (world["point"] + noise) / 2}, {})


def jitter(size):
    def refit(rows, seed):
        noise = np.random.default_rng(seed).standard_normal(FIT.point.shape)
        return Replicate({"point": FIT.point.values + size * noise}, {})

    return Resampling("rows", 100, refit, ("point",), align="none")


def refuse(*_):
    raise uk.DataError("This draw cannot be fitted.")


HALVING = jitter(0)._replace(unit="cells", refit=halve, world={"point": FIT.point.values})


def test_replicates_find_the_truth_behind_a_biased_fit():
    # A fit f comes from the truth 2f less the noise. Draws from the fit itself would give 1.5f.
    plan = among_worlds(HALVING, FIT, 0, Work())
    found = align([plan.refit(*draw(100, 0, k, 0)) for k in range(1, 60)], FIT, plan)[0]["point"]
    slope = np.polyfit(FIT.point.values.ravel(), found.mean(axis=0).ravel(), 1)[0]
    assert slope == pytest.approx(2, abs=0.03)


@pytest.mark.parametrize(
    ("rival", "unit"),
    [(jitter(2), "cells"), (jitter(4), "rows"), (jitter(4)._replace(refit=refuse), "cells")],
)
def test_the_plan_with_the_larger_errors_is_used(rival, unit):
    # The worlds lie about 3 from the fit, which is the root mean square of its points.
    assert among_worlds(HALVING._replace(rival=rival), FIT, 0, Work()).unit == unit


def test_a_model_that_cannot_be_refitted_gives_way_to_the_rows():
    plan = HALVING._replace(refit=refuse, rival=jitter(0.1))
    assert among_worlds(plan, FIT, 0, Work()).unit == "rows"


def test_regions_allow_for_the_shrinking_by_a_penalty():
    truth = uk.simulate.picks(200, 12, 1, n_covariates=1, seed=1)
    fit = uk.threshold_unfolding(truth.choice, 1, covariates=truth.covariates, penalty=0.3)
    true, held = abs(truth.covariate_coefficient.item()), {}
    for method in "refined", "paper":
        boot = uk.bootstrap(fit, 20, method=method)
        region = uk.confidence_regions(boot, variable="covariate_coefficient")
        held[method] = true < max(abs(region.lower.item()), abs(region.upper.item()))
        if method == "refined":
            assert "200 persons, who choose anew" in str(uk.summary(boot))
            assert abs(boot.covariate_coefficient.mean().item()) == pytest.approx(true, rel=0.1)
    assert held == {"refined": True, "paper": False}


def test_real_choices_vary_more_than_the_model_allows():
    # Halves of the survey differ by twice the standard error of the whole, whatever the model.
    choices = uk.datasets.scotch()
    whole, *halves = (
        uk.threshold_unfolding(part, penalty=0.3) for part in (choices, choices[::2], choices[1::2])
    )
    maps = [uk.procrustes(one.stimulus_point, whole.stimulus_point).aligned for one in halves]
    boot = uk.bootstrap(whole, 12)
    assert (boot.attrs["drawn"], boot.attrs["worlds"]) == ("with replacement", 0)
    ratio = np.sqrt((boot.standard_error**2).mean() / ((maps[0] - maps[1]) ** 2 / 4).mean())
    assert 0.5 < ratio < 3


@pytest.fixture(scope="module")
def rated_anew():
    fit = uk.euclidean_unfolding(uk.simulate.ratings(60, 8, seed=1).rating)
    return fit, uk.bootstrap(fit, 8, n_jobs=1)


def test_ratings_are_drawn_with_as_much_stress_as_the_real_ones(rated_anew):
    fit, boot = rated_anew
    assert "60 persons, who rate anew" in str(uk.summary(boot))
    assert float(boot.stress.mean()) == pytest.approx(float(fit.stress), rel=0.15)
    assert uk.bootstrap(fit, 2, method="paper").attrs["drawn"] == "with replacement"


def test_worlds_are_the_same_on_any_number_of_threads(rated_anew):
    fit, boot = rated_anew
    assert uk.bootstrap(fit, 8, n_jobs=2).identical(boot)
