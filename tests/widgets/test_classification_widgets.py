import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unfoldkit as uk


def test_the_cutting_plane_widget_shows_the_trace_of_the_chosen_roll_call(fit):
    widget = uk.widgets.cutting_plane(fit)
    menu = widget.controls["rollcall"]
    assert menu.label.endswith("On bill 0")
    menu.value = label = menu.options[7][1]
    expected = uk.trace_cutting_plane(fit, fit.vote.sel(rollcall=label))
    np.testing.assert_array_equal(widget.trace.psi, expected.psi)
    widget.step = -1
    assert f"line makes {fit.rollcall_errors.sel(rollcall=label):.0f}" in widget.caption


def test_angle_and_noise_rerun_the_example():
    widget = uk.widgets.cutting_plane()
    assert abs(widget.trace.normal.values[0, 1]) == pytest.approx(1)
    widget.controls["angle"].value = 0
    assert widget.trace.errors.values.tolist() == [0]
    perfect = widget.trace.vote
    widget.controls["noise"].value = 0.2
    assert int((widget.trace.vote != perfect).sum()) == 87


def test_points_in_other_units_are_drawn_too(fit):
    widget = uk.widgets.cutting_plane(uk.cutting_planes(fit.vote, 50 * fit.ideal_point + 900))
    widget.step = 1
    assert f"with {widget.trace.errors.values[0]} error" in widget.caption


def test_the_written_table_gives_the_limits_that_are_computed():
    from unfoldkit.widgets._table_2 import CASES

    for case, (ordering, correct, low, high) in enumerate(CASES, 1):
        w = dict(zip(ordering.split(), (-0.5, 0.2, 0.7), strict=True)) | {"+1": 1, "−1": -1}
        vote = int((w["h"] > w["m"]) == (correct[0] == "C"))
        found = uk.alpha_limits([w["h"]], [w["a"]], [1], [w["m"]], [vote])
        assert found.case.item() == case
        assert ((w["a"] > w["m"]) == vote) == (correct[1] == "C")
        limits = [(w[x] - w["h"]) / (w["a"] - w["h"]) for x in (low, high)]
        assert [found.lower.item(), found.upper.item()] == pytest.approx(limits)


def test_the_student_moves_alpha_and_the_start_and_flips_a_vote():
    widget = uk.widgets.alpha_limits()
    widget.controls["alpha"].value = -4
    assert "(−0.40, 0.00)" in widget.caption
    assert "3 of 5" in widget.caption
    widget.controls["start_x"].value = widget.controls["start_y"].value = 1
    assert np.linalg.norm(widget.trace.point[0]) == pytest.approx(1, abs=1e-5)
    widget.controls["rollcall"].value = 4
    widget.controls["flip"].click()
    assert widget.trace.vote.values.tolist() == [0] * 5


def test_many_roll_calls_are_all_counted_and_a_flip_leaves_the_fit_alone(fit, awkward):
    before = fit.copy(deep=True)
    widget = uk.widgets.alpha_limits(fit, awkward)
    record = fit.vote.sel(legislator=awkward)
    at_origin = int(((fit.cutpoint < 0) == record).where(fit.cutpoint.notnull()).sum())
    assert f"{at_origin} of {fit.legislator_choices.values[0]:.0f} votes" in widget.caption
    widget.controls["flip"].click()
    assert before.identical(fit)


@pytest.mark.parametrize("n_dims", [1, 2, 3])
def test_unfolding_replays_the_paper_method(fit, awkward, n_dims):
    paper = uk.optimal_classification(fit.vote, n_dims, method="paper", seed=4)
    widget = uk.widgets.unfolding(paper, legislator=awkward)
    np.testing.assert_array_equal(widget.trace.errors[1:], paper.errors_by_step)
    widget.step = -1
    assert f"the star, is on the wrong side of {paper.legislator_errors[0]:.0f}" in (widget.caption)
    label = widget.controls["rollcall"].value = widget.controls["rollcall"].options[3][1]
    assert f"has {paper.rollcall_errors.sel(rollcall=label):.0f} error" in widget.caption
    widget.controls["random_start"].value = True
    assert widget.trace.errors[1] > paper.errors_by_step[0]


