"""Hand the course to a student: copy the notebooks, and open JupyterLab on them."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .._core.errors import DataError
from .._marking.check import course_folder
from ..data._storing.atomic import replacing

DEFAULT_FOLDER = "unfoldkit-course"
INDEX = "00-index.ipynb"
# JupyterLab's options that take a value, besides those of the form --Class.setting.
_VALUED = re.compile(
    r"--(\w+\.[\w.]+|ip|port|port-retries|browser|config|log-level|certfile|keyfile|client-ca"
    r"|sock|sock-mode|transport|gateway-url|(app|notebook|preferred)-dir)"
)


def own_environment() -> dict[str, str]:
    """Return an environment in which this installation's commands are found, activated or not."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    return os.environ | {"PATH": path}


def course_files() -> dict[Path, Path]:
    """Return each file of the course by its place in a copy. The solutions are not among them."""
    root = course_folder()
    files = [*root.glob("*.ipynb"), *root.glob("assignments/release/*/*.ipynb")]
    files += [*root.glob("papers/*.ipynb"), *root.glob("papers/experiments/*.py")]
    return {path.relative_to(root): path for path in sorted(files)}


def copy_files(files: dict[Path, Path], folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that `folder` lacks. Return those copied, and those that were there."""
    copied, kept = [], []
    try:
        for name, source in files.items():
            target = folder / name
            if os.path.lexists(target):
                kept.append(name)
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            # A copy that is cut off must not pass for the student's own work next time.
            with replacing(target) as scratch:
                shutil.copyfile(source, scratch)
            copied.append(name)
    except OSError as error:
        raise DataError(
            f"Cannot copy the course to '{folder}': {error.strerror}. Name a folder that you can "
            "write to."
        ) from None
    return copied, kept


def join_values(arguments: Sequence[str]) -> list[str]:
    """Write ``--port 8890`` as ``--port=8890``, so that the value is not taken for the folder."""
    joined: list[str] = []
    for word in arguments:
        if joined and _VALUED.fullmatch(joined[-1]) and not word.startswith("-"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def choose_folder(named: Path | None, default: str, is_course: Callable[[Path], bool]) -> Path:
    """Return the folder that is meant. From inside a course, that is not a new one within it."""
    folder, here = named or Path(default), Path.cwd()
    if not folder.exists():
        for above in (here, *here.parents):
            if (named is None or str(named) == above.name) and is_course(above):
                return above
    return folder


def has_lessons(folder: Path) -> bool:
    """Say whether a folder is a student's course, in which some files may have been renamed."""
    lessons = [os.path.exists(folder / path.name) for path in course_folder().glob("*.ipynb")]
    return 2 * sum(lessons) > len(lessons)


def open_course(folder: Path, launch: bool = True, options: Sequence[str] = ()) -> int:
    """Copy the course, run JupyterLab with `options` until it is stopped, and return its status."""
    folder = folder.expanduser().resolve()
    copied, kept = copy_files(course_files(), folder)
    print(f"Copied {len(copied)} files to {folder}.")
    if kept:
        print(f"Left {len(kept)} as they were. To get a fresh copy of one, rename yours first.")
    if not launch:
        return 0
    if importlib.util.find_spec("jupyterlab") is None:
        raise DataError(
            f"JupyterLab is not installed. Run '{sys.executable} -m pip install jupyterlab' and "
            f"try again, or open {folder / INDEX} in another notebook editor."
        )
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command += [f"--LabApp.default_url=/lab/tree/{INDEX}", *options]
    sys.stdout.flush()
    with subprocess.Popen(command, cwd=folder, env=own_environment()) as lab:
        while True:
            try:
                return lab.wait()
            except KeyboardInterrupt:  # JupyterLab hears it too, and asks whether to stop
                continue
