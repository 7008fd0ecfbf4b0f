"""Mark all that a course has received, and write the grades and each student's feedback."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from .._core.errors import DataError, name_some
from .._practice import mark
from ..data._reading.cells.text import fold
from ..data._storing.csv import write_csv
from .autograder import Course
from .check import title_of
from .files import page, save, table, tag
from .inbox import ORIGIN, collect
from .notebook import Cell, assemble, is_blank, is_check, is_written, name_of, read_cells
from .runner import CRASHED, STOPPED, error_of, explain
from .sheets import Sheet, answers_in, copied_from, unreadable

_TYPED_NAME = re.compile(r"""^STUDENT *= *["']?([^"'#\n]+)""", re.MULTILINE)
_NOTHING = "Nothing was handed in."


@dataclass
class _Work:
    """One student's work on one assignment. `notes` are for the instructor alone."""

    student: str
    assignment: str
    name: str
    file: str = ""
    automatic: float | None = None
    written: float | None = None
    unmarked: int = 0
    penalty: float = 0
    notes: list[str] = field(default_factory=list)
    feedback: list[str] = field(default_factory=list)
    signs: dict[str, str] = field(default_factory=dict)  # what no classmate's work should share

    @property
    def total(self) -> float | None:
        """The mark so far."""
        if self.automatic is None:
            return None
        return max(self.automatic + (self.written or 0) - self.penalty, 0)


def mark_course(root: Path, export: Path | None) -> None:
    """File an export, mark what is new, and say which work needs a look."""
    course = Course(root)
    if export is not None:
        collect(export, course)
    rows = []
    for name in filter(course.senders, course.names):
        most = course.worth(name)
        everyone = sorted({*course.senders(name), *(student.key for student in course.students)})
        works = [_mark(course, student, name) for student in everyone]
        _note_copies(works)
        for work in works:
            if work.notes != [_NOTHING]:
                path = root / "marks" / "feedback" / name / f"{work.student}.html"
                save(root, path, _feedback(work, most))
            marks = {key: getattr(work, key) for key in ("automatic", "written", "total")}
            rows.append(
                {"student": work.student, "name": work.name, "assignment": name, **marks}
                | {"out_of": most, "answers_to_mark": work.unmarked}
                | {"needs_a_look": " ".join(work.notes), "file": work.file}
            )
    if not rows:
        raise DataError("Nothing has been handed in. Name the folder or the zip file of the work.")
    _publish(root, pd.DataFrame(rows))


def _publish(root: Path, grades: pd.DataFrame) -> None:
    draft, path = root / "marks" / ".draft.csv", root / "marks" / "grades.csv"
    write_csv(grades, draft)
    try:
        save(root, path, draft.read_bytes())
    finally:
        draft.unlink()
    print(f"Marked {grades.total.count()} notebooks. The marks are in {path},")
    print(f"and each student's feedback is in {path.with_name('feedback')}.")
    odd = grades[grades.needs_a_look != ""]
    print(f"{len(odd)} need a look{':' if len(odd) else '.'}")
    for (name, note), alike in odd.groupby(["assignment", "needs_a_look"], sort=False):
        print(f"  {name}, {name_some(alike.student, 6)}: {note}")
    if waiting := grades.answers_to_mark.sum():
        print(
            f"{waiting} written answers are still to be marked. Run 'jupyter lab' in {root}, mark "
            "them under Nbgrader > Formgrader, and then run 'unfoldkit mark' again."
        )


def _mark(course: Course, student: str, assignment: str) -> _Work:
    names = {listed.key: listed.name for listed in course.students}
    work, path = _Work(student, assignment, student), course.submitted(student, assignment)
    if path.with_name(ORIGIN).is_file():
        origin = json.loads(path.with_name(ORIGIN).read_bytes())
        work.name, work.file, work.notes = origin["name"], origin["file"], origin["notes"]
    work.name = names.get(student, work.name)
    if names and student not in names:
        work.notes.append("This is nobody on the class list, or one of two with the same name.")
    if not path.is_file():
        work.notes = work.notes or [_NOTHING]
        return work
    try:
        cells = read_cells(path)
        if assignment in course.sheets:
            _mark_sheet(work, cells, course.sheets[assignment])
        elif failure := course.autograde(student, assignment):
            work.notes.append(f"It could not be marked: {failure}")
        else:
            _read_gradebook(work, cells, course)
    except DataError as error:
        work.notes.append(str(error))
    return work


def _mark_sheet(work: _Work, cells: list[Cell], sheets: dict[str, Sheet]) -> None:
    if work.student not in sheets:
        work.notes.append("No sheet was made for this student, so it was not marked.")
        return
    if owner := copied_from(work.student, cells, sheets):
        work.automatic = 0
        work.notes.append(
            f"These are the problems or the answers of {owner}, so they earn nothing."
        )
        work.feedback.append(tag("p", "These are not the answers to your own problems."))
        return
    answers, rows = answers_in(cells), []
    for label, step in sheets[work.student].steps().items():
        right, words = mark(step, answers.get(label))
        comment = words if right else f"{words} {step.working}"
        rows.append((label, step.question, answers.get(label, ""), int(right), comment))
    work.automatic = sum(row[3] for row in rows)
    work.feedback.append(table(["", "Question", "Your answer", "Points", "Comment"], rows))
    if unread := unreadable(answers):
        work.notes.append(f"Not a number, and so marked wrong: {name_some(unread)}.")


def _read_gradebook(work: _Work, saved: list[Cell], course: Course) -> None:
    """Take the marks from the gradebook, where the instructor may have added to them."""
    name = work.assignment
    work.notes += assemble(saved, course.templates[name])[1]
    cells = json.loads(course.autograded(work.student, name).read_bytes())["cells"]
    work.automatic, checks, written = 0, [], []
    with course.gradebook() as book:
        notebook = book.find_submission_notebook(name, name, work.student)
        grades = {grade.name: grade for grade in notebook.grades}
        comments = {comment.name: comment.manual_comment for comment in notebook.comments}
        work.penalty = notebook.late_submission_penalty or 0
        for cell in cells:
            cell["source"], grade = "".join(cell["source"]), grades.get(name_of(cell))
            comment = comments.get(name_of(cell)) or ""
            if grade is not None and is_check(cell):
                work.automatic += grade.score
                checks.append((title_of(cell), f"{grade.score:g}", explain(cell) or "Passed."))
            elif grade is not None:
                written += _written(work, cell, grade, comment)
            elif explain(cell) or comment:
                checks.append((title_of(cell), "", f"{explain(cell)} {comment}"))
            if error_of(cell).get("ename") in (STOPPED, CRASHED):
                fate = "ran out of time" if error_of(cell)["ename"] == STOPPED else "crashed"
                work.notes.append(f"Python {fate} in {title_of(cell)}.")
            if (typed := _TYPED_NAME.search(cell["source"])) and typed[1] != "your name":
                work.signs["name in the first cell"] = typed[1]
    work.feedback += [table(["Cell", "Points", "Comment"], checks)] * bool(checks) + written


def _written(work: _Work, cell: Cell, grade: Any, comment: str) -> list[str]:
    waiting = grade.manual_score is None and not (is_written(cell) and is_blank(cell))
    if waiting:
        work.unmarked += 1
    else:
        work.written = (work.written or 0) + grade.score
    if is_written(cell) and len(cell["source"]) > 100:
        work.signs[f"answer to '{name_of(cell)}'"] = cell["source"]
    score = "not marked yet" if waiting else f"{grade.score:g}"
    return [tag("h2", f"{title_of(cell)}: {score}"), tag("pre", cell["source"]), tag("p", comment)]


def _note_copies(works: list[_Work]) -> None:
    """Point out work that is alike. Only a person can tell who copied, so no mark changes."""
    holders = defaultdict(list)
    for work in works:
        for what, text in work.signs.items():
            holders[what, fold(text)].append(work)
    for (what, _), alike in holders.items():
        for work in alike if len(alike) > 1 else ():
            others = name_some(other.student for other in alike if other is not work)
            work.notes.append(f"The {what} is the same as for {others}.")


def _feedback(work: _Work, most: float) -> bytes:
    title = f"{work.assignment}: feedback for {work.name}"
    if work.total is None:
        verdict = f"Your file, {work.file}, could not be marked. Please ask your instructor."
    else:
        verdict = f"You have {work.total:g} of {most:g} points."
        verdict += f" That is after {work.penalty:g} were taken for lateness." * bool(work.penalty)
        verdict += " Your writing has not all been marked yet." * bool(work.unmarked)
    return page(title, [tag("h1", title), tag("p", verdict), *work.feedback])
