"""The instructor's commands: ``unfoldkit course``, ``sheets`` and ``mark``."""

import importlib.util
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .._core.errors import DataError, name_some
from .._marking.check import course_folder
from .._marking.files import save, set_aside
from .._marking.sheets import make_sheets
from .._marking.students import Student, class_list, read_students
from .course import choose_folder, copy_files, own_environment

DEFAULT_GRADING_FOLDER = "unfoldkit-assignments"
CONFIG = "nbgrader_config.py"


def make_course(named: Path | None, students: Path | None = None) -> None:
    """Copy the masters, and have nbgrader fill the gradebook and make the students' versions."""
    _need_nbgrader()
    folder, root = _folder(named), course_folder() / "assignments"
    listed = read_students(students) if students else []
    files = [root / CONFIG, *sorted(root.glob("source/*/*.ipynb"))]
    _, kept = copy_files({path.relative_to(root): path for path in files}, folder)
    (folder / "submitted").mkdir(exist_ok=True)
    # Without --force, nbgrader leaves alone an assignment that was released before.
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", "*"]
    done = subprocess.run(command, cwd=folder, env=own_environment(), capture_output=True)
    if done.returncode:
        reason = done.stderr.decode(errors="replace")[-1500:]
        raise DataError(f"nbgrader could not release the assignments:\n{reason}")
    print(f"The course is in {folder}. Keep it private: source/ holds the solutions.")
    if kept:
        print(f"{len(kept)} files were there already, and were left as they were.")
    if students:
        _keep_class_list(folder, students.expanduser(), listed)
    if b"configure(c)" not in (folder / CONFIG).read_bytes():
        print(
            f"For 'nbgrader autograde' to give the marks of 'unfoldkit mark', add this to {CONFIG}:"
            "\n    from unfoldkit.assignment import configure\n    configure(c)"
        )
    print(
        "1. Hand out a notebook from release/, such as release/1-cutting-plane.\n"
        "2. Download the students' files from your learning platform.\n"
        "3. In the course's folder, run: unfoldkit mark THE-DOWNLOAD.zip\n"
        "4. Mark the written answers in JupyterLab, under Nbgrader > Formgrader.\n"
        "5. Run 'unfoldkit mark' again, to add them to marks/grades.csv."
    )


def _keep_class_list(folder: Path, source: Path, listed: list[Student]) -> None:
    content, target = source.read_bytes(), folder / f"students{source.suffix.lower() or '.csv'}"
    try:
        gone = {student.key for student in class_list(folder)} - {s.key for s in listed}
    except DataError:  # the new list is the remedy
        gone = set()
    for earlier in set(folder.glob("students.*")) - {target}:
        set_aside(folder, earlier)
    save(folder, target, content)
    ends = name_some(dict.fromkeys([listed[0].name, listed[-1].name])).replace("', '", "' to '")
    print(f"The class list has {len(listed)} students, from {ends}.")
    if gone:
        print(f"No longer on it: {name_some(sorted(gone))}. Their work and sheets are kept.")


def write_sheets(named: Path | None, name: str, topics: Sequence[str]) -> None:
    """Give each student problems of their own."""
    course = _existing(named)
    sheets = make_sheets(course, name, topics)
    points = len(next(iter(sheets.values())).steps())
    print(
        f"{len(sheets)} sheets, each worth {points} points, are in {course / 'sheets' / name}.\n"
        "Hand out the notebooks in handouts/, or print exam.html. Neither holds an answer.\n"
        "Keep key.html, key.json and the course's secret.txt to yourself."
    )


def mark(named: Path | None, export: Path | None) -> None:
    """Mark a learning platform's export, and whatever else the course has received."""
    _need_nbgrader()
    from .._marking.report import mark_course

    mark_course(_existing(named), export and export.expanduser())


def _folder(named: Path | None) -> Path:
    def is_course(place: Path) -> bool:
        return os.path.isfile(place / CONFIG) and b"unfoldkit" in (place / CONFIG).read_bytes()

    return choose_folder(named, DEFAULT_GRADING_FOLDER, is_course).expanduser().resolve()


def _existing(named: Path | None) -> Path:
    if not ((folder := _folder(named)) / CONFIG).is_file():
        raise DataError(
            f"There is no course in '{folder}'. Run this inside the folder that 'unfoldkit course' "
            "made, or name that folder with --course."
        )
    return folder


def _need_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise DataError(
            f"nbgrader is not installed. Run '{sys.executable} -m pip install nbgrader' and try "
            "again."
        )
