"""The checks that a student sees pass the solution, refuse its mutants, and name the mistake."""

import contextlib
import functools
import re
import sys
import warnings
from pathlib import Path

import joblib
import nbformat
import pytest
from course.mutants import mutants

import unfoldkit as uk
from unfoldkit._marking import clock
from unfoldkit.assignment import protect

COURSE = Path(__file__).parents[2] / "notebooks" / "assignments"
# For each check: the answer that it marks, and mistakes as (right text, wrong text, the hint).
MISTAKES = {
    ("1-cutting-plane", "check-cutpoint", "best-cutpoint"): [
        ("projection > cuts", "projection < cuts", "flipped sign"),
        ("(places[:-1] + places[1:]) / 2", "places[:-1]", "stands on a legislator"),
        ("((projection >", "((np.sort(projection) >", "sort the votes"),
    ],
    ("1-cutting-plane", "check-cutpoint-edges", "best-cutpoint"): [
        ("places[0] - 0.01, ", "", "both ends"),
        (", places[-1] + 0.01", "", "both ends"),
        ("np.unique(projection)", "np.sort(projection)[::-1]", "both ends"),
    ],
    ("1-cutting-plane", "check-psi", "build-psi"): [
        ("cutpoint - projection", "projection - cutpoint", "flipped sign"),
        ("== vote", "!= vote", "moved the errors"),
        ("(cutpoint - projection)", "-projection", "through the origin"),
        ("return points +", "points +=", "Work on a copy"),
    ],
    ("1-cutting-plane", "check-normal", "next-normal"): [
        ("psi - psi.mean(axis=0)", "psi", "Did you centre"),
        ("[2][-1]", "[2][0]", "spreads most"),
        ("[2][-1]", "[2][:, -1]", "rows and the columns"),
        ("[2][-1]", "[0][-1]", "each dimension"),
    ],
    ("1-cutting-plane", "check-procedure", "procedure"): [
        ("return best[0], best[1],", "return *planes[-1][:2],", "best plane"),
        ("(normal, -normal)", "(normal,)", "both signs"),
        ("range(30)", "range(29)", "30 iterations"),
    ],
    ("2-alpha-limits", "check-limits-origin", "limits"): [
        ("ends.min(axis=0), ends.max(axis=0)", "ends[0], ends[1]", "projection falls"),
        ("towards - point", "point - towards", "flipped sign"),
        ("2 * vote - 1", "vote", "Only the nays"),
    ],
    ("2-alpha-limits", "check-limits-anywhere", "limits"): [
        ("- here) / slope", ") / slope", "need not be the origin"),
        ("(towards - point)", "towards", "need not be the origin"),
        ("towards - point", "point - towards", "flipped sign"),
    ],
    ("2-alpha-limits", "check-alpha", "best-alpha"): [
        ("delta.argmax()", "delta.argmin()", "every stretch"),
        ("return middles[", "return edges[", "on a limit"),
        ("& (middles[:, None] < upper)", "", "every stretch"),
    ],
    ("2-alpha-limits", "check-alpha-rim", "best-alpha"): [
        (".clip(low, high)", "", "inside the circle"),
        (".clip(low, high)", ".clip(low)", "inside the circle"),
        ("delta.argmax()", "delta.argmin()", "every stretch"),
    ],
    ("2-alpha-limits", "check-walk", "walk"): [
        ("np.eye(2)", "np.eye(2)[:1]", "both dimensions"),
        ("point + alpha * direction", "point - alpha * direction / 9", "lost votes|stopped short"),
        ("    return point", "    return 3 * point", "left the circle"),
    ],
    ("3-dimensions", "check-apre-complete", "apre"): [
        ("(minority - errors) / minority", "1 - errors / cast.size", "share correct"),
        ("(minority - errors) / minority", "errors / minority", "that is left"),
        (
            "1).sum(axis=0), (cast == 0).sum(axis=0)",
            "1).sum(axis=1), (cast == 0).sum(axis=1)",
            "is a column",
        ),
    ],
    ("3-dimensions", "check-apre-missing", "apre"): [
        ("np.nansum(np.abs(cast - predicted))", "(cast != predicted).sum()", "as an error"),
        ("np.nansum(", "np.sum(", "whole sum NaN"),
        ("(cast == 0)", "(cast != 1)", "as a nay"),
    ],
    ("3-dimensions", "check-held-out", "held-out"): [
        ("votes.where(~hidden), n_dims", "votes, n_dims", "saw the hidden votes"),
        ("100 * (1 -", "(1 -", "not a share"),
        ("abs(uk.predict(fit) - votes)", "(uk.predict(fit) != votes)", "never cast"),
        ("(1 - float", "(float", "percentage of errors"),
    ],
    ("3-dimensions", "check-choice", "choose"): [
        ("scores.percent_correct", "scores.training_percent_correct", "go by the hidden"),
        ("int(scores.percent_correct.idxmax())", "5", "from 1 to 4"),
    ],
    ("3-dimensions", "check-map", "choose"): [
        (".ideal_point", ".ideal_point[::-1]", "votes' order"),
        (".ideal_point", ".ideal_point.T", "a row for each"),
        ("(votes, n_dims).ideal_point", "(votes, n_dims + 1).ideal_point", "column"),
        (".ideal_point", ".ideal_point.where(votes.legislator > 1)", "no point"),
    ],
    ("4-bootstrap", "check-resample", "resample"): [
        ("replace=True", "replace=False", "with replacement"),
        ("rng.choice", "np.random.choice", "rng alone"),
        ("choice(len(ratings),", "choice(len(ratings) - 1,", "same chance"),
    ],
    ("4-bootstrap", "check-align-turn", "align"): [
        ("@ left @ right", "@ (left @ right).T", "transposed"),
        ("@ left @ right", "", "turned wrongly"),
        ("values.sum()", "values[0]", "size has changed"),
        ("@ left @ right", "@ left @ right.T", "transposed"),
        ("return dilation", "return target  #", "Move the source"),
    ],
    ("4-bootstrap", "check-align-all", "align"): [
        ("dilation * moving", "moving", "dilate"),
        ("right + centre", "right", "wrong place"),
        ("values.sum() / (moving**2).sum()", "(target - centre).std() / moving.std()", "ratio"),
    ],
    ("4-bootstrap", "check-ellipse", "inside"): [
        ("ppf(level,", "ppf(1 - level,", "1 - level"),
        ("len(center))", "1)", "degrees of freedom"),
        ("return distance", "return distance**0.5", "squared"),
        ("np.cov(cloud, rowvar=False)", "np.diag(cloud.var(axis=0))", "tilt"),
        ("z - center", "z - cloud.mean(axis=0)", "wrong place"),
    ],
    ("5-threshold", "check-probability", "probability"): [
        ("exp(squared + constant[:, None])", "exp(-squared - constant[:, None])", "flipped sign"),
        ("exp(squared +", "exp(squared**0.5 +", "distance squared"),
        ("+ constant", "- constant", "the constant"),
    ],
    ("5-threshold", "check-likelihood-complete", "likelihood"): [
        (
            "return np.log(p[picks == 1]).sum() +",
            "return -np.log(p[picks == 1]).sum() -",
            "flipped",
        ),
        (" + np.log(1 - p[picks == 0]).sum()", "", "left it out"),
        ("1 - p[picks == 0]", "p[picks == 0]", "its own chance"),
    ],
    ("5-threshold", "check-likelihood-missing", "likelihood"): [
        ("p[picks == 0]", "p[picks != 1]", "was counted"),
        ("p[picks == 1]", "p[picks != 0]", "was counted"),
        ("np.log(p[picks == 1])", "(picks * np.log(p))", "whole sum NaN"),
    ],
    ("5-threshold", "check-popularity", "popularity"): [
        ("np.nanmean", "np.mean", "share NaN"),
        ("np.nanmean(picks,", "np.mean(picks == 1,", "as a refusal"),
        ("(len(picks), 1)", "1", "every person"),
    ],
    ("5-threshold", "check-contest", "contest"): [
        ("np.where(hidden, np.nan, picks)", "picks", "saw the hidden"),
        ("hidden & ~np.isnan(picks)", "hidden", "not offered"),
        ("[counted].mean()", "[counted].mean() * 100", "not percentages"),
    ],
}


