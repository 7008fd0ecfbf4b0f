"""Step through a threshold fit, and move one person by hand (DeSarbo and Hoffman 1986)."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from .._core.errors import DataError
from .._core.geometry import merge_equal_rows
from .._core.types import Array
from ..plot._plane import position_of
from ..plot._style import BLUE, GREY, INK, NAY, VERMILION, YEA
from ..plot._threshold import limits
from ..simulate._picks import picks
from ..threshold._arithmetic.arrays import to_sign
from ..threshold._calls.trace import trace_fit
from ..threshold._calls.unfolding import threshold_unfolding
from ..threshold._result import kept, whole_fit
from ._chamber import dot_size, padded
from ._controls import button, charts_switch, dropdown, slider
from ._formula import filled
from ._scene import Entry, Panel, Question, Scene, keys, xy
from ._stepper import Stepper
from ._threshold_hand import Person, flat
from ._words import count, distinct, names_of, number

MOST_LISTED, MOST_DOTS, MOST_NAMED, LETTERS_UNDER_BARS = 300, 800, 30, 60
LEGEND = (
    Entry("picked", YEA["color"], YEA["marker"]),
    Entry("not picked", NAY["color"], NAY["marker"]),
    Entry("against prediction", INK, "o", fill=0),
    Entry("this person", VERMILION, "*"),
    Entry("their threshold", VERMILION, "-"),
    Entry("others", BLUE, "o"),
)


def threshold(
    fit: xr.Dataset | None = None, person: Hashable = None, *, charts: bool = True
) -> Stepper:
    """Step through a threshold fit, and see how one person's parameters give their probabilities.

    Each step is an iteration of the search. The sliders show the chosen person at that step. Drag
    the person or their threshold, or change the weights, and the picks, the chances and the
    likelihood follow.

    Parameters
    ----------
    fit : xarray.Dataset, optional
        From `threshold_unfolding`, whose search is run again. The map shows its first two
        dimensions. By default, a small simulated example.
    person : label, optional
        Whom to open with. By default, someone who picked about a third of the stimuli.
    charts : bool, default True
        Whether to open with the charts beside the map, and the other people on it.

    Returns
    -------
    ipywidgets.Widget
        It has a settable ``step``, ``n_steps``, ``caption``, ``controls``, ``save_html`` and
        ``save_gif``.
        Its ``trace`` holds the parameters, ``log_likelihood`` and ``objective`` at each step, and
        ``probability`` the chances on show.

    Examples
    --------
    >>> import unfoldkit as uk
    >>> widget = uk.widgets.threshold()
    >>> before = widget.probability
    >>> widget.controls["threshold"].value += 1
    >>> bool((widget.probability > before).all())
    True
    """
    if fit is None:
        choices = picks(60, 10, seed=3).choice.assign_coords(stimulus=list("ABCDEFGHIJ"))
        fit = threshold_unfolding(choices, progress=False)
    fit = whole_fit(fit, "widgets.threshold")
    if np.count_nonzero(fit["choice"].notnull()) != fit["n_choices"]:
        raise DataError("widgets.threshold needs the whole fit. Choose a person with person=.")
    return _Threshold(fit, person, charts)


class _Threshold(Stepper):
    _title = "The threshold model"
    _hint = "Drag the star, or the round handle on its threshold."
    _kernel_hint = "Click another person to choose them."
    _patched = ("charts",)
    _one_panel = Scene(legend=LEGEND[:-1], hide=("bars", "record", "others"))
    probability: xr.DataArray

    def __init__(self, fit: xr.Dataset, person: Hashable, charts: bool) -> None:
        rows, columns = kept(fit)
        self._fit, self._n_dims = fit, fit.sizes["dimension"]
        self._dims = min(self._n_dims, 2)
        self._sign, self._stimuli = (
            to_sign(fit["choice"].values[:, columns]),
            fit["stimulus"][columns],
        )
        self._people = names_of(fit, "person")
        controls = {"person": self._menu(rows, person)}
        sliders = [*"xy"[: self._dims], "threshold", *("weight_1", "weight_2")[: self._dims]]
        for name in sliders:
            words = f"Ideal point {name}" if name in "xy" else name.replace("_", " ").capitalize()
            controls[name] = slider(words, 0, (-1, 1), 0.01)
        controls |= {"reset": button("Back to the fit"), "charts": charts_switch(charts)}
        self._handled = (*sliders, "reset")
        super().__init__("threshold", controls)
        self.trace = trace = trace_fit(fit)
        self._stimulus = trace["stimulus_point"].values[:, columns]
        parts = trace["constant"].values[..., None], trace["ideal_point"], trace["weight"]
        self._persons = np.concatenate(parts, axis=2)
        self._dots = np.flatnonzero(rows)[:: -(-rows.sum() // MOST_DOTS)]
        self._lay_out()
        self._choose()
        self._when_changed("person", self._choose)
        self._when_changed("reset", self._choose)

    def _menu(self, rows: Array, person: Hashable) -> Any:
        """Offer one person of each common pattern, and the one who was asked for."""
        first, pattern = merge_equal_rows(self._sign.T[rows].astype(np.int8))
        listed = np.flatnonzero(rows)[first[np.argsort(-np.bincount(pattern), kind="stable")]]
        listed, picked = listed[:MOST_LISTED], (self._sign > 0).sum(axis=0)
        if person is None:
            chosen = listed[np.abs(picked[listed] - len(self._sign) / 3).argmin()]
        else:
            chosen = position_of(self._fit, "person", person)
        labels = self._fit.indexes["person"]
        shown = np.flatnonzero(rows) if rows.sum() <= MOST_LISTED else np.union1d(listed, chosen)
        options = [(f"{labels[row]} ({count(picked[row], 'pick')})", labels[row]) for row in shown]
        self._listed = shown
        return dropdown("Person", options, shown.tolist().index(chosen))

    def _lay_out(self) -> None:
        persons = flat(self._persons[-1, self._dots, 1 : 1 + self._dims])
        low, high = limits(persons, flat(self._stimulus.reshape(-1, self._n_dims)))
        middle, half = (low + high) / 2, 0.54 * (high - low)[: self._dims].max()
        self._box = np.column_stack([middle - half, middle + half])
        x, y = map(tuple, self._box)
        look: Any = {"y_label": "Dimension 2"} if self._dims == 2 else {"y_ticks": "none"}
        self._map = Panel("map", (0, 0, 1), x, y, "", "Dimension 1", equal=True, zoom=True, **look)
        labels = self._labels = distinct(self._stimuli.values, 24)
        ticks = list(enumerate(labels.tolist())) * (len(labels) <= MOST_NAMED)
        if ticks and len(labels) * max(map(len, labels)) > LETTERS_UNDER_BARS:
            # The names do not fit under the bars, so a number joins each bar to its point.
            ticks = [(k, str(k + 1)) for k, _ in ticks]
            self._labels = np.array([f"{k}. {label}" for k, label in enumerate(labels, 1)])
        span, shares = (-0.6, len(labels) - 0.4), [(0, "0"), (0.5, "0.5"), (1, "1")]
        title = "This person's chance of picking each stimulus"
        self._bars = Panel("bars", (1, 0, 0.56), span, (0, 1.15), title, "", "", ticks, shares)
        self._history = xy(self.trace["iteration"].values, self.trace["objective"].values)
        title = f"The search brings down −ln L{' + penalty' * bool(self._fit.attrs['penalty'])}"
        iteration, score = self._history.T
        spans = padded(iteration, 0.03), padded([*score, score.min() + 0.1])
        self._record = Panel("record", (1, 1, 0.44), *spans, title, "Iteration", x_ticks="whole")
        entry = np.searchsorted(self._listed, self._dots)
        self._entries = np.where(np.isin(self._dots, self._listed), keys("person", entry), "")
        unit = float(self._fit["penalty_unit"]) ** -2
        ends = {"x": x, "y": y, "threshold": (-3, max(unit * half**2, 6))}
        self._spans = {name: ends.get(name, (-unit, 4 * unit)) for name in self._handled[:-1]}
        for name, (least, most) in self._spans.items():
            self.controls[name].step = min(0.01, (most - least) / 200)

    def _choose(self) -> None:
        self._row = self._listed[self.controls["person"].index]
        self._person = Person(
            self._people[self._row],
            self._sign[:, self._row],
            names_of(self._stimuli, "stimulus"),
            self._labels,
            self._n_dims,
        )
        self._hand = self._person.hand(self._map, self._bars, self._spans)
        self._restart(self.trace, self.trace.sizes["step"], self.step)

    def _start(self, step: int) -> dict[str, Any]:
        return self._person.values(self._persons[step, self._row], self._stimulus[step])

    def _follow_step(self) -> None:
        chance = filled(self._person.chance, self._start(self.step) | (self._by_hand or {}))
        self.probability = self._stimuli.copy(data=chance).rename("probability")
        self.controls["reset"].disabled = self._by_hand is None

    def _scene(self, step: int) -> Scene:
        hand, person = replace(self._hand, start=self._start(step)), self._person
        marks, state, expected = hand.fill([hand.patch.marks, person.state, person.picks], None)
        others = flat(self._persons[step, self._dots, 1 : 1 + self._dims]).clip(-1e3, 1e3)
        crowd: Any = {"color": BLUE, "opacity": 0.3, "size": 0.7 * dot_size(len(others))}
        crowd |= {"tip": [self._people[self._dots]], "key": self._entries, "click": "choose"}
        done = self._history[: step + 1]
        tip = ["Iteration ", done[:, 0], "\n", done[:, 1]]
        marks = [
            self._map.points("others", others, **crowd),
            *marks,
            self._bars.level("even", 0.5, color=GREY, dash=True),
            self._record.path("search", done, color=GREY),
            self._record.points("iterations", done, size=5, tip=tip),
        ]
        title = f"Iteration {done[-1, 0]:.0f}" if step else "The start"
        title += ", dimensions 1 and 2" * (self._n_dims > 2)
        words = "After the next step, how many stimuli will be likelier than not to be picked?"
        whole = number(self.trace["log_likelihood"].values[step], 1)
        return Scene(
            [self._map.titled(title), self._bars, self._record],
            marks,
            f"{self._what_happens(step)}: ln L = {whole} for everyone. {state}",
            [*LEGEND, *[Entry("not offered", GREY, ".")] * int((self._sign == 0).any())],
            Question(words, int(expected)),
            hand=hand,
        )

    def _what_happens(self, step: int) -> str:
        if step == self.n_steps - 1:
            return "The search ends" + ("" if self._fit["converged"] else " at its limit")
        if step == 0:
            return "The search begins with a rough map"
        if self._fit.attrs["method"] == "paper":
            return "The points move, and then the thresholds and weights"
        return "The search takes a step towards a better score"
