from pathlib import Path

import numpy as np
import pytest

import unfoldkit as uk
from unfoldkit.widgets import _explorer

SAVED = sorted((Path(__file__).parents[1] / "data" / "saved").glob("*.nc"))
POINTS = {"ideal_point", "stimulus_point", "fit_ideal_point", "fit_stimulus_point"}


def places(marks):
    return np.column_stack([marks.x, marks.y])


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_every_result_with_points_is_drawn_and_any_other_is_refused(path):
    result = uk.load(path)
    if not (POINTS & set(getattr(result, "data_vars", ())) or path.stem == "max_score"):
        with pytest.raises(uk.DataError, match="has none"):
            uk.widgets.explorer(result)
        return
    widget = uk.widgets.explorer(result)
    assert widget.n_steps == result.sizes.get("time", 1)
    captions = {widget.caption}
    for dim in widget._rivals:
        widget.controls[dim].index = 2
        assert list(widget.selection) == [dim]
        captions.add(widget.caption)
    assert len(captions) == 1 + len(widget._rivals)
    assert "nan" not in " ".join(captions).replace("dominant", "")
    assert widget._as_page()


def test_a_roll_call_shows_its_question_its_line_and_who_voted_against_prediction(fit):
    label = fit.rollcall_errors.idxmax().item()
    own, widget = fit.sel(rollcall=label), uk.widgets.explorer(fit, rollcall=label)
    scene = widget._shown()
    assert own.description.item() in widget.caption
    assert places(scene["lines"]) @ own.normal.values == pytest.approx(own.cutpoint.item())
    against = fit.legislator[abs(uk.predict(fit).sel(rollcall=label) - own.vote) == 1]
    assert scene["table"].columns[0][scene["table"].rows].tolist() == against.values.tolist()


def test_a_legislator_shows_the_votes_that_the_map_gets_wrong(fit, click):
    widget, seen = uk.widgets.explorer(fit), []
    widget.observe(lambda change: seen.append(change.new), "selection")
    click(widget, "legislator", 4)
    assert seen == [{"legislator": "L3"}]
    wrong = (abs(uk.predict(fit) - fit.vote) == 1).values[4]
    np.testing.assert_array_equal(widget._shown()["lines"].show, wrong)
    np.testing.assert_array_equal(widget._shown()["table"].rows, np.flatnonzero(wrong))
    click(widget, "lines", wrong.argmax())
    assert (widget.legislator, widget.rollcall) == (None, fit.rollcall.values[wrong.argmax()])
    widget.rollcall = None
    assert widget.selection == {}
    assert widget.controls["rollcall"].index == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"legislator": "nobody"}, "no legislator 'nobody'"),
        ({"person": 1}, "just one of 'legislator', 'rollcall'"),
        ({"by": "height"}, "Those that do: 'party'"),
    ],
)
def test_what_the_fit_lacks_is_refused(fit, options, message):
    with pytest.raises(uk.DataError, match=message):
        uk.widgets.explorer(fit, **options)


def test_any_coordinate_colours_the_points(fit):
    aged = fit.assign_coords(age=("legislator", np.r_[np.nan, 40:69]))
    widget = uk.widgets.explorer(aged)
    colors = widget._shown()["legislator"].color
    assert len(set(zip(colors, fit.party.values, strict=True))) == len(set(colors)) == 2
    widget.controls["color"].value = "age"
    scene = widget._shown()
    shades = [entry.color for entry in scene.legend]
    assert scene["legislator"].color[0] not in shades
    assert list(dict.fromkeys(scene["legislator"].color[1:])) == shades
    assert scene.legend[0].label.startswith("40 to")


def test_any_two_of_three_dimensions_are_shown(fit):
    deep = uk.optimal_classification(fit.vote, 3)
    widget = uk.widgets.explorer(deep)
    widget.controls["y"].value = 3
    np.testing.assert_array_equal(places(widget._shown()["legislator"]), deep.ideal_point[:, ::2])
    widget.controls["x"].value = 3
    assert widget.controls["y"].value == 1
    assert f"gets {int(deep.errors):,} of" in widget.caption


