import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.catalog.published import ACTIVITIES
from har_tidy.options import CHOICES
from tests.checking.students import other_notes
from tests.helpers import finish, in_turn, start_cli

KEYS = ["subject", "activity"]
CODES = {label: code for code, label in ACTIVITIES.items()}
SPANISH = dict(zip(CODES, ["anda", "sube", "baja", "sentado", "de pie", "tumbado"], strict=True))


@pytest.fixture(scope="module")
def demo(small_demo):
    return small_demo


def decomposed(table):
    long = table.melt(KEYS)
    parts = long.pop("variable").str.extract(
        r"(?P<domain>.)(?P<part>Body|Gravity)+(?P<sensor>Acc|Gyro)(?P<jerk>Jerk)?"
        r"(?P<magnitude>Mag)?-(?P<statistic>\w+)\(\)-?(?P<axis>.)?"
    )
    return long.join(parts.assign(jerk=parts["jerk"].notna(), count=3))


def mean_beside_std(table):
    long = table.melt(KEYS)
    long["statistic"] = long["variable"].str.extract("(mean|std)")
    long["variable"] = long["variable"].str.replace(r"-(mean|std)\(\)", "", regex=True)
    return long.pivot(index=[*KEYS, "variable"], columns="statistic", values="value")


def across_the_top(table, key):
    return table.melt(KEYS).set_index([*KEYS, "variable"])["value"].unstack(key)


FORMS = {
    "shuffled": lambda t: t.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=0),
    "keys in the index": lambda t: t.set_index(KEYS),
    "codes under R's names": lambda t: t.assign(activity=t["activity"].map(CODES)).rename(
        columns={"subject": "Group.2", "activity": "Group.1"}
    ),
    "codes beside words": lambda t: t.assign(activity_id=t["activity"].map(CODES), n=7),
    "title case": lambda t: t.assign(activity=t["activity"].str.replace("_", " ").str.title()),
    "synonyms": lambda t: t.replace({"LAYING": "lying down", "WALKING_UPSTAIRS": "upstairs"}),
    "split in the label": lambda t: t.assign(activity="Test " + t["activity"].str.title()),
    "every t replaced": lambda t: t.rename(columns=lambda n: n.replace("t", "time")),
    "every y replaced": lambda t: t.rename(columns=lambda n: n.replace("y", "_Y")),
    "another language": lambda t: t.replace(SPANISH),
    "another language, one word mistyped": lambda t: t.assign(
        activity=["adna", *t["activity"].map(SPANISH)[1:]]
    ),
    "subjects as words": lambda t: t.assign(subject="Subject " + t["subject"].astype(str)),
    "one key": lambda t: t.iloc[:, 2:].assign(key=t["subject"].astype(str) + "." + t["activity"]),
    "transposed": lambda t: (
        t.iloc[:, 2:].set_axis(t["activity"] + "_" + t["subject"].astype(str)).T
    ),
    "one key of codes": lambda t: t.iloc[:, 2:].set_axis(
        t["subject"].astype(str) + "." + t["activity"].map(CODES).astype(str)
    ),
    "junk columns": lambda t: t.assign(activity2=None, source="train", weight=t.index / 7),
    "meaningless names": lambda t: t.set_axis([f"V{n}" for n in range(68)], axis=1),
    "one decimal under meaningless names": lambda t: FORMS["meaningless names"](t.round(1)),
    "whole numbers": lambda t: t.round(0),
    "two decimals": lambda t: t.round(2),
    "float32": lambda t: t.astype(dict.fromkeys(t.columns[2:], "float32")),
    "long": lambda t: t.melt(KEYS).sample(frac=1, random_state=0).round(5),
    "long by parts": decomposed,
    "long with two values": mean_beside_std,
    "long with counts": lambda t: t.melt(KEYS).assign(n=lambda long: 40 + long.index % 7),
    "activities as columns": lambda t: across_the_top(t, "activity"),
    "codes as columns": lambda t: across_the_top(
        t.assign(activity=t["activity"].map(CODES)), "activity"
    ).add_prefix("X"),
    "translations as columns": lambda t: across_the_top(t.replace(SPANISH), "activity"),
    "subjects as columns": lambda t: across_the_top(t, "subject"),
    "activities in the names": lambda t: t.pivot(index="subject", columns="activity").pipe(
        lambda wide: wide.set_axis(wide.columns.map("_".join), axis=1)
    ),
    "activities before the names": lambda t: pd.concat(
        [
            rows.set_index("subject").iloc[:, 1:].add_prefix(f"{name}.")
            for name, rows in t.groupby("activity")
        ],
        axis=1,
    ),
    "subjects in the names": lambda t: t.pivot(index="activity", columns="subject").pipe(
        lambda wide: wide.set_axis([f"{name}.{subject}" for name, subject in wide], axis=1)
    ),
    "both keys in words": lambda t: t.iloc[:, 2:].set_axis(
        "Subject " + t["subject"].astype(str) + " " + t["activity"]
    ),
}


