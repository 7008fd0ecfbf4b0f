"""Sort a learning platform's export by student and assignment, and file it in the course."""

import contextlib
import io
import itertools
import json
import re
import time
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .._core.errors import DataError, name_some
from ..data._reading.cells.text import clean, fold
from .autograder import Course
from .files import save
from .notebook import parse_cells, recognise
from .sheets import answers_in, code_in
from .students import Student, as_key, find

ORIGIN = "origin.json"
_MOST_BYTES, _MOST_LAYERS = 200 * 2**20, 3
_PLATFORMS = (
    r".+_(?P<name>[^_]+)_attempt_(?P<order>\d{4}(-\d\d){5})",  # Blackboard
    r"(?P<name>.+)_(?P<participant>\d+)_assignsubmission_",  # Moodle
    r"(?P<name>[^\d_]+)_(?P<late>(?i:late)_)?(?P<user>\d+)_(?P<order>\d+)_",  # Canvas
)
_LITTER = re.compile(r"\..*|__MACOSX|index\.html|Thumbs\.db|desktop\.ini")
_VERSION = re.compile(r"(?:-Copy|-| ?\()(\d{1,2})\)?$")  # as in work-2 and work (2)


class _File(NamedTuple):
    parts: tuple[str, ...]
    content: bytes  # none, if it could not be read
    saved: tuple[int, ...]


class _Arrival(NamedTuple):
    """A file, by which the latest sorts last. `assignment` is empty if it is none of them."""

    order: tuple[object, ...]
    path: str
    assignment: str
    late: bool
    content: bytes


def collect(export: Path, course: Course) -> None:
    """File each student's latest work, with a record of where it came from and what was odd."""
    if not export.exists():
        raise DataError(f"Cannot open '{export}'. Name the folder or the zip file of the work.")
    if course.root.is_relative_to(export.resolve()):
        raise DataError(f"'{export}' holds the course itself. Name a folder of students' work.")
    files = list(_walk(export.resolve(), (export.resolve().name,)))
    arrivals = defaultdict(list)
    for file, student, platform in _senders(files, course):
        version = _VERSION.search(_stem(file.parts[-1], course.names))
        given = platform.get("order") or ""
        order = given.zfill(20), int(version[1]) if version else 0, file.saved
        path, late = clean("/".join(file.parts[1:] or file.parts)), bool(platform.get("late"))
        arrivals[student].append(_Arrival(order, path, _which(file, course), late, file.content))
    counts = Counter(a.assignment for some in arrivals.values() for a in some if a.assignment)
    if not counts:
        raise DataError(
            f"'{export}' holds no notebook of this course, whose work is {name_some(course.names)}."
        )
    for student, some in arrivals.items():
        usable = any(arrival.assignment for arrival in some)
        by_assignment = defaultdict(list)
        for arrival in sorted(some):
            # Beside a notebook, another kind of file is a platform's receipt or the student's data.
            if (
                arrival.assignment
                or not usable
                or arrival.path.lower().endswith((".ipynb", ".zip"))
            ):
                guess = [name for name in course.names if name in arrival.path]
                guess += [a.assignment for a in some if a.assignment] + [counts.most_common()[0][0]]
                by_assignment[arrival.assignment or guess[0]].append(arrival)
        for assignment, versions in by_assignment.items():
            _file(course, student, assignment, versions)


def _file(course: Course, student: Student, assignment: str, versions: list[_Arrival]) -> None:
    target = course.submitted(student.key, assignment)
    good = [version for version in versions if version.assignment]
    notes = []
    if bad := [version.path for version in versions if not version.assignment]:
        notes.append(f"Not a notebook of this course, or damaged: {name_some(bad)}.")
    if len({version.content for version in good}) > 1:
        notes.append(f"{len(good)} versions were handed in. The latest was marked.")
    if good:
        notes += ["The platform calls it late."] * good[-1].late
        save(course.root, target, good[-1].content)
    elif target.exists():
        notes.append("A version from an earlier export was marked.")
    origin = {"name": student.name, "file": (good or versions)[-1].path, "notes": notes}
    save(course.root, target.with_name(ORIGIN), json.dumps(origin).encode())


