"""Read a class list, and find a student on it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import DataError
from ..data._reading.cells.delimited import read_delimited
from ..data._reading.cells.excel import read_excel
from ..data._reading.cells.sheet import Sheet
from ..data._reading.cells.text import fold, narrow, without_zeros
from ..data._reading.cells.vocabulary import NOTHING, TOTALS
from ..data._reading.files.encoding import Text
from ..data._reading.files.source import open_file

# Headings, as `fold` writes them. Of a student's ids, the one that stands first here names them.
_HEADINGS = {
    "name": "name names student students fullname studentname vollstandigername nomcomplet",
    "first": "firstname givenname forename first vorname prenom nombre voornaam",
    "last": "lastname surname familyname last nachname nom apellido apellidos apellido(s)",
    "id": """username login sisloginid benutzername studentid idnumber studentnumber matrikelnummer
        sisuserid userid id email emailaddress emailadresse identifier""",
}
_KNOWN = " ".join(_HEADINGS.values()).split()
_NOBODY = {"pointspossible", "teststudent", *TOTALS, *_KNOWN}  # Canvas adds the first two


class Student(NamedTuple):
    """`key` names a student's folders and files. `ids` are all the ids that the list gives."""

    key: str
    name: str
    ids: tuple[str, ...] = ()


def as_key(text: str) -> str:
    """Make a name that any system takes for a file, and nbgrader for a student."""
    key = re.sub(r"[^\w.]+", "-", text.lower())[:80].strip("-._") or "unnamed"
    return re.sub(r"^(con|prn|aux|nul|(com|lpt)\d)(?=\.|$)", r"\1_", key)  # devices on Windows


def class_list(course: Path) -> list[Student]:
    """Return the students of a course, or nobody if it has no list."""
    return next((read_students(path) for path in sorted(course.glob("students.*"))), [])


def read_students(path: Path) -> list[Student]:
    """Read a table with a column of names or of ids, such as a learning platform's roster."""
    rows = _rows(path)
    headings = [fold(cell) for cell in next(iter(rows.values()), ())]
    columns = {
        role: [headings.index(word) for word in words.split() if word in headings]
        for role, words in _HEADINGS.items()
    }
    if not any(columns.values()):
        raise DataError(
            f"{path.name} has no column headed name, first name, last name, username, id or email. "
            "Put one of those above the students."
        )
    students: dict[str, Student] = {}
    for number, row in list(rows.items())[1:]:
        where = f"Row {number} of {path.name}"
        cells = {role: [row[c] for c in found if row[c]] for role, found in columns.items()}
        ids = tuple(_as_id(cell, where) for cell in cells["id"] if fold(cell) not in NOTHING)
        first, last = cells["first"][:1], cells["last"][:1] or cells["name"][:1]
        if first and last and last[0].startswith(f"{first[0]} "):
            first = []
        name = " ".join([*first, *reversed("".join(last).split(", ", 1))]).strip()
        if not (name or ids) or fold(name or ids[0]) in _NOBODY:
            continue
        student = Student(as_key(ids[0] if ids else name), name or ids[0], ids)
        if student.key in students and (not ids or students[student.key] != student):
            raise DataError(
                f"{where} is a second student called '{student.key}'. Give "
                "each student an id of their own, in a column headed id."
            )
        students[student.key] = student
    if not students:
        raise DataError(f"{path.name} lists no students below its headings.")
    return list(students.values())


def _rows(path: Path) -> dict[int, list[str]]:
    """Return the rows that hold any word, by their numbers, from the headings on."""

    def from_headings(sheet: Sheet) -> dict[int, list[str]]:
        texts = [[text.strip(",;") for text in row] for row in sheet.words[sheet.cells].tolist()]
        known = [len(set(map(fold, row)) & set(_KNOWN)) for row in texts]
        rows = list(zip(sheet.rows.tolist(), texts, strict=True))[known.index(max(known)) :]
        return {number: row for number, row in rows if re.search(r"\w", "".join(row))}

    with open_file(path) as file:
        if file.format == "Excel":
            return from_headings(read_excel(file, None))
        rows = from_headings(sheet := read_delimited(text := Text(file)))
        if sheet.separator == " " or sum(map(bool, next(iter(rows.values()), []))) == 1:
            return from_headings(read_delimited(text, "\t"))  # names hold spaces and commas
        return rows


def _as_id(text: str, where: str) -> str:
    """Undo what a spreadsheet does to an id that it takes for a number."""
    if re.fullmatch(r"(?i)\d([.,]\d+)?e\+\d+", text := narrow(text)):
        raise DataError(f"{where} has the rounded id {text}. Format that column as text.")
    grouped = re.fullmatch(r"\d{1,3}([ ,.']\d{3})+", text)
    return re.sub(r"\D", "", text) if grouped else without_zeros(text)


def find(students: Sequence[Student], name: str, number: str = "") -> Student | None:
    """Return the one student whom a name or an id means. `number` tells namesakes apart."""

    def spellings(student: Student) -> set[str]:
        words = student.name.split()
        turned = [" ".join(words[n:] + words[:n]) for n in range(len(words))]  # Canvas: last, first
        logins = [given.partition("@")[0] for given in student.ids]
        return {fold(text) for text in (student.key, *turned, *student.ids, *logins)}

    named = [student for student in students if name and fold(name) in spellings(student)]
    if len(named) != 1 and number:
        named = [student for student in named or students if fold(number) in spellings(student)]
    return named[0] if len(named) == 1 else None