def as_a_file(frame):
    frame.to_csv("table.csv")
    return "table.csv"


@pytest.mark.parametrize(("form", "given"), in_turn(FORMS, [pd.DataFrame.copy, as_a_file]))
def test_a_right_table_passes_in_any_form(form, given, table, check):
    report = check(given(FORMS[form](table)))
    assert report, report
    assert (report.features, report.selection, report.pairs) == (66, "mean-std", 78)


@pytest.mark.parametrize(
    ("options", "shape"),
    in_turn(
        [
            {"sep": " ", "quoting": csv.QUOTE_NONNUMERIC, "index_label": False},
            {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"},
            {"sep": "\t", "encoding": "utf-16", "lineterminator": "\r\n"},
            {"sep": "|", "float_format": "%.3f"},
            {"float_format": "%.3g", "quoting": csv.QUOTE_ALL},
            {"float_format": "%.6e", "header": False, "index": False},
        ],
        ["long", "wide"],
    ),
)
def test_a_right_table_passes_however_it_is_saved(options, shape, table, check):
    (table if shape == "wide" else table.melt(KEYS)).to_csv("table.txt", **options)
    report = check("table.txt")
    assert report and report.shape == shape, report


@pytest.mark.parametrize("separator", " ,")
@pytest.mark.parametrize("beside", ["", ";"])
def test_a_table_that_a_spreadsheet_kept_in_one_column_passes(separator, beside, table, demo):
    lines = table.to_csv(sep=separator, index=False, quoting=csv.QUOTE_NONNUMERIC).splitlines()
    pd.Series(lines).to_csv("table.csv", index=False, header=False, lineterminator=beside + "\n")
    report = har.check("table.csv", demo)
    assert report and report.features == 66 and not other_notes(report), report


def test_unquoted_spaces_and_commas_do_no_harm(few_subjects):
    windows = har.load(few_subjects).astype({"activity": str})
    table = windows.drop(columns="split").groupby(KEYS).mean().copy().reset_index()
    rows = [table.columns, *table.replace("_", " ", regex=True).to_numpy()]
    for separator in " ,":
        Path("table.txt").write_text("".join(separator.join(map(str, r)) + "\n" for r in rows))
        report = har.check("table.txt", few_subjects)
        assert report and report.selection == "all", report


@pytest.mark.parametrize(
    "options",
    [
        *({"names": names, "features": "all", "format": "txt"} for names in CHOICES["names"]),
        {"features": "any-mean", "shape": "long", "format": CHOICES["format"]},
        {"features": "mean-freq", "windows": True},
        {"units": "physical"},
    ],
    ids=str,
)
def test_every_table_that_run_writes_passes(options, few_subjects):
    for path in har.run(few_subjects, **options)[:-2]:
        report = har.check(path, few_subjects)
        assert report and report.selection == options.get("features", "mean-std"), report
        assert "unclear_names" not in [note.kind for note in report.notes]


def test_a_source_may_be_a_frame_whose_subjects_are_text(windows):
    windows["subject"] = windows["subject"].map(lambda n: f"{'AB'[n % 2]}{n // 2}")
    table = windows.groupby(KEYS, as_index=False).mean()
    report = har.check(table, windows)
    assert report and report.pairs == 78
    report = har.check(windows.groupby(KEYS, as_index=False).median(), windows)
    assert {found.kind for found in report.mistakes} == {"wrong_values"}


def test_oddities_are_only_notes(table, all_windows, demo):
    extra = all_windows.groupby(KEYS)["tBodyAcc-max()-X"].mean().to_numpy()
    table = table.rename(columns={"tBodyAcc-std()-Y": "wobble"}).assign(tBodyAccMaxX=extra, n=5)
    report = har.check(table, demo)
    assert report and {note.kind: note.details for note in other_notes(report)} == {
        "extra_features": ("tBodyAcc-max()-X",),
        "unclear_names": ("wobble",),
        "extra_columns": ("n",),
    }


def test_the_command_gives_the_verdict_first_and_an_exit_status(table, demo, cli):
    table.to_csv("right.csv")
    table.head(40).to_csv("wrong.csv")
    right, wrong = (cli("check", name, "--source", demo) for name in ("right.csv", "wrong.csv"))
    assert (right.status, wrong.status) == (0, 1)
    assert right.out.startswith("RIGHT: 66 features") and wrong.out.startswith("WRONG: 66")
    record = json.loads(cli("check", "wrong.csv", "--source", demo, "--json").out)
    assert record["right"] is False and len(record["mistakes"][0]["details"]) == 38
    assert record["columns"][0] == {"name": "tBodyAcc-mean()-X", "feature": "tBodyAcc-mean()-X"}


@pytest.mark.parametrize("console", ["ascii:strict", "ascii:surrogateescape"])
def test_a_console_without_a_names_letters_still_gets_the_report(
    console, narrow, monkeypatch, capfd
):
    monkeypatch.setenv("PYTHONIOENCODING", console)
    har.averages(narrow.root).assign(größe=1).to_csv("table.csv")
    assert finish(start_cli("check", "table.csv", "--source", narrow.root)).status == 0
    assert r"gr\xf6\xdfe" in capfd.readouterr().out


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"Some prose.\n",
        b"subject,activity,x\n",
        b"a,b\n0.5,0.25\n",
        b"PAR1 no",
        b"\x89PNG\0\0",
        None,
    ],
)
def test_what_is_not_a_table_exits_2(content, demo, cli):
    if content is not None:
        Path("table.csv").write_bytes(content)
    result = cli("check", "table.csv", "--source", demo)
    assert result.status == 2 and "table.csv" in result.err


