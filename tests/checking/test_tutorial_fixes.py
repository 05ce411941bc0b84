"""A slip is planted in the tutorial's own script, and the printed fix is put in its place."""

import re
from typing import NamedTuple

import pytest

from tests.checking.students import checker_for, first_subjects
from tests.helpers import examples_in

SCRIPT = "\n".join(examples_in("docs/tutorial.md", "python")[:5])


def lines(first, last=None):
    """The script's lines, from the one that starts with `first` to the one with `last`."""
    start = SCRIPT.index(f"\n{first}") + 1
    end = SCRIPT.index("\n", SCRIPT.index(f"\n{last or first}", start - 1) + 1)
    return SCRIPT[start:end]


class Slip(NamedTuple):
    right: str  # some lines of the tutorial
    wrong: str  # what the student wrote in their place


def changed(right, old, new):
    assert old in right
    return Slip(right, right.replace(old, new))


READ = lines("X_train, X_test", "subject_train, subject_test")
STACK = lines("X = pd.concat", "subject = pd.concat")
NAME = lines("X.columns")
BIND = lines("data = X.copy()")
SELECT = lines("wanted = ", "data = data[[")
READ_LABELS = lines("labels = ")
LOOK_UP = lines('data["activity"] = y[0]')
ORDER = lines('data["activity"] = pd.Categorical')
GROUP = lines("tidy = ")

SLIPS = {
    "the first row as a header": Slip(READ, re.sub(r'(read\("[^"]*"\))', r"\1[1:]", READ)),
    "the index of X": changed(STACK, "X_test], ignore_index=True", "X_test]"),
    "only train": Slip(STACK, "X, y, subject = X_train, y_train, subject_train"),
    "only test": Slip(STACK, "X, y, subject = X_test, y_test, subject_test"),
    "X in the other order": changed(STACK, "X_train, X_test", "X_test, X_train"),
    "y in the other order": changed(STACK, "y_train, y_test", "y_test, y_train"),
    "subjects in the other order": changed(
        STACK, "subject_train, subject_test", "subject_test, subject_train"
    ),
    "subjects from the y files": Slip(lines("subject = pd.concat"), "subject = y"),
    "the y files read as the subjects": changed(lines("subject_train, "), "/subject_", "/y_"),
    "sorted subjects": changed(BIND, "subject[0]", "sorted(subject[0])"),
    "repeated names removed": Slip(
        NAME, "X = X.iloc[:, :477].set_axis(features[1].unique(), axis=1)"
    ),
    "names one place off": Slip(NAME, 'X.columns = [*features[1][1:], "last"]'),
    "no selection": Slip(SELECT, ""),
    "only the means": changed(SELECT, ' or "-std()" in name', ""),
    "only the standard deviations": changed(SELECT, '"-mean()" in name or ', ""),
    "no magnitudes": Slip(SELECT, SELECT.replace('()" in', '()-" in')),
    "the first label as a header": Slip(READ_LABELS, f"{READ_LABELS}[1:]"),
    "a merge that sorts": Slip(LOOK_UP, 'data["activity"] = y.merge(labels, sort=True)[1]'),
    "names in the order of the alphabet": Slip(
        LOOK_UP, 'data["activity"] = y[0].map(dict(enumerate(sorted(labels[1]), 1)))'
    ),
    "codes counted from 0": Slip(LOOK_UP, 'data["activity"] = y[0].map(labels[1])'),
    "codes left": Slip(f"{LOOK_UP}\n{ORDER}", ""),
    "some codes left": Slip(
        f"{LOOK_UP}\n{ORDER}", 'data["activity"] = y[0].astype(str).replace("1", "WALKING")'
    ),
    "medians": changed(GROUP, "mean()", "median()"),
    "sums": changed(GROUP, "mean()", "sum()"),
    "by activity only": Slip(
        GROUP, 'tidy = data.drop(columns="subject").groupby("activity", observed=True).mean()'
    ),
    "by subject only": Slip(GROUP, 'tidy = data.groupby("subject").mean(numeric_only=True)'),
    "the keys left in the index": changed(GROUP, ".reset_index()", ".reset_index(drop=True)"),
}


@pytest.fixture(scope="module")
def source(demo, tmp_path_factory):
    return first_subjects(7, demo, tmp_path_factory.mktemp("tutorial") / "UCI HAR Dataset")


@pytest.fixture(scope="module")
def check(source):
    return checker_for(source)


def tidy_of(script):
    names = {}
    exec(script, names)
    return names["tidy"]


def first_fix(report):
    """The lines of code under the first ``Fix:``, as a student would copy them."""
    return re.search(r"(?m)^Fix: .*((?:\n.*# in pandas$)+)", str(report))[1]


@pytest.mark.parametrize("name", SLIPS)
def test_the_printed_fix_mends_the_tutorials_script(name, source, check, monkeypatch):
    monkeypatch.chdir(source.parent)
    right, wrong = SLIPS[name]
    assert SCRIPT.count(right) == 1

    report = check(tidy_of(SCRIPT.replace(right, wrong)))
    mended = check(tidy_of(SCRIPT.replace(right, first_fix(report))))
    assert str(mended) == "RIGHT: 66 features (mean-std), 42 subject-activity pairs, wide.", report
