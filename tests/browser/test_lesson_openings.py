"""Do what each "Try it first" says, in its widget as the site shows it: with no kernel."""

import ast
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

LESSONS = Path(__file__).parents[2] / "notebooks"


@pytest.fixture
def opening(page, monkeypatch, keep):
    monkeypatch.setenv("UNFOLDKIT_STATIC_WIDGETS", "1")
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def opening(number):
        (path,) = LESSONS.glob(f"{number:02}-*.ipynb")
        code = next(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")
        *statements, last = map(ast.unparse, ast.parse(code).body)
        exec("\n".join(statements), names := {})
        page.set_content(eval(last, names)._repr_mimebundle_()[0]["text/html"])
        widget = page.frame_locator("iframe").locator(".unfoldkit-widget")
        expect(widget.locator("[data-handle]").first).to_be_attached()
        expect(widget.locator("[data-panel]")).to_have_count(1)
        assert widget.bounding_box()["height"] <= 529
        keep(widget, path.stem)
        return widget, widget.get_by_role("status")

    yield opening
    assert errors == []


def middle(mark):
    box = mark.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def handle(widget, name):
    return middle(widget.locator(f"[data-handle={name}]").last)


def on_map(widget, x, y):
    """Return where in the window a point of the unit circle is."""
    rim = widget.locator("[data-marks=rim] path")
    return middle(rim) + rim.bounding_box()["width"] / 2 * np.array([x, -y])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def swipe(page, start, end):
    tools = page.context.new_cdp_session(page)
    for kind, places in (
        ("Start", [start]),
        ("Move", [(start + end) / 2]),
        ("Move", [end]),
        ("End", []),
    ):
        fingers = [{"x": x, "y": y} for x, y in places]
        tools.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})


@pytest.mark.parametrize("move", [drag, swipe])
def test_lesson_2_turns_and_slides_the_line_and_flips_a_vote(page, opening, move):
    widget, caption = opening(2)
    expect(widget.locator(".uk-labels text")).to_have_count(12)
    expect(caption).to_contain_text(re.compile("makes [3-9] errors"))
    move(page, handle(widget, "turn"), on_map(widget, 0, 0.8))
    move(page, handle(widget, "slide"), on_map(widget, -0.6, 0))
    expect(caption).to_contain_text("sliding it could bring that down to 0")
    move(page, handle(widget, "slide"), on_map(widget, 0.1, 0))  # the planted cut
    expect(caption).to_contain_text("makes 0 errors")
    page.touchscreen.tap(*handle(widget, "move"))
    expect(caption).to_contain_text("makes 1 error.")
    expect(widget.locator("[data-marks=changed] path")).to_have_count(1)
    expect(widget).to_contain_text("That needs Python")
    move(page, handle(widget, "move"), 2 * on_map(widget, 0.1, 0) - handle(widget, "move"))
    expect(caption).to_contain_text("makes 0 errors")
    widget.get_by_role("button", name="Undo my changes").click()
    expect(widget.locator("[data-marks=changed] path")).to_have_count(0)
    widget.get_by_role("button", name="Play").click()
    expect(caption).to_contain_text("Iteration")


def test_lesson_3_finds_the_region_where_all_five_votes_are_correct(page, opening):
    widget, caption = opening(3)
    drag(page, handle(widget, "move"), on_map(widget, -0.82, 0.51))
    expect(caption).to_contain_text("5 of 5 votes")
    widget.get_by_role("button", name="Undo my changes").click()
    expect(caption).to_contain_text("1 of 5 votes")
    drag(page, handle(widget, "move"), on_map(widget, -0.82, 0))
    expect(caption).to_contain_text("4 of 5 votes")
    widget.locator(".uk-body").press("ArrowRight")
    for _ in range(round((on_map(widget, 0, 0) - on_map(widget, 0, 0.51))[1] / 6)):
        page.keyboard.press("Shift+ArrowUp")
    expect(caption).to_contain_text("5 of 5 votes")


@pytest.mark.parametrize(("number", "valleys"), [(10, 4), (11, 2)])
def test_lessons_10_and_11_count_the_valleys_under_the_ring(page, opening, number, valleys):
    widget, caption = opening(number)
    frame, (_, y), losses = widget.bounding_box(), handle(widget, "place"), []
    page.mouse.move(*handle(widget, "place"))
    page.mouse.down()
    for x in np.linspace(frame["x"], frame["x"] + frame["width"], 90):
        page.mouse.move(x, y)
        losses.append(float(re.search(r"is (\d+\.\d+)", caption.inner_text())[1]))
    slopes = np.sign(np.diff(losses))
    assert (np.diff(slopes[slopes != 0]) > 0).sum() == valleys


def test_lesson_12_opens_unsolved_and_can_be_solved(page, opening):
    widget, caption = opening(12)
    expect(caption).to_contain_text("gets 7 choices wrong")
    picked = widget.locator('[data-marks=stimuli] path[style*="009e73" i]').bounding_box()
    corner = np.array([picked["x"], picked["y"] + picked["height"]])
    drag(page, handle(widget, "move"), corner)
    drag(page, handle(widget, "resize"), corner + np.array([1.1 * picked["width"], 0]))
    expect(caption).to_contain_text("expects 3 picks, and gets 0 choices wrong")
    widget.get_by_role("button", name="Back to the fit").click()
    expect(caption).to_contain_text("The search ends")
