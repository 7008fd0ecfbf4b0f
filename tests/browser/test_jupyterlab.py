"""The course as a student meets it: `unfoldkit lab`, real JupyterLab, and Chromium."""

import json
import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import unfoldkit as uk
from unfoldkit._practice import make_problem

KERNEL = "jupyterapp.shell.currentWidget.sessionContext.session.kernel"
SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/apputils-extension/themes": {"adaptive-theme": True},
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
}
# What a browser's bars and JupyterLab's leave of a screen that is 768 pixels high.
ROOM = 529
SETUP = (
    "import unfoldkit as uk\nfit = uk.optimal_classification(uk.datasets.rehnquist_court()[:, :80])"
)
WIDGETS = dict.fromkeys(["cutting_plane", "alpha_limits", "cgm", "threshold"], "")
WIDGETS |= {"unfolding": "fit", "bootstrap": "replicates=12", "explorer": "fit"}


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    for name, values in SETTINGS.items():
        path = home / "settings" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "IPYTHONDIR": "ipython",
    }
    environment = os.environ | {key: str(home / name) for key, name in folders.items()}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--LabApp.extension_manager=readonly", "--LabApp.expose_app_in_browser=True"]
    server = subprocess.Popen(
        [sys.executable, "-m", "unfoldkit", "lab", home / "course", *options],
        env=environment | {"JUPYTER_TOKEN": token},
        stdin=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        while server.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        assert server.poll() is None, "JupyterLab did not start"
        yield home / "course", f"http://127.0.0.1:{port}", token
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def run(page, lab, name, cells=()):
    """Open a notebook in a workspace of its own, and run all of it."""
    folder, address, token = lab
    if cells:
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        cells = list(map(nbformat.v4.new_code_cell, cells))
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / name)
    page.goto(f"{address}/lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={token}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    assert (
        not page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
        .filter(has_text="Traceback")
        .all_inner_texts()
    )


def drag(page, start, right, down):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + right, start[1] + down, steps=4)
    page.mouse.up()


def ask_kernel(page, code):
    """Run code in the notebook's kernel, and fail if it raises."""
    reply = page.evaluate(
        """code => jupyterapp.shell.currentWidget.sessionContext.session.kernel
            .requestExecute({code}).done.then(reply => reply.content)""",
        code,
    )
    assert reply["status"] == "ok", reply


def test_the_course_opens_on_its_index_and_its_links_work(page, lab):
    page.goto(f"{lab[1]}/?token={lab[2]}")
    page.get_by_role("link", name="A first look").first.click()
    expect(page.get_by_role("heading", name="A first look: from roll calls")).to_be_visible()


def test_every_widget_fits_a_laptop_and_answers_the_hand(page, lab, place, keep):
    cells = [f"({name} := uk.widgets.{name}({given}))" for name, given in WIDGETS.items()]
    run(page, lab, "widgets.ipynb", [SETUP, *cells])
    expect(page.locator(".unfoldkit-widget")).to_have_count(len(WIDGETS))
    widgets = dict(zip(WIDGETS, page.locator(".unfoldkit-widget").all(), strict=True))

    def turn_to(name):
        widgets[name].evaluate("element => element.scrollIntoView({block: 'center'})")
        return widgets[name], widgets[name].locator(".unfoldkit-caption")

    for theme in "light", "dark":
        page.emulate_media(color_scheme=theme)
        light = str(theme == "light").lower()
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", light)
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        for name in WIDGETS:
            widget, caption = turn_to(name)
            height, words = widget.bounding_box()["height"], caption.inner_text()
            if name != "explorer":
                widget.get_by_role("button", name="Next step").click()
                expect(caption).not_to_have_text(words)
            keep(widget, f"{name}-{theme}")
            assert widget.bounding_box()["height"] == height <= ROOM, name
            assert widget.evaluate("e => e.scrollWidth <= e.clientWidth"), name
            expect(widget).to_have_css("color-scheme", theme)

    widget, caption = turn_to("cutting_plane")
    ask_kernel(page, "assert cutting_plane.step == 2; cutting_plane.step = 1")
    expect(caption).to_contain_text("Iteration 1: count")
    drag(page, place(widget, "turn"), 60, 120)
    expect(caption).to_contain_text("Your line has")
    keep(widget, "cutting_plane-by-hand")
    widget.get_by_label("Roll call").select_option(index=1)
    expect(caption).to_contain_text("Each of the 12 legislators")
    page.mouse.click(*place(widget, "voters"))
    expect(widget.get_by_role("button", name="Undo my changes")).to_be_enabled()

    widget, caption = turn_to("alpha_limits")
    widget.get_by_role("button", name="First step").click()
    expect(caption).to_contain_text("At A")
    drag(page, place(widget, "legislator"), -60, 0)
    expect(widget).to_contain_text("3 of 5 votes correct")
    ask_kernel(page, "assert -6.3 < alpha_limits.controls['alpha'].value < -3")

    widget, caption = turn_to("cgm")
    widget.locator("[data-panel=line] .uk-body").press("ArrowRight")
    page.keyboard.press("Shift+ArrowLeft")
    expect(caption).to_contain_text("Its loss adds up")

    widget, caption = turn_to("threshold")
    drag(page, place(widget, "person"), 40, -40)
    expect(caption).to_contain_text("Moved by hand")

    widget, caption = turn_to("unfolding")
    page.mouse.click(*place(widget, "legislators"))
    expect(caption).to_contain_text("the star")

    widget, caption = turn_to("explorer")
    widget.get_by_label("Search").fill("scal")
    page.keyboard.press("Enter")
    expect(caption).to_contain_text("of Scalia wrong")
    ask_kernel(page, "assert explorer.legislator == 'Scalia'; explorer.legislator = 'Souter'")
    expect(caption).to_contain_text("of Souter wrong")


