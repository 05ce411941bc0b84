import json
import re
from pathlib import Path
from statistics import fmean

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import AWKWARD_LABELS, code_book


def read_back():
    """Run each of the code book's own pandas lines."""
    lines = re.findall(r"tidy_averages = (pd\..*)", code_book())
    return [eval(line, {"pd": pd}) for line in lines]


def test_the_code_books_lines_read_every_format_back(tiny):
    har.run(tiny.root, format=CHOICES["format"], names="original", features="all")
    assert len(read_back()) == 4
    for table in read_back():
        tiny.assert_right(table.round(15), range(561))


@pytest.mark.parametrize(
    ("units", "expected"),
    [("normalized", {"normalised, unitless"}), ("physical", {"g", "g/s", "rad/s", "rad/s²"})],
)
def test_units_are_stated_alike_everywhere(units, expected, tiny):
    har.run(tiny.root, units=units, scale="normalized")
    package = json.loads(Path("data/datapackage.json").read_bytes())
    stated = {f["name"]: f["unit"] for f in package["resources"][0]["schema"]["fields"][2:]}
    assert set(stated.values()) == expected
    assert stated == dict(har.variables(units=units)[["name", "unit"]].to_numpy())
    if units == "normalized":
        assert code_book().count("normalised, unitless") == 1 and "| Unit" not in code_book()
    else:
        assert stated == dict(re.findall(r"\| `(\w+)` \(`.*? \| .*? \| (.*?) +\|", code_book()))


def test_the_code_book_describes_this_run(tiny):
    text = har.code_book(tiny.root, features=["tBodyAcc-mad()-X"], split="test")
    text = " ".join(text.split())
    means = [fmean(x[6] for _, y, x in tiny.rows["test"] if y == code) for code in (1, 2, 3)]
    assert f"| {min(means):.4g} to {max(means):.4g} |" in text
    assert "| 12 | 4 | 3 | 6 | 13 |" in text and "| 13 | 564 |" in text and "| 3 | 3 |" in text
    assert "not the published data set" in text


def test_only_the_errata_that_touch_the_columns_are_given(demo, stand_in):
    assert "`mad()` is a mean" in har.code_book(demo, features=["tBodyAcc-mad()-X"])
    text = har.code_book(stand_in, features=["tBodyAcc-mean()-X"])
    assert "order 10" in text and "`mad()`" not in text and "gyroscope's drift" not in text


def test_oddities_are_warnings_that_the_code_book_repeats(tiny, cli):
    tiny.set_cell("train/X_train.txt", 1, 1, "1.5")
    tiny.edit("test/y_test.txt", lambda text: text.replace("2", "1"))
    result = cli("run", tiny.root, "--quiet")
    assert result.status == 0 and len(read_back()[0]) == 8
    for words in ("1 value outside", "subject 12 WALKING_UPSTAIRS"):
        assert words in result.err and words in code_book()


def test_labels_and_names_stay_text(tiny):
    tiny.write("activity_labels.txt", AWKWARD_LABELS)
    tiny.set_cell("features.txt", 1, 2, "@SUM(A1)|<b>-mean()")
    har.run(tiny.root, names="original")
    txt, csv = read_back()
    assert txt["activity"][:3].tolist() == ["=1+1", "a|b <i>`c`", 'say "hi", twice']
    assert csv["activity"][0] == "'=1+1" and csv.columns[2].startswith("'@SUM")
    assert not re.search(r"a\|b|<i>|<b>|`c`|\)\|", code_book())


def test_the_book_opens_with_the_table_and_explains_before_it_counts(tiny):
    text = har.code_book(tiny.root)
    assert re.findall("^## (.*)", text, re.MULTILINE)[:4] == [
        "Study design",
        "How to read a name",
        "Variables",
        "Activities",
    ]
    first_row = har.averages(tiny.root).iloc[0]
    opening = " ".join(text.partition("## ")[0].split())
    assert f"| {first_row['subject']} | WALKING | {first_row.iloc[2]:.6f} |" in opening


@pytest.mark.parametrize(
    ("feature", "parts"),
    [
        ("tBodyAcc-std()-X", "t BodyAcc std() X"),
        ("fBodyBodyGyroJerkMag-mean()", "f BodyGyroJerk Mag mean()"),
        ("fBodyAcc-maxInds-Z", "f BodyAcc maxInds Z"),
        ("angle(Y,gravityMean)", "angle() Y"),
    ],
)
def test_the_name_that_is_taken_apart_is_one_of_the_tables(feature, parts, tiny):
    text = har.code_book(tiny.root, features=feature)
    section = text.partition("## How to read a name")[2].partition("###")[0]
    assert re.findall(r"^\| `(.*?)`", section, re.MULTILINE) == parts.split()


def test_the_gravity_magnitude_is_explained_as_what_it_is(demo):
    text = har.code_book(demo, features="tGravityAccMag-mean()")
    assert "body acceleration, despite the name" in text and "below 0.3 Hz" not in text


def test_facts_about_the_published_windows_are_not_told_of_other_data(demo):
    assert not re.search(r"[Ss]ubject (14|25)|0\.07, 0\.64", har.code_book(demo))
