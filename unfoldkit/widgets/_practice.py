"""Problems for pencil and paper, whose steps the browser marks."""

from html import escape
from typing import Any

import traitlets

from .._core.errors import check_whole
from .._practice import Problem, make_problem
from .._practice.problem import NUMBER, VERDICTS
from . import _page
from ._widget import Widget

MODULES = "dom", "unpack", "practice"
# How many problems the browser has in hand, from the one on show: with a kernel, and without.
AHEAD, STOCK = 5, 50


def practice(topic: str, seed: int = 0) -> "Practice":
    """Set small problems to be worked by hand, and mark each step.

    The widget asks for one number at a time. It names the usual slips, shows the working on
    request, and offers as many problems as you like. A page from ``save_html`` holds 50.

    Parameters
    ----------
    topic : {"cutting_plane", "alpha_limits", "procrustes", "cgm", "threshold"}
        These go with lessons 2, 3, 4, 10 and 12 of the course.
    seed : int, default 0
        Chooses the first problem. The next ones are those of the following seeds.

    Returns
    -------
    ipywidgets.Widget

    Examples
    --------
    >>> import unfoldkit as uk
    >>> uk.widgets.practice("cutting_plane")
    <unfoldkit.widgets.practice>
    """
    return Practice(topic, check_whole("seed", seed, 0))


class Practice(Widget):
    """Keeps the browser a few problems ahead of the student, so that nobody waits for Python."""

    _esm, _name = _page.script(MODULES), "practice"
    _at = traitlets.Integer(0).tag(sync=True)
    _stock = traitlets.Bytes().tag(sync=True)

    def __init__(self, topic: str, seed: int) -> None:
        self._seed, self._problems = seed, [make_problem(topic, seed)]
        self._title = f"Practice: {self._problems[0].title}"
        super().__init__()
        self._restock()

    @traitlets.observe("_at")
    def _restock(self, _: object = None) -> None:
        self._stock = self._packed(0, max(self._at + AHEAD, len(self._problems)))

    def _packed(self, start: int, stop: int) -> bytes:
        made = self._problems
        made += [make_problem(made[0].topic, self._seed + k) for k in range(len(made), stop)]
        problems = [
            one._asdict() | {"steps": [step._asdict() for step in one.steps]}
            for one in made[start:stop]
        ]
        return _page.pack({"problems": problems, "number": NUMBER, "verdicts": VERDICTS})

    def _as_page(self) -> str:
        state = {"_at": 0, "_stock": _page.tighter(self._packed(self._at, self._at + STOCK))}
        return _page.page(self._title, "It sets problems, and marks them.", state, MODULES)

    def _still(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"text/html": _as_html(self._problems[self._at])}, {}


def _as_html(problem: Problem) -> str:
    """Set out the questions without their answers."""

    def each(tag: str, texts: Any) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    rows = [each("th", problem.table.header), *(each("td", row) for row in problem.table.rows)]
    return (
        f"{each('p', problem.statement)}<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
        f"<ol>{each('li', (step.question for step in problem.steps))}</ol>"
        "<p><em>Run this cell to have your answers marked, and to get more problems.</em></p>"
    )
