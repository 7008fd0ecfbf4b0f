"""The page that `save_html` writes, opened from a file with no kernel and no network."""

import re

import pytest
from playwright.sync_api import expect

import unfoldkit as uk
from unfoldkit.widgets._page import framed


@pytest.fixture(scope="module")
def fit(markup):
    votes = uk.simulate.votes(60, 80, noise=0.1).vote
    votes = votes.assign_coords(
        legislator=[markup, *(f"L{i}" for i in range(59))],
        party=("legislator", ["Green"] * 60),
        description=("rollcall", [f"Bill {j} {markup}" for j in range(80)]),
    )
    return uk.optimal_classification(votes)


@pytest.fixture
def show(page, tmp_path):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))

    def show(widget):
        page.goto(widget.save_html(tmp_path / "page.html").as_uri())
        expect(page.locator("[data-marks] path").first).to_be_attached()
        return page.locator(".unfoldkit-widget"), page.get_by_role("status")

    yield show
    assert errors == []
    assert page.locator("img").count() == 0


def test_it_steps_and_plays_with_the_captions_of_python(page, show):
    walk = uk.widgets.alpha_limits()
    captions = [walk._shown(step).caption for step in range(4)]
    _, caption = show(walk)
    for name, step in ("Next step", 1), ("Next step", 2), ("Previous step", 1), ("First step", 0):
        page.get_by_role("button", name=name).click()
        expect(caption).to_have_text(captions[step])
    page.get_by_label("Step", exact=True).press("ArrowRight")
    page.get_by_role("button", name="Play").click()
    expect(caption).to_have_text(captions[3])
    expect(page.get_by_role("button", name="Play")).to_be_visible()


def test_a_name_that_is_markup_stays_text(page, show, place, fit, markup):
    widget, caption = show(uk.widgets.explorer(fit))
    page.mouse.move(*place(widget, "legislator"))
    expect(page.get_by_role("tooltip")).to_contain_text(f"{markup}\nParty: Green")
    page.touchscreen.tap(*place(widget, "legislator"))
    expect(caption).to_contain_text(f"votes of {markup} wrong")
    page.get_by_label("Search").fill("bill 17")
    page.get_by_role("listbox").get_by_text("Bill 17").click()
    expect(caption).to_have_text(uk.widgets.explorer(fit, rollcall=18).caption)
    assert page.title() == "The map of a fit"


def test_zooming_in_brings_names(page, show, fit):
    widget, _ = show(uk.widgets.explorer(fit))
    names = widget.locator(".uk-labels text")
    expect(names).to_have_count(0)
    page.get_by_role("button", name="Zoom in").click(click_count=2)
    expect(names.last).to_contain_text("L")
    page.get_by_role("button", name="Show all").click()
    expect(names).to_have_count(0)


def test_a_row_lights_its_line_and_a_line_finds_its_row(page, show, place, fit):
    walk = uk.widgets.alpha_limits(fit)
    widget, _ = show(walk)
    widget.locator("tr[data-place]").nth(2).hover()
    for panel in "map", "bars":
        expect(widget.locator(f"[data-panel={panel}] .uk-lit path").first).to_be_attached()
    page.mouse.move(*place(widget, "lines", 5))
    number = page.get_by_role("tooltip").inner_text().split()[2]
    expect(widget.locator("tr.uk-lit").filter(has_text=re.compile(f"^{number} "))).to_be_visible()
    page.get_by_label("Show", exact=True).select_option("the twelve cases")
    expect(widget).to_contain_text("12.  p ✗  q ✓")


def test_predict_first_holds_a_step_back_until_it_is_guessed(page, show):
    widget, caption = show(uk.widgets.alpha_limits())
    page.get_by_label("Predict first").check()
    page.get_by_label("Step", exact=True).press("End")
    page.get_by_role("button", name="Next step").click()
    expect(page.get_by_label("Your guess")).to_be_focused()
    expect(caption).to_contain_text("At A")
    page.keyboard.type("2\n")
    expect(widget).to_contain_text("You said 2; it is 4.")
    expect(caption).to_contain_text("At this point, B")


@pytest.mark.parametrize(("motion", "glides"), [("no-preference", True), ("reduce", False)])
def test_marks_glide_unless_motion_is_unwelcome(page, show, place, motion, glides):
    page.emulate_media(reduced_motion=motion)
    widget, _ = show(uk.widgets.alpha_limits())
    start = place(widget, "legislator")
    still_there = """() => {
        const path = () => document.querySelector("[data-marks=legislator] path").getAttribute("d");
        const before = path();
        document.querySelector("[aria-label='Next step']").click();
        return path() === before;
    }"""
    assert page.evaluate(still_there) == glides
    while place(widget, "legislator")[0] > start[0] - 100:
        page.wait_for_timeout(50)


def test_it_reflows_on_a_phone_and_holds_still(page, show, fit, keep):
    page.set_viewport_size({"width": 360, "height": 740})
    widget, _ = show(uk.widgets.cutting_plane(fit, angle=90))
    heights = set()
    for _ in range(6):
        page.get_by_role("button", name="Next step").click()
        heights.add(widget.bounding_box()["height"])
    keep(widget, "phone")
    chart, row = (widget.locator(f"[data-panel={name}]").bounding_box() for name in ("map", "row"))
    assert len(heights) == 1
    assert chart["width"] > 330
    assert row["y"] >= chart["y"] + chart["height"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_in_a_frame_it_reports_its_height_and_follows_the_sites_theme(page):
    listen = "<script>onmessage = event => document.title = event.data.height</script>"
    page.set_content(listen + framed("CGM", uk.widgets.cgm()._as_page()))
    widget = page.frame_locator("iframe").locator(".unfoldkit-widget")
    expect(widget).to_have_css("color-scheme", "light")
    expect(page).to_have_title(str(round(widget.bounding_box()["height"])))
    expect(page.locator("iframe")).to_have_css("height", f"{page.title()}px")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    expect(widget).to_have_css("color-scheme", "dark")


def test_in_a_white_page_it_stays_light_on_a_dark_system(page):
    page.emulate_media(color_scheme="dark")
    page.set_content(framed("CGM", uk.widgets.cgm()._as_page()))
    widget = page.frame_locator("iframe").locator(".unfoldkit-widget")
    expect(widget).to_have_css("color-scheme", "light")
    page.evaluate("document.body.style = 'color: white; background: black'")
    expect(widget).to_have_css("color-scheme", "dark")


def test_it_offers_only_what_it_can_do_and_remembers_a_threshold(page, show, fit):
    chances = uk.widgets.threshold()
    chances.controls["threshold"].value = 3.5
    widget, caption = show(chances)
    expect(caption).to_have_text(chances.caption)
    page.get_by_label("Threshold", exact=True).fill("1.25")
    chances.controls["threshold"].value = 1.25
    expect(caption).to_have_text(chances.caption)
    expect(widget.locator("select")).to_have_count(0)
    widget, _ = show(uk.widgets.alpha_limits(fit))
    expect(widget).to_contain_text("More controls need Python")
    expect(widget.locator("td").first).not_to_have_css("cursor", "pointer")
    assert "Click" not in widget.inner_text()
