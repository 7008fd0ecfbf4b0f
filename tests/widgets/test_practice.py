import html

import pytest

import unfoldkit as uk
from unfoldkit._practice import make_problem


def test_a_viewer_without_widgets_gets_the_questions_and_no_working():
    data, _ = uk.widgets.practice("threshold", seed=3)._repr_mimebundle_()
    problem, shown = make_problem("threshold", 3), html.unescape(data["text/html"])
    assert "application/vnd.jupyter.widget-view+json" in data
    assert problem.statement[0] in shown
    assert all(step.question in shown and step.working not in shown for step in problem.steps)


def test_a_site_gets_the_whole_page(monkeypatch):
    monkeypatch.setenv("UNFOLDKIT_STATIC_WIDGETS", "1")
    widget = uk.widgets.practice("cgm")
    data, _ = widget._repr_mimebundle_()
    assert set(data) == {"text/html", "text/plain"}
    assert f'srcdoc="{html.escape(widget._as_page())}"' in data["text/html"]


@pytest.mark.parametrize(
    ("given", "message"), [(["mds"], "one of 'cutting_plane'"), (["cgm", "a"], "seed must be")]
)
def test_a_bad_argument_is_named(given, message):
    with pytest.raises(uk.DataError, match=message):
        uk.widgets.practice(*given)
