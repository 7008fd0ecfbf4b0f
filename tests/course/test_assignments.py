"""The assignments, from their release to the marks of a simulated class, by every route."""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from course import classroom
from course.classroom import NAME, QUIZ, assignment, login

from unfoldkit._cli import main
from unfoldkit._marking.autograder import Course
from unfoldkit.assignment import check_notebook

COURSE = Path(__file__).parents[2] / "notebooks" / "assignments"
each_assignment = pytest.mark.parametrize("name", sorted(p.name for p in COURSE.glob("source/*-*")))
# Running a notebook takes seconds, so a few students have all the bad habits between them.
HABITS = {
    1: ["noisy", "crashing", "reusing", "doubled", "tampering", "one-sign"],
    2: ["copied", "looping"],
    3: ["broken"],
}
COMPILES = "3-dimensions"  # and does so inside a check


def read(course, stage, name):
    return nbformat.read(course / stage / name / f"{name}.ipynb", 4)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """Mark the class by one command, with nothing compiled. Return it and the marks deserved."""
    folder = tmp_path_factory.mktemp("class")
    course = classroom.make_course(folder)
    config = course / "nbgrader_config.py"
    config.write_text(config.read_text().replace("timeout = 30", "timeout = 6"))
    work = {(number, NAME): assignment(course, number, habits) for number, habits in HABITS.items()}
    work[0, COMPILES] = assignment(course, 0, [], COMPILES)[0], 10
    export, deserved = classroom.export(course, work)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(folder / "numba"))
        assert main(["mark", str(export), "--course", str(course)]) == 0
    assert list(folder.glob("numba/**/*.nbi"))
    return course, deserved


@each_assignment
def test_the_students_version_is_made_from_the_master_and_holds_no_answer(marked, name):
    released = read(COURSE, "release", name).cells
    assert read(marked[0], "release", name).cells == released, "run .ci/refresh_notebooks.py"
    assert not any(word in json.dumps(released) for word in ("SOLUTION", "HIDDEN", "Marking guide"))


@each_assignment
def test_an_assignment_is_worth_what_it_says(name):
    cells = read(COURSE, "release", name).cells
    points = sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)
    assert f"{points} points" in cells[0].source


def test_every_mark_of_the_class_is_right(marked):
    course, deserved = marked
    assert classroom.given(course) == deserved
    assert [deserved[login(number), NAME] for number in HABITS] == [9, 9, None]


def test_the_instructor_is_told_which_work_needs_a_look_and_why(marked):
    notes = classroom.grades(marked[0]).needs_a_look.fillna("")
    for number, name, words in [
        (1, NAME, "several cells, which were all used: 'best-cutpoint'"),
        (1, NAME, "crashed in the cell that begins: import ctypes"),
        (2, NAME, "ran out of time in check-procedure"),
        (2, NAME, "name in the first cell is the same as for 'sim01'"),
        (3, NAME, "damaged"),
        (4, NAME, "Nothing was handed in"),
        (7, QUIZ, "answers of sim05"),
        (8, QUIZ, "answers of sim05"),
    ]:
        assert words in notes[login(number), name]
    assert notes[login(0), COMPILES] == notes[login(5), QUIZ] == ""


def test_marks_for_writing_reach_the_grades_and_the_feedback_as_text(marked, monkeypatch):
    course = marked[0]
    assert classroom.grades(course).answers_to_mark[login(2), NAME] == 1
    with Course(course).gradebook() as book:  # as Formgrader does
        book.find_grade("interpret", NAME, NAME, login(2)).manual_score = 3
        book.find_comment("interpret", NAME, NAME, login(2)).manual_comment = "Say <why>."
        book.db.commit()
    before = (course / "marks" / "grades.csv").read_bytes()
    monkeypatch.chdir(course / "release")
    assert main(["mark"]) == 0
    row = classroom.grades(course).loc[login(2), NAME]
    assert [row.automatic, row.written, row.total, row.out_of] == [9, 3, 12, 15]
    assert before in [path.read_bytes() for path in course.glob("replaced/marks/grades-*.csv")]
    feedback = (course / "marks" / "feedback" / NAME / "sim02.html").read_text("utf-8")
    for words in "12 of 15", "loop that never ends", "Say &lt;why&gt;.", "&lt;b&gt;Essay 2":
        assert words in feedback
    assert "sim01" not in feedback


def test_checking_and_nbgrader_give_the_same_marks(marked, capsys, monkeypatch):
    course, path = marked[0], Course(marked[0]).submitted(login(1), NAME)
    monkeypatch.setattr(sys.modules["__main__"], "__session__", str(path), raising=False)
    check_notebook()
    printed = capsys.readouterr().out
    assert "9 of 11 points" in printed
    assert "both signs" in printed
    assert "will mark: 1 of 1" in printed
    command = [sys.executable, "-m", "nbgrader", "autograde", NAME, "--student=sim01", "--force"]
    subprocess.run(command, cwd=course, check=True, capture_output=True)
    with Course(course).gradebook() as book:
        assert book.find_submission(NAME, login(1)).score == 9
    ran = nbformat.read(Course(course).autograded(login(1), NAME), 4)
    assert any(
        "image/png" in out.get("data", {}) for c in ran.cells for out in c.get("outputs", [])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "Cannot open"), ("a,b", "not a notebook"), ('{"cells": []}', "has no checks")],
)
def test_check_names_a_file_that_is_no_assignment(tmp_path, capsys, text, message):
    if text:
        (tmp_path / "a.ipynb").write_text(text)
    assert main(["check", str(tmp_path / "a.ipynb")]) == 1
    assert message in capsys.readouterr().err


def test_check_finds_an_assignment_from_the_top_of_the_course(tmp_path, monkeypatch):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("unfoldkit._cli.check_assignment", lambda path: path.is_file() and 7)
    assert main(["check", f"{NAME}.ipynb"]) == 7


def test_making_the_course_again_keeps_the_instructors_changes_and_marks(marked, capsys):
    config = marked[0] / "nbgrader_config.py"
    config.write_text(mine := config.read_text() + "# mine\n")
    assert main(["course", str(marked[0])]) == 0
    assert config.read_text() == mine
    with Course(marked[0]).gradebook() as book:
        assert book.find_submission(COMPILES, login(0)).score == 10
    assert "left as they were" in capsys.readouterr().out


def test_without_nbgrader_or_a_course_the_error_says_what_to_do(tmp_path, capsys, monkeypatch):
    assert main(["mark", "--course", str(tmp_path)]) == 1
    assert "no course in" in capsys.readouterr().err
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    assert main(["course", str(tmp_path)]) == 1
    assert "pip install nbgrader" in capsys.readouterr().err
