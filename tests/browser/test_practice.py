"""The practice widget in a saved page. `test_jupyterlab.py` runs it with a kernel."""

import pytest
from playwright.sync_api import expect

import unfoldkit as uk
from unfoldkit._practice import TOPICS, make_problem, mark
from unfoldkit.widgets import _practice


@pytest.fixture
def show(page, tmp_path, monkeypatch):
    monkeypatch.setattr(_practice, "STOCK", 2)
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def show(topic, seed=0):
        page.goto(uk.widgets.practice(topic, seed).save_html(tmp_path / "page.html").as_uri())
        expect(page.get_by_role("textbox")).to_be_visible()
        return page.locator(".unfoldkit-widget"), page.get_by_role("status")

    yield show
    assert errors == []


def test_a_problem_is_solved_by_keyboard_and_the_stock_goes_round(page, show):
    widget, verdict = show("cutting_plane", 7)
    page.keyboard.press("Tab")
    for step in make_problem("cutting_plane", 7).steps:
        expect(page.get_by_label(step.question)).to_be_focused()
        page.keyboard.type(f"{step.slips[0].value}\n")
        expect(verdict).to_have_text(step.slips[0].message)
        page.keyboard.type(f"{step.answer:.2f}\n".replace(".", ","))
        expect(page.get_by_text(step.working)).to_be_hidden()
    expect(verdict).to_have_text("Right. You found 10 of the 10 numbers yourself.")
    page.keyboard.press("Enter")
    expect(widget.locator("td")).to_have_text(sum(make_problem("cutting_plane", 8).table.rows, ()))
    expect(widget.get_by_role("listitem")).to_have_count(0)
    page.get_by_role("button", name="Another problem").click()
    expect(verdict).to_contain_text("there are 2 problems, so they begin again")
    expect(widget).to_contain_text("Problem 1.")


def test_the_browser_reads_and_marks_as_python_does(page, show, markup):
    _, verdict = show("cgm")
    first, *steps = make_problem("cgm", 0).steps
    wrong = [f"{2 * slip.value:g} / 2" for slip in first.slips] + [f"{first.answer + 0.006}"]
    for typed in [*wrong, "", "1/0", "1 1/2", "1, 2", "0x10", "1e1", "Infinity", "٣", markup]:
        page.get_by_role("textbox").fill(typed)
        page.keyboard.press("Enter")
        assert mark(first, typed) == (False, verdict.inner_text())
    forms = "{:+g}", " {:.2f} ", "{:.3f}/1", "{:.4f}", "{:g} / +1,0"
    for step, form in zip([first, *steps], forms, strict=False):
        typed = form.format(step.answer).replace("-", "− ")
        page.get_by_role("textbox").fill(typed)
        page.get_by_role("button", name="Check").click()
        assert mark(step, typed) == (True, verdict.inner_text())


@pytest.mark.parametrize("topic", TOPICS)
def test_all_the_working_fits_a_laptop_and_a_phone(page, show, keep, topic):
    widget, verdict = show(topic)
    for step in make_problem(topic, 0).steps:
        page.get_by_role("button", name="Show the working").dispatch_event("click")
        expect(page.get_by_text(step.working)).to_be_in_viewport(ratio=0.95)
        assert widget.bounding_box()["height"] < 529
    expect(verdict).to_contain_text("You found 0 of")
    page.set_viewport_size({"width": 360, "height": 740})
    page.emulate_media(color_scheme="dark")
    expect(widget).to_have_css("color-scheme", "dark")
    keep(widget, f"practice-{topic}-phone")
    assert widget.bounding_box()["height"] < 740
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
