"""The ``unfoldkit`` command."""

import argparse
import io
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .. import datasets
from .._core.errors import DataError
from .._core.version import __version__
from .._marking.check import check_assignment
from .._practice import TOPICS
from .course import DEFAULT_FOLDER, choose_folder, has_lessons, join_values, open_course
from .flags import add_scale_flags, in_flags
from .grading import DEFAULT_GRADING_FOLDER, make_course, mark, write_sheets
from .scale import scale


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    words = list(sys.argv[1:] if arguments is None else arguments)
    options, others = parser.parse_known_args(join_values(words) if words[:1] == ["lab"] else words)
    if others and options.run is not _lab:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    options.others = others
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            return options.run(options) or 0
    except (DataError, OSError) as error:
        _say(f"error: {error}")
    except MemoryError:
        _say("error: There is not enough memory for these data. Scale a part of them.")
    except KeyboardInterrupt:
        return 130
    return 1


def _say(message: str) -> None:
    print(f"unfoldkit: {in_flags(message)}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    about = "Turn roll calls, picks and ratings into maps."
    parser = argparse.ArgumentParser("unfoldkit", description=about)
    parser.add_argument("--version", action="version", version=f"unfoldkit {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[..., Any], about: str, **more: Any) -> Any:
        added = commands.add_parser(name, help=about, description=about, **more)
        added.set_defaults(run=run)
        return added

    about = "scale a file or a named data set, and print the summary"
    add_scale_flags(command("scale", scale, about, allow_abbrev=False))

    about = "put data files into the cache, which UNFOLDKIT_DATA names"
    files = "such as senate-116 or sushi.soc (the whole catalogue)"
    command("download", _download, about).add_argument(
        "files", nargs="*", metavar="FILE", help=files
    )

    about = "copy the course into a folder, and open it in JupyterLab"
    epilog = "Other options go to JupyterLab, as in --port 8890."
    folder = {"nargs": "?", "type": Path, "metavar": "FOLDER"}
    lab = command("lab", _lab, about, epilog=epilog, allow_abbrev=False)
    lab.add_argument("folder", help=f"(the course you are in, or {DEFAULT_FOLDER})", **folder)
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")

    about = "run an assignment from the top, and say which of its checks pass"
    command("check", _check, about).add_argument("notebook", type=Path, metavar="NOTEBOOK")

    about = "make an nbgrader course with the assignments and their solutions, for an instructor"
    which = f"(the course you are in, or {DEFAULT_GRADING_FOLDER})"
    course = command("course", lambda given: make_course(given.folder, given.students), about)
    course.add_argument("folder", help=which, **folder)
    course.add_argument("--students", type=Path, metavar="FILE", help="a class list: CSV or Excel")

    about = "make different problems for each student, to hand out or to print, and their key"
    sheets = command("sheets", lambda o: write_sheets(o.course, o.name, o.topics), about)
    sheets.add_argument("name", metavar="NAME", help="such as quiz-1")
    topics = f"a problem on each of these (all of {', '.join(TOPICS)})"
    sheets.add_argument("--topics", nargs="+", default=(), metavar="TOPIC", help=topics)

    about = "mark students' files, and write grades.csv and each student's feedback"
    marking = command("mark", lambda given: mark(given.course, given.export), about)
    export = "a folder or a zip file from a learning platform (only what the course has already)"
    marking.add_argument("export", nargs="?", type=Path, metavar="EXPORT", help=export)
    for added in sheets, marking:
        added.add_argument("--course", type=Path, metavar="FOLDER", help=which)
    return parser


def _check(options: argparse.Namespace) -> int:
    """Find an assignment by its name alone, from anywhere in the student's course."""
    path, course = options.notebook, choose_folder(None, DEFAULT_FOLDER, has_lessons)
    usual = course / "assignments" / "release" / path.stem / path.name
    bare = path == Path(path.name) and not path.exists()
    return check_assignment(usual if bare and usual.exists() else path)


def _lab(options: argparse.Namespace) -> int:
    folder = choose_folder(options.folder, DEFAULT_FOLDER, has_lessons)
    return open_course(folder, launch=not options.copy_only, options=options.others)


def _download(options: argparse.Namespace) -> None:
    for path in datasets.download(options.files or None):
        print(path)
