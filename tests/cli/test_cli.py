import gzip
import hashlib
import io
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import unfoldkit as uk
from unfoldkit._cli import main
from unfoldkit.datasets import _files

COURT = uk.datasets.rehnquist_court().isel(rollcall=slice(120))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status, capsys.readouterr().err
        out, error = capsys.readouterr()
        if status:
            assert error.count("unfoldkit: error: ") == 1
        return " ".join((error if status else out).split())

    return run


def test_the_bundled_senate_with_its_figure_and_coordinates(run, tmp_path):
    shown = run("scale", "--plot", "map.png", "--output", "points.csv")
    fit = uk.optimal_classification(uk.datasets.senate(109))
    assert shown.startswith(" ".join(str(uk.summary(fit)).split()))
    table = pd.read_csv("points.csv")
    assert_array_equal(table.legislator, fit.legislator)
    assert_allclose(table[["dimension_1", "dimension_2"]], fit.ideal_point)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(os.listdir()) == ["map.png", "points.csv"]


def test_settings_reach_the_fit_and_a_saved_fit_is_scaled_again(run):
    settings = "--dims 1 --method paper --min-minority 0.2 --min-votes 5 --seed 3 --jobs 2"
    run("scale", "rehnquist-court", *settings.split(), "--polarity", "Stevens", "--output", "a.nc")
    fit = uk.load("a.nc")
    wanted = {"n_dims": 1, "method": "paper", "min_minority": 0.2, "min_votes": 5, "seed": 3}
    assert wanted.items() <= fit.attrs.items()
    assert fit.ideal_point.sel(legislator="Stevens") > 0
    assert f"Errors {int(fit.errors)} " in run("scale", "a.nc", *settings.split())


def test_a_table_with_its_own_codes_to_the_columns_of_oc(run):
    (COURT.to_pandas() + 1).set_axis(range(11, 20)).rename_axis("id").to_csv("v.csv", sep=";")
    assert "as in --yea 1 --nay 2" in run("scale", "v.csv", status=1)
    flags = "--yea 2 --nay 1 --polarity 12 --output r.csv --by rollcall --columns oc"
    assert "yea is 2" in run("scale", "v.csv", *flags.split())
    table = pd.read_csv("r.csv")
    assert_array_equal(table.correctYea + table.wrongNay, COURT.sum("legislator"))


