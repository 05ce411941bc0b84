"""Eight students' repositories, whose outcomes are listed in INDEX.tsv."""

from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.checking.reference import Reference
from tests.checking.classes import LAYOUTS, class_of, saved, zips
from tests.helpers import files_in

HANDED_IN = ["run_analysis script", "README", "code book"]


@pytest.fixture(scope="module")
def reference(uci):
    return Reference.load(uci)


@pytest.fixture(autouse=True)
def read_once(reference, monkeypatch):
    monkeypatch.setattr(Reference, "load", lambda *_: reference)


@pytest.mark.parametrize(("layout", "as_a_zip"), [*((one, False) for one in LAYOUTS), (zips, True)])
def test_the_class_has_its_listed_outcomes_in_each_layout(layout, as_a_zip, real_data, caplog):
    listed = pd.read_csv(real_data / "class/INDEX.tsv", sep="\t", index_col="student")
    students = [(name, files_in(real_data / "class/repositories" / name)) for name in listed.index]
    marks = har.mark(saved(class_of(students, layout), Path("class"), as_a_zip))
    marks = marks.set_index("student")

    is_unfinished = listed["remark"].str.contains("not complete")
    assert (
        marks["verdict"].to_dict() == listed["verdict"].mask(is_unfinished, "INCOMPLETE").to_dict()
    )
    assert marks[HANDED_IN].to_dict() == listed[HANDED_IN].to_dict()
    for name, table in marks["table"].str.removeprefix("work.zip/").items():
        assert (table or "-") in listed["table"][name].split(" or ")
    assert marks["other tables"].tolist() == [0, 0, 0, 3, 0, 0, 0, 0]
    (warning,) = caplog.messages
    assert "a worse table of averages: student4. " in warning


def test_no_published_table_is_missed_under_any_name(real_data):
    names = [
        "README.md",
        "run_analysis.R",
        "X_train.txt",
        "test.csv",
        "a.zip",
        "t.x",
        "t.pdf",
        "t",
    ]
    tables = [path for path in real_data.glob("tables/*/*") if path.name != "INDEX.tsv"]
    files = {f"{n}/{names[n % len(names)]}": path.read_bytes() for n, path in enumerate(tables)}
    marks = har.mark(saved(files, Path("class"), as_a_zip=False))
    assert len(marks) == len(tables) > 40 and (marks["table"] != "").all()
