"""`mark` gives one row and one feedback file for each student, however the class was handed in."""

import csv
import random
import re
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.checking import marking
from har_tidy.support import limits
from tests.checking.classes import LAYOUTS, canvas, class_of, folders, moodle, saved, zips
from tests.helpers import LABELS, files_in, posix_only, unpacked, zipped

SCRIPT = b"x <- read.table('train/X_train.txt')\n"
OTHER_WORK = b"zipCode,district,rating\n" + b"21206,2,4.5\n21231,1,3.5\n" * 30


@pytest.fixture
def tables(narrow):
    right = har.averages(narrow.root)
    codes = right["activity"].map({label: code for code, label in LABELS.items()})
    frames = {
        "RIGHT": right,
        "INCOMPLETE": right.assign(activity=codes),
        "WRONG": har.averages(narrow.root, split="train"),
        "windows": har.windows(narrow.root),
    }
    return {kind: frame.to_csv(index=False).encode() for kind, frame in frames.items()}


@pytest.fixture
def mark(narrow):
    def rows(files):
        return har.mark(unpacked("class", files), narrow.root).set_index("student")

    return rows


@pytest.fixture
def command(narrow, cli):
    return lambda *flags, path="class": cli("mark", path, "--source", narrow.root, *flags)


def marks_csv():
    with Path("marks/marks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def some_work(dice, tables):
    """A student's files, and the verdict that they deserve."""
    extras = {"run_analysis.R": SCRIPT, "README.md": b"Mine.", "quiz/data.csv": OTHER_WORK}
    files = dict(dice.sample(sorted(extras.items()), dice.randint(0, 3)))
    verdict = dice.choice(["RIGHT", "INCOMPLETE", "WRONG", "NO TABLE", "NO TABLE", "NOT CHECKED"])
    if verdict == "NOT CHECKED":
        files["cut.zip"] = zipped({"tidy.txt": tables["RIGHT"]})[:-30]
    elif verdict != "NO TABLE":
        files[dice.choice(["tidy.txt", "out/deep/t", "notes.md"])] = tables[verdict]
        if dice.random() < 0.3:
            files["first try.csv"] = tables["WRONG"]
    return files, verdict


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_class_built_at_random_has_one_row_for_each_student(layout, seed, tables, narrow):
    dice = random.Random(f"{layout.__name__} {seed}")
    names = dice.sample(["ann.lee", "bo_li", "Zoë", "cy2", "Dee Dee", "evans", "007"], k=2 + seed)
    work = {name: some_work(dice, tables) for name in names}
    wrapper = dice.choice(["", "export/"])
    files = class_of([(name, own) for name, (own, _) in work.items()], layout, wrapper)
    files[f"{wrapper}submission_metadata.csv"] = OTHER_WORK
    files[f"__MACOSX/{wrapper}._{names[0]}"] = b""

    marks = har.mark(saved(files, Path("class"), as_a_zip=seed % 2), narrow.root)
    found = sorted(marks[["student", "verdict", "run_analysis script"]].to_numpy().tolist())
    assert found == sorted(
        [name, verdict, "yes" if "run_analysis.R" in own else "no"]
        for name, (own, verdict) in work.items()
    )


@pytest.mark.parametrize("layout", [canvas, moodle])
def test_two_students_with_one_name_stay_apart(layout, tables, mark):
    marks = mark(class_of([("lee", {"t.txt": tables[v]}) for v in ("RIGHT", "WRONG")], layout))
    assert marks["verdict"].sort_index().tolist() == ["RIGHT", "WRONG"]
    assert all(re.fullmatch(r"lee \(\d+\)", name) for name in marks.index)


def test_a_file_for_each_student_is_a_student_whatever_is_in_it(tables, mark, tiny, caplog):
    files = {"ann.csv": tables["RIGHT"], "ann.txt": tables["WRONG"], "bob.csv": OTHER_WORK}
    files |= {"cy.docx": b"PK", "marks.csv": tables["RIGHT"], "roster.csv": OTHER_WORK}
    marks = mark(files | {"README.md": b"The class.", "UCI HAR Dataset.zip": zipped(tiny.files())})
    assert marks["verdict"].to_dict() == {
        "ann.csv": "RIGHT",
        "ann.txt": "WRONG",
        "bob": "NO TABLE",
        "cy": "NO TABLE",
        "marks": "RIGHT",
    }
    assert "Not taken for a student: README.md, UCI HAR Dataset.zip, roster.csv." in caplog.text


@pytest.mark.parametrize(
    "files",
    [
        ["ann/tidy.txt"],
        ["export/ann/tidy.txt"],
        ["ann/tidy.txt", "ann/run_analysis.R", "ann/quiz/a.R"],
    ],
)
def test_a_class_of_one_is_that_student(files, tables, mark):
    assert mark(dict.fromkeys(files, SCRIPT) | {files[0]: tables["RIGHT"]}).index == ["ann"]


def test_the_best_table_counts_and_windows_only_if_there_are_no_averages(tables, mark):
    marks = mark(
        {f"ann/{number}.csv": table for number, table in enumerate(reversed(tables.values()))}
        | {"bob/a.csv": tables["windows"], "bob/b.csv": tables["WRONG"]}
        | {"cy/a.csv": tables["windows"], "dee/a.csv": tables["INCOMPLETE"]}
    )
    assert marks[["verdict", "table", "other tables", "steps right"]].to_numpy().tolist() == [
        ["RIGHT", "3.csv", 3, 5],
        ["WRONG", "b.csv", 1, 4],
        ["INCOMPLETE", "a.csv", 0, 4],
        ["INCOMPLETE", "a.csv", 0, 4],
    ]
    assert "train split" in marks["cause"]["bob"] and marks["step 1"]["bob"] == "wrong"
    assert marks["cause"]["dee"].startswith("Step 3 is not done.")


def test_the_row_says_what_else_was_handed_in_and_what_could_not_be_read(mark, tiny):
    readme = b"=====\r\nHuman Activity Recognition Using Smartphones Dataset\r\nVersion 1.0\r\n"
    marks = mark(
        {"ann/Run Analysis-1.R": SCRIPT, "ann/ReadMe.txt": b"Mine.", "ann/Code_Book.pdf": b"%PDF-"}
        | {"ann/out/tidy.xlsx": b"PK", "ann/report.pdf": b"%PDF-", "ann/plot.png": b"\x89PNG"}
        | {"bob/quiz.R": SCRIPT, "bob/data/README.txt": readme, "bob/t.txt": b"<html>"}
        | tiny.files("bob/data/")
    )
    assert marks.iloc[:, -4:-1].to_numpy().tolist() == [["yes"] * 3, ["no"] * 3]
    assert set(marks["verdict"]) == {"NO TABLE"}
    assert marks["cause"]["ann"].endswith("could not be read: out/tidy.xlsx, report.pdf.")
    assert marks["cause"]["bob"].endswith("could not be read: t.txt.")


def test_a_zip_past_a_limit_is_that_students_row_alone(tables, narrow, monkeypatch):
    small = {"t.csv": tables["RIGHT"]}
    large = small | {"noise": random.Random(0).randbytes(9000)}
    monkeypatch.setattr(limits, "INNER_ZIP_BYTES", 2 * len(zipped(small)))
    students = [("ann", small), ("bob", large), ("cy", small), ("dee", small)]
    marks = har.mark(saved(class_of(students, zips), Path("in"), as_a_zip=True), narrow.root)
    assert marks["verdict"].tolist() == ["RIGHT", "NOT CHECKED", "RIGHT", "RIGHT"]
    assert marks["cause"][1].startswith("With bob.zip, the zips inside zips come to")


def test_a_name_that_macos_zipped_keeps_its_accent(tables, narrow):
    archive = zipped({"Zoe??/t.csv": tables["RIGHT"], "Bob/t.csv": tables["RIGHT"]})
    Path("class.zip").write_bytes(archive.replace(b"Zoe??", "Zoe\u0308".encode()))
    assert har.mark("class.zip", narrow.root)["student"].tolist() == ["Bob", "Zo\xeb"]


def test_the_command_writes_the_rows_that_the_function_returns(tables, narrow, command):
    unpacked("class", {"Zoë/t.csv": tables["WRONG"], "bob/run_analysis.py": b"open('ran', 'w')"})
    before = files_in(".")
    rows = har.mark("class", narrow.root)
    assert files_in(".") == before

    result = command()
    assert result.status == 0 and not Path("ran").exists()
    assert result.out.splitlines()[-1] == (
        "Total: 2 students: 0 right, 0 incomplete, 1 wrong, 0 not checked, 1 no table."
    )
    assert Path("marks/marks.csv").read_bytes().startswith(b"\xef\xbb\xbfstudent,verdict,")
    assert marks_csv() == rows.astype(str).to_dict("records")
    feedback = Path("marks/feedback/Zoë.txt").read_text(encoding="utf-8")
    assert str(har.check("class/Zoë/t.csv", narrow.root)) in feedback and "bob" not in feedback


def test_each_line_is_shown_before_the_next_student_is_marked(tables, narrow, monkeypatch):
    events, search = [], marking.search
    monkeypatch.setattr(marking, "search", lambda *given: events.append("read") or search(*given))
    unpacked("class", {"ann.csv": tables["RIGHT"], "bob.csv": tables["RIGHT"]})
    marking.write_marks("class", events.append, narrow.root)
    assert events[:4] == ["read", "ann: RIGHT", "read", "bob: RIGHT"]


@pytest.mark.parametrize("as_a_zip", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_message_shows_a_path_above_the_students_own(layout, as_a_zip, tables, command):
    ragged = {"t.csv": tables["RIGHT"] + b"3,WALKING,0.5\n"}
    students = [("ann", ragged), ("bob", {"work.zip": b"PK\x03\x04 cut off"})]
    path = saved(class_of(students, layout, "export/"), Path("secret").absolute(), as_a_zip)
    assert command(path=path).status == 0
    ann, bob = marks_csv()
    assert ann["cause"].startswith("t.csv, line 11:") and bob["cause"].startswith("work.zip is")
    assert not re.search("secret|export|attempt|_1234", str(files_in("marks")))


def test_any_name_stays_text_and_gets_a_file_that_windows_allows(tables, command):
    names = [
        "007",
        "1-2",
        "=1+1",
        "May 5",
        "CON",
        "nul.x",
        "a:b",
        "a?b",
        "..",
        "x" * 300,
        "LEE",
        "lee",
    ]
    files = class_of([(name, {"t.csv": tables["RIGHT"]}) for name in names], folders)
    assert command(path=saved(files, Path("in"), as_a_zip=True)).status == 0

    guarded = {f"'{name}" for name in names[:4]}
    assert {row["student"] for row in marks_csv()} == guarded | set(names[4:])
    assert sorted(path.name for path in Path().iterdir()) == ["in", "marks"]
    written = [path.name for path in Path("marks/feedback").iterdir()]
    assert len({name.lower() for name in written}) == len(names)
    for name in written:
        assert len(name) < 120 and not re.search(r'(?i)[<>:"/\\|?*]|^(con|nul)\.|^\.', name)


@pytest.mark.parametrize("name", ["marks.csv", "feedback/ann.txt"])
def test_what_a_teacher_edited_is_replaced_only_with_force(name, tables, command):
    unpacked("class", {"ann.csv": tables["RIGHT"], "bob.csv": tables["RIGHT"]})
    assert command().status == command().status == 0
    written, path = files_in("marks"), Path("marks", name)
    path.write_bytes(path.read_bytes() + b"Well done.")
    edited = files_in("marks")

    result = command()
    assert (result.status, result.out, files_in("marks")) == (2, "", edited)
    assert "--force" in result.err
    assert command("--force").status == 0 and files_in("marks") == written


def test_a_second_run_inside_the_class_drops_the_feedback_of_whoever_left(tables, command):
    unpacked(".", {"ann.csv": tables["RIGHT"], "bob.csv": tables["RIGHT"], "cy.csv": b""})
    command(path=".")
    Path("bob.csv").unlink()
    command(path=".")
    assert [row["student"] for row in marks_csv()] == ["ann", "cy"]
    assert list(files_in("marks/feedback")) == ["ann.txt", "cy.txt"]


@posix_only
def test_a_link_to_another_students_folder_earns_nothing(tables, mark):
    unpacked("class", {"ann/a.R": b"", "bob/t.csv": tables["RIGHT"]})
    Path("class/ann/peek").symlink_to("../bob")
    Path("class/gone.csv").symlink_to("nothing")
    assert mark({})["verdict"].tolist() == ["NO TABLE", "RIGHT", "NOT CHECKED"]


@pytest.mark.parametrize(
    ("path", "message"),
    [("t.csv", "neither a folder nor a zip"), ("empty", "no student"), ("gone", "does not exist")],
)
def test_what_is_no_class_is_refused(path, message, tables, command):
    unpacked(".", {"t.csv": tables["RIGHT"], "empty/.hidden": b""})
    result = command(path=path)
    assert result.status == 2 and message in result.err and not Path("marks").exists()
