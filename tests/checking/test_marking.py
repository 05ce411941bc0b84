"""`mark` gives one row and one feedback file for each student, however the class was handed in."""

import csv
import random
import re
from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.checking import marking, work
from har_tidy.support import limits
from tests.checking.classes import LAYOUTS, canvas, class_of, folders, moodle, saved, zips
from tests.helpers import files_in, posix_only, unpacked, zipped

SCRIPT = b"x <- read.table('train/X_train.txt')\n"
OTHER_WORK = b"zipCode,district,rating\n" + b"21206,2,4.5\n21231,1,3.5\n" * 30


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
    given = {name: some_work(dice, tables) for name in names}
    wrapper = dice.choice(["", "export/"])
    files = class_of([(name, own) for name, (own, _) in given.items()], layout, wrapper)
    files[f"{wrapper}submission_metadata.csv"] = OTHER_WORK
    files[f"__MACOSX/{wrapper}._{names[0]}"] = b""

    marks = har.mark(saved(files, Path("class"), as_a_zip=seed % 2), narrow.root)
    found = sorted(marks[["student", "verdict", "run_analysis script"]].to_numpy().tolist())
    assert found == sorted(
        [name, verdict, "yes" if "run_analysis.R" in own else "no"]
        for name, (own, verdict) in given.items()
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
    assert marks[["run_analysis script", "README", "code book"]].to_numpy().tolist() == [
        ["yes"] * 3,
        ["no"] * 3,
    ]
    assert set(marks["verdict"]) == {"NO TABLE"}
    assert marks["cause"]["ann"].count("could not be read: out/tidy.xlsx, report.pdf.") == 1
    assert marks["cause"]["bob"].count("could not be read: t.txt.") == 1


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
    events, search = [], work.search
    monkeypatch.setattr(work, "search", lambda *given: events.append("read") or search(*given))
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
    assert not re.search("export|attempt|_1234", f"{files_in('marks/feedback')}{ann['cause']}")
    assert not re.search("secret", str(files_in("marks")))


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


def test_a_worse_table_is_named_in_the_cause_and_each_gets_its_verdict(tables, command):
    ann = {"tidy.txt": "WRONG", "data/copy.csv": "RIGHT", "merged.csv": "windows"}
    files = {f"ann/{name}": tables[kind] for name, kind in ann.items()}
    unpacked("class", files | {"bob/t.csv": tables["RIGHT"], "bob/t.txt": tables["RIGHT"]})
    assert "a worse table of averages: ann. " in command().err
    assert [(row["verdict"], row["cause"]) for row in marks_csv()] == [
        ("RIGHT", "The best table counts, but tidy.txt is WRONG."),
        ("RIGHT", ""),
    ]
    feedback = Path("marks/feedback/ann.txt").read_text(encoding="utf-8")
    assert "merged.csv (INCOMPLETE), tidy.txt (WRONG)" in feedback


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_of_two_wrong_tables_the_one_with_more_right_steps_counts(names, tables, mark):
    twice_wrong = b"\n".join(row.rpartition(b",")[0] for row in tables["WRONG"].splitlines())
    better, worse = names
    marks = mark(
        {
            "ann/run_analysis.R": SCRIPT,
            f"ann/{better}.csv": tables["WRONG"],
            f"ann/{worse}.csv": twice_wrong,
        }
    )
    assert marks[["table", "steps right"]].to_numpy().tolist() == [[f"{better}.csv", 4]]


@pytest.mark.parametrize("kind", ["windows", "WRONG", "RIGHT"])
def test_what_could_not_be_read_is_named_unless_the_table_is_right(kind, tables, mark):
    files = {"ann/t.csv": tables[kind], "ann/tidy.xlsx": b"PK", "ann/cut.zip": b"PK\x03\x04 cut"}
    cause = mark(files)["cause"]["ann"]
    assert ("tidy.xlsx" in cause) == ("cut.zip is only part of a zip" in cause) == (kind != "RIGHT")


def test_no_table_names_ten_of_the_files_that_were_looked_at(mark, tiny):
    small_numbers = b"".join(b"%d,%d,7.5\n" % (n, n % 3) for n in range(20))  # get the full check
    files = {"ann/a.md": b"Mine.", "ann/a.R": SCRIPT, "ann/a.png": b"\x89PNG\0", "bob/README": b"."}
    files |= {"ann/b.csv": small_numbers, "ann/c.parquet": pd.DataFrame({"a": [1]}).to_parquet()}
    files |= {f"bob/q{n}.csv": OTHER_WORK for n in range(11)} | tiny.files("bob/data/")
    ann, bob = mark(files)["cause"]
    assert ann.endswith("Looked at, and not taken for it: b.csv, c.parquet, a.md.")
    assert bob.endswith(f"it: {', '.join(f'q{n}.csv' for n in range(10))} and 1 more.")


def test_the_readme_the_code_book_and_the_data_set_are_not_named_as_looked_at(mark, tiny):
    files = {"ann/README.md": b"Mine.", "ann/CodeBook.md": b"Mine."} | tiny.files("ann/data/")
    cause = mark(files | {"bob/a.R": SCRIPT})["cause"]["ann"]
    assert cause == "No table of this data set was found."


def test_an_empty_file_holds_no_better_table(tables, mark):
    ann, bob = mark({"ann/t.csv": tables["WRONG"], "ann/a.txt": b"", "bob/a.txt": b""})["cause"]
    assert "a.txt" not in ann and bob.endswith("found. Looked at, and not taken for it: a.txt.")


def test_the_lock_file_of_an_open_workbook_is_hidden(tables, mark, caplog):
    marks = mark({"ann/t.csv": tables["WRONG"], "ann/~$t.xlsx": b"\5owner", "~$t.xlsx": b"\5owner"})
    assert marks.index == ["ann"] and "~$" not in marks["cause"]["ann"] + caplog.text


@pytest.mark.parametrize(
    "path",
    [
        "export/ann_LATE_12_345_tidy.txt",
        "Project_ann_attempt_2026-03-01-10-15-00_tidy.txt",
        "ann/out/tidy.txt",
    ],
)
def test_the_last_column_has_the_path_as_it_was_downloaded(path, tables, narrow):
    marks = har.mark(saved({path: tables["RIGHT"]}, Path("in"), as_a_zip=True), narrow.root)
    assert (marks.columns[-1], marks.iloc[0, -1]) == ("downloaded as", path)


def test_marking_a_late_student_warns_of_those_who_are_gone(tables, command):
    unpacked("class", {f"{name}/t.csv": tables["RIGHT"] for name in ("ann", "bob")})
    unpacked("late", {"cy/t.csv": tables["RIGHT"]})
    assert "warning" not in command().err + command().err
    assert "warning" not in command("--out", "late-marks", path="late").err
    Path("marks/feedback/bob.txt").write_text("Well done.")

    warning = command(path="late").err.splitlines()[-1]
    assert warning.startswith("warning:") and "gone: ann, bob." in warning and "--out" in warning
    assert list(files_in("marks/feedback")) == ["bob.txt", "cy.txt"]
    assert Path("marks/feedback/bob.txt").read_text() == "Well done."


def test_an_edit_made_during_the_run_is_kept(tables, narrow, command):
    unpacked("class", {"ann.csv": tables["RIGHT"], "bob.csv": tables["RIGHT"]})
    command()
    with pytest.raises(har.HarTidyError, match="was edited"):
        marking.write_marks("class", lambda _: Path("marks/marks.csv").write_text("A"), narrow.root)
    assert Path("marks/marks.csv").read_text() == "A"
