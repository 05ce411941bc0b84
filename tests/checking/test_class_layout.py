"""Each student gets one row, and one more file changes one row at most."""

import random
import re
from functools import cache
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.checking.reference import Reference
from har_tidy.cli import main
from tests.checking.classes import LAYOUTS, canvas, class_of, saved, single_files, zips
from tests.helpers import zipped

RIGHT, WRONG, CODE, TEXT = "RIGHT", "WRONG", "code", "text"
ANN_AND_BOB = {"ann": "RIGHT", "bob": "WRONG"}
ALL_FOUR = ANN_AND_BOB | {"cy": "RIGHT", "dee": "NO TABLE"}
FOLDERS = {"ann/tidy.txt": RIGHT, "bob/tidy.txt": WRONG}
CANVAS_A = {"ann_11_901_tidy.txt": RIGHT, "bob_12_902_t.txt": WRONG, "bob_12_903_a.R": CODE}
CANVAS_B = {"cy_LATE_13_904_tidy.txt": RIGHT, "dee_14_905_run_analysis.R": CODE}
TIME = "2026-03-01-10-15-00"


def inside(folder, files):
    return {f"{folder}/{path}": kind for path, kind in files.items()}


def named(pattern):
    """Ann's and Bob's tables and scripts, as loose files."""
    work = [("ann", "tidy.txt", RIGHT), ("ann", "run_analysis.R", CODE)]
    work += [("bob", "tidy.txt", WRONG), ("bob", "run_analysis.R", CODE)]
    return {
        pattern.format(who=who, file=file, n=9001 + n): kind
        for n, (who, file, kind) in enumerate(work)
    }


@pytest.fixture
def written(tables):
    """In a class, each path has a kind of file, or for a zip the files in it."""
    contents = tables | {CODE: b"x <- 1\n", TEXT: b"name,grade\nann,7\n"}

    def as_bytes(files):
        return {
            path: zipped(as_bytes(kind)) if isinstance(kind, dict) else contents[kind]
            for path, kind in files.items()
        }

    return lambda files, as_a_zip=False: saved(as_bytes(files), Path("class"), as_a_zip)


def verdicts(marks):
    assert marks["student"].is_unique
    return dict(zip(marks["student"], marks["verdict"], strict=True))


