"""A student's cells are put together with the course's checks, and none can stop the others."""

import json

import nbformat
from hypothesis import given
from hypothesis import strategies as st

from unfoldkit._marking.check import check_assignment, course_folder
from unfoldkit._marking.notebook import (
    as_notebook,
    assemble,
    is_check,
    marks,
    name_of,
    new_cell,
    parse_cells,
    read_cells,
)
from unfoldkit._marking.runner import explain, run_cells

TEMPLATE = read_cells(course_folder() / "assignments/release/4-bootstrap/4-bootstrap.ipynb")
CHECKS = list(filter(is_check, TEMPLATE))


@given(st.lists(st.tuples(st.sampled_from(TEMPLATE), st.booleans()), max_size=30))
def test_however_cells_are_moved_doubled_or_lost_each_check_runs_once_after_its_answer(picks):
    saved = [
        cell | {"source": f"edit {n}"} | ({} if keep else {"metadata": {}})
        for n, (cell, keep) in enumerate(picks)
    ]
    cells, _ = assemble(saved, TEMPLATE)
    nbformat.validate(as_notebook(cells))
    assert list(filter(is_check, cells)) == CHECKS
    names = [name_of(cell) for cell in cells if marks(cell)]
    assert len(names) == len(set(names))
    sources = [cell["source"] for cell in cells]
    answers = [cell["source"] for cell in saved if cell["id"] == "align"]
    assert all(sources.index(answer) < cells.index(CHECKS[1]) for answer in answers)
    essays = [cell["source"] for cell in saved if cell["id"] == "interpret"]
    assert "\n\n".join(essays) in [*sources, ""]


def test_an_instructors_own_checks_are_used_and_a_blank_copy_is_ignored(tmp_path, capsys):
    note = {"grade_id": "mine", "checksum": "0"}
    answer = {"metadata": {"nbgrader": note | {"solution": True}}}
    check = {"metadata": {"nbgrader": note | {"grade_id": "sum", "grade": True, "points": 4}}}
    cells = [
        new_cell("code", "def two(): return 2") | answer,
        new_cell("code", "def two(): raise NotImplementedError()") | answer,
        *[new_cell("code", "assert two() == 2") | check] * 2,
    ]
    (tmp_path / "a.ipynb").write_text(json.dumps(as_notebook(cells)))
    assert check_assignment(tmp_path / "a.ipynb") == 0
    assert "4 of 4 points" in capsys.readouterr().out


def test_a_notebook_is_read_in_any_of_the_encodings_that_windows_offers():
    text = json.dumps(as_notebook([new_cell("code", "α = 1")]), ensure_ascii=False)
    for encoding in "utf-8", "utf-8-sig", "utf-16":
        assert parse_cells(text.encode(encoding), "")[0]["source"] == "α = 1"


def test_no_cell_stops_those_after_it(tmp_path):
    (tmp_path / "json.py").write_text("raise SystemExit")  # a student's file is no part of marking
    script = {
        "kept = 1": "",
        "while True: print('x' * 1000)": "never ends",
        "while True:\n    try:\n        while True: abs(1)\n    except: pass": "never",
        "input()": "EOFError",
        "import sys; sys.exit()": "SystemExit",
        "from unfoldkit.assignment import check_notebook; check_notebook()": "",
        "%time assert kept == 1": "",
    }
    cells = [new_cell("code", source) for source in script]
    run_cells([*cells, CHECKS[0] | {"source": ""}], tmp_path, 0.5)
    for cell, words in zip(cells, script.values(), strict=True):
        assert words in explain(cell) if words else not explain(cell)
    assert len(json.dumps(cells)) < 50_000
