"""Time the widgets in JupyterLab under Chromium: opening, drawing a step, and following a drag.

All times are medians in milliseconds. Those marked ``cpu`` count only processor time, and so mean
something on a busy machine too. The peer is matplotlib, drawing the same scene as a still picture.
"""

import os
import secrets
import shutil
import signal
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pandas as pd
from playwright.sync_api import Page, sync_playwright

STEPS, MOVES = 12, 20
SETUP = """import time, unfoldkit as uk
from unfoldkit.widgets._still import Still
senate = uk.optimal_classification(uk.datasets.senate(109))
truth = uk.simulate.votes(440, 840, noise=0.1)
house = uk.cutting_planes(truth.vote, truth)
for name in "cutting_plane", "bootstrap", "threshold":
    getattr(uk.widgets, name)()._repr_mimebundle_()"""
# Each call, and the marks to drag in it.
CASES = {
    "cutting_plane(senate, 523)": "voters",
    "cutting_plane(senate, 523, angle=90)": "turn",
    "cutting_plane(house, angle=90)": "voters",
    "alpha_limits(senate, 'MCCAIN (R AZ)')": "legislator",
    "alpha_limits(house)": "legislator",
    "unfolding(senate)": "",
    "unfolding(house.assign_attrs(max_iterations=2))": "",
    "explorer(senate)": "",
    "explorer(house)": "",
    "bootstrap()": "",
    "cgm()": "moving",
    "threshold()": "person",
}
KERNEL = """expression => jupyterapp.shell.currentWidget.sessionContext.session.kernel
    .requestExecute({code: "", user_expressions: {it: expression}})
    .done.then(reply => Number(reply.content.user_expressions.it.data["text/plain"]))"""
OPEN = """async code => {
    const drawn = new Promise(done => addEventListener("unfoldkit-drawn", done, {once: true}));
    jupyterapp.shell.currentWidget.content.activeCell.model.sharedModel.setSource(code);
    const start = performance.now(), ran = jupyterapp.commands.execute("notebook:run-cell");
    await drawn;
    const time = performance.now() - start;
    await ran;
    return time;
}"""
# A message that is posted from within a frame arrives once that frame has been painted.
STEP = """async () => {
    await new Promise(requestAnimationFrame);
    const start = performance.now(), channel = new MessageChannel();
    document.querySelector("[aria-label='Next step']").click();
    await new Promise(done => { channel.port1.onmessage = done; channel.port2.postMessage(0); });
    return performance.now() - start;
}"""
# Each move is made within a frame, and timed until that frame has been painted.
DRAG = """async ([x, y]) => {
    const body = document.activeElement, channel = new MessageChannel();
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    body.dispatchEvent(new PointerEvent("pointermove", {clientX: x, clientY: y}));
    await new Promise(done => { channel.port1.onmessage = done; channel.port2.postMessage(0); });
    return performance.now() - start;
}"""
IDLE = "!document.querySelector('.uk-busy')"


@contextmanager
def jupyterlab(folder: Path) -> Iterator[str]:
    """Serve a notebook of one cell on loopback, and give its address."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SETUP)], metadata=kernel)
    nbformat.write(notebook, folder / "timing.ipynb")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port, token = free.getsockname()[1], secrets.token_hex()
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += ["--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.news_url=None"]
    own = {"JUPYTER_TOKEN": token, "JUPYTERLAB_WORKSPACES_DIR": str(folder / "workspaces")}
    command = [sys.executable, "-m", "jupyterlab", str(folder), *options]
    server = subprocess.Popen(
        command, env=os.environ | own, stderr=subprocess.DEVNULL, start_new_session=True
    )
    try:
        while server.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/timing.ipynb?token={token}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def timed(page: Page, act: Callable[[int], float], times: int) -> tuple[float, float]:
    """Return the time from an act to its paint, and all that the browser's thread spends on it."""
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return 1e3 * next(one["value"] for one in metrics if one["name"] == "TaskDuration")

    start = spent()
    return statistics.median(map(act, range(times))), (spent() - start) / times


def time_steps(page: Page, steps: int) -> tuple[float, float]:
    """Time a click on "Next step"."""
    return timed(page, lambda _: page.evaluate(STEP), steps)


def time_drag(page: Page, marks: str) -> tuple[float, float]:
    """Time each move of a drag."""
    box = page.locator(f"[data-marks={marks}] [data-handle]").last.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    before = page.locator(".unfoldkit-caption").inner_text()
    times = timed(page, lambda k: page.evaluate(DRAG, [x - 5 - k, y + 12 + 2 * k]), MOVES)
    if page.locator(".unfoldkit-caption").inner_text() == before:
        raise RuntimeError(f"The drag of {marks} moved nothing.")
    page.mouse.up()
    page.mouse.move(0, 0)
    return times


def measure(page: Page, saved: Page, folder: Path, call: str, marks: str) -> dict[str, float]:
    """Open one widget, drag a mark if there is one to drag, and step it live and as a page."""

    def kernel_cpu() -> float:
        return page.evaluate(KERNEL, "1e3 * time.process_time()")

    page.bring_to_front()
    start = kernel_cpu()
    row = {"open": page.evaluate(OPEN, f"(w := uk.widgets.{call})")}
    row["ready_cpu"] = (ready := kernel_cpu()) - start
    page.evaluate(KERNEL, "Still().draw(w._shown()).width")
    row["matplotlib_cpu"] = kernel_cpu() - ready
    page.wait_for_function(IDLE)
    if marks:
        start = kernel_cpu()
        row["drag"], row["drag_cpu"] = time_drag(page, marks)
        row["search_cpu"] = kernel_cpu() - start
    if steps := min(STEPS, page.evaluate(KERNEL, "w.n_steps - 1")):
        file = folder / "page.html"
        row["page_kb"] = page.evaluate(KERNEL, f"w.save_html({str(file)!r}).stat().st_size / 1e3")
        row["step"], row["step_cpu"] = time_steps(page, steps)
        saved.bring_to_front()
        saved.goto(file.as_uri())
        saved.wait_for_selector("[data-marks] path", state="attached")
        if marks:
            row["page_drag"], row["page_drag_cpu"] = time_drag(saved, marks)
        row["page_step"], row["page_step_cpu"] = time_steps(saved, steps)
    return row


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab(Path(scratch)) as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        window = browser.new_context(
            viewport={"width": 1366, "height": 1000}, reduced_motion="reduce"
        )
        saved, page = window.new_page(), window.new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " == 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-cell').then(() => null)")
        rows = {
            call: measure(page, saved, Path(scratch), call, marks) for call, marks in CASES.items()
        }
    print(pd.DataFrame(rows).T.round().to_string(na_rep="", float_format="{:.0f}".format))