# For each class: its files, its rows, and the stray files that a warning names.
PLAIN = {
    "folders with two numbers": (
        {"STAT_101_2026_ann/t.txt": RIGHT, "STAT_101_2027_bob/t.txt": WRONG},
        {"STAT_101_2026_ann": "RIGHT", "STAT_101_2027_bob": "WRONG"},
    ),
    "files that share two numbers": (
        {"har_101_7_ann.txt": RIGHT, "har_101_7_bob.txt": WRONG},
        {"har_101_7_ann": "RIGHT", "har_101_7_bob": "WRONG"},
    ),
    "files with months": (
        {"har_2026_03_ann.txt": RIGHT, "har_2026_04_bob.txt": WRONG},
        {"har_2026_03_ann": "RIGHT", "har_2026_04_bob": "WRONG"},
    ),
    "files with dates": (
        {"har_2026_10_30_ann.txt": RIGHT, "har_2026_11_12_bob.txt": WRONG},
        {"har_2026_10_30_ann": "RIGHT", "har_2026_11_12_bob": "WRONG"},
    ),
    "a table beside a folder, alone": (
        {"ann/tidy.txt": WRONG, "ann/data/a.R": CODE},
        {"ann": "WRONG"},
    ),
    "a wrapper with a date": (inside("submissions_2026_03_01", FOLDERS), ANN_AND_BOB),
    "a wrapped zip with a date": ({"all_2026_11_12.zip": FOLDERS}, ANN_AND_BOB),
    "notes beside the wrapper": (
        inside("submissions", FOLDERS) | {"notes.txt": TEXT, "Grades-STAT.xlsx": TEXT},
        ANN_AND_BOB,
        "Grades-STAT.xlsx, notes.txt",
    ),
    "notes beside the students": (FOLDERS | {"notes.txt": TEXT}, ANN_AND_BOB, "notes.txt"),
    "notes among Canvas's files": (CANVAS_A | {"notes.pdf": TEXT}, ANN_AND_BOB, "notes.pdf"),
    "the teacher's script among Canvas's files": (
        inside("all", CANVAS_A | {"run_analysis.R": CODE}),
        ANN_AND_BOB,
        "all/run_analysis.R",
    ),
    "a zip beside its folder": (inside("all", FOLDERS) | {"all.zip": FOLDERS}, ANN_AND_BOB),
    "a newer zip beside its folder": (
        {"all/ann/tidy.txt": RIGHT, "all.zip": inside("all", FOLDERS)},
        ANN_AND_BOB,
    ),
    "Canvas's zip, unpacked in place": (CANVAS_A | {"all.zip": CANVAS_A}, ANN_AND_BOB),
    "a student's zip beside its folder": (FOLDERS | {"ann.zip": {"tidy.txt": RIGHT}}, ANN_AND_BOB),
    "two sections' zips": ({"A.zip": CANVAS_A, "B.zip": CANVAS_B}, ALL_FOUR),
    "the same, unpacked": (inside("A", CANVAS_A) | inside("B", CANVAS_B), ALL_FOUR),
    "sections of one": (
        {"A.zip": {"ann_1_91_t.txt": RIGHT}, "B.zip": {"bob_2_92_t.txt": WRONG}},
        ANN_AND_BOB,
    ),
    "Canvas's files, sorted by hand": (
        {"Ann/lee_1_91_t.txt": RIGHT, "Bob/kim_2_92_t.txt": WRONG},
        {"Ann": "RIGHT", "Bob": "WRONG"},
    ),
    "own files that pass for Canvas's": (
        {"ann.zip": {"t_101_11_a.txt": RIGHT}, "bob.zip": {"t_101_12_b.txt": WRONG}},
        ANN_AND_BOB,
    ),
    "a late student beside Canvas's zip": (
        {"A.zip": CANVAS_A, "cy.txt": RIGHT},
        ANN_AND_BOB | {"cy": "RIGHT"},
    ),
    "a right zip beside a wrong folder": (
        {"ann/t.txt": WRONG, "ann.zip": {"t.txt": RIGHT}, "bob/t.txt": WRONG},
        ANN_AND_BOB,
    ),
    "a wrong zip beside a right folder": (FOLDERS | {"ann.zip": {"tidy.txt": WRONG}}, ANN_AND_BOB),
    "versions": ({"ann/v1/t.txt": WRONG, "ann/v2/t.txt": RIGHT, "bob/t.txt": WRONG}, ANN_AND_BOB),
    "versions alone": ({"ann/v1/t.txt": WRONG, "ann/v2/t.txt": RIGHT}, {"ann": "RIGHT"}),
    "ids that begin as versions do": (
        {"all/V00812345/t.txt": RIGHT, "all/V00898765/t.txt": WRONG},
        {"V00812345": "RIGHT", "V00898765": "WRONG"},
    ),
    "the teacher's table among the students": (
        inside("all", FOLDERS | {"tidy.txt": RIGHT}),
        ANN_AND_BOB | {"tidy": "RIGHT"},
    ),
    "the same, with one student's table": (
        {"all/ann/t.txt": RIGHT, "all/dee/a.md": TEXT, "all/tidy.txt": RIGHT},
        {"ann": "RIGHT", "dee": "NO TABLE", "tidy": "RIGHT"},
    ),
    "the teacher's table beside the wrapper": (
        inside("all", FOLDERS) | {"solution.csv": RIGHT},
        ANN_AND_BOB | {"solution": "RIGHT"},
    ),
    "the teacher's script among the students": (
        {"all/ann/t.txt": RIGHT, "all/dee/t.xlsx": TEXT, "all/run_analysis.R": CODE},
        {"ann": "RIGHT", "dee": "NO TABLE"},
        "all/run_analysis.R",
    ),
    "a late zip beside the wrapper": (
        inside("all", FOLDERS | {"cy/t.txt": RIGHT, "dee/run_analysis.R": CODE})
        | {"eve.zip": {"t.txt": WRONG}},
        ALL_FOUR | {"eve": "WRONG"},
    ),
    "three drafts beside one other student": (
        {f"ann/{draft}/t.txt": RIGHT for draft in "abc"} | {"bob/t.txt": WRONG},
        ANN_AND_BOB,
    ),
    "two tables in the only folder": (
        {"ann.txt": RIGHT, "bob/a.txt": WRONG, "bob/b.txt": WRONG},
        ANN_AND_BOB,
    ),
    "a document beside the only folder": (
        {"ann/project/tidy.txt": RIGHT, "dee.pdf": TEXT},
        {"ann": "RIGHT", "dee": "NO TABLE"},
    ),
    "a late student alone": (
        {"ann/tidy.txt": RIGHT, "ann/analysis.R": CODE, "ann/data/a.md": TEXT, "ann/b/a.R": CODE},
        {"ann": "RIGHT"},
    ),
    "own files with numbers": (
        {"ann.zip": {"hw_4_1_tidy.txt": RIGHT}, "bob.zip": {"step_5_6_out.txt": WRONG}},
        ANN_AND_BOB,
    ),
    "several own files with numbers": (
        {"ann/hw_4_1_t.txt": RIGHT, "ann/step_1_2_a.R": CODE, "bob/t_3_2026_b.txt": WRONG},
        ANN_AND_BOB,
    ),
    "files that pass for one student of Canvas's": (
        {"hw_101_11_ann.txt": RIGHT, "hw_101_12_bob.txt": WRONG},
        {"hw_101_11_ann": "RIGHT", "hw_101_12_bob": "WRONG"},
    ),
    "files that share a course's numbers": (
        {"har_101_450_ann.txt": RIGHT, "har_101_450_bob.txt": WRONG},
        {"har_101_450_ann": "RIGHT", "har_101_450_bob": "WRONG"},
    ),
    "Canvas's files with low numbers": (
        {"ann_1_1_t.txt": RIGHT, "bob_2_2_t.txt": WRONG},
        ANN_AND_BOB,
    ),
    "one student of Canvas's, with copies": (
        {"ann_1_91_t.xlsx": TEXT, "ann_1_91_t.csv": RIGHT, "ann_1_91_t (1).csv": RIGHT},
        {"ann": "RIGHT"},
    ),
    "one file of Canvas's among folders": (
        FOLDERS | {"cy_3_93_t.txt": RIGHT},
        ANN_AND_BOB | {"cy_3_93_t": "RIGHT"},
    ),
    "a file from another assignment on Blackboard": (
        named(f"P_{{who}}_attempt_{TIME}_{{file}}") | {f"Q_cy_attempt_{TIME}_t.txt": RIGHT},
        ANN_AND_BOB | {"Q_cy": "RIGHT"},
    ),
    "a script and its output apart": (
        FOLDERS | {"ann/code/run_analysis.R": CODE, "ann/UCI HAR Dataset/old.txt": RIGHT},
        ANN_AND_BOB,
    ),
}