# The mutants that are as right as the solution, by a part of the line that differs.
EQUIVALENT = {
    "a vector is its own transpose": r"(@ (normal|side|point)|point\)|gap\)?)\.T",
    "the sign makes no difference": r"(len|isnan|cov)\(-|-(cast|picks) == 0|\(-(moving|point)\)",
    "nor does it to a distance": r"predicted - cast|votes - uk|center - z|stimulus_point - ideal",
    "nor to the SVD": r"(psi|source)\.mean\(axis=0\) - (psi|source)",
    "S is centred, so T need not be": r"svd\(moving.T @ \(?target( \+ centre| - -centre|\)$)",
    "the order is free": r"r_\[(places\[-1|high, low)|\(-normal, normal|\[2 \* vote - 1, cut",
    "and so is this order": r"minimum\(\(cast == 0.*cast == 1|gap\) @ gap",
    "any place beyond the ends will do": r"[-+] 1\.01|/ 2, places \+ 0\.01",
    "nothing lies on the boundary": r"projection >= cut|<= (middles|upper)|distance < stats",
    "the same index in two dimensions": r"point\[(axis - 1|-axis)\]",
    "any count below zero": r"float\), -2\)",
    "only the type differs": r"\((start|np.array\(start\)), -1|= \(\[cutpoint|- wrong.mean",
    "the default, or the same length": r"len\(ratings\)\)\]|unfolding\(visible\)|level, len\(z\)",
}
STUDENTS = ["simulated 2", "your name", "simulated 10"]
ANSWERS = sorted({(name, answer) for name, _, answer in MISTAKES})


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    """Fit the same data only once, keep no clock, and print no mutant's warning."""
    monkeypatch.setattr(warnings, "showwarning", lambda *_: None)
    monkeypatch.setenv(clock.IN_WORKER, "1")
    for name in "threshold_unfolding", "optimal_classification", "cross_validate":
        monkeypatch.setattr(uk, name, functools.partial(remembered, getattr(uk, name)))


