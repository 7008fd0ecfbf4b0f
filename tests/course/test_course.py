import ast
import functools
import importlib.util
import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from unfoldkit._cli import main
from unfoldkit._practice import TOPICS

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
LESSONS = [path for path in NOTEBOOKS[1:] if path.name[0].isdigit()]
METHOD_LESSONS = [path for path in LESSONS if path.stem != "14-your-data"]
PARTS = [
    "Try it first",
    "The idea",
    "By hand",
    "From scratch",
    "On real data",
    "The paper's example (optional)",
    "Exercises",
    "References",
]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@functools.cache
def cells_of(path):
    return nbformat.read(path, 4).cells


def tags_of(cell):
    return set(cell.metadata.get("tags", ()))


def prose_of(path):
    return "\n\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "markdown")


def code_in(cells):
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def parts_of(path):
    """Return the cells under each heading of the second level. The opening is under ""."""
    parts = {"": []}
    for cell in cells_of(path):
        if cell.cell_type == "markdown" and (heading := re.match(r"## (.*)", cell.source)):
            parts[heading[1]] = []
        next(reversed(parts.values())).append(cell)
    return parts


def test_the_course_is_copied_without_solutions_and_never_over_a_students_work(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert [path.name for path in sorted(tmp_path.glob("*.ipynb"))] == [p.name for p in NOTEBOOKS]
    assignments = list(tmp_path.glob("assignments/**/*.ipynb"))
    assert len(assignments) == 6
    assert not any("BEGIN SOLUTION" in path.read_text("utf-8") for path in assignments)
    assignments[0].write_text("my work")
    assignments[1].unlink()
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert assignments[0].read_text() == "my work"
    assert assignments[1].exists()
    assert "Copied 1 " in capsys.readouterr().out


def test_a_folder_that_cannot_be_made_or_no_jupyterlab_gets_a_message(
    tmp_path, capsys, monkeypatch
):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file")]) != 0
    assert "Cannot copy the course" in capsys.readouterr().err
    monkeypatch.setattr(importlib.util, "find_spec", lambda _: None)
    assert main(["lab", str(tmp_path / "course")]) != 0
    assert "pip install jupyterlab" in capsys.readouterr().err


@each(LESSONS)
def test_a_lesson_has_its_outputs_and_the_index_says_whether_it_downloads(path):
    code = [cell for cell in cells_of(path) if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code), "nbval skips a cell that was never run"
    outputs = [output for cell in code for output in cell.outputs]
    assert not [out for out in outputs if "traceback" in out or out.get("name") == "stderr"]
    row = re.search(
        rf"^\|.*\({path.name}\).*\| (\S[^|]*) \|$", prose_of(NOTEBOOKS[0]), re.MULTILINE
    )
    assert (row[1] != "no") == any("needs-data" in tags_of(cell) for cell in code)


@each(METHOD_LESSONS)
def test_a_lesson_on_a_method_has_its_parts_in_order(path):
    parts = parts_of(path)
    assert [name for name in parts if name != "Practice"] == ["", *PARTS]
    opening = parts[""][0].source
    assert re.search(r"\*\*[^*]+\?\*\*", opening), "it opens on a question"
    assert "**You will be able to**" in opening
    assert "**You need**" in opening
    assert "uk.widgets." in code_in(parts["Try it first"])
    assert any("$$" in cell.source for cell in parts["The idea"])
    assert "assert" in code_in(parts["By hand"])
    assert "assert" in code_in(parts["From scratch"])
    assert any(cell.source.startswith("### When not to believe") for cell in parts["On real data"])
    before_real_data = [cell for name in PARTS[:4] for cell in parts[name]]
    assert not any("needs-data" in tags_of(cell) for cell in before_real_data)


@each(METHOD_LESSONS)
def test_a_method_from_scratch_takes_about_thirty_lines_at_most(path):
    cells = [cell for cell in parts_of(path)["From scratch"] if cell.cell_type == "code"]
    functions = [
        node for node in ast.parse(code_in(cells)).body if isinstance(node, ast.FunctionDef)
    ]
    lines = "\n".join(map(ast.unparse, functions)).splitlines()
    assert 0 < len([line for line in lines if line]) <= 32


@each(LESSONS)
def test_each_exercise_has_a_folded_hint_and_a_folded_solution_that_checks_itself(path):
    cells = parts_of(path)["Exercises"][1:]
    assert len(cells) >= 3 * 4
    exercises = zip(*(cells[k::4] for k in range(4)), strict=True)
    for number, (question, work, prose, solution) in enumerate(exercises, start=1):
        assert question.source.startswith(f"### Exercise {number}: ")
        assert re.search(
            r"<details>\n<summary>Hint</summary>\n\n.+\n\n</details>$", question.source
        )
        assert (work.cell_type, tags_of(work)) == ("code", {"remove-cell"})
        assert tags_of(solution) - {"needs-data"} == {"solution", "hide-cell"}
        assert solution.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
        assert "assert" in solution.source
        assert re.fullmatch(
            r"<details>\n<summary>Solution</summary>\n\n.+\n\n</details>", prose.source
        )
        assert not solution.source.splitlines()[1].startswith("#"), "explain in the prose"


@each([*NOTEBOOKS, *sorted(ROOT.glob("notebooks/papers/*.ipynb"))])
def test_each_figure_is_described_for_those_who_cannot_see_it(path):
    for cell in cells_of(path):
        shown = [output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", ())]
        if any(text.startswith("<Figure") for text in shown):
            assert cell.metadata.get("mystnb", {}).get("image", {}).get("alt"), cell.source


@pytest.mark.parametrize("topic", TOPICS)
def test_each_topic_of_practice_ends_a_lesson(topic):
    endings = [code_in(cells_of(path)[-2:]) for path in LESSONS]
    assert f'uk.widgets.practice("{topic}")' in endings


def test_the_lesson_on_files_leaves_a_students_own_alone(tmp_path, monkeypatch):
    path = ROOT / "notebooks" / "14-your-data.ipynb"
    code = code_in(cells_of(path))
    own = {tmp_path / name for name in re.findall(r'"([\w-]+\.(?:csv|nc))"', code)}
    assert tmp_path / "members.csv" in own
    for file in own:
        file.write_text("mine")
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert {file: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(own, "mine")
    assert "Path(" not in prose_of(path), "it must not advise another folder for its examples"


@each(NOTEBOOKS)
def test_headings_and_mathematics_are_written_so_that_jupyter_and_the_site_both_draw_them(path):
    prose = prose_of(path)
    levels = [len(marks) for marks in re.findall(r"^(#+) ", prose, re.MULTILINE)]
    assert levels[0] == 1
    assert all(1 < level <= before + 1 for before, level in itertools.pairwise(levels))
    for paragraph in prose.split("\n\n"):
        assert paragraph.count("$") % 2 == 0
        assert "$$" not in paragraph or re.fullmatch(r"\$\$\n[^$]+\n\$\$", paragraph)


def test_the_first_four_lessons_download_nothing_but_for_one_optional_part():
    for path in LESSONS[:4]:
        for name, cells in parts_of(path).items():
            downloads = any("needs-data" in tags_of(cell) for cell in cells)
            assert not downloads or (path == LESSONS[1] and "optional" in name)


def test_a_download_that_fails_is_shown_as_one_line_without_a_traceback(tmp_path):
    (tmp_path / "file").touch()  # a cache that cannot be written, so nothing is fetched
    caches = dict.fromkeys(["UNFOLDKIT_DATA", "XDG_CACHE_HOME"], str(tmp_path / "file"))
    cell = "import unfoldkit as uk; uk.datasets.breakfast()"
    command = [sys.executable, "-m", "IPython", f"--ipython-dir={tmp_path}", "-c", cell]
    done = subprocess.run(command, env=os.environ | caches, capture_output=True, text=True)
    (line,) = done.stdout.strip().splitlines()
    assert "Could not download breakfast.soc" in line


def test_a_wrong_result_fails_its_notebook(tmp_path):
    """Spoil the worked example's limits so that no assert notices, but a printed digit does."""
    parts = parts_of(ROOT / "notebooks" / "03-legislator.ipynb")
    example = next(cell for cell in parts["By hand"] if cell.cell_type == "code")
    fault = """import numpy as np, unfoldkit as uk
right = uk.trace_legislator
uk.trace_legislator = lambda *given: right(*given).assign(lower=lambda trace: trace.lower + 0.01)
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(fault), example])
    nbformat.write(notebook, tmp_path / "wrong.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "wrong.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 failed, 1 passed" in done.stdout
    assert "Cell outputs differ" in done.stdout
