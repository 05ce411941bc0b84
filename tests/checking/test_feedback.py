"""A feedback file is all that its student gets, so it must stand alone."""

import re
from pathlib import Path

import pytest

import har_tidy as har
from tests.helpers import LABELS, unpacked


@pytest.fixture
def feedback(command):
    def of(files):
        unpacked("class/ann", files | {"run_analysis.R": b""})
        command()
        return Path("marks/feedback/ann.txt").read_text(encoding="utf-8")

    return of


def explained(text):
    return re.findall(r"`(\w+)` is ", text.partition("In the code above")[2])


def test_an_unexplained_mistake_leads_to_no_docs_and_no_command(narrow, feedback):
    table = har.averages(narrow.root)
    table.iloc[:, 2:] = table.iloc[:, 2:] ** 3 + 0.123
    text = feedback({"t.csv": table.to_csv().encode()})
    assert "Look at the windows" in text and not re.search("docs/|`check`|har.tidy|above", text)


def test_unfinished_work_is_not_called_right_and_its_fix_is_explained(tables, feedback):
    text = feedback({"t.csv": tables["INCOMPLETE"]})
    assert "RIGHT" not in text and "INCOMPLETE, though the values are right: 6 features" in text
    assert explained(text) == ["data"]


def test_only_the_names_in_the_fix_are_explained(narrow, tables, feedback):
    assert explained(feedback({"t.csv": tables["WRONG"]})) == ["X", "y", "subject"]
    groups = har.windows(narrow.root).groupby(["subject", "activity"], observed=True)
    medians = groups.median(numeric_only=True).to_csv().encode()
    assert explained(feedback({"t.csv": medians})) == ["data", "tidy"]


def test_no_table_says_what_to_hand_in_and_how_to_save_a_workbook(tables, feedback):
    text = feedback({})
    assert "Hand in the table" in text and "write.table(tidy" in text and "Save As" not in text
    assert "Save As" in feedback({"tidy.xlsx": b"PK"})
    assert "Save As" in feedback({"merged.csv": tables["windows"]})
    assert not re.search("Save As|Hand in", feedback({"t.csv": tables["RIGHT"]}))


def test_the_cause_says_that_the_names_are_unchanged_beside_any_verdict(narrow, mark):
    right = har.averages(narrow.root, names="original")
    coded = right.assign(activity=right["activity"].map({v: k for k, v in LABELS.items()}))
    frames = {"ann.csv": right, "bob.csv": coded, "cy.csv": right.head(7)}
    marks = mark({name: frame.to_csv().encode() for name, frame in frames.items()})
    assert marks["verdict"].tolist() == ["RIGHT", "INCOMPLETE", "WRONG"]
    assert marks["cause"].str.count("the data set's own names, unchanged").tolist() == [1, 1, 1]