@pytest.mark.parametrize("as_a_zip", [False, True])
@pytest.mark.parametrize("name", PLAIN)
def test_the_layout_is_worked_out(name, as_a_zip, written, narrow, caplog):
    files, rows, *strays = PLAIN[name]
    marks = har.mark(written(files, as_a_zip), narrow.root)
    assert verdicts(marks) == rows
    warnings = [line for line in caplog.messages if not re.search("(worse|same) table", line)]
    assert warnings == [f"Not taken for a student: {names}." for names in strays]


def test_a_table_in_a_zip_and_in_its_folder_is_one(written, narrow):
    marks = har.mark(written(PLAIN["a zip beside its folder"][0]), narrow.root)
    assert marks["other tables"].tolist() == [0, 0]


def test_the_same_table_in_two_attempts_is_two(written, narrow):
    files = {f"P_ann_attempt_2026-03-0{day}-10-15-00_t.txt": RIGHT for day in (1, 2)}
    assert har.mark(written(files), narrow.root)["other tables"].tolist() == [1]


SECTIONS = inside("A", FOLDERS) | {"B/cy/t.txt": RIGHT, "B/dee/t.txt": WRONG}
WORSE = (
    "These rows also hold a worse table of averages: {}. If one is several people's work, "
    "--students states the layout."
)
SINGLE_FILES = (
    "These rows are single files without a table: {}. If one student's files got a row each, "
    "--students states the layout."
)
SHARED = (
    "These students all have the same table at tests/expected.csv: ann, bob, cy. If it was handed "
    "out, remove it from their work and mark again."
)
STARTER = {f"{who}/tests/expected.csv": RIGHT for who in ("ann", "bob", "cy")}
BY_MAIL = {"eve.pdf": TEXT, "fay.R": CODE}
# For each class: its files, its pattern, and all its warnings.
WARNINGS = {
    "sections": (SECTIONS, None, [WORSE.format("A, B")]),
    "sections by a pattern": (SECTIONS, "*/{student}", []),
    "a pattern that pools": (
        {"ann-lee.txt": RIGHT, "ann-ray.txt": WRONG},
        "{student}-*",
        [WORSE.format("ann")],
    ),
    "namesakes in sections": (
        {"A/lee/t.txt": RIGHT, "B/lee/t.txt": WRONG},
        "*/{student}",
        [WORSE.format("lee")],
    ),
    "two right tables": (FOLDERS | {"ann/old/t.txt": RIGHT}, None, []),
    "a table of windows": (FOLDERS | {"ann/merged.txt": "windows"}, None, []),
    "loose files": (
        named("{who}-{file}"),
        None,
        [SINGLE_FILES.format("ann-run_analysis, bob-run_analysis")],
    ),
    "loose files by a pattern": (named("{who}-{file}"), "{student}", []),
    "one single file": ({"ann.txt": RIGHT, "eve.pdf": TEXT}, None, []),
    "a few in a large class": ({f"s{n}/a.R": CODE for n in range(6)} | BY_MAIL, None, []),
    "a platform's single files": ({"ann_1_91_a.R": CODE, "bob_2_92_a.R": CODE}, None, []),
    "a starter repository": (STARTER | {"bob/a/tidy.txt": RIGHT}, None, [SHARED]),
    "the same by a pattern": (STARTER, "{student}", [SHARED]),
    "other bytes at that path": (STARTER | {"cy/tests/expected.csv": WRONG}, None, []),
    "the same bytes at other paths": ({f"{who}/{who}.csv": RIGHT for who in "abc"}, None, []),
}


