import shlex

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import unfoldkit as uk
from unfoldkit._ipython.typed import read_typed

COUNCIL = """\
rollcall   tax park bus dog
Ann        Y   N    Y   -
"Bo Diaz"  n   n    y   y   # arrived late

O'Neil:    NYNY
<b>$1      yea nay  no  0
"""


@pytest.fixture
def shell(tmp_path):
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell(config=config, ipython_dir=str(tmp_path))
    shell.display_formatter.active_types = ["text/plain", "text/html"]
    shell.run_line_magic("load_ext", "unfoldkit")
    yield shell
    shell.cleanup()


def html(shell, thing):
    return shell.display_formatter.format(thing)[0]["text/html"]


def test_typed_votes_become_a_variable(shell):
    shell.run_cell_magic("votes", "council", COUNCIL)
    votes = shell.user_ns["council"]
    assert votes.legislator.values.tolist() == ["Ann", "Bo Diaz", "O'Neil", "<b>$1"]
    assert votes.rollcall.values.tolist() == ["tax", "park", "bus", "dog"]
    expected = [[1, 0, 1, np.nan], [0, 0, 1, 1], [0, 1, 0, 1], [1, 0, 0, 0]]
    np.testing.assert_array_equal(votes, expected)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("Ann Y N\nBob Y X", "Line 3, column 7: 'X' is not a vote"),
        ("Ann Y N\nBob Y", "Line 3, column 6: 'Bob' has 1 vote.*line 2 has 2"),
        ("Ann Y N\nBob YNY", "Line 3, column 7: 'Bob' has 3"),
        ("Ann Y\n\n Ann N", "Line 4, column 2: 'Ann' is already"),
        ("Ann Lee Y", "column 5: 'Lee' is not a vote.*quotes"),
        ("Ann 1 -1", "'-1' is not a vote"),
        ("rollcall a a\nAnn Y N", "column 12: two roll calls"),
        ("# nothing", "no votes"),
    ],
)
def test_a_typing_mistake_is_placed_by_line_and_column(shell, cell, message):
    shell.user_ns["kept"] = "before"
    with pytest.raises(uk.DataError, match=message):
        shell.run_cell_magic("votes", "kept", cell)
    assert shell.user_ns["kept"] == "before"


@given(st.text("YyNn-01 \n\t\"'#:,Abrolca"))
def test_any_text_gives_votes_or_a_data_error(text):
    try:
        votes = read_typed(text)
    except uk.DataError:
        return
    assert votes.dims == ("legislator", "rollcall")


def test_a_typed_matrix_is_fitted_drawn_and_stepped(shell):
    import matplotlib.pyplot as plt

    shell.run_cell_magic("votes", "council", COUNCIL)
    fit = shell.user_ns["fit"] = shell.run_line_magic("unfold", 'council --polarity "Bo Diaz"')
    assert fit.ideal_point.sel(legislator="Bo Diaz", dimension=1) > 0
    assert fit.ideal_point.notnull().all()
    assert len(plt.get_fignums()) == 1
    assert "unfolding" in repr(shell.run_line_magic("step", "fit"))
    assert shell.run_line_magic("step", "fit --rollcall bus").controls["rollcall"].value == "bus"
    assert "alpha_limits" in repr(shell.run_line_magic("step", 'fit --legislator "Bo Diaz"'))
    assert shell.run_line_magic("unfold", "council --dims 1").sizes["dimension"] == 1


def split_as_windows_does(line, **_):
    """CommandLineToArgvW drops double quotes, and gives single ones no meaning."""
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.quotes, words.escape, words.commenters = True, '"', "", ""
    return list(words)


@pytest.mark.parametrize("polarity", [' "Bo Diaz"', " 'Bo Diaz'", '="Bo Diaz"', " O'Neil"])
def test_quotes_are_kept_under_the_rules_of_windows(shell, monkeypatch, polarity):
    monkeypatch.setattr("IPython.core.magic_arguments.arg_split", split_as_windows_does)
    shell.run_cell_magic("votes", "council", COUNCIL)
    line = f'council.drop_sel(rollcall="dog") --dims 1 --polarity{polarity}'
    fit = shell.run_line_magic("unfold", line)
    assert fit.rollcall.values.tolist() == ["tax", "park", "bus"]
    assert fit.ideal_point.sel(legislator=polarity.strip(" =\"'")) > 0


def test_a_path_keeps_its_backslashes(shell):
    shell.push({"truth": uk.simulate.votes(20, 30)})
    with pytest.raises(uk.DataError, match=r"'C:\\new maps\\map.txt'"):
        shell.run_line_magic("step", r'truth --explore --html "C:\new maps\map.txt"')


