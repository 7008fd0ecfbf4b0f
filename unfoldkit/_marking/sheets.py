"""Each student's own problems, drawn with the course's secret: made, printed and marked.

A sheet's answers are read as text, and never run. Its key is saved when it is made, so that no
later release can change what is right.
"""

import hmac
import itertools
import json
import math
import re
import secrets
import string
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._core.errors import DataError, check_choice, name_some
from .._practice import TOPICS, Problem, Step, make_problem, mark
from .._practice.problem import Givens, Slip, read_number
from .files import page, save, table, tag
from .notebook import Cell, as_notebook, new_cell
from .students import Student, as_key, class_list

_CODE = re.compile(r"Sheet code: `?([\w.-]+)/([0-9a-f]{10})")
_ANSWER = re.compile(r"^[ \t]*answer_(\d+[a-z])[ \t]*=([^#\n]*)", re.MULTILINE)
_OPENING = """These problems are yours alone: a classmate's numbers are different. Work each one
out by hand, and put your answers in place of the dots. Give a number such as `-0.5` or a fraction
such as `1/2`, and not a formula. Each answer is worth one point."""
_CLOSING = """# Save the notebook, and then run this cell. It says whether every answer can be read.
from unfoldkit.assignment import check_notebook

check_notebook()"""


class Sheet(NamedTuple):
    """One student's problems. `code` is printed on them, and tells whose they are."""

    name: str
    code: str
    problems: list[Problem]

    def steps(self) -> dict[str, Step]:
        """Return every step under its label, such as 2c."""
        numbered = enumerate(self.problems, 1)
        return {label: step for n, problem in numbered for label, step in _labelled(n, problem)}


def _labelled(number: int, problem: Problem) -> Iterator[tuple[str, Step]]:
    return zip(
        (f"{number}{letter}" for letter in string.ascii_lowercase), problem.steps, strict=False
    )


def read_keys(course: Path) -> dict[str, dict[str, Sheet]]:
    """Return each set of sheets that the course has made, by its name and then by student."""

    def problem(topic: str, title: str, statement: Any, givens: Any, steps: Any) -> Problem:
        plain = [Step(*step) for step in steps]
        whole = [step._replace(slips=tuple(Slip(*slip) for slip in step.slips)) for step in plain]
        return Problem(topic, title, statement, Givens(*givens), tuple(whole))

    keys = {}
    for path in sorted(course.glob("sheets/*/key.json")):
        try:
            keys[path.parent.name] = {
                student: Sheet(name, code, [problem(*parts) for parts in problems])
                for student, (name, code, problems) in json.loads(path.read_bytes()).items()
            }
        except (ValueError, TypeError, AttributeError):
            raise DataError(
                f"'{path}' is damaged. Delete it, and make the sheets again with the same topics."
            ) from None
    return keys


def make_sheets(course: Path, name: str, topics: Sequence[str] = ()) -> dict[str, Sheet]:
    """Write the sheets and their key. A student who has a sheet of this name keeps it."""
    if name != as_key(name) or (course / "source" / name).exists():
        raise DataError(
            f"Sheets cannot be called '{name}'. Choose a name like quiz-1, in small letters, that "
            "no assignment has."
        )
    for topic in topics:
        check_choice("A topic", topic, TOPICS)
    if not (students := class_list(course)):
        raise DataError("The course has no class list. Run: unfoldkit course --students FILE")
    sheets = read_keys(course).get(name, {})
    before = next(([p.topic for p in sheet.problems] for sheet in sheets.values()), [])
    if before and topics and before != list(topics):
        raise DataError(f"'{name}' was made on {name_some(before, 9)}. Choose another name.")
    secret = _secret(course)
    taken = {json.dumps([p.statement, p.table]) for s in sheets.values() for p in s.problems}
    for student in sorted(student for student in students if student.key not in sheets):
        sheets[student.key] = _draw(secret, name, student, before or topics or TOPICS, taken)
    folder = course / "sheets" / name
    save(course, folder / "key.json", json.dumps(sheets).encode())
    listed = {student.key: sheets[student.key] for student in students}
    for key, sheet in listed.items():
        notebook = json.dumps(as_notebook(_cells(name, sheet)), indent=1, ensure_ascii=False)
        save(course, folder / "handouts" / f"{name}-{key}.ipynb", notebook.encode())
    for file, solved in ("exam.html", False), ("key.html", True):
        printed = [_printed(name, key, sheet, solved) for key, sheet in listed.items()]
        save(course, folder / file, page(name, printed))
    return listed