def test_unfolding_opens_before_its_search_and_runs_it_when_asked(fit):
    paper = uk.optimal_classification(fit.vote, method="paper")
    widget = uk.widgets.unfolding(paper)
    widget._still()
    assert widget._trace.sizes["step"] == 2
    assert widget.n_steps == len(paper.errors_by_step) + 1 > 2


@pytest.mark.parametrize("name", ["cutting_plane", "alpha_limits"])
def test_what_cannot_be_drawn_gets_a_message(fit, name):
    show = getattr(uk.widgets, name)
    with pytest.raises(uk.DataError, match=r"this fit has 1.*n_dims=2"):
        show(uk.optimal_classification(fit.vote, 1))
    with pytest.raises(uk.DataError, match="There is no"):
        show(fit, "nobody")
    with pytest.raises(uk.DataError, match="not this DataArray"):
        show(fit.vote)


@pytest.mark.parametrize("name", ["cutting_plane", "alpha_limits", "unfolding"])
def test_each_caption_is_new_and_needs_no_paper(fit, name):
    widget, captions = getattr(uk.widgets, name)(fit), set()
    for step in range(min(widget.n_steps, 4)):
        widget.step = step
        assert not re.search(r"(equation|section|Figure|Table)s? \d", widget.caption)
        assert widget.caption not in captions
        captions.add(widget.caption)


def test_correct_voters_land_on_the_line_and_errors_stay():
    widget = uk.widgets.cutting_plane()
    before, after = (widget._shown(step) for step in (1, 2))
    wrong, normal = after["errors"].show, widget.trace.normal.values[0]
    start, end = (np.column_stack([s["voters"].x, s["voters"].y]) for s in (before, after))
    assert wrong.sum() == widget.trace.errors[0]
    np.testing.assert_allclose(end[wrong], start[wrong])
    np.testing.assert_allclose(end[~wrong] @ normal, widget.trace.cutpoint.values[0])


def test_a_student_turns_and_slides_the_line_and_beats_the_algorithm(drag):
    widget = uk.widgets.cutting_plane()
    x = widget.trace.ideal_point.values[:, 0]
    drag(widget, "turn", (0.5, 0.5), (0, 0.9))
    assert f"It makes {((x > 0) & (x < 0.1)).sum()} errors" in widget.caption
    drag(widget, "slide", (0.1, 0.3))
    assert not widget._shown()["errors"].show.any()
    assert "beaten the algorithm" in widget.caption
    widget.controls["start_here"].click()
    assert widget.trace.errors.values.tolist() == [0]


def test_a_voter_is_dragged_and_flipped_but_the_fit_is_not(fit, drag, click):
    before, widget = fit.copy(deep=True), uk.widgets.cutting_plane(fit)
    first = widget.trace
    row = np.flatnonzero(first.vote.notnull())[4]
    drag(widget, "voters", (3, 4), mark=4)
    np.testing.assert_allclose(widget.trace.ideal_point[row], [0.6, 0.8], atol=1e-5)
    click(widget, "voters", 4)
    assert widget.trace.vote[row] == 1 - first.vote[row]
    assert first.vote[row] == fit.vote.sel(rollcall=widget.controls["rollcall"].value)[row]
    widget.controls["reset"].click()
    assert widget.trace.identical(first)
    assert fit.identical(before)


def test_weights_and_more_iterations_reach_the_trace():
    widget = uk.widgets.cutting_plane(max_iterations=500)
    points, vote = widget.trace.ideal_point, widget.trace.vote
    bare = uk.trace_cutting_plane(points, vote, start=[0, 1], max_iterations=500)
    np.testing.assert_array_equal(widget.trace.errors, bare.errors)
    assert len(bare.errors) > 50
    assert widget.n_steps < 290
    assert "many times" in widget._shown(252)["map"].title
    widget.controls["weight_errors"].value = True
    weighted = uk.trace_cutting_plane(points, vote, start=[0, 1], weight_errors=True)
    np.testing.assert_array_equal(widget.trace.errors, weighted.errors)
    widget.step = 3
    assert f"counts {435 - int(bare.errors[0])} / {int(bare.errors[0])}" in widget.caption