def test_a_control_that_gets_no_answer_goes_back_and_says_why(page, lab, place, keep):
    run(page, lab, "silent.ipynb", [SETUP, "uk.widgets.alpha_limits(fit, 'Scalia')"])
    widget = page.locator(".unfoldkit-widget")
    menu, tip = widget.get_by_label("Legislator", exact=True), widget.get_by_role("tooltip")

    def shows(name):
        expect(menu.locator("option:checked")).to_have_text(name)
        widget.evaluate("element => element.scrollIntoView({block: 'center'})")
        page.mouse.move(0, 0)
        page.mouse.move(*place(widget, "legislator"))
        expect(tip).to_contain_text(name)

    # The kernel is busy until a file appears, and then answers late.
    expect(widget).to_contain_text("At A")
    signal_file = lab[0] / "go on"
    wait = f"import os, time\nwhile not os.path.exists({str(signal_file)!r}): time.sleep(0.05)"
    page.evaluate(f"code => void {KERNEL}.requestExecute({{code}})", wait)
    menu.select_option("Souter")
    expect(widget).to_contain_text("No answer to “Legislator”")
    shows("Scalia")
    keep(widget, "no-answer")
    signal_file.touch()
    shows("Souter")
    expect(widget).not_to_contain_text("No answer")

    page.evaluate(f"{KERNEL}.restart()")
    menu.select_option("Thomas")
    expect(widget).to_contain_text("After a restart, run the cell again")
    shows("Souter")
    drag(page, place(widget, "legislator"), 40, 60)
    expect(widget).to_contain_text("No walk has been started from here")


def test_the_explorer_of_a_busy_kernel_shows_no_roll_call_under_anothers_name(page, lab):
    run(page, lab, "busy.ipynb", [SETUP, "uk.widgets.explorer(fit)"])
    widget = page.locator(".unfoldkit-widget")
    menu, caption = (
        widget.get_by_label("Roll call", exact=True),
        widget.locator(".unfoldkit-caption"),
    )
    expect(caption).to_contain_text("The map shows")
    signal_file = lab[0] / "explore on"
    wait = f"import os, time\nwhile not os.path.exists({str(signal_file)!r}): time.sleep(0.05)"
    page.evaluate(f"code => void {KERNEL}.requestExecute({{code}})", wait)
    menu.select_option(index=3)
    expect(widget).to_contain_text("No answer to “Roll call”")
    expect(menu.locator("option:checked")).to_have_text("(choose one)")
    expect(caption).to_contain_text("The map shows")
    signal_file.touch()
    expect(caption).to_contain_text("The vote was")
    expect(menu.locator("option").nth(3)).to_have_js_property("selected", True)


def test_practice_goes_on_past_its_first_stock_and_typing_is_no_shortcut(page, lab, keep):
    run(page, lab, "practice.ipynb", ["import unfoldkit as uk\nuk.widgets.practice('procrustes')"])
    widget = page.locator(".unfoldkit-widget")
    for number in range(2, 9):
        widget.get_by_role("button", name="Another problem").click()
        expect(widget).to_contain_text(f"Problem {number}.")
        ask_kernel(page, "pass")
    for step in make_problem("procrustes", 7).steps[:-1]:
        page.keyboard.type(f"dd\n{step.answer:.2f}\n")  # two d's would delete the cell
    expect(widget.get_by_role("status")).to_have_text("Right.")
    expect(widget).to_contain_text("Step 9 of 9.")
    keep(page, "practice")
    assert widget.bounding_box()["height"] < page.locator(".jp-Notebook").bounding_box()["height"]