@pytest.mark.parametrize("name", WARNINGS)
def test_three_facts_get_a_warning(name, written, narrow, caplog):
    files, pattern, warnings = WARNINGS[name]
    har.mark(written(files), narrow.root, students=pattern)
    assert caplog.messages == warnings


def test_a_shared_table_changes_no_verdict_and_the_command_warns_last(written, command):
    written(STARTER)
    result = command()
    assert "3 right" in result.out and result.err.splitlines()[-1] == f"warning: {SHARED}"


def test_the_help_shows_the_manuals_patterns(capsys):
    with pytest.raises(SystemExit):
        main(["mark", "--help"])
    in_the_help = re.findall(r'(?m)^  (".*")  +(.*)$', capsys.readouterr().out)
    manual = (Path(__file__).parents[2] / "docs/check.md").read_text(encoding="utf-8")
    assert in_the_help == re.findall(r'(?m)^\| `(".*")` \| `(.*?)`', manual)
    assert {pattern.strip('"') for pattern, _ in in_the_help} < set(PATTERNS)
    assert len(in_the_help) == 6


OR_ELSE = " (--students states another layout)"


@pytest.mark.parametrize(
    ("files", "flags", "line"),
    [
        (FOLDERS, [], f"2 students, a folder for each{OR_ELSE}"),
        ({"ann.zip": {}, "bob.csv": RIGHT}, [], f"2 students, a file or zip for each{OR_ELSE}"),
        (inside("all", FOLDERS), [], f"2 students, a folder for each, in all{OR_ELSE}"),
        (
            {"A.zip": CANVAS_A, "B.zip": CANVAS_B},
            [],
            f"4 students, by Canvas's names, in A.zip, B.zip{OR_ELSE}",
        ),
        (SECTIONS, ["--students", "A/{student}"], '2 students, as --students "A/{student}" says'),
    ],
)
def test_the_layout_is_said_beside_the_source(files, flags, line, written, command):
    written(files)
    lines = [one for one in command(*flags).err.splitlines() if not one.startswith("warning")]
    assert lines[0].startswith("Source: ") and lines[1] == f"Class:  {line}"


