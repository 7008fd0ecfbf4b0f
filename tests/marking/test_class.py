"""Class lists, platforms' exports and each student's own sheets. No notebook is run here."""

import io
import json
import shutil
import zipfile

import nbformat
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unfoldkit as uk
from unfoldkit._cli import main
from unfoldkit._marking.autograder import Course
from unfoldkit._marking.check import course_folder
from unfoldkit._marking.inbox import collect
from unfoldkit._marking.sheets import make_sheets
from unfoldkit._marking.students import as_key, find, read_students

NAME = "4-bootstrap"
WORK = (course_folder() / "assignments" / "release" / NAME / f"{NAME}.ipynb").read_bytes()
# Simulated students.
LIST = "name,username,id\nZoë Alpha,za1,11\nSim Beta,sb2,12\nSim Beta,sb3,13\n=Sim <i>,sd4,14\n"


@pytest.fixture
def course(tmp_path):
    """A course as an earlier release made it, which has no settings of this package's."""
    root = tmp_path / "course"
    shutil.copytree(course_folder() / "assignments" / "release", root / "release")
    (root / "nbgrader_config.py").write_text("c.CourseDirectory.course_id = 'unfoldkit'")
    (root / "students.csv").write_text(LIST, "utf-8")
    return root


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, held in files.items():
            archive.writestr(name, held)
    return content.getvalue()


def hand_in(course, files):
    for name, content in files.items():
        (path := course.parent / "export" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return course.parent / "export"


def filed(course, files):
    collect(hand_in(course, files), Course(course))
    return {path.parts[-3]: path.read_bytes() for path in course.glob("submitted/*/*/*.ipynb")}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Name,Username\nZoë Alpha,za1\nSim Beta,sb2\n", "utf-8-sig"),
        (
            "Class 1;;\r\nVorname;Nachname;Benutzername\r\nZoë;Alpha;za1\r\n;;\r\nSim;Beta;sb2",
            "cp1252",
        ),
        ('"Last Name"\t"First Name"\t"Username"\nAlpha\tZoë\tza1\nBeta\tSim\tsb2\n', "utf-16"),
        (
            'Student,ID,SIS Login ID\n  Points Possible,,\n"Alpha, Zoë",1,za1\n"Beta, Sim",2,sb2\n'
            '"Student, Test",3,x\n',
            "utf-8",
        ),
    ],
)
def test_a_class_list_is_the_same_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "list.csv").write_bytes(text.encode(encoding))
    students = read_students(tmp_path / "list.csv")
    assert [student[:2] for student in students] == [("za1", "Zoë Alpha"), ("sb2", "Sim Beta")]


def test_a_class_list_may_be_a_workbook_or_names_alone(tmp_path):
    pd.DataFrame({"Name": ["Sim van Beta"], "ID": [12]}).to_excel(tmp_path / "a.xlsx", index=False)
    assert read_students(tmp_path / "a.xlsx") == [("12", "Sim van Beta", ("12",))]
    (tmp_path / "a.txt").write_text("Our class\n\nName\nSim Alpha\nvan Beta, Sim\n")
    students = read_students(tmp_path / "a.txt")
    assert [student.key for student in students] == ["sim-alpha", "sim-van-beta"]
    assert find(students, "vanbetasim", "123") == students[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("name,id\nA,1.2E+11\n", "rounded id"),
        ("A B\nC D\n", "no column headed"),
        ("name\n", "no students"),
        ("name\nA\nA\n", "Row 3"),
    ],
)
def test_a_class_list_that_cannot_be_used_says_why(tmp_path, text, message):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(uk.DataError, match=message):
        read_students(tmp_path / "list.csv")


@given(st.text("aZë1 ._-/\\:*[,\n\0李") | st.sampled_from(["..", "NUL", "a/../b", "=1,2"]))
def test_any_name_makes_one_safe_folder(text):
    key = as_key(text)
    assert key not in ("", "nul")
    assert key[0].isalnum()
    assert not set(key) & set('/\\:*?"<>|[], ')


