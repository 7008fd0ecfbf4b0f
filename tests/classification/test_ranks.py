"""Ranks on a line: steady at the ends, and with a range that holds the truth."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unfoldkit as uk


def test_the_seed_moves_no_rank():
    votes = uk.datasets.senate(109)
    first, second = (uk.optimal_classification(votes, 1, seed=seed)["rank"] for seed in (0, 1))
    np.testing.assert_array_equal(first, second)


def test_the_fewest_errors_of_all_are_not_lost_to_a_start_that_has_them():
    votes = uk.datasets.senate(109)
    fewest = uk.optimal_classification(votes, 1, steady=False)
    assert fewest.errors < uk.optimal_classification(votes, 1).errors
    assert uk.optimal_classification(votes, 1, start=fewest).errors <= fewest.errors


@pytest.mark.parametrize("noise", [0.05, 0.2])
def test_the_range_holds_the_planted_rank_and_is_narrow_in_the_middle(noise):
    held, widths = [], []
    for seed in range(4):
        truth = uk.simulate.votes(80, 400, 1, noise=noise, missing=0.05, seed=seed)
        planted = truth.ideal_point[:, 0].to_series().rank()
        fit = uk.optimal_classification(truth.vote, 1, polarity=planted.idxmax())
        low, high = fit.rank_low.to_series(), fit.rank_high.to_series()
        held.append(planted.between(low, high).mean())
        widths.append((high - low)[planted.between(20, 60)].mean())
    assert np.mean(held) >= 0.9
    assert np.mean(widths) < 80 / 8


@given(st.integers(0, 10**6), st.sampled_from(["refined", "paper"]))
def test_the_range_holds_the_rank_and_turns_with_the_line(seed, method):
    votes = uk.simulate.votes(12, 40, 1, noise=0.2, missing=0.1, seed=seed).vote
    fit = uk.optimal_classification(votes, 1, method=method, min_votes=5)
    assert (fit.rank_low >= 1).all()
    assert (fit.rank_low <= fit["rank"]).all()
    assert (fit["rank"] <= fit.rank_high).all()
    first = fit["rank"].idxmin().item()
    turned = uk.optimal_classification(votes, 1, method=method, min_votes=5, polarity=first)
    np.testing.assert_array_equal(turned.rank_low, 13 - fit.rank_high)


def test_few_votes_give_a_wide_range():
    votes = uk.simulate.votes(60, 400, 1, noise=0.1).vote
    full = uk.optimal_classification(votes, 1)
    middle = abs(full["rank"] - 30).idxmin().item()
    thin = uk.optimal_classification(
        votes.where((votes.legislator != middle) | (votes.rollcall < 30)), 1
    )
    before, after = ((f.rank_high - f.rank_low).sel(legislator=middle) for f in (full, thin))
    assert after > 2 * before


def test_the_ranking_draws_each_range():
    fit = uk.optimal_classification(uk.datasets.rehnquist_court(), 1)
    bars = uk.plot.ranking(fit, by=None).collections[0].get_segments()
    np.testing.assert_array_equal(np.array(bars)[:, :, 0].T, [fit.rank_low, fit.rank_high])


@pytest.mark.parametrize("design", [(10, 50, 100), (20, 30, 100)])
def test_the_range_holds_the_planted_rank_in_a_table_of_many_terms(design):
    held, widths = [], []
    for seed in range(100, 106):
        terms, truth = uk.simulate.history(*design, 1, seed=seed)
        table = pd.concat([one.to_pandas() for one in terms.values()], axis=1, ignore_index=True)
        planted = truth[:, 0].to_series().rank()[table.index]
        fit = uk.optimal_classification(table, 1, polarity=planted.idxmax())
        held.append(planted.between(fit.rank_low.values, fit.rank_high.values).mean())
        widths.append((fit.rank_high - fit.rank_low).mean() / len(table))
    assert np.mean(held) >= 0.93
    assert np.mean(widths) < 0.15
