"""An instructor's course, in which nbgrader runs notebooks as a student's own check does."""

import hashlib
import io
import logging
import re
import warnings
from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters import NotebookExporter
from nbgrader import preprocessors
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets import Float
from traitlets.config import Config, PyFileConfigLoader

from .._core.errors import DataError
from .._core.version import __version__
from .clock import SECONDS
from .notebook import as_notebook, assemble, read_cells
from .runner import run_cells
from .sheets import read_keys
from .students import class_list


def configure(config: Config) -> None:
    """Put our reader and our runner in the place of nbgrader's."""
    config.Autograde.exporter_class = _Reader
    config.Autograde.sanitize_preprocessors = [
        preprocessors.OverwriteKernelspec,
        preprocessors.OverwriteCells,  # the master's checks, with any hidden tests
        preprocessors.CheckCellMetadata,
    ]
    config.Autograde.autograde_preprocessors = [
        RunCells,
        preprocessors.SaveAutoGrades,
        preprocessors.AssignLatePenalties,
    ]


class _Reader(NotebookExporter):
    def from_file(self, file_stream: Any, resources: Any = None, **more: Any) -> Any:
        """Read a submission, and assemble it, before nbformat can refuse a doubled cell."""
        path, course = Path(file_stream.name), self.parent.coursedir  # type: ignore[union-attr]
        cells, names = read_cells(path), resources["nbgrader"]
        where = names["student"], names["assignment"]
        if path.parent == Path(course.format_path(course.submitted_directory, *where)):
            release = course.format_path(course.release_directory, ".", names["assignment"])
            cells, _ = assemble(cells, read_cells(Path(release, path.name)))
        return self.from_notebook_node(nbformat.from_dict(as_notebook(cells)), resources, **more)


class RunCells(preprocessors.NbGraderPreprocessor):
    """Takes the place of nbgrader's kernel."""

    timeout = Float(SECONDS, help="Seconds for each cell, without compiling.").tag(config=True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        """Run the notebook in its own folder."""
        run_cells(nb.cells, Path(resources["metadata"]["path"]), self.timeout)
        return nbformat.from_dict(nb), resources


class Course:
    """The folder that ``unfoldkit course`` made, with nbgrader's settings and gradebook."""

    def __init__(self, root: Path) -> None:
        self.root = root
        try:
            self._config = PyFileConfigLoader("nbgrader_config.py", str(root)).load_config()
        except Exception as error:
            raise DataError(f"nbgrader_config.py has a mistake: {error}") from error
        self._config.CourseDirectory.root = str(root)
        if "exporter_class" not in self._config.Autograde:  # an earlier release made the course
            configure(self._config)
        self._folders = CourseDirectory(config=self._config)
        released = sorted((root / self._folders.release_directory).glob("*/*.ipynb"))
        self.templates = {p.stem: read_cells(p) for p in released if p.stem == p.parent.name}
        if not self.templates:
            raise DataError(f"'{root}' has released nothing. Run 'unfoldkit course' on it again.")
        self.sheets, self.students = read_keys(root), class_list(root)
        self.names = [*self.templates, *self.sheets]

    def gradebook(self) -> Any:
        """Open the gradebook, for use in a ``with`` statement."""
        return Gradebook(self._folders.db_url, self._folders.course_id)

    def worth(self, name: str) -> float:
        """Return the points that an assignment or a sheet can earn."""
        if name in self.sheets:
            return len(next(iter(self.sheets[name].values())).steps())
        with self.gradebook() as book:
            for assignment in book.assignments:
                if assignment.name == name:
                    return assignment.max_score
        raise DataError(f"The gradebook lacks {name}. Run: nbgrader generate_assignment {name} -f")

    def submitted(self, student: str, name: str) -> Path:
        """Return where a student's file belongs. Sheets are kept out of nbgrader's way."""
        above = Path("sheets", name) if name in self.sheets else Path()
        return self._path(str(above / self._folders.submitted_directory), student, name)

    def autograded(self, student: str, name: str) -> Path:
        """Return where the notebook is kept as it ran."""
        return self._path(self._folders.autograded_directory, student, name)

    def _path(self, stage: str, student: str, name: str) -> Path:
        return self.root / stage / student / name / f"{name}.ipynb"

    def senders(self, name: str) -> list[str]:
        """List the students from whom anything has come."""
        inbox = self.submitted("student", name).parents[2]
        return sorted(path.parent.name for path in inbox.glob(f"*/{name}"))

    def autograde(self, student: str, name: str) -> str:
        """Mark a notebook, unless nothing has changed since last time. Return why that failed."""
        with self.gradebook() as book:
            checks = [cell.checksum for cell in book.find_notebook(name, name).source_cells]
        settings = repr([sorted(checks), RunCells(config=self._config).timeout, __version__])
        state = hashlib.sha256(settings.encode() + self.submitted(student, name).read_bytes())
        stamp = self.autograded(student, name).with_name(".marked")
        if stamp.is_file() and stamp.read_bytes() == state.digest():
            return ""
        print(f"Marking {name} for {student}.", flush=True)
        folders = CourseDirectory(config=self._config, student_id=student, assignment_id=name)
        log, errors = logging.Logger("nbgrader", logging.ERROR), io.StringIO()
        log.addHandler(logging.StreamHandler(errors))
        try:
            with warnings.catch_warnings(action="ignore"):  # of nbgrader's use of its database
                Autograde(folders, config=self._config, force=True, log=log).start()
        except NbGraderException as error:
            return "".join(re.findall(r"(?m)^[\w.]+: .*", errors.getvalue())[-1:]) or str(error)
        stamp.write_bytes(state.digest())
        return ""
