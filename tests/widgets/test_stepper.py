"""What all the widgets share: sound scenes, packing, stills, GIFs and pages."""

import base64
import gzip
import html
import io
import json

import ipywidgets
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import unfoldkit as uk
from unfoldkit._cli import main
from unfoldkit.widgets._page import pack
from unfoldkit.widgets._scene import Panel
from unfoldkit.widgets._words import distinct

VIEW = "application/vnd.jupyter.widget-view+json"


def unpack(packed):
    parts = []
    *shared, content = json.loads(gzip.decompress(packed))
    for part in *shared, content:
        hook = lambda found: parts[found["@"]] if "@" in found else found  # noqa: E731
        parts.append(json.loads(json.dumps(part), object_hook=hook))
    return parts[-1]


@pytest.fixture(scope="module", params=sorted(set(uk.widgets.__all__) - {"practice", "sliders"}))
def widget(request, fit):
    on_votes = request.param in ("cutting_plane", "alpha_limits", "unfolding", "explorer")
    options = {"replicates": 12} if request.param == "bootstrap" else {}
    return getattr(uk.widgets, request.param)(*[fit] * on_votes, **options)


def test_every_scene_is_sound(widget):
    scenes = [widget._shown(step) for step in range(widget.n_steps)]
    for scene in scenes:
        panels = {panel.id: panel for panel in scene.panels}
        assert len({marks.id for marks in scene.marks}) == len(scene.marks)
        assert "nan" not in scene.caption.split()
        for marks in scene.marks:
            assert isinstance(panels[marks.panel], Panel)
            columns = [*vars(marks).values(), *(marks.tip or ())]
            assert len({len(column) for column in columns if isinstance(column, np.ndarray)}) < 2
            for handle in {marks.drag, marks.click} - {None, "choose"}:
                assert hasattr(widget, f"_on_{handle}") or handle in scene.hand.moves
        if question := scene.question:
            assert question.answer in (question.choices or [float(question.answer)])
    first = [scene.panels[0] for scene in scenes]
    assert len({(panel.x, panel.y) for panel in first}) == 1
    assert widget.n_steps == 1 or any(scene.question for scene in scenes)


def test_a_saved_notebook_gets_a_small_still_picture(widget):
    data, _ = widget._repr_mimebundle_()
    picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert picture.width > 800
    assert np.ptp(np.asarray(picture.convert("L"))[40:400]) > 200
    assert len(data["image/png"]) < 60_000
    assert data["text/plain"] == f"<unfoldkit.widgets.{widget._name}>"
    assert data[VIEW]["model_id"] == widget.model_id
    assert isinstance(widget, ipywidgets.DOMWidget)


def test_a_page_keeps_users_text_out_of_its_markup(widget, tmp_path):
    page = widget.save_html(tmp_path / "page.html").read_text("utf-8")
    assert page.count("</script>") == 2
    assert "<b>A" not in page
    assert "https://" not in page


@given(st.lists(st.floats(-1e6, 1e6) | st.sampled_from([np.nan, np.inf]), max_size=30))
def test_packing_keeps_numbers_to_well_within_a_pixel(values):
    values = np.array(values)
    known = np.isfinite(values)
    first, second = (np.array(one, float) for one in unpack(pack([values, values.copy()])))
    np.testing.assert_array_equal(first, second)
    np.testing.assert_array_equal(np.isnan(first), ~known)
    if known.any():
        slack = 1e-3 * np.ptp(values[known]) + 1e-4 * np.abs(values[known]).max() + 1e-290
        assert np.abs(first - values)[known].max() <= slack


def test_what_the_steps_share_is_packed_once():
    values = np.random.default_rng(0).normal(size=20_000)
    assert len(pack([values.copy() for _ in range(9)])) < len(pack(values)) + 50


def test_steps_count_from_either_end_and_no_further():
    widget = uk.widgets.alpha_limits()
    widget.step = -1
    assert widget.step == 3
    with pytest.raises(uk.DataError, match="step must be"):
        widget.step = 4


def test_a_slider_is_answered_with_one_scene_and_the_film_follows_its_end():
    widget = uk.widgets.alpha_limits()
    widget._receive(None, {})
    film, move = widget._film, {"control": "start_x", "value": 0.5}
    widget._receive(None, move | {"done": False})
    assert widget._film == film
    assert "At A = (0.50, 0.00)" in unpack(widget._now)["scene"]["caption"]
    widget._receive(None, move | {"done": True})
    assert unpack(widget._film)["edition"] == unpack(widget._now)["edition"]
    assert unpack(widget._film)["scenes"][0]["caption"] == widget.caption


def test_a_late_flip_is_not_laid_on_another_roll_call(fit):
    widget = uk.widgets.cutting_plane(fit)
    held = widget._scene(0).hand.moved(None, "flip", (0, 0), 3)
    late = {"held": held, "of": [widget._subject, 0]}
    widget.controls["rollcall"].index = 5
    trace = widget.trace
    widget._receive(None, late)
    assert widget.trace is trace


