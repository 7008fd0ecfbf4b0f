"""Send a widget the messages that the painter would."""

import math

import pytest

import unfoldkit as uk


@pytest.fixture(scope="session")
def awkward():
    return r"</script><b>A&B</b> $\frac$"


@pytest.fixture(scope="session")
def fit(awkward):
    votes = uk.simulate.votes(30, 60, noise=0.1, missing=0.05).vote
    votes = votes.assign_coords(
        legislator=[awkward, *(f"L{i}" for i in range(29))],
        rollcall=[f"$\\x{j}<i>$" for j in range(60)],
        party=("legislator", [r"$\bad$", "_x"] * 15),
        description=("rollcall", [f"On bill {j}" for j in range(60)]),
    )
    return uk.optimal_classification(votes)


@pytest.fixture
def drag():
    def drag(widget, name, *places, mark=0):
        hand, held = widget._scene(widget.step).hand, widget._by_hand
        for at in places:
            held = hand.moved(held, widget._shown()[name].drag, at, mark)
        widget._receive(None, {"held": held, "of": [widget._subject, widget.step]})

    return drag


@pytest.fixture
def click():
    def click(widget, name, mark):
        marks = widget._shown()[name]
        if marks.click == "choose":
            control, value = marks.key[mark].split("=")
            widget._receive(None, {"control": control, "value": int(value)})
        elif hand := widget._scene(widget.step).hand:
            held = hand.moved(widget._by_hand, marks.click, (0, 0), mark)
            widget._receive(None, {"held": held, "of": [widget._subject, widget.step]})
        else:
            widget._receive(None, {"click": marks.click, "mark": mark})

    return click


@pytest.fixture(scope="session")
def holds():
    def holds(sum_as_printed, result):
        """Do a caption's sum as a calculator would, and round it as its result is rounded."""
        python = str.maketrans({"−": "-", "×": "*", "²": "**2", ",": ""})
        found = eval(sum_as_printed.translate(python), {"exp": math.exp})
        digits = len(result.partition(".")[2])
        return abs(found - float(result.translate(python))) <= 0.5000001 * 10**-digits

    return holds
