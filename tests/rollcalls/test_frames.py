"""The frame of a map, beside Nokken and Poole's scores, R's recorded figures and planted truths."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import unfoldkit as uk
from unfoldkit._cli import main

R = pd.read_csv(Path(__file__).parents[1] / "r-within-parties.csv", index_col="senate")
MODELS = uk.optimal_classification, uk.nominate, uk.item_response


@pytest.fixture(scope="module")
def senate(samples):
    @functools.cache
    def read(n):
        votes = uk.read_votes(samples / f"S{n}_votes.csv")
        scores = pd.read_csv(samples / f"S{n}_members.csv", index_col="icpsr").nokken_poole_dim1
        return votes.assign_coords(published=("legislator", scores[votes.icpsr.values]))

    return read


def within_parties(points):
    table = points.sel(dimension=1).to_dataframe("ours")
    return [table.ours[table.party == party].corr(table.published) for party in "DR"]


def polarized(seed, n_dims=2, members=40):
    """Draw noisy votes from two tight parties, nearly all of whose roll calls cut between them."""
    rng = np.random.default_rng(seed)
    points = rng.normal(0, 0.2, (members, n_dims))
    points[:, 0] += np.resize([-0.6, 0.6], members)
    normal = rng.normal(0, 0.4, (n_dims, 150))
    normal[0] = rng.choice([-1, 1], 150)
    lean = points @ normal + rng.normal(0, 0.4, 150) + rng.normal(0, 0.15, (members, 150))
    return (lean > 0).astype(float)


def test_classification_orders_each_party_as_well_as_r(senate):
    fits = [uk.optimal_classification(senate(n)) for n in R.index]
    found = np.array([within_parties(fit.ideal_point) for fit in fits])
    assert found.mean() >= 0.88
    assert found.min() >= 0.65
    assert all(fit.errors < errors for fit, errors in zip(fits, R.oc_errors, strict=True))
    assert not any("Caution" in str(uk.summary(fit)) for fit in fits)


def test_nominate_orders_each_party_as_well_as_r_and_keeps_off_the_rim(senate):
    fits = [uk.nominate(senate(n)) for n in R.index]
    found = np.array([within_parties(fit.ideal_point) for fit in fits])
    assert found.mean() >= 0.88
    assert found.min() >= 0.70
    rim = [(np.hypot(*fit.ideal_point.values.T) > 0.99).sum() for fit in fits]
    assert np.mean(rim) <= R.wnominate_on_rim.mean()
    assert fits[-1].errors <= 1.01 * uk.nominate(senate(116), frame="free").errors


def test_the_command_puts_the_116ths_republicans_where_they_are_known_to_be(samples, tmp_path):
    assert main(["scale", str(samples / "S116_votes.csv"), f"--output={tmp_path}/map.csv"]) == 0
    table = pd.read_csv(tmp_path / "map.csv", index_col="legislator")
    share = table.dimension_1[table.party == "R"].rank(pct=True)
    assert share[["LEE (R UT)", "PAUL (R KY)"]].min() > 0.8
    assert share[["COLLINS (R ME)", "MURKOWSKI (R AK)"]].max() < 0.1


def test_three_dimensions_and_a_common_space_keep_the_order_too(senate):
    space = uk.common_space({n: senate(n) for n in (114, 116)})
    for points in (
        uk.optimal_classification(senate(116), 3).ideal_point,
        uk.nominate(senate(116), 3).ideal_point,
        space.term_point.sel(time=116),
    ):
        assert min(within_parties(points)) > 0.7


@pytest.mark.parametrize("model", MODELS[:2])
def test_replicates_are_framed_as_their_fit_is(model, senate):
    replicates = uk.bootstrap(model(senate(116)), 4, method="paper").ideal_point
    assert np.mean([within_parties(one)[1] for one in replicates]) > 0.7


@pytest.mark.parametrize("model", MODELS)
def test_the_summary_says_where_a_party_is_scrambled(model, senate):
    fit = model(senate(116), frame="free")
    words = " ".join(str(uk.summary(fit)).split())
    assert "orders the 54 members of party R very differently" in words
    assert "fit again with n_dims=1" in words
    assert "right-hand bloc" in " ".join(str(uk.summary(fit.drop_vars("party"))).split())
    for part in {"dimension": 2}, {"legislator": "LEE (R UT)"}, {"legislator": ["LEE (R UT)"]}:
        assert "Caution" not in str(uk.summary(fit.sel(part)))


def test_the_summary_of_a_common_space_says_so_too(senate):
    assert "party R very" in str(uk.summary(uk.common_space({116: senate(116)}, frame="free")))


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(2, 3))
def test_the_frame_changes_no_prediction(seed, n_dims):
    votes = polarized(seed, n_dims)
    line, free = (uk.optimal_classification(votes, n_dims, frame=one) for one in ("line", "free"))
    xr.testing.assert_equal(uk.predict(line), uk.predict(free))
    points = line.ideal_point.values
    assert np.linalg.norm(points, axis=1).max() <= 1
    np.testing.assert_allclose(points.mean(axis=0), 0, atol=1e-9)
    np.testing.assert_allclose(np.corrcoef(points.T), np.eye(n_dims), atol=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_round_planted_map_keeps_its_shape(model):
    truth = uk.simulate.votes(noise=0.1, seed=11)
    fit = model(truth.vote)
    assert uk.procrustes(fit, truth).r_squared.min() >= 0.97
    assert "Caution" not in str(uk.summary(fit))


@pytest.mark.parametrize("normalize", [True, False])
def test_no_other_turn_of_item_response_is_nearer_to_its_line(normalize):
    votes = uk.simulate.votes(60, 200, noise=0.1, seed=3).vote
    fit, free = (uk.item_response(votes, normalize=normalize, frame=f) for f in ("line", "free"))
    line = uk.item_response(votes, 1).ideal_point.values[:, 0]
    angle = np.linspace(0, np.pi, 720)
    turned = free.ideal_point.values @ [np.cos(angle), np.sin(angle)]
    best = np.abs(np.corrcoef(line, turned.T)[0, 1:]).max()
    assert abs(np.corrcoef(line, fit.ideal_point[:, 0])[0, 1]) == pytest.approx(best, abs=1e-5)
    np.testing.assert_allclose(uk.predict(fit, True), uk.predict(free, True), atol=1e-7)
    if not normalize:  # a rotation keeps each point's total variance
        total = ((one.standard_error**2).sum("dimension") for one in (fit, free))
        np.testing.assert_allclose(*total, rtol=1e-4)


def test_a_mirrored_start_gives_the_same_nominate():
    fit = uk.nominate(votes := polarized(0))
    again = uk.nominate(votes, start=-fit.ideal_point.values[:, ::-1])
    np.testing.assert_allclose(again.ideal_point, fit.ideal_point, atol=0.1)


def test_the_paper_and_an_older_fit_stay_free():
    votes = polarized(1)
    assert uk.optimal_classification(votes, method="paper").attrs["frame"] == "free"
    free = uk.optimal_classification(votes, frame="free")
    older = free.drop_vars("line_point")
    older.attrs = {name: value for name, value in free.attrs.items() if name != "frame"}
    xr.testing.assert_equal(*(uk.bootstrap(fit, 3).ideal_point for fit in (free, older)))


@pytest.mark.parametrize("model", [*MODELS, uk.common_space])
def test_an_unknown_frame_is_named(model):
    with pytest.raises(uk.DataError, match=r"frame.*'line'"):
        model(uk.datasets.rehnquist_court(), frame="principal")