@pytest.mark.parametrize("name", ["cutting_plane", "alpha_limits", "cgm", "threshold"])
def test_without_its_charts_a_widget_has_one_panel(name):
    widget = getattr(uk.widgets, name)(charts=False)
    assert len(widget._shown().panels) == 1
    widget.controls["charts"].value = True
    assert len(widget._shown().panels) > 2
    with pytest.raises(uk.DataError, match="charts must be"):
        getattr(uk.widgets, name)(charts="no")


@given(st.lists(st.text("ab ", max_size=14), max_size=6), st.integers(2, 8))
def test_names_that_are_cut_stay_apart(names, letters):
    assert len(set(distinct(names, letters))) == len(set(names))
    assert distinct(["Amendment no. 11", "Amendment no. 12"], 7).tolist() == ["Ame… 11", "Ame… 12"]


def test_a_problem_with_a_control_is_shown_in_the_caption(fit):
    row, column = np.argwhere(fit.vote.isnull().values & fit.cutpoint.notnull().values)[0]
    widget = uk.widgets.alpha_limits(fit, fit.legislator.values[row])
    widget.controls["rollcall"].value = fit.rollcall.values[column]
    widget.controls["flip"].click()
    assert "cast no vote" in widget.caption
    assert unpack(widget._now)["scene"]["caption"] == widget.caption


def test_a_site_can_ask_for_pages_in_the_place_of_live_views(monkeypatch):
    monkeypatch.setenv("UNFOLDKIT_STATIC_WIDGETS", "1")
    widget = uk.widgets.cgm()
    data, _ = widget._repr_mimebundle_()
    assert set(data) == {"text/html", "image/png", "text/plain"}
    assert f'srcdoc="{html.escape(widget._as_page())}"' in data["text/html"]


def test_an_exported_notebook_shows_the_still_picture():
    from nbconvert import HTMLExporter
    from nbformat import v4

    data, _ = uk.widgets.alpha_limits()._repr_mimebundle_()
    cell = v4.new_code_cell(outputs=[v4.new_output("display_data", data)])
    page, _ = HTMLExporter(template_name="basic").from_notebook_node(v4.new_notebook(cells=[cell]))
    assert data["image/png"][:200] in page


def test_a_gif_has_a_frame_for_each_step_and_leaves_the_widget_alone(tmp_path):
    widget = uk.widgets.alpha_limits()
    caption = widget.caption
    with Image.open(widget.save_gif(tmp_path / "walk.gif")) as gif:
        assert gif.n_frames == widget.n_steps
    with Image.open(widget.save_gif(tmp_path / "ends.gif", steps=[0, -1])) as gif:
        assert gif.n_frames == 2
    assert (widget.step, widget.caption) == (0, caption)


@pytest.mark.parametrize("kind", ["gif", "html"])
@pytest.mark.parametrize("name", ["walk.png", "nowhere/walk.{}"])
def test_a_file_that_cannot_be_written_is_refused(tmp_path, kind, name):
    with pytest.raises(uk.DataError, match=rf"\.{kind} file in a folder that exists"):
        getattr(uk.widgets.cgm(), f"save_{kind}")(tmp_path / name.format(kind))


def test_a_senates_pages_are_under_a_megabyte():
    senate = uk.optimal_classification(uk.datasets.senate(109))
    widgets = uk.widgets.alpha_limits(senate, "MCCAIN (R AZ)"), uk.widgets.explorer(senate)
    for widget in *widgets, uk.widgets.cutting_plane(senate, angle=90, max_iterations=100):
        assert len(widget._as_page().encode()) < 1e6


def test_a_long_walks_page_keeps_the_nearest_rows_of_its_late_tables(fit, monkeypatch):
    monkeypatch.setattr("unfoldkit.widgets._alpha_limits_scenes.PAGE_ROWS", 60)
    widget = uk.widgets.alpha_limits(fit)
    assert widget._scene_for_page(0)["table"].title == widget._scene(0)["table"].title
    whole, brief = (scene(2)["table"] for scene in (widget._scene, widget._scene_for_page))
    assert f"the {len(brief.rows)} votes" in brief.title
    assert whole.rows[whole.first + 1] in brief.rows
    assert len(brief.rows) < len(whole.rows)
    for one, other in zip(whole.columns, brief.columns, strict=True):
        np.testing.assert_array_equal(one[brief.rows], other[brief.rows])


def test_the_command_line_writes_a_page(tmp_path, capsys):
    page = tmp_path / "court.html"
    assert main(["scale", "rehnquist-court", "--html", str(page)]) == 0
    assert "The map shows 9 legislators" in page.read_text("utf-8")
    assert main(["scale", "rehnquist-court", "--html", str(page), "--widget=cutting_plane"]) == 0
    assert "Iteration 1: project" in page.read_text("utf-8")
    assert main(["scale", "--widget", "explorer"]) == main(["scale", "--html", "a.txt"]) == 1
    assert "Add --html" in capsys.readouterr().err
