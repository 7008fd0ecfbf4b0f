"""Which way a map faces depends on neither the model nor the order of the rows."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import unfoldkit as uk
from unfoldkit._planes import start

MODELS = uk.optimal_classification, uk.nominate, uk.item_response


def shuffled(votes, seed):
    return votes[np.random.default_rng(seed).permutation(len(votes))]


def alike(first, second):
    return xr.corr(first.ideal_point, second.ideal_point, "legislator").min()


@pytest.mark.parametrize("n", [83, 89, 95, 104, 109])
def test_the_three_models_face_one_way(n, data_folder):
    first, *others = (model(uk.datasets.senate(n)) for model in MODELS)
    assert min(alike(first, other) for other in others) > 0.5


@settings(max_examples=10)
@given(st.integers(0, 999), st.integers(1, 2))
def test_without_parties_too_whatever_the_order_of_the_rows(seed, n_dims):
    votes = uk.simulate.votes(40, 150, n_dims, noise=0.05, seed=seed).vote
    first, *others = (model(shuffled(votes, n), n_dims) for n, model in enumerate(MODELS))
    assert min(alike(first, other) for other in others) > 0


def test_shuffled_rows_do_not_mirror_a_common_space(data_folder):
    terms = {n: uk.datasets.senate(n) for n in range(83, 87)}
    first, *others = (
        uk.common_space({n: shuffled(votes, seed) for n, votes in terms.items()})
        for seed in range(8)
    )
    assert min(alike(first, other) for other in others) > 0.9


def test_nor_a_chamber_so_large_that_its_start_is_sampled(monkeypatch):
    monkeypatch.setattr(start, "MAX_LANDMARKS", 30)
    votes = uk.simulate.votes(90, 100, 1, noise=0.05).vote
    first, *others = (uk.item_response(shuffled(votes, n), 1, seed=n) for n in range(8))
    assert min(alike(first, other) for other in others) > 0.9


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize(
    "parties", [("Democrat-Republican", "Federalist"), ("D", "Whig"), ("Jackson", "Adams")]
)
def test_the_republicans_forerunners_are_on_the_right(model, turn, parties):
    truth = uk.simulate.votes(20, 60, 1)
    right = turn * truth.ideal_point.values[:, 0] > 0
    fit = model(truth.vote.assign_coords(party=("legislator", np.where(right, *parties[::-1]))), 1)
    assert fit.ideal_point[right].mean() > fit.ideal_point[~right].mean()


def test_the_first_senates_supporters_of_washington_are_on_the_right(samples):
    fit = uk.optimal_classification(uk.read_votes(samples / "senate-001.ord"))
    means = fit.ideal_point.sel(dimension=1).groupby("party").mean().to_series()
    assert means["Pro-Administration"] > 0 > means["Anti-Administration"]