@pytest.mark.parametrize(
    ("path", "listed", "unlisted"),
    [
        ("alphazoe_11_900_4-bootstrap.ipynb", "za1", "alphazoe-11"),
        ("betasim_LATE_13_900_za1.ipynb", "sb3", "betasim-13"),
        ("Zoë Alpha_77_assignsubmission_file_/sb2/my work.ipynb.txt", "za1", "zoë-alpha"),
        ("Zoë Alpha_77_assignsubmission_file_work.ipynb", "za1", "zoë-alpha"),
        ("Week_7_sb2_attempt_2025-10-01-09-30-00_work.ipynb", "sb2", "sb2"),
        ("Group A/sb2/4-bootstrap/4-bootstrap.ipynb", "sb2", "sb2"),
        ("4-bootstrap_Zoe_Alpha (1).ipynb", "za1", "zoe_alpha"),
        ("Sim Beta.ipynb", "sim-beta", "sim-beta"),  # two have that name, so it is neither's
    ],
)
def test_a_file_is_filed_under_whoever_sent_it(course, path, listed, unlisted):
    litter = {"__MACOSX/._x.ipynb": b"", ".DS_Store": b"", "sd4/.ipynb_checkpoints/a.ipynb": WORK}
    assert filed(course, {path: WORK} | litter) == {listed: WORK}
    shutil.rmtree(course / "submitted")
    (course / "students.csv").unlink()
    assert filed(course, {}) == {unlisted: WORK}


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("x_za1_attempt_2025-10-01-09-30-00_z.ipynb", "x_za1_attempt_2025-10-02-08-00-00_a.ipynb"),
        ("alphazoe_11_999_a.ipynb", "alphazoe_11_1000_a-1.ipynb"),
        ("za1/4-bootstrap.ipynb", "za1/4-bootstrap (1).ipynb"),
    ],
)
def test_the_latest_version_is_marked_and_none_is_lost(course, earlier, later):
    filed(course, {earlier: WORK})
    assert filed(course, {later: WORK + b" ", earlier: WORK}) == {"za1": WORK + b" "}
    assert [path.read_bytes() for path in course.glob("replaced/**/*.ipynb")] == [WORK]
    assert "2 versions" in (course / "submitted" / "za1" / NAME / "origin.json").read_text()


def test_bad_files_are_noted_and_a_zip_cannot_write_outside_the_course(course):
    files = {"za1.zip": zipped({"../../a.ipynb": WORK, "data.csv": "a"}), "sb2.zip": b"PK"}
    inner = zipped(files | {"sb3.pdf": b"%PDF", "sd4.ipynb": b'{"cells": [1]}'})
    assert filed(course, {"all.zip": inner}) == {"za1": WORK}
    origins = {p.parts[-3]: json.loads(p.read_bytes()) for p in course.glob("submitted/*/*/*.json")}
    assert {key for key, origin in origins.items() if origin["notes"]} == {"sb2", "sb3", "sd4"}
    assert not list(course.parent.glob("**/a.ipynb"))


def test_sheets_depend_on_the_secret_and_hold_neither_it_nor_an_answer(course):
    sheets = make_sheets(course, "quiz", ["cgm", "procrustes"])
    assert len({str(p.table) for sheet in sheets.values() for p in sheet.problems}) == 2 * 4
    folder, secret = course / "sheets" / "quiz", (course / "secret.txt").read_text()
    handout = (folder / "handouts" / "quiz-za1.ipynb").read_text("utf-8")
    nbformat.validate(json.loads(handout))
    exam, key = ((folder / name).read_text("utf-8") for name in ("exam.html", "key.html"))
    working = sheets["za1"].steps()["2a"].working
    assert working in key
    assert not any(text in public for text in (working, secret) for public in (handout, exam))
    assert "<i>" not in exam
    shutil.rmtree(folder)
    assert make_sheets(course, "quiz", ["cgm", "procrustes"]) == sheets
    shutil.rmtree(folder)
    (course / "secret.txt").unlink()
    assert (
        make_sheets(course, "quiz", ["cgm", "procrustes"])["za1"].problems != sheets["za1"].problems
    )


def test_a_late_student_gets_a_sheet_and_nobody_elses_changes(course, capsys):
    before = make_sheets(course, "quiz", ["cgm"])
    (course / "students.csv").write_text(f"{LIST}Sim Early,aa0,15\n", "utf-8")
    (course / "secret.txt").write_text("another")
    after = make_sheets(course, "quiz")
    assert json.dumps(before) == json.dumps({key: after[key] for key in before})
    assert [problem.topic for problem in after["aa0"].problems] == ["cgm"]
    for words, message in [
        (["quiz", "--topics", "threshold"], "was made on 'cgm'"),
        (["other", "--topics", "x"], "must be one of"),
        (["../x"], "cannot be called"),
    ]:
        assert main(["sheets", *words, "--course", str(course)]) == 1
        assert message in capsys.readouterr().err


def test_a_sheet_is_read_as_people_type_and_names_stay_text(course, capsys):
    steps = make_sheets(course, "quiz", ["cgm"])["sd4"].steps()
    text = (course / "sheets" / "quiz" / "handouts" / "quiz-sd4.ipynb").read_text("utf-8")
    a, b, c = (steps[label].answer for label in ("1a", "1b", "1c"))
    typed = f"{a:.2f}".replace(".", ","), f"{3 * b} / 3  # I think", f"'{c}'", "<script>"
    for letter, answer in zip("abcd", typed, strict=True):
        text = text.replace(f"answer_1{letter} = ...", f"answer_1{letter}={answer}")
    export = hand_in(course, {"sd4.ipynb": text.encode()})
    assert main(["check", str(export / "sd4.ipynb")]) == 1
    assert "Not a number or a fraction: 1d." in capsys.readouterr().out
    assert main(["mark", str(export), "--course", str(course)]) == 0
    row = pd.read_csv(course / "marks" / "grades.csv", index_col="student").loc["sd4"]
    assert (row["name"], row.total, row.out_of) == ("'=Sim <i>", 3, len(steps))
    feedback = (course / "marks" / "feedback" / "quiz" / "sd4.html").read_text("utf-8")
    assert "&lt;script&gt;" in feedback
    assert "<i>" not in feedback
