"""Do what "Try it first" says in lessons that open on sliders, the explorer or the bootstrap."""

import ast
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from playwright.sync_api import expect

import unfoldkit as uk

LESSONS = Path(__file__).parents[2] / "notebooks"
BLOCS = "Northern Democrats: {} of 20 yea. Southern Democrats: {} of 20 yea. Republicans: {} of 20"
# For a lesson and its function: settings that the text asks for, and what the figure then says.
TASKS = {
    (4, "show"): {(500, 0): "500 roll calls, 0%", (10, 0.3): "10 roll calls, 30%"},
    (5, "show"): {
        (140, -0.1): BLOCS.format(0, 20, 20),
        (20, -0.2): BLOCS.format(20, 0, 20),
        (100, 0.3): BLOCS.format(0, 0, 20),
    },
    (5, "bent"): {(0,): "Ann is at 0.60 and Bo at 0.72", (-0.6,): "Ann is at 0.79 and Bo at 0.58"},
    (6, "show"): {(0.2, 3.44): "27 of 32", (0, 3.6): "26 of 32"},
    (7, "show"): {
        place: ", then ".join(order)
        for order, place in {
            "ABC": (-0.4, -0.8),
            "ACB": (-0.8, 0.2),
            "BAC": (0.4, -0.8),
            "BCA": (0.8, 0),
            "CAB": (-0.2, 0.6),
            "CBA": (0.6, 0.6),
        }.items()
    },
    (8, "show"): {(0.6, 0.5): "Out of order", (-0.6, -0.1): "In the panel's order"},
    (13, "show"): {(0,): "in 4-D", (2,): "in 3-D", (6,): "in 1-D"},
    (15, "show"): {(2, 0.2): "1.4, and then 2.8"},
    (16, "show"): {(0.1, 2): "Errors: 2", (0.1, 8): "Errors: 2", (-0.8, 2): "Errors: 3"},
    (17, "show"): {(3, 4): "misses: 0.0"},
}


@pytest.fixture
def show(page, monkeypatch):
    monkeypatch.setenv("UNFOLDKIT_STATIC_WIDGETS", "1")
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def show(widget):
        bundle = widget._repr_mimebundle_()
        framed = (bundle[0] if isinstance(bundle, tuple) else bundle)["text/html"]
        assert len(framed) < 1_000_000
        page.set_content(framed)
        return page.frame_locator("iframe").locator(".unfoldkit-widget")

    yield show
    assert errors == []


def widget_of(number, function=None):
    """Run a lesson's first cell, and the one that defines a function, and return their widget."""
    (path,) = LESSONS.glob(f"{number:02}-*.ipynb")
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    code = "\n".join([cells[0], *(cell for cell in cells if f"def {function}(" in cell)])
    *statements, last = ast.parse(code.replace("%load_ext unfoldkit", "")).body
    exec("\n".join([*map(ast.unparse, statements), f"widget = {ast.unparse(last)}"]), names := {})
    return names["widget"]


def slide(slider, value):
    """Move a slider by the keyboard until it reads this value."""
    slider.press("Home")
    for _ in range(int(slider.get_attribute("max"))):
        if float(slider.get_attribute("aria-valuetext").replace("−", "-")) < value:
            slider.page.keyboard.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", f"{value:g}".replace("-", "−"))


def test_every_lesson_with_sliders_is_tried():
    using = [
        path for path in LESSONS.glob("*.ipynb") if "widgets.sliders(" in path.read_text("utf-8")
    ]
    assert {int(path.name[:2]) for path in using} == {number for number, _ in TASKS}


@pytest.mark.parametrize(("number", "function"), TASKS)
def test_the_sliders_reach_what_the_text_asks_for(show, keep, number, function):
    sliders, tasks, blank = widget_of(number, function), TASKS[number, function], plt.Figure()
    # The frames that nobody will look at are left blank, which saves a minute.
    draw = sliders._draw
    sliders._draw = lambda **at: draw(**at) if tuple(at.values()) in tasks else blank
    widget = show(sliders)
    for values, words in tasks.items():
        for name, value in zip(sliders.controls, values, strict=True):
            slide(widget.get_by_role("slider", name=name), value)
        expect(widget.get_by_role("status")).to_contain_text(words)
    assert widget.locator("img").evaluate("image => image.decode().then(() => image.width)") > 300
    keep(widget, f"sliders-{number}-{function}")


def test_sliders_answer_the_mouse_and_a_finger_on_a_phone_and_keep_text_as_text(page, show, markup):
    def draw(word="a"):
        figure = plt.figure()
        figure.suptitle(word)
        return figure

    page.set_viewport_size({"width": 360, "height": 700})
    widget = show(uk.widgets.sliders(draw, word=["a", "b", markup]))
    slider = widget.get_by_role("slider")
    slider.click()
    expect(widget.locator("img")).to_have_attribute("alt", "b")
    slider.tap(position={"x": slider.bounding_box()["width"] - 3, "y": 16})
    expect(widget.get_by_role("status")).to_have_text(markup)
    assert widget.locator("img").count() == 1
    assert widget.locator("img").bounding_box()["width"] <= 360


def point_at(page, widget, place, marks):
    frame = page.locator("iframe").bounding_box()
    x, y = place(widget, marks)
    page.mouse.move(frame["x"] + x, frame["y"] + y)


def test_lesson_1_names_a_dot_and_finds_a_senator_and_a_roll_call(page, show, place, keep):
    widget = show(widget_of(1))
    point_at(page, widget, place, "legislator")
    expect(widget.get_by_role("tooltip")).to_contain_text("Party: ")
    for typed, words in ("John McCain", "of MCCAIN (R AZ) wrong"), ("roll call 523", "call 523:"):
        widget.get_by_label("Search").fill(typed)
        page.keyboard.press("Enter")
        expect(widget.get_by_role("status")).to_contain_text(words)
    expect(widget.locator("[data-marks=lines] path")).to_have_count(1)
    # A shape each for yea, nay and absent.
    expect(widget.locator("[data-marks=legislator] path")).to_have_count(3)
    keep(widget, "lesson-1")


def test_lesson_9_plays_shows_a_replicate_and_ends_on_ellipses(page, show, place, keep):
    widget = show(widget_of(9))
    step = widget.get_by_label("Step", exact=True)
    widget.get_by_role("button", name="Play").click()
    expect(step).not_to_have_value("3")
    step.press("End")
    expect(widget.get_by_role("status")).to_contain_text("ellipse")
    point_at(page, widget, place, "cloud")
    expect(widget.get_by_role("tooltip")).to_contain_text("Replicate ")
    keep(widget, "lesson-9")
