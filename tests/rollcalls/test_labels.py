"""Parties have names, and a member is found under any spelling of their label."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import unfoldkit as uk
from unfoldkit.data._labelling.congress import find_labels
from unfoldkit.data._labelling.parties import party_name

NEW, OLD = "LA FOLLETTE (Progressive WI)", "LA FOLLETTE (370 WI)"


@pytest.fixture(scope="module")
def votes(tmp_path_factory):
    """Write simulated votes as an .ord file, whose first member is a Progressive."""
    cast = np.where(uk.simulate.votes(12, 40, noise=0.05).vote == 1, "1", "6")
    members = [("LA FOLLETTE", 370), *((letter * 4, 100) for letter in "ABCDEFGHIJK")]
    path = tmp_path_factory.mktemp("labels") / "senate.ord"
    path.write_text(
        "".join(
            f" 75{row + 1:5}25 0WISCONS{code:4}01{name:11}{''.join(cast[row])}\n"
            for row, (name, code) in enumerate(members)
        )
    )
    return uk.read_votes(path)


@pytest.fixture(scope="module")
def fit(votes):
    return uk.optimal_classification(votes)


def as_before(data):
    return data.assign_coords(legislator=[OLD, *data.legislator.values[1:]])


def test_every_party_in_the_published_files_has_a_name(data_folder):
    codes = set(pd.read_csv(data_folder / "senate-members.csv").party_code.astype(int))
    lines = (data_folder / "house-dw-nominate.dat").read_text("latin-1").splitlines()
    codes |= {int(line[23:28]) for line in lines}
    assert len(codes) > 40
    assert [code for code in codes if party_name(code).isdigit()] == []


def test_the_label_has_the_name_and_the_code_stays(votes):
    first = votes.isel(legislator=0)
    assert (first.legislator, first.party, first.party_code) == (NEW, "Progressive", 370)


@pytest.mark.parametrize("model", [uk.optimal_classification, uk.nominate, uk.item_response])
def test_the_former_label_selects_in_a_fit(model, votes, fit):
    xr.testing.assert_identical(model(votes, polarity=OLD), model(votes, polarity=NEW))
    xr.testing.assert_identical(model(votes, start=as_before(fit)), model(votes, start=fit))


def test_the_former_label_selects_in_plots_and_widgets(fit):
    assert NEW in [text.get_text() for text in uk.plot.ideal_points(fit, labels=[OLD]).texts]
    explorer = uk.widgets.explorer(fit)
    explorer.selection = {"legislator": OLD}
    assert explorer.controls["legislator"].value == NEW
    assert uk.widgets.alpha_limits(fit, OLD).controls["legislator"].value == NEW
    assert uk.procrustes(as_before(fit), fit).target.notnull().all()


def test_the_former_label_selects_in_a_common_space(votes):
    later = votes.assign_coords(icpsr=votes.icpsr.where(votes.party == "D", 99))
    later = later.assign_coords(legislator=["LA FOLLETTE (R WI)", *votes.legislator.values[1:]])
    joined = uk.common_space({1: votes, 2: later}, aliases={OLD: "LA FOLLETTE (R WI)"})
    assert joined.sizes["legislator"] == 12
    drawn = uk.plot.paths(uk.common_space({1: votes, 2: votes}), labels=[OLD])
    assert NEW in [text.get_text() for text in drawn.texts]


def test_rs_labels_serve_as_a_start():
    votes = uk.datasets.senate(109)
    fit = uk.item_response(votes, 1)
    theirs = fit.ideal_point.to_pandas().rename({"JEFFORDS (I VT)": "JEFFORDS (Indep VT)"})
    assert "JEFFORDS (Indep VT)" in theirs.index
    xr.testing.assert_equal(uk.item_response(votes, 1, start=theirs).start, fit.ideal_point)


@pytest.mark.parametrize(
    ("wanted", "places"),
    [
        (["BONNER (R AL-1)", "CORTEZ MAST (D NV)"], [0, 3]),
        (["BONNER (R AL)", "BONNER (R AL-1)"], [0, -1]),
        (["BONNER (R AL-1)", "BONNER (R AL-2)"], [-1, -1]),
        (["BONNER (D AL)", "BONNER (R AK)", "BONNER", 0], [-1] * 4),
        (["MILLER (R CA-42)", "MILLER (200 CA) 2"], [-1, 2]),
    ],
)
def test_another_spelling_never_selects_someone_else(wanted, places):
    labels = pd.Index(
        ["BONNER (R AL)", "MILLER (R CA) 1", "MILLER (R CA) 2", "CORTEZ MASTO (D NV)"]
    )
    assert find_labels(labels, wanted).tolist() == places