def _secret(course: Path) -> bytes:
    path = course / "secret.txt"
    if not path.exists():
        path.touch(0o600)
    if not path.read_bytes().strip():
        path.write_text(secrets.token_hex(32), "ascii")
    return path.read_bytes().strip()


def _draw(
    secret: bytes, name: str, student: Student, topics: Sequence[str], taken: set[str]
) -> Sheet:
    """Draw problems that nobody else has, and add them to `taken`."""

    def digest(*more: object) -> bytes:
        return hmac.digest(secret, json.dumps([name, student.key, *more]).encode(), "sha256")

    problems = []
    for topic in topics:
        for attempt in itertools.count():
            problem = make_problem(topic, int.from_bytes(digest(topic, attempt)))
            if (givens := json.dumps([problem.statement, problem.table])) not in taken:
                break
        taken.add(givens)
        problems.append(problem)
    return Sheet(student.name, digest().hex()[:10], problems)


def _cells(name: str, sheet: Sheet) -> list[Cell]:
    def plain(text: str) -> str:
        return re.sub(r"[&<>*_`\[\]|\\$#~]", lambda found: f"&#{ord(found[0])};", text)

    opening = f"# {plain(name)}, for {plain(sheet.name)}\n\n{_OPENING}"
    cells = [new_cell("markdown", f"{opening}\n\nSheet code: `{name}/{sheet.code}`")]
    for number, problem in enumerate(sheet.problems, 1):
        header, rows = problem.table
        lines = [f"| {' | '.join(map(plain, r))} |" for r in (header, ["---"] * len(header), *rows)]
        text = [f"## {number}. {problem.title}", *map(plain, problem.statement), "\n".join(lines)]
        asked = [f"# {s.question}\nanswer_{label} = ..." for label, s in _labelled(number, problem)]
        cells += [new_cell("markdown", "\n\n".join(text)), new_cell("code", "\n\n".join(asked))]
    return [*cells, new_cell("code", _CLOSING)]


def _printed(name: str, key: str, sheet: Sheet, solved: bool) -> str:
    """Give each problem of an exam a page with the student's name, and room for the working."""
    title = f"{'Key to ' * solved}{name}, for {sheet.name} ({key})"
    heading = tag("h1", title) + tag("p", f"Sheet code: {name}/{sheet.code}")
    parts = []
    for number, problem in enumerate(sheet.problems, 1):
        rows = [
            (label, step.question, f"{step.working} Allow ±{step.tolerance:.2g}." * solved)
            for label, step in _labelled(number, problem)
        ]
        text = [tag("h2", f"{number}. {problem.title}"), *(tag("p", p) for p in problem.statement)]
        steps = table(["", "Question, for one point", "Answer"], rows, "steps")
        parts.append(f"<article>{heading}{''.join(text)}{table(*problem.table)}{steps}</article>")
    return "".join(parts)


def code_in(cells: list[Cell]) -> tuple[str, str] | None:
    """Return the name and the code that are printed on a sheet."""
    found = _CODE.search("\n".join(cell["source"] for cell in cells))
    return (found[1], found[2]) if found else None


def answers_in(cells: list[Cell]) -> dict[str, str]:
    """Return what was typed for each step. Of several answers, the last one counts."""
    answers: dict[str, str] = {}
    for label, text in _ANSWER.findall("\n".join(cell["source"] for cell in cells)):
        typed = text.replace("...", "").strip(" \t\r;\"'")
        answers[label] = typed or answers.get(label, "")
    return answers


def unreadable(answers: dict[str, str]) -> list[str]:
    """List the steps whose answers are there, but are not numbers."""
    return [
        label for label, text in answers.items() if text and not math.isfinite(read_number(text))
    ]


def copied_from(student: str, cells: list[Cell], sheets: dict[str, Sheet]) -> str | None:
    """Name the classmate whose sheet this is: by its code, or by answers that fit only theirs."""
    code, answers = (code_in(cells) or ("", ""))[1], answers_in(cells)
    owner = next((key for key, sheet in sheets.items() if sheet.code == code), student)
    if owner == student:
        right = {
            key: sum(mark(step, answers.get(label))[0] for label, step in sheet.steps().items())
            for key, sheet in sheets.items()
        }
        best = max(right, key=right.__getitem__)
        # Half of a sheet, and six answers at least, are not a classmate's by chance.
        if right[best] >= max(len(sheets[best].steps()) / 2, 6, 3 * right.get(student, 0)):
            owner = best
    return None if owner == student else owner