def _which(file: _File, course: Course) -> str:
    """Name the assignment or the set of sheets by what a file holds, whatever it is called."""
    try:
        cells = parse_cells(file.content, "")
    except DataError:
        return ""
    if code := code_in(cells):
        return code[0] if code[0] in course.sheets else ""
    if name := recognise(cells, course.templates):
        return name
    named = [name for name in course.sheets if name in file.parts[-1]] or list(course.sheets)
    return named[0] if len(named) == 1 and answers_in(cells) else ""  # a sheet without its code


def _senders(files: list[_File], course: Course) -> Iterator[tuple[_File, Student, dict[str, str]]]:
    """Say who sent each file: by the platform's part of its name, which no student can choose."""
    matches = [
        next((m for part in f.parts for p in _PLATFORMS if (m := re.match(p, part))), None)
        for f in files
    ]
    platforms = [match.groupdict() if match else {} for match in matches]
    people = {(p["name"], p["participant"]) for p in platforms if "participant" in p}
    namesakes = Counter(name for name, _ in people)
    levels = zip(*(file.parts[:-1] for file in files), strict=False)
    shared = len(list(itertools.takewhile(lambda level: len(set(level)) == 1, levels)))
    for file, platform in zip(files, platforms, strict=True):
        if platform:
            name, number = clean(platform["name"]), platform.get("user", "")
            if "participant" in platform:  # a number that changes with the assignment
                known = find(course.students, name, f"Participant {platform['participant']}")
                number = platform["participant"] * (namesakes[platform["name"]] > 1)
            else:
                known = find(course.students, name, number)
        else:
            *folders, stem = (_person(part, course.names) for part in file.parts)
            names = [*reversed(folders[shared:]), stem, *reversed(folders[:shared])]
            name, number = next(filter(None, names), ""), ""
            known = next(filter(None, (find(course.students, text) for text in names)), None)
        yield file, known or Student(as_key(f"{name} {number}"), name), platform


def _stem(part: str, assignments: Sequence[str]) -> str:
    """Return a file's name without its ending, and without the name of any assignment."""
    stem = re.sub(r"(?i)(\.(ipynb|zip|json|txt|pdf|html|py|docx?))+$", "", part)
    return re.sub("|".join(map(re.escape, sorted(assignments, key=len, reverse=True))), "", stem)


def _person(part: str, assignments: Sequence[str]) -> str:
    """Return what is left of a file's or a folder's name to tell whose it is."""
    stem = _stem(part, assignments)
    text = re.sub(r"-Copy\d+$| ?\(\d+\)$|^-\d$", "", stem).strip(" _-")
    return "" if fold(text) in ("assignments", "release") else clean(text)


def _walk(path: Path, parts: tuple[str, ...]) -> Iterator[_File]:
    try:
        if path.is_dir():
            for child in sorted(path.iterdir()):
                if not _LITTER.fullmatch(child.name) and not (
                    child.is_symlink() and child.is_dir()
                ):
                    yield from _walk(child, (*parts, child.name))
        elif path.suffix.lower() == ".zip":
            yield from _unpack(path, parts)
        else:
            small = path.is_file() and path.stat().st_size <= _MOST_BYTES
            saved = time.localtime(path.stat().st_mtime)[:6]
            yield _File(parts, path.read_bytes() if small else b"", saved)
    except OSError:
        yield _File(parts, b"", ())


def _unpack(source: Path | io.BytesIO, parts: tuple[str, ...], layer: int = 1) -> Iterator[_File]:
    """Read a zip file in memory, so that no name inside it decides where anything is written."""
    try:
        archive = zipfile.ZipFile(source)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        yield _File(parts, b"", ())
        return
    with archive:
        for member in archive.infolist():
            name, content = member.filename, b""
            with contextlib.suppress(UnicodeError):  # a Mac writes UTF-8, and does not say so
                name = name if member.flag_bits & 0x800 else name.encode("cp437").decode()
            inner = tuple(part for part in re.split(r"[/\\]", name) if part.strip("."))
            if member.is_dir() or any(map(_LITTER.fullmatch, inner)):
                continue
            with contextlib.suppress(Exception):  # each kind of packing has errors of its own
                content = archive.read(member) if member.file_size <= _MOST_BYTES else b""
            if name.lower().endswith(".zip") and layer < _MOST_LAYERS:
                yield from _unpack(io.BytesIO(content), parts + inner, layer + 1)
            else:
                yield _File(parts + inner, content, member.date_time)