@pytest.mark.parametrize(
    ("magic", "line", "message"),
    [
        ("unfold", "absent", "Cannot read 'absent'"),
        ("step", "3", "not this int"),
        ("step", 'fit --legislator "Bo Diaz', 'the quote in "Bo is never closed'),
    ],
)
def test_a_wrong_argument_is_named(shell, magic, line, message):
    with pytest.raises(uk.DataError, match=message):
        shell.run_line_magic(magic, line)


def test_each_magic_has_help(shell):
    assert "--dims" in shell.find_line_magic("unfold").__doc__
    assert "--legislator" in shell.find_line_magic("step").__doc__
    assert "%%votes council" in shell.find_cell_magic("votes").__doc__


def test_cards_stand_above_our_objects_only(shell):
    votes = uk.datasets.senate(109).assign_attrs(title="<script>")
    fit = uk.optimal_classification(votes, 1)
    card, view = html(shell, fit).split("</table></div>", 1)
    assert all(word in card for word in ("&lt;script&gt;", "dropped", f"{int(fit.errors):,}"))
    assert "xr-wrap" in view
    assert f"{int(votes.sum()):,} yea" in html(shell, votes)
    for other in xr.Dataset({"a": 1}), xr.DataArray([1]), votes * 7, fit[["normal"]]:
        assert "unfoldkit-card" not in html(shell, other)
        assert "xr-wrap" in html(shell, other)


def test_unloading_puts_back_what_was_there(shell):
    shell.run_line_magic("unload_ext", "unfoldkit")
    assert not any([shell.find_line_magic("unfold"), shell.find_cell_magic("votes")])
    shell.register_magic_function(lambda line: "theirs", magic_name="step")
    shell.display_formatter.formatters["text/html"].for_type(xr.DataArray, lambda _: "theirs")
    shell.run_line_magic("load_ext", "unfoldkit")
    assert html(shell, uk.as_votes([[1]])).endswith("</div>theirs")
    shell.run_line_magic("unload_ext", "unfoldkit")
    assert html(shell, uk.as_votes([[1]])) == shell.run_line_magic("step", "") == "theirs"


@pytest.mark.parametrize(
    ("expression", "widget"),
    [
        ("uk.cgm_scaling(uk.simulate.distances(6).distance)", "cgm"),
        ("uk.cgm_unfolding(uk.simulate.distances(6, n_persons=9).distance)", "cgm"),
        ("uk.threshold_unfolding(uk.simulate.picks(40, 8).choice)", "threshold"),
        ("uk.mds(uk.simulate.ratings(80, 8).rating, dissimilarity='euclidean')", "bootstrap"),
        ("uk.cutting_planes(truth.vote, truth)", "cutting_plane"),
        ("uk.place_legislators(truth.vote, truth.normal, truth.cutpoint)", "alpha_limits"),
    ],
)
def test_step_opens_the_widget_of_each_method(shell, expression, widget):
    shell.push({"uk": uk, "truth": uk.simulate.votes(20, 30)})
    shell.ex(f"fit = {expression}")
    assert repr(shell.run_line_magic("step", "fit")) == f"<unfoldkit.widgets.{widget}>"
    assert "unfoldkit-card" in html(shell, shell.user_ns["fit"])


def test_unfold_takes_a_model(shell):
    shell.user_ns["court"] = uk.datasets.rehnquist_court()
    fit = shell.run_line_magic("unfold", "court --model nominate --dims 1")
    xr.testing.assert_identical(fit, uk.nominate(shell.user_ns["court"], 1))
    assert "W-NOMINATE" in html(shell, fit)
    for line, message in ("mds", "must be one of"), ("nominate --method paper", "does not apply"):
        with pytest.raises(uk.DataError, match=message):
            shell.run_line_magic("unfold", f"court --model {line}")


def test_step_explores_a_map_of_a_plain_matrix(shell):
    shell.user_ns["fit"] = uk.mds(uk.simulate.distances(7, 2, noise=0.1).distance)
    assert "7 stimuli" in shell.run_line_magic("step", "fit").caption


def test_step_opens_the_explorer_and_writes_a_page(shell, tmp_path):
    shell.push({"truth": uk.simulate.votes(20, 30)})
    page = tmp_path / "my map.html"
    widget = shell.run_line_magic("step", f'truth --explore --rollcall 3 --html "{page}"')
    assert widget.selection == {"rollcall": 3}
    assert widget.caption in page.read_text("utf-8")