def test_the_walk_goes_from_a_to_c_with_the_papers_orders_of_limits():
    widget = uk.widgets.alpha_limits()
    captions = [widget._shown(step).caption for step in range(widget.n_steps)]
    scores = [
        re.search(r"At (?:this point, )?(\w)\b.*?(\d) of 5", caption).groups()
        for caption in captions
    ]
    assert scores == [("A", "1"), ("B", "4"), ("B", "4"), ("C", "5")]
    assert "L1 L5 L3 L2 U3 U2 U1 U5 L4 U4".replace(" ", " < ") in captions[1]
    assert "L4 L2 L5 L1 L3 U4 U1 U3 U5 U2".replace(" ", " < ") in captions[3]
    assert "a negative α moves up" in captions[2]


def test_every_limit_can_be_worked_out_from_its_row_of_the_table(fit, holds):
    widget = uk.widgets.alpha_limits(fit)
    for step in range(0, widget.n_steps, 2):
        table, search = widget._shown(step)["table"], widget.trace.isel(step=step // 2)
        row = dict(zip(table.header, table.columns, strict=True))
        assert len(table.rows) == search.choices
        lower = search.lower.values[search.vote.notnull() & search.cutpoint.notnull()]
        for k in np.flatnonzero(row["Case"]):
            ends = row["m"][k], 1 if row["Vote"][k].endswith("Y") else -1
            sums = [f"({end} - {row['h'][k]}) / {row['a − h'][k]}" for end in ends]
            assert any(
                holds(a, row["L"][k]) and holds(b, row["U"][k]) for a, b in (sums, sums[::-1])
            )
            written = float(row["L"][k].replace("−", "-").replace(",", ""))
            assert written == pytest.approx(lower[k], abs=0.51, rel=1e-3)
    assert table.key is widget._shown()["lines"].key is widget._shown()["bars"].key


def test_the_chosen_roll_call_is_worked_out_and_in_sight_at_every_step(fit, holds):
    row, missed = np.argwhere(fit.vote.isnull().values & fit.cutpoint.notnull().values)[0]
    widget = uk.widgets.alpha_limits(fit, fit.legislator.values[row])
    label = widget.trace.rollcall.values[widget.trace.case.values.all(axis=0)][-1]
    widget.controls["rollcall"].value = label
    for scene in map(widget._shown, range(widget.n_steps)):
        assert f"{label}, a " in scene.caption
        sums = re.findall(r"(?:from L|to U) = (\(.*?) = (−?[\d,]+(?:\.\d+)?)", scene.caption)
        assert [holds(*one) for one in sums] == [True, True]
        table = scene["table"]
        assert scene.lit[0] in table.key[table.rows[table.first :][:2]]
    widget.controls["rollcall"].value = fit.rollcall.values[missed]
    for scene in map(widget._shown, range(widget.n_steps)):
        assert f"cast no vote on {fit.rollcall.values[missed]}" in scene.caption


def test_a_flipped_vote_is_marked_until_it_is_undone(fit, click):
    walk, plane = uk.widgets.alpha_limits(), uk.widgets.cutting_plane(fit)
    before = walk.trace
    walk.controls["rollcall"].value = 4
    walk.controls["flip"].click()
    click(plane, "voters", 4)
    assert "1 flipped by you" in walk._shown()["map"].title
    assert walk._shown()["table"].columns[0][3] == "4 N ↺"
    assert np.flatnonzero(plane._shown(-1)["changed"].show).tolist() == [4]
    for widget in walk, plane:
        assert not widget.controls["reset"].disabled
        widget.controls["reset"].click()
        assert widget.controls["reset"].disabled
    assert walk.trace.identical(before)
    assert not len(walk._shown()["flipped"].x)
    assert not plane._shown()["changed"].show.any()


def test_a_trace_of_a_pencil_example_is_stepped_through():
    points, vote = [[0, 0], [1, 4], [5, 1], [8, 8], [9, 7]], [0, 0, 1, 0, 1]
    plane = uk.widgets.cutting_plane(uk.trace_cutting_plane(points, vote, start=[1, 0]))
    assert "c = 3.00" in plane._shown(1).caption
    assert re.findall(r"[ABCλ] = (\d+)\.00", plane._shown(3).caption) == ["20", "50", "20", "10"]
    trace = uk.trace_legislator([1, 0], [[1, 0], [0.8, -0.6]], [0.1, 0.4], start=[0, 0.2])
    walk = uk.widgets.alpha_limits(trace)
    np.testing.assert_array_equal(walk.trace.new_point, trace.new_point)
    with pytest.raises(uk.DataError, match="in two dimensions"):
        uk.widgets.alpha_limits(uk.trace_legislator([1], [[1, 0, 0]], [0.1]))
    with pytest.raises(uk.DataError, match="in two dimensions"):
        uk.widgets.cutting_plane(uk.trace_cutting_plane(np.eye(3), [0, 1, 1]))


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 2, st.booleans()), min_size=4, max_size=9))
@settings(max_examples=15, deadline=None, derandomize=True)
def test_the_errors_of_each_cut_are_those_of_brute_force_even_among_ties(voters):
    *points, vote = np.array([(0, 0, 0), (3, 3, 1), *voters]).T
    widget = uk.widgets.cutting_plane(uk.trace_cutting_plane(np.c_[*points], vote, start=[1, 0]))
    curve, w = widget._shown(1)["cuts"], widget.trace.projection.values[0]
    assert curve.y[::2].tolist() == [
        ((w > cut) != vote).sum() if wide else before
        for cut, wide, before in zip(
            curve.x[::2], curve.x[1::2] > curve.x[::2], np.roll(curve.y[::2], 1), strict=True
        )
    ]