def test_regions_are_those_of_the_bootstrap(fit):
    boot = uk.load(SAVED[0].with_name("bootstrap.nc"))
    widget = uk.widgets.explorer(boot)
    regions = uk.confidence_regions(boot)
    outline = widget._shown()["stimulus regions"]
    assert np.nanmax(outline.x) == pytest.approx(float(regions.upper[:, 0].max()), rel=0.01)
    widget.controls["regions"].value = False
    assert widget._shown()["stimulus regions"].x is None
    with pytest.raises(uk.DataError, match="another fit"):
        uk.widgets.explorer(fit, regions=boot)


def test_a_common_space_moves_over_time_and_a_roll_call_goes_to_its_term():
    space = uk.load(SAVED[0].with_name("common_space.nc"))
    widget = uk.widgets.explorer(space)
    widget.step = 1
    np.testing.assert_array_equal(widget._shown()["legislator"].x, space.term_point[1, :, 0])
    assert f"gets {int(space.term_errors[1].sum())} of" in widget.caption
    widget.rollcall = space.rollcall[space.cutpoint.notnull()][0].item()
    assert widget.step == 0
    assert widget.caption.startswith("Roll call")
    widget.step = 1
    assert widget.caption.startswith("The map shows")


@pytest.fixture(scope="module")
def history():
    """Four terms, in the second of which every vote is unanimous."""
    terms, _ = uk.simulate.history(4, 30, 40)
    return uk.common_space(terms | {2: 0 * terms[2] + 1})


def test_a_term_with_no_contested_vote_says_so_and_is_saved(history):
    widget = uk.widgets.explorer(history)
    widget.step = 1
    assert "No roll call was contested" in widget.caption
    assert widget.caption in widget._as_page()


def test_errors_by_term_and_by_career_are_told_apart(history):
    own = history.sel(legislator=history.legislator_errors.idxmax())
    widget = uk.widgets.explorer(history, legislator=own.legislator.item())
    assert f"gets {own.term_errors.sum():.0f} of" in widget.caption
    assert f"for the career makes {own.legislator_errors:.0f} errors" in widget.caption
    tip = [part for part in widget._shown()["legislator"].tip if isinstance(part, str)]
    assert {"\nTerm errors: ", "\nCareer errors, from one fixed point: "} <= set(tip)


def test_someone_who_is_not_serving_is_lit_at_their_last_place(history):
    newcomer = history.isel(legislator=-1)
    scene = uk.widgets.explorer(history, legislator=newcomer.legislator.item())._shown()
    assert np.isnan(scene["legislator"].x[-1])
    assert scene["last place"].key in scene.lit
    np.testing.assert_array_equal(places(scene["last place"])[0], newcomer.term_point[-1])
    assert "only in term 4" in scene.caption


def test_a_roll_call_is_named_by_its_term_and_its_description(history):
    described = history.assign_coords(description=("rollcall", ["Tax"] * 160))
    label = history.rollcall[history.cutpoint.notnull()][-1].item()
    widget = uk.widgets.explorer(described, rollcall=label)
    assert widget.controls["rollcall"].label == f"{label - 120} in term 4: Tax"
    assert widget.caption.startswith(f"Roll call {label - 120} in term 4: Tax.")


def test_a_page_of_too_many_votes_keeps_lines_and_errors_and_says_what_it_lacks(fit, monkeypatch):
    widget = uk.widgets.explorer(fit)
    whole = widget._all_patches()["rollcall=1"]()
    monkeypatch.setattr(_explorer, "MOST_VOTES", 100)
    brief = widget._all_patches()["rollcall=1"]()
    assert [marks.id for marks in brief.marks] == ["lines"]
    np.testing.assert_array_equal(brief["table"].rows, whole["table"].rows)
    assert "too many votes" in brief.caption.removeprefix(whole.caption)


def test_a_notebook_keeps_only_a_picture_of_a_large_explorer(fit, monkeypatch):
    widget = uk.widgets.explorer(fit)
    assert widget._copy().startswith("<iframe")
    monkeypatch.setattr(_explorer, "MOST_KEPT", 10)
    assert widget._copy().startswith("<img")


def test_a_bootstrapped_decision_rule_rings_its_errors():
    rule = uk.load(SAVED[0].with_name("max_score.nc"))
    scene = uk.widgets.explorer(uk.bootstrap(rule, 2))._shown()
    assert scene["errors"].show.sum() == rule.errors
