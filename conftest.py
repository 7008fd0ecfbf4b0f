"""Rules for every test, doctest and notebook: loopback only, and no silent skip in CI."""

import ipaddress
import os
import socket
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

import hypothesis
import pytest

os.environ["TQDM_DISABLE"] = "1"  # bars depend on the clock, and the notice of compiling on a cache
os.environ.setdefault("OMP_NUM_THREADS", "1")
# nbgrader runs alembic by name, and this environment may not have been activated.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1,localhost"

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40
)
hypothesis.settings.load_profile("seeded")

NO_DATA = "needs downloaded data: run `unfoldkit download` with UNFOLDKIT_DATA set to a folder"


def _is_loopback(host):
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _folder(variable, reason):
    if not os.environ.get(variable):
        pytest.skip(reason)
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def data_folder():
    return _folder("UNFOLDKIT_DATA", NO_DATA)


@pytest.fixture(scope="session")
def samples():
    return _folder("UNFOLDKIT_SAMPLES", "needs publishers' files: set UNFOLDKIT_SAMPLES to them")


@pytest.fixture(scope="session")
def cases():
    return _folder("UNFOLDKIT_CASES", "needs the misread files: set UNFOLDKIT_CASES to them")


@pytest.fixture(scope="session", autouse=True)
def _loopback_only():
    """Skip a test that would download from the internet, and fail any other way out."""
    import matplotlib

    from unfoldkit.datasets import _transfer

    matplotlib.use("agg")
    connect, fetch = socket.socket.connect, _transfer.fetch

    def guarded_connect(self, address):
        if isinstance(address, tuple) and not _is_loopback(address[0]):
            pytest.fail(f"A test tried to reach {address[0]}.")
        return connect(self, address)

    def guarded_fetch(url):
        if not _is_loopback(urlsplit(url).hostname):
            pytest.skip(NO_DATA)
        return fetch(url)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket.socket, "connect", guarded_connect)
        patch.setattr(_transfer, "fetch", guarded_fetch)
        yield


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def pytest_collectstart(collector):
    """Have nbval skip other libraries' notices, and HTML, whose twin in plain text has no ids."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("stderr", "text/html")


def pytest_configure(config):
    config.addinivalue_line("markers", "unpublished: needs files that are not in the repository")


def pytest_collection_modifyitems(items):
    """Mark the tests of unpublished files. Without the data, skip from a ``needs-data`` cell on."""
    offline = set()
    for item in items:
        if {"samples", "cases"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("unpublished")
        tags = item.cell.metadata.get("tags", ()) if hasattr(item, "cell") else ()
        if "needs-data" in tags and not os.environ.get("UNFOLDKIT_DATA"):
            offline.add(item.path)
        if item.path in offline:
            item.add_marker(pytest.mark.skip(reason=NO_DATA))


def pytest_terminal_summary(terminalreporter):
    """Say in one line what was skipped, and how to get it."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    if reasons:
        listed = "; ".join(f"{count} {reason}" for reason, count in reasons.most_common())
        terminalreporter.write_line(f"Skipped: {listed}.", yellow=True)


def _fail_skip_in_ci(report):
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"In CI a skip fails: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skip_in_ci((yield))