def test_an_empty_frame_is_refused(demo):
    with pytest.raises(har.HarTidyError, match="empty"):
        har.check(pd.DataFrame(), demo)


@pytest.mark.parametrize(("old", "new"), [("GyroJerk", "AngAcc"), ("angle", ""), ("angle", "ang")])
def test_a_shortened_word_does_not_make_a_heading_wrong(old, new, few_subjects):
    table = har.averages(few_subjects, features="any-mean", names="original")
    report = har.check(table.rename(columns=lambda name: name.replace(old, new)), few_subjects)
    assert report and report.features == 86, report


def test_headings_of_joined_codes_are_not_a_row_of_numbers(table, check):
    """R's sapply(split(...), colMeans) gives this, when it is written without row names."""
    headings = table["subject"].astype(str) + "." + table["activity"].map(CODES).astype(str)
    table.iloc[:, 2:].set_axis(headings).T.to_csv("table.txt", sep=" ", index=False)
    report = check("table.txt")
    assert report and (report.features, report.pairs) == (66, 78), report


def test_a_nameless_feature_that_rounds_to_zero_is_not_taken_for_row_names(demo):
    windows = har.load(demo, features="mean-std")
    windows["tBodyAcc-mean()-Y"] *= 0.01
    table = windows.drop(columns="split").groupby(KEYS, observed=True).mean().round(1)
    table.to_csv("table.csv", header=False)
    report = har.check("table.csv", windows)
    assert report and report.features == 66, report


@pytest.mark.parametrize("word", ["Standart", "Standar", "standart"])
def test_a_misspelt_standard_deviation_is_no_other_statistic(word, table, check):
    assert check(table.rename(columns=lambda name: name.replace("std()", f"{word} Deviation")))


@pytest.mark.parametrize("key", ["activity", "subject"])
@pytest.mark.parametrize("heading", ["{}type", "{}_name", "{} ID"])
def test_a_column_that_is_only_headed_like_a_key_is_the_students_own(key, heading, table, check):
    splits = np.where(table["subject"] % 3, f"train {key}", f"test {key}")
    report = check(table.assign(**{heading.format(key): splits}))
    assert report and heading.format(key) in str(report).partition("no feature is claimed")[2]