def test_a_short_file_lowers_the_filter_and_says_so(capsys, tmp_path):
    COURT[:, :12].to_pandas().to_csv(tmp_path / "v.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert main(["scale", str(tmp_path / "v.csv")]) == 0
    assert "so those with 6 are kept. Set --min-votes" in capsys.readouterr().err


def test_standard_input_urls_and_stacks(run, server, monkeypatch):
    text = COURT.to_pandas().to_csv().encode()
    server.files["/v.csv.gz"] = gzip.compress(text)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
    for number in range(1, 5):
        COURT.sel(rollcall=number).to_series().map({1: "ja", 0: "nein"}).to_csv(f"{number}.csv")
    assert "Roll calls 120 " in run("scale", "-")
    assert "Roll calls 120 " in run("scale", f"{server.url}/v.csv.gz")
    assert "Roll calls 4 " in run("scale", "*.csv", "--min-votes", 1, "--dims", 1)


@pytest.fixture(scope="module")
def distances():
    rng = np.random.default_rng(0)
    persons, stimuli = rng.normal(size=(40, 1, 2)), rng.normal(size=(7, 2))
    return pd.DataFrame(np.linalg.norm(persons - stimuli, axis=2), columns=list("abcdefg")).round(3)


def test_rankings_and_ratings_become_pairwise_choices(run, write, distances):
    orders = (",".join(map(str, np.argsort(row) + 1)) for row in distances.to_numpy())
    write("\n".join(["# NUMBER ALTERNATIVES: 7", *(f"1: {order}" for order in orders)]), "a.soc")
    (10 - distances).to_csv("warm.csv", index=False)
    assert "--kind ratings" in run("scale", "warm.csv", status=1)
    run("scale", "a.soc", "--output", "a.nc")
    run("scale", "warm.csv", "--kind", "ratings", "--output", "b.nc")
    assert_array_equal(uk.load("a.nc").vote, uk.load("b.nc").vote)
    assert_array_equal(uk.load("a.nc").vote[:, 0], distances.a < distances.b)


def test_picks_and_dissimilarities_go_to_their_own_methods(run, distances, tmp_path):
    (distances < 1.5).to_csv("picks.csv", index=False)
    (1 - distances.corr()).round(4).to_csv("apart.csv")
    for name, kind, model in (
        ("picks", "choices", "threshold_unfolding"),
        ("apart", "dissimilarities", "mds"),
    ):
        run("scale", f"{name}.csv", "--kind", kind, "--plot", "a.svg", "--output", "a.nc")
        assert uk.load("a.nc").model == model
        assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("none.csv", "Cannot read 'none.csv'"),
        (
            "votes.csv",
            "'maybe' (once, at row 3, column 'b'). "
            "Say what each means with --yea, --nay or --missing,",
        ),
        ("votes.csv --missing maybe --min-votes 20", "Lower --min-votes"),
        ("votes.csv --top 2 --yea y", "--yea does not apply to choices"),
        ("votes.csv --output votes.csv", "would overwrite the data"),
        ("*.csv --output votes.csv", "would overwrite the data"),
        ("--plot map.txt", "ends in .png"),
        ("--output no/a.csv", "there is no folder"),
        ("--columns oc", "Add --output"),
        ("--dims 11", "--dims must be a whole number from 1 to 10"),
        ("--polarity NOBODY", "NOBODY"),
        ("rehnquist-court --congress 3", "--congress does not apply"),
    ],
)
def test_bad_input_gets_one_message(run, write, arguments, message):
    path = write("name,a,b\nAnn,y,n\nBob,n,maybe\nCy,y,y")
    assert message in run("scale", *arguments.split(), status=1)
    assert path.read_text().startswith("name,a,b")


def test_as_a_program_it_exits_non_zero_without_a_traceback(write):
    command = [sys.executable, "-m", "unfoldkit", "scale", write(bytes(range(256)))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == (
        "unfoldkit: error: votes.csv is not text, or any format that is read. Save it as CSV.\n"
    )


def test_download_fills_the_cache_and_says_what_is_missing(run, server, monkeypatch, tmp_path):
    server.files["/a"] = b"content"
    checksum = hashlib.sha256(b"content").hexdigest()
    catalogue = {name: _files.Source(name, checksum, f"{server.url}/{name}", "") for name in "ab"}
    for module in _files, sys.modules["unfoldkit.datasets._download"]:
        monkeypatch.setattr(module, "sources", lambda: catalogue)
    monkeypatch.setenv("UNFOLDKIT_DATA", str(tmp_path / "cache"))
    message = run("download", status=1)
    assert "1 of 2 files are missing" in message
    assert f"404 Not Found. Get {server.url}/b and save it as {tmp_path / 'cache' / 'b'}" in message
    assert (tmp_path / "cache" / "a").read_bytes() == b"content"
    assert run("download", "a") == str(tmp_path / "cache" / "a")
    assert "no data file 'c'" in run("download", "c", status=1)


def test_several_terms_go_on_one_map(run, data_folder):
    terms = {n: uk.datasets.senate(n) for n in (83, 84)}
    shown = run("scale", "senate-83-84", "--common-space", "--plot", "a.png", "--output", "a.nc")
    assert "Terms 2, from 83 to 84" in shown
    assert uk.load("a.nc").identical(uk.common_space(terms))
    files = [data_folder / f"senate-0{n}.ord" for n in terms]
    run("scale", *files, "--common-space", "--output", "a.csv", "--by", "time")
    assert pd.read_csv("a.csv").time.tolist() == [83, 84]
    assert "Terms 11, from 1994" in run("scale", "rehnquist-court", "--common-space", "--dims", 1)
    assert "Add --common-space" in run("scale", "--time", "date", status=1)
    assert "--match='id'" in run("scale", "--common-space", "--match", "id", status=1)


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ("mine --port=8890", "mine", ["--port=8890"]),
        ("--port 8890", "unfoldkit-course", ["--port=8890"]),
        ("--no-browser mine --ServerApp.port 1", "mine", ["--no-browser", "--ServerApp.port=1"]),
    ],
)
def test_only_lab_passes_unknown_options_on(monkeypatch, words, folder, passed):
    calls = []
    monkeypatch.setattr("unfoldkit._cli.open_course", lambda *a, **k: calls.append((a, k)) or 3)
    assert main(["lab", *words.split(), "--copy-only"]) == 3
    assert calls == [((Path(folder),), {"launch": False, "options": passed})]
    with pytest.raises(SystemExit, match="2"):
        main(["scale", "--port=8890"])