def test_the_twelve_cases_are_drawn_with_those_in_use_tinted():
    widget = uk.widgets.alpha_limits()
    widget.controls["view"].value = 1
    scene = widget._shown()
    assert {panel.id for panel in scene.panels} == {"map", "cases", "table"}
    assert set(np.flatnonzero(scene["in use"].show) + 1) == set(widget.trace.case.values[0])
    for case in range(12):
        w = {name: scene[name].x[case] % 1 for name in "mha"}
        blue = sorted([scene["right sides"].x[case] % 1, scene["right sides"].x2[case] % 1])
        vote = int(blue[1] > w["m"] + 0.01)
        assert uk.alpha_limits([w["h"]], [w["a"]], [1], [w["m"]], [vote]).case.item() == case + 1


def test_the_legislator_is_dragged_along_the_line_and_then_off_it(drag):
    widget = uk.widgets.alpha_limits()
    drag(widget, "legislator", (-0.4, 0.02))
    assert widget.controls["alpha"].value == pytest.approx(-4)
    assert widget._shown()["map"].title == "3 of 5 votes correct"
    drag(widget, "legislator", (-0.6, 0.3), (-0.82, 0.51))
    assert "At A = (−0.82, 0.51), 5 of 5" in widget.caption


def test_a_clicked_line_is_followed_and_no_phase_wears_a_partys_colour(fit, click):
    widget = uk.widgets.unfolding(fit)
    widget.step = -1
    *parties, lines, points, _ = widget._shown().legend
    assert not {lines.color, points.color} & {party.color for party in parties}
    click(widget, "legislators", 7)
    assert widget.controls["legislator"].value == widget.trace.legislator[7]
    click(widget, "lines", 3)
    assert widget.controls["legislator"].index == 0
    assert widget._shown()["errors"].show.sum() == widget.trace.rollcall_errors[-1, 3]
