"""Publishers' files, against other readers and against other files of the same votes."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import unfoldkit as uk

pytestmark = pytest.mark.filterwarnings("ignore::unfoldkit.DataWarning")


@pytest.mark.parametrize("name", ["S116_votes.csv", "S116_*.csv"])
def test_voteviews_csv_and_ord_agree(samples, name):
    long, fixed = uk.read_votes(samples / name), uk.read_votes(samples / "S116_votes.ord")
    assert long.shape == (102, 720)
    assert_array_equal(long, fixed)
    for coord in "icpsr", "party", "state", "rollcall":
        assert_array_equal(long[coord], fixed[coord])
    # The fixed width cuts one name short.
    assert set(long.legislator.values) - set(fixed.legislator.values) == {"CORTEZ MASTO (D NV)"}
    published = pd.read_csv(samples / "S116_rollcalls.csv")
    assert_array_equal(long.sum("legislator"), published.yea_count)
    assert_array_equal(long.date, pd.to_datetime(published.date))


def test_stata_and_ord_agree(samples, data_folder):
    stata, fixed = (
        uk.read_votes(p) for p in (samples / "sen104kh.dta", data_folder / "senate-104.ord")
    )
    assert_array_equal(stata.icpsr, fixed.icpsr)
    assert_array_equal(stata, fixed)
    assert len(uk.read_votes(samples / "sen104kh.dta", president=True)) == 104


def test_the_first_senate(samples):
    votes = uk.read_votes(samples / "senate-001.ord")
    assert votes.shape == (29, 100)
    assert set(votes.party_code.values) == {4000, 5000}


def test_a_pscl_object(data_folder):
    xr.testing.assert_equal(uk.read_votes(data_folder / "house-108.rda"), uk.datasets.house(108))


def test_a_table_without_a_header(data_folder):
    votes, known = (
        uk.read_votes(data_folder / "united-nations.csv.gz"),
        uk.datasets.united_nations(),
    )
    assert_array_equal(votes, known)
    assert_array_equal(votes.legislator, known.legislator)


def test_a_table_without_names(samples):
    votes, rows = (read(samples / "house-votes-84.data") for read in (uk.read_votes, pd.read_csv))
    assert_array_equal(votes.party, rows.pop("party"))
    assert_array_equal(votes, rows.map({"y": 1, "n": 0, "?": np.nan}.get))


def test_a_long_table_in_german(samples):
    votes, rows = (read(samples / "zurich-2020.csv") for read in (uk.read_votes, pd.read_csv))
    rows["who"], rows["cast"] = (
        rows.vorname + " " + rows.nachname,
        rows.stimme.map({"JA": 1, "NEIN": 0}),
    )
    expected = rows.pivot(index="who", columns="KRNr", values="cast")
    assert votes.shape == expected.shape
    assert_array_equal(votes, expected.loc[votes.legislator.values, votes.rollcall.values])
    assert "'Martin Farner' and 'Martin Farner-Brandenberger'" in votes.read_as


def test_the_bundestags_files_stack(samples):
    paths = sorted(samples.glob("bundestag-*.xlsx"))
    votes = uk.read_votes(paths)
    sheets = [pd.read_excel(path, engine="openpyxl") for path in paths]
    for path, rows in zip(paths, sheets, strict=True):
        own = votes.sel(legislator=(rows.Vorname + " " + rows.Name).tolist(), rollcall=path.stem)
        assert_array_equal(own, rows.ja.where(rows.ja + rows.nein == 1))
    assert len(votes) == len(pd.concat(sheets).drop_duplicates(["Name", "Vorname"]))
    assert votes.party.sel(legislator="Joana Cotar") == "Fraktionslos"
    joined = uk.read_votes(paths, aliases={"Tobias B. Bacherle": "Tobias Bacherle"})
    assert (len(joined), joined.count()) == (len(votes) - 1, votes.count())


def test_incomplete_ballots_with_ties_added_are_the_complete_ones(samples):
    incomplete, complete = (
        uk.read_ratings(samples / "apa.soi"),
        uk.read_ratings(samples / "apa.toc"),
    )
    assert (incomplete.name, incomplete.shape) == ("rank", (18723, 5))
    assert_array_equal(incomplete[0], [np.nan, np.nan, 1, np.nan, np.nan])
    filled = uk.read_ratings(samples / "apa.soi", unranked="last")
    assert sorted(filled.values.tolist()) == sorted(complete.values.tolist())


@pytest.mark.parametrize(
    ("read", "name", "known"),
    [
        (uk.read_ratings, "anes-1968.rda", lambda: uk.datasets.anes(1968)),
        (uk.read_ratings, "anes-2004.rda", lambda: 100 - uk.datasets.anes(2004)),
        (uk.read_ratings, "interest-groups-1981.rda", uk.datasets.interest_groups),
        (uk.read_ratings, "breakfast.soc", uk.datasets.breakfast),
        (uk.read_ratings, "sushi.soc", uk.datasets.sushi),
        (uk.read_choices, "scotch.rda", uk.datasets.scotch),
        (uk.read_choices, "french-approval-*.cat", uk.datasets.french_approval),
    ],
)
def test_surveys_load_in_one_call(data_folder, read, name, known):
    assert_array_equal(read(data_folder / name), known())


def test_every_senate_loads(data_folder):
    for number in range(80, 105):
        path = data_folder / f"senate-{number:03d}.ord"
        digits = "".join(line[36:] for line in path.read_text().splitlines())
        assert uk.read_votes(path, president=True).sum() == sum(map(digits.count, "123"))


def test_sushi_has_the_names_of_kamishimas_own_file(data_folder):
    means = uk.datasets.sushi().mean("person").to_series().round(2)
    assert (means["toro (fatty tuna)"], means["kappa-maki (cucumber roll)"]) == (3.11, 8.01)
    assert (means.index[0], means.index[-1]) == ("anago (sea eel)", "ebi (shrimp)")