def test_the_extension_shows_names_as_typed(page, lab, place, markup):
    typed = f'%%votes council\n"{markup}" Y Y Y N\nBo N Y Y Y\nCy N N Y N\nDi N N N Y'
    titled = f"council.attrs['title'] = '{markup}'\nfit = %unfold council\nfit"
    # A widget inside a box is never displayed itself, and has to ask for its steps.
    boxed = f'w = %step fit --legislator "{markup}"\nimport ipywidgets\nipywidgets.VBox([w])'
    run(page, lab, "magics.ipynb", ["%load_ext unfoldkit", typed, titled, boxed])
    expect(page.locator(".unfoldkit-card").last).to_contain_text(markup)
    widget = page.locator(".unfoldkit-widget")
    expect(widget.locator("select").first).to_contain_text(markup)
    widget.get_by_label("Predict first").check()
    expect(widget).to_contain_text("how many votes will be correct?")
    widget.evaluate("element => element.scrollIntoView({block: 'center'})")
    page.mouse.move(*place(widget, "legislator"))
    expect(widget.get_by_role("tooltip")).to_contain_text(markup)
    assert page.locator("img[src=x]").count() == 0


def test_a_lesson_folds_its_hints_and_solutions_and_its_sliders_redraw(page, lab, keep):
    run(page, lab, "06-maximum-score.ipynb")
    picture = page.locator(".widget-vbox img")
    expect(picture).to_be_visible()
    before = picture.get_attribute("src")
    page.locator(".widget-slider", has_text="shift").locator(".noUi-base").click()
    expect(picture).not_to_have_attribute("src", before)
    keep(page, "lesson-sliders")

    hint = page.locator("details p", has_text="try each cut both ways round")
    answer = page.locator("details p", has_text="gets six of the seven right")
    expect(hint).to_be_hidden()
    expect(answer).to_be_hidden()
    page.locator("summary", has_text="Hint").first.click()
    expect(hint).to_be_visible()
    keep(page, "lesson-exercises")
    page.locator("summary", has_text="Solution").first.click()
    expect(answer).to_be_visible()
    expect(page.locator(".jp-Placeholder-content", has_text="Code for exercise 1")).to_be_visible()


def test_a_notebook_reopened_without_its_kernel_still_shows_and_steps(page, lab, keep):
    bar = """import os
from unfoldkit._core import work
os.environ["TQDM_DISABLE"], work.QUIET_SECONDS = "", 0
with work.Work("a bar", progress=True) as job:
    job.advance()
    assert job._bar is not None"""
    sliders = (
        "from matplotlib.figure import Figure\nuk.widgets.sliders(lambda n=1: Figure(), n=(1, 3))"
    )
    widgets = [
        "uk.widgets.alpha_limits()",
        "uk.widgets.explorer(fit)",
        "uk.widgets.practice('cgm')",
    ]
    run(page, lab, "reopened.ipynb", [bar, SETUP, *widgets, sliders])
    copies = page.locator(".unfoldkit-keepsake")
    expect(page.locator(".unfoldkit-widget:visible, .unfoldkit-sliders:visible")).to_have_count(4)
    expect(copies).to_have_count(4)
    expect(copies.locator("visible=true")).to_have_count(0)
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")

    def check():
        expect(copies.locator("visible=true")).to_have_count(4)
        expect(page.get_by_text("model not found").locator("visible=true")).to_have_count(0)
        expect(page.locator("img[src^=data]:visible")).to_have_count(1)
        walk = page.frame_locator(".unfoldkit-frame >> nth=0")
        walk.get_by_role("button", name="Next step").click()
        expect(walk.get_by_role("status")).to_have_text(uk.widgets.alpha_limits()._shown(1).caption)
        expect(
            page.frame_locator(".unfoldkit-frame >> nth=2").get_by_text("Problem 1.")
        ).to_be_visible()

    page.goto(f"{lab[1]}/lab/workspaces/next-day/tree/reopened.ipynb")
    expect(page.get_by_text("model not found")).to_have_count(4)
    check()
    keep(page, "reopened")
    for template in "lab", "classic":
        exported, _ = HTMLExporter(template_name=template).from_filename(lab[0] / "reopened.ipynb")
        # nbconvert's own scripts ask another host for MathJax and more.
        page.goto("about:blank")
        page.set_content(re.sub(r"(?s)<script.*?</script>", "", exported))
        check()
