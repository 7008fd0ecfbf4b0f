"""A class of 30 simulated students, whose right marks are known.

Run this file to have each of them hand in an assignment and a sheet, and to mark all of that with
an empty cache of compiled code. The tests do the same with fewer notebooks.
"""

import copy
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import pandas as pd

from unfoldkit._cli import main
from unfoldkit._marking.sheets import read_keys

NAME, QUIZ, SIZE = "1-cutting-plane", "quiz-1", 30
FIRST = "    places = np.unique(projection)"
NOISE = (
    "    import sys, warnings; warnings.warn('old'); print('x' * 99, file=sys.stderr); display(1)\n"
)
# What a student does to the answers, as (right text, their text), and the checks that it costs.
SLIPS = {
    "noisy": (FIRST, NOISE + FIRST, {}),
    "wrong": (
        "np.linalg.svd(psi - psi.mean(axis=0))",
        "np.linalg.svd(psi)",
        {"normal", "procedure"},
    ),
    "one-sign": ("(normal, -normal)", "(normal,)", {"procedure"}),
    "looping": ("    planes = []", "    while True:\n        planes = []", {"procedure"}),
    "dying": ("    planes = []", "    import os; os._exit(1)", {"procedure"}),
}
SCRATCH = {
    "crashing": ["import ctypes, os; ctypes.string_at(0); os._exit(1)", "1 / 0", "def broken(:"],
    "reusing": ["points = vote = seed = chamber = uk = np = len = None"],
    "stuck": ["sum(range(10**15))"],  # C code, which hears no interrupt
}
POINTS = {"cutpoint": 2, "cutpoint-edges": 2, "psi": 3, "normal": 2, "procedure": 2}
HABITS = ["right", *SLIPS, *SCRATCH, "doubled", "tampering", "blank", "copied", "broken"]


def login(number):
    return f"sim{number:02}"


def full_name(number):
    return f"Simulated {chr(65 + number // 26)}{chr(97 + number % 26)}"


def make_course(folder):
    """Make the course, with a roster as Canvas exports it, and a set of sheets."""
    rows = [f'"{", ".join(full_name(n).split()[::-1])}",{500 + n},{login(n)}' for n in range(SIZE)]
    roster = folder / "roster.csv"
    roster.write_text("\n".join(["Student,ID,SIS Login ID", "  Points Possible,,", *rows]), "utf-8")
    assert main(["course", str(folder / "course"), "--students", str(roster)]) == 0
    (folder / "course" / "secret.txt").write_text("a fixed secret, so that tests repeat")
    assert main(["sheets", QUIZ, "--course", str(folder / "course")]) == 0
    return folder / "course"


def read(path):
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def assignment(course, number, habits, name=NAME):
    """Return a student's file, and the points for code that it deserves in assignment 1."""
    notebook, lost, cells = read(course / "release" / name / f"{name}.ipynb"), set(), []
    master = {c["id"]: c for c in read(course / "source" / name / f"{name}.ipynb")["cells"]}
    for cell in notebook["cells"]:
        marks, blank = cell["metadata"].get("nbgrader", {}), copy.deepcopy(cell)
        cell["source"] = cell["source"].replace("your name", login(number - ("copied" in habits)))
        if marks.get("solution") and "blank" not in habits:
            code = cell["cell_type"] == "code"
            cell["source"] = master[cell["id"]]["source"] if code else f"<b>Essay {number}</b>"
            for old, new, cost in (SLIPS[habit] for habit in habits if habit in SLIPS):
                lost |= set(cost) if old in cell["source"] else set()
                cell["source"] = cell["source"].replace(old, new)
        if cell["id"].startswith("check") and "tampering" in habits:
            cell["source"] = "pass"
            cells += [cell] * (cell["id"] != "check-normal")
        else:
            cells += [cell, cell, blank] if marks and "doubled" in habits else [cell]
        if cell["id"] == "data":
            scratch = [source for habit in habits for source in SCRATCH.get(habit, ())]
            cells += [cell | {"id": "own", "metadata": {}, "source": text} for text in scratch]
    content = json.dumps(notebook | {"cells": cells}).encode()
    if "broken" in habits:
        return content[:999], None
    return content, 0 if "blank" in habits else sum(POINTS[key] for key in POINTS.keys() - lost)


def sheet(course, number):
    """Return a student's sheet and its points. Some hand in the file or the numbers of another."""
    kind, keys = ("right", "wrong", "file", "numbers", "blank")[number % 5], read_keys(course)[QUIZ]
    path = course / "sheets" / QUIZ / "handouts" / f"{QUIZ}-{login(number - 2 * (kind == 'file'))}"
    text = path.with_suffix(".ipynb").read_text("utf-8")
    steps = keys[login(number - {"file": 2, "numbers": 3}.get(kind, 0))].steps()
    for place, (label, step) in enumerate(steps.items() if kind != "blank" else ()):
        answer = step.answer + 1000 * (kind == "wrong" and place < 7)
        text = text.replace(f"answer_{label} = ...", f"answer_{label} = {answer:.3f}")
    return text.encode(), {"right": len(steps), "wrong": len(steps) - 7}.get(kind, 0)


def exported(number, name):
    """Name a student's file as Canvas, Moodle or Blackboard would."""
    first, last = full_name(number).split()
    return (
        f"{last}{first}_{500 + number}_9000_{name}.ipynb".lower(),
        f"{first} {last}_{70 + number}_assignsubmission_file_/{name}.ipynb",
        f"Week 2_{login(number)}_attempt_2025-10-01-09-30-00_{name}.ipynb",
    )[number % 3]


def export(course, work):
    """Zip everyone's sheet, and some assignments. Return the file, and the marks deserved."""
    files = {(number, QUIZ): sheet(course, number) for number in range(SIZE)} | work
    with zipfile.ZipFile(course.parent / "export.zip", "w") as archive:
        for key, (content, _) in files.items():
            archive.writestr(exported(*key), content)
    deserved = {(login(number), name): points for (number, name), (_, points) in files.items()}
    return course.parent / "export.zip", deserved


def grades(course):
    return pd.read_csv(course / "marks" / "grades.csv", index_col=["student", "assignment"])


def given(course):
    """Return the automatic marks of all who handed something in."""
    marks = grades(course).query("needs_a_look != 'Nothing was handed in.'").automatic
    return {key: None if pd.isna(points) else points for key, points in marks.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        course = make_course(Path(scratch))
        work = {(n, NAME): assignment(course, n, [HABITS[n % len(HABITS)]]) for n in range(SIZE)}
        for number in 0, 1:
            work[number, "3-dimensions"] = assignment(course, number, [], "3-dimensions")[0], 10
        path, deserved = export(course, work)
        start, cold = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": f"{scratch}/numba"}
        command = [sys.executable, "-m", "unfoldkit", "mark", path]
        subprocess.run(command, cwd=course, env=cold, check=True)
        right = len(given(course).items() & deserved.items())
        print(
            f"{right} of {len(deserved)} marks are right, in {time.perf_counter() - start:.0f} s."
        )
        sys.exit(given(course) != deserved)