# For each pattern: a class, its rows, and what does not fit.
PATTERNS = {
    "{student}": (
        {
            "ann.lee/t.txt": WRONG,
            "ann.lee.zip": {"t.txt": RIGHT},
            "bob.csv.gz": WRONG,
            "x.md": TEXT,
            "UCI HAR Dataset/features.txt": TEXT,
        },
        {"ann.lee": "RIGHT", "bob": "WRONG", "x": "NO TABLE"},
        "UCI HAR Dataset",
    ),
    "*/{student}": (
        {"A.zip": FOLDERS, "B/cy.csv": RIGHT, "B/dee.zip": {}, "cut.zip": TEXT, "a.txt": TEXT},
        ALL_FOUR,
        "a.txt, cut.zip",
    ),
    "{student}-*": (
        named("{who}-my-{file}") | {"notes.txt": TEXT, "cy/t.txt": RIGHT},
        ANN_AND_BOB,
        "cy, notes.txt",
    ),
    "*_{student}_Tentative_*": (
        named("Projet_{who}_lee_Tentative_{file}"),
        {"ann_lee": "RIGHT", "bob_lee": "WRONG"},
        "",
    ),
    "{student}_{student}_*": (
        {"Lee_Ann_tidy.txt": RIGHT, "Lee_Ann_run_analysis.R": CODE, "Lee_Ian_tidy.txt": WRONG},
        {"Lee Ann": "RIGHT", "Lee Ian": "WRONG"},
        "",
    ),
    "{student}/{student}": (
        {"A/lee/t.txt": RIGHT, "B/lee/t.txt": WRONG},
        {"A lee": "RIGHT", "B lee": "WRONG"},
        "",
    ),
    "* - {student}": (
        {"tidy - Ann Lee.txt": RIGHT, "run_analysis - Ann Lee.R": CODE, "t - Bob Lee.csv": WRONG},
        {"Ann Lee": "RIGHT", "Bob Lee": "WRONG"},
        "",
    ),
    "* - {student} - *": (
        named("48246-{n} - {who} - Mar 2, 2026 615 PM/{file}") | {"index.html": TEXT},
        ANN_AND_BOB,
        "index.html",
    ),
    "all/{student}.txt": (
        {"all.zip": {"ann.txt": RIGHT, "bob.txt": WRONG, "bob.csv": RIGHT}},
        ANN_AND_BOB,
        "all.zip/bob.csv",
    ),
    ".\\(1) {student}\\": ({"(1) Zoe\u0308/t.txt": RIGHT, "1 x": TEXT}, {"Zo\xeb": "RIGHT"}, "1 x"),
}


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_pattern_gives_the_students_and_names_the_rest(pattern, written, narrow, caplog):
    files, rows, misfits = PATTERNS[pattern]
    assert verdicts(har.mark(written(files), narrow.root, students=pattern)) == rows
    expected = [f"Not marked, as it does not fit --students: {misfits}."] if misfits else []
    assert [line for line in caplog.messages if "worse table" not in line] == expected


@pytest.mark.parametrize(
    ("pattern", "paths", "table"),
    [
        ("{student}", ["ann/out/t.txt", "ann/run_analysis.R"], "out/t.txt"),
        ("{student}/*", ["ann/out/t.txt", "ann/run_analysis.R"], "out/t.txt"),
        ("{student}-*", ["ann-2/t.txt", "ann-1/run_analysis.R"], "ann-2/t.txt"),
        ("{student}-*", ["ann-t.txt", "ann-run_analysis.R"], "ann-t.txt"),
    ],
)
def test_a_pattern_keeps_the_names_of_a_students_files(pattern, paths, table, written, narrow):
    marks = har.mark(written({paths[0]: RIGHT, paths[1]: CODE}), narrow.root, students=pattern)
    found = marks[["student", "table", "run_analysis script", "downloaded as"]]
    assert found.to_numpy().tolist() == [["ann", table, "yes", paths[0]]]