@pytest.mark.parametrize(("inside", "named"), [("", []), ("papers", []), ("", ["mine"])])
def test_lab_inside_the_course_makes_no_second_course(tmp_path, monkeypatch, inside, named):
    assert main(["lab", str(tmp_path / "mine"), "--copy-only"]) == 0
    files = set(tmp_path.rglob("*"))
    (tmp_path / "mine" / "00-index.ipynb").unlink()
    monkeypatch.chdir(tmp_path / "mine" / inside)
    assert main(["lab", *named, "--copy-only"]) == 0
    assert set(tmp_path.rglob("*")) == files


@pytest.mark.filterwarnings("always::unfoldkit.DataWarning")
def test_a_turned_table_and_a_column_that_is_set_aside(run, capsys):
    table = COURT.to_pandas().T.rename_axis("x").rename(index="c{}".format)
    table.assign(pages=np.arange(len(table)) * 7 + 100).to_csv("v.csv")
    assert main(["scale", "v.csv", "--transpose", "--dims", "1", "--output", "a.nc"]) == 0
    warning = capsys.readouterr().err
    assert "'pages' were set aside as metadata; confirm that with --metadata" in warning
    assert_array_equal(uk.load("a.nc").vote, COURT)


@pytest.mark.parametrize("name", ["nominate", "item-response"])
def test_another_model_of_votes(name, run):
    shown = run("scale", "rehnquist-court", "--model", name, "--dims", 1, "--output", "fit.nc")
    fit = getattr(uk, name.replace("-", "_"))(uk.datasets.rehnquist_court(), 1)
    assert shown.startswith(" ".join(str(uk.summary(fit)).split()))
    assert_array_equal(uk.load("fit.nc").ideal_point, fit.ideal_point)
    refused = run("scale", "rehnquist-court", "--model", name, "--method", "paper", status=1)
    assert "--method does not apply" in refused


def test_the_columns_of_rs_wnominate(run):
    run("scale", "rehnquist-court", "--model=nominate", "--columns=wnominate", "--output=r.csv")
    assert {"GMP", "CC", "coord2D"} <= set(pd.read_csv("r.csv"))


def test_ranks_go_to_euclidean_unfolding_as_they_are(run):
    ranks = uk.simulate.ratings(30, 6).rating.to_pandas().rank(axis=1, method="first")
    ranks = ranks.set_axis(list("ABCDEF"), axis=1).rename(index="P{}".format)
    ranks.to_csv("table.csv")
    flags = "--model", "euclidean_unfolding", "--level", "interval", "--polarity", "B"
    run("scale", "table.csv", *flags, "--kind", "ranks", "--output", "fit.nc", "--plot", "map.png")
    fit = uk.euclidean_unfolding(ranks, level="interval", better="lower", polarity="B")
    assert_allclose(uk.load("fit.nc").stimulus_point, fit.stimulus_point)
    assert "lower numbers are liked" in run("scale", "fit.nc", *flags)
    assert "takes ratings" in run("scale", "rehnquist-court", *flags, status=1)