def remembered(function, *given, known={}, **more):  # noqa: B006
    if (key := joblib.hash([function.__name__, given, more])) not in known:
        known[key] = function(*given, **more)
    return known[key]


@functools.cache
def code_cells(stage, name):
    cells = nbformat.read(COURSE / stage / name / f"{name}.ipynb", 4).cells
    return {cell.id: cell for cell in cells if cell.cell_type == "code"}


@functools.cache
def solved(name, student):
    """Run the master, which fails here if a check refuses the solution."""
    namespace = {}
    for cell in code_cells("source", name).values():
        exec(cell.source.replace("your name", student), namespace)
    return namespace


@functools.cache
def compiled(name, check):
    return compile(code_cells("release", name)[check].source, check, "exec")


def mark(name, checks, answer, student="your name", scratch=None):
    """Run the student's version of some checks, and leave the solved notebook as it was."""
    namespace = solved(name, student)
    before = dict(namespace)
    try:
        exec(answer, namespace)
        namespace.update(scratch or {})
        for check in checks:
            exec(compiled(name, check), namespace)
    finally:
        namespace.clear()
        namespace.update(before)


def checks_of(name, answer):
    return [key[1] for key in MISTAKES if key[::2] == (name, answer)]


def spoiled(name):
    """Reuse every name of the first cells, the student's and the seed too, and some built in."""
    first = "\n".join(code_cells("release", name)[key].source for key in ("seed-1", "data"))
    names = compile(first, name, "exec").co_names
    return dict.fromkeys({*names, "sum", "min", "max", "len"} - {"checking"})


def test_every_check_has_its_mistakes_and_hides_nothing():
    checks = {
        (folder.name, key): cell.source
        for folder in COURSE.glob("source/[!.]*")
        for key, cell in code_cells("source", folder.name).items()
        if cell.metadata.get("nbgrader", {}).get("grade")
    }
    assert set(checks) == {key[:2] for key in MISTAKES}
    assert checks == {(name, key): code_cells("release", name)[key].source for name, key in checks}


@pytest.mark.parametrize(("name", "check", "answer"), MISTAKES)
def test_a_check_names_each_mistake_and_refuses_an_empty_answer(name, check, answer):
    solution = code_cells("source", name)[answer].source
    for right, wrong, hint in MISTAKES[name, check, answer]:
        assert solution.count(right) == 1, right
        with pytest.raises(AssertionError, match=hint):
            mark(name, [check], solution.replace(right, wrong))
    with pytest.raises(NotImplementedError):
        mark(name, [check], code_cells("release", name)[answer].source)


@pytest.mark.parametrize(("name", "answer"), [pair for pair in ANSWERS if pair[1] != "choose"])
def test_only_an_equivalent_mutant_passes_whatever_the_name_and_the_scratch_cells(name, answer):
    """The student's name and data are wiped first, so no verdict here can depend on them."""
    solution, checks = code_cells("source", name)[answer].source, checks_of(name, answer)
    scratch = spoiled(name)
    mark(name, checks, solution, scratch=scratch)
    found, survivors = mutants(solution), []
    for mutant, line in found.items():
        ending = re.sub(r"while (.*):", r"for _ in range(99):\n        if not (\1): break", mutant)
        with contextlib.suppress(Exception):
            mark(name, checks, ending, scratch=scratch)
            survivors.append(line)
    assert len(found) > 15
    assert [line for line in survivors if not re.search("|".join(EQUIVALENT.values()), line)] == []


@pytest.mark.parametrize("student", STUDENTS)
def test_only_the_right_number_of_dimensions_passes(student):
    """This answer is a number, and these names have chambers of one, two and three dimensions."""
    name, truth = "3-dimensions", STUDENTS.index(student) + 1
    assert solved(name, student)["n_dims"] == truth
    mark(name, checks_of(name, "choose"), "", student, spoiled(name))
    for wrong in {1, 2, 3, 4} - {truth}:
        with pytest.raises(AssertionError, match="Another number"):
            mark(name, ["check-choice"], f"n_dims = {wrong}", student)


def test_a_check_leaves_the_students_variables_alone_and_is_not_spoiled_in_place(capsys):
    namespace = {"data": [1, 2], "mine": 3}
    checking = protect(namespace, "data")
    namespace["data"].append("scratch")
    for _ in range(2):
        with checking():
            exec("assert data == [1, 2]; data.clear(); mine = new = 0", namespace)
            print("a warning", file=sys.stderr)
    assert namespace == {"data": [1, 2, "scratch"], "mine": 3}
    assert capsys.readouterr() == ("a warning\n" * 2, "")


@pytest.mark.parametrize("loop", ["while True: pass", "import time; time.sleep(9999)"])
def test_a_check_inside_the_notebook_stops_an_endless_loop(monkeypatch, loop):
    monkeypatch.delenv(clock.IN_WORKER)
    monkeypatch.setattr(clock, "SECONDS", 0.05)
    with pytest.raises(clock.TimeLimitError, match="loop that never ends"), protect({}, "")():
        exec(loop)