@pytest.mark.parametrize("piece", ["run_analysis.R", "CodeBook.md", "tidy_data.xlsx"])
def test_a_piece_of_the_work_shows_a_lone_folder_to_be_one_students(piece, written, narrow):
    marks = har.mark(written({"ann/a.txt": RIGHT, f"ann/{piece}": CODE}), narrow.root)
    assert verdicts(marks) == {"ann": "RIGHT"}


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{student}-*", "fits nothing. It is a path within the class, which has ann, bob."),
        ("*/*/{student}", "fits nothing"),
        ("*", "needs {student} where"),
        ("", "needs {student} where"),
    ],
)
def test_a_pattern_that_gives_nobody_is_refused(pattern, message, written, command):
    written(FOLDERS)
    result = command("--students", pattern)
    assert result.status == 2 and message in result.err and not Path("marks").exists()


def random_name(dice):
    pieces = ["ann", "Zoë", "lee", "Łukasz", "stat", "7", "101", "2026", "2026_03_01", "2026-11-30"]
    if dice.random() < 0.4:
        return dice.choice("VVvs") + str(dice.randrange(10**2, 10**8))
    name = dice.choice(pieces)
    for _ in range(dice.randint(0, 3)):
        name += dice.choice("___- .") + dice.choice(pieces)
    return name


def one_more_file(files, wrapper, layout, tables, dice):
    """Each kind of file that a class comes by, and the row that it may add."""
    path = dice.choice(
        sorted(name for name in files if name.endswith(("tidy.txt", ".zip", ".csv")))
    )
    folder, _, name = path.rpartition("/")
    stem = path.rpartition(".")[0]
    yield f"{folder}/~${name}".lstrip("/"), b"\5owner", {}
    for place in sorted({"", wrapper}):
        yield f"{place}notes.txt", b"Hello", {}
        yield f"{place}run_analysis.R", b"x <- 1", {}
        yield f"{place}eve.pdf", b"%PDF-", {"eve": "NO TABLE"}
        yield f"{place}eve.R", b"x <- 1", {"eve": "NO TABLE"}
    yield f"{wrapper}tidy.txt", tables[RIGHT], {"tidy": "RIGHT"}
    yield f"{wrapper}eve.zip", zipped({"hw_4_1_t.txt": tables[RIGHT]}), {"eve": "RIGHT"}
    if layout not in (zips, single_files):
        yield f"{stem} (1).txt", files[path], {}
        yield f"{stem}.csv", files[path], {}
        yield f"{stem}.html", b"<html>knitted</html>", {}
    if layout is canvas:
        yield f"{wrapper}eve_9999_{name.split('_')[-2]}_tidy.txt", tables[RIGHT], {"eve": "RIGHT"}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("is_wrapped", [False, True])
@pytest.mark.parametrize("layout", [*LAYOUTS, single_files])
def test_one_more_file_leaves_every_other_row_as_it_was(
    layout, is_wrapped, seed, tables, narrow, caplog, monkeypatch
):
    monkeypatch.setattr(Reference, "load", cache(Reference.load))
    dice = random.Random(f"{layout.__name__} {is_wrapped} {seed}")
    names = set()
    # A script and two loose tables are one student's, so such a class needs three.
    while len(names) < 2 + seed + (layout is single_files):
        name = random_name(dice)
        names.add(re.sub(r"[\W_]", "", name) if layout is canvas else name)  # as Canvas does
    rows = {name: dice.choice([RIGHT, "INCOMPLETE"]) for name in sorted(names)}
    wrapper = f"{random_name(dice)} all/" if is_wrapped else ""
    work = [(name, {"tidy.txt": tables[verdict]}) for name, verdict in rows.items()]
    files = class_of(work, layout, wrapper)
    assert verdicts(har.mark(saved(files, Path("plain"), seed), narrow.root)) == rows

    for number, (path, content, row) in enumerate(
        one_more_file(files, wrapper, layout, tables, dice)
    ):
        marks = har.mark(saved(files | {path: content}, Path(str(number)), seed), narrow.root)
        assert verdicts(marks) == rows | row, [*files, path]
        assert "--students" not in caplog.text
