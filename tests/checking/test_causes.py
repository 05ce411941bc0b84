"""Each known cause is planted in the demo data with plain pandas, as a student would make it."""

import subprocess

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.catalog.published import ACTIVITIES
from har_tidy.checking.causes.arrangements import (
    order_of_merge,
    order_of_unsorted_merge,
    shell_order,
)
from tests.checking.students import checker_for, first_subjects, steps_called
from tests.helpers import NAMES, needs_r

KEYS = ["subject", "activity"]
BY_CODE = list(ACTIVITIES.values())


class Student:
    """The material for a slip: `w` has the 66 features of each window, `everything` all 561."""

    def __init__(self, source):
        everything = har.load(source).astype({"activity": str})
        windows = everything.filter(regex=r"subject|activity|-mean\(\)|-std\(\)")
        self.w, self.everything, self.source = windows, everything, source
        self.names = list(windows.columns[2:])
        self.places = everything.columns.get_indexer(self.names)
        self.right = averaged(windows)

    def under_the_right_names(self, values):
        return averaged(self.w[KEYS].join(values.set_axis(self.names, axis=1)))

    def keeping(self, names):
        return averaged(self.everything[[*KEYS, *names]])

    def with_activities(self, activities):
        return averaged(self.w.assign(activity=list(activities)))

    def relabelled(self, key, old, new):
        return self.right.assign(**{key: self.right[key].map(dict(zip(old, new, strict=True)))})

    def from_signals(self):
        signals = har.inertial_signals(self.source)
        means = pd.DataFrame(signals.values.mean(axis=1), columns=signals.channels)
        spreads = pd.DataFrame(signals.values.std(axis=1, ddof=1), columns=signals.channels)
        return averaged(self.w[KEYS].join([means.add_suffix("_mean"), spreads.add_suffix("_sd")]))


def averaged(windows, statistic="mean"):
    return windows.groupby(KEYS).agg(statistic).copy().reset_index()


def stacked(s):
    test_first = np.argsort(s.everything["split"] == "train", kind="stable")
    return s.with_activities(s.w["activity"].to_numpy()[test_first])


def without_first_rows(s):
    return averaged(s.w[s.everything["split"].duplicated()])


def labelled_by_index(s, keys):
    """Each split counts its rows from 0, and pandas lines the labels up by those numbers."""
    splits = [
        rows.reset_index(drop=True) for _, rows in s.w.groupby(s.everything["split"], observed=True)
    ]
    return averaged(pd.concat(splits).drop(columns=keys).join(s.w[keys]))


def recycled(s):
    return s.right.assign(subject=SUBJECTS * 6)


def two_rows_swapped(s):
    return s.right[KEYS].join(
        s.right.iloc[[7, *range(1, 7), 0, *range(8, 78)], 2:].set_index(s.right.index)
    )


def filled_by_column(s):
    numbers = s.everything.iloc[:, 3:]
    filled = numbers.to_numpy().ravel().reshape(numbers.shape, order="F")
    return s.under_the_right_names(pd.DataFrame(filled).iloc[:, s.places - 3])


def by_factor_codes(s):
    levels = sorted(set(NAMES))
    return s.under_the_right_names(s.everything.iloc[:, [3 + levels.index(n) for n in s.names]])


def pooled(s, lost_from_the_names):
    long = s.everything.filter(regex="subject|activity|mean|std").melt(KEYS)
    long["variable"] = long["variable"].str.replace(lost_from_the_names, "", regex=True)
    long = long[long["variable"] != ""]
    return long.groupby([*KEYS, "variable"]).mean().reset_index()


def subjects_named_as_activities(s):
    codes = s.w["activity"].map(BY_CODE.index) + 1
    swapped = s.w.assign(subject=codes, activity=s.w["subject"].map(ACTIVITIES))
    return swapped.groupby(KEYS, dropna=False).mean().copy().reset_index()


SUBJECTS = list(range(1, 14))
# Under the steps that a script with the slip may have got wrong, the words that name its cause.
BY_STEPS = {
    (1,): {
        "Only the train split": lambda s: averaged(s.w[s.everything["split"] == "train"]),
        "Only the test split": lambda s: averaged(s.w[s.everything["split"] == "test"]),
        "first row of each file": without_first_rows,
        "filled column by column": filled_by_column,
    },
    (1, 2): {
        "Inertial Signals": Student.from_signals,
    },
    (1, 3): {
        "were sorted on their own": lambda s: averaged(s.w.assign(subject=sorted(s.w["subject"]))),
        "stacked in the other order for the activities": stacked,
        "test windows got the activities of the table's first rows": lambda s: labelled_by_index(
            s, ["activity"]
        ),
        "got the subjects and activities of the table's first": lambda s: labelled_by_index(
            s, KEYS
        ),
        "sorted by activity": lambda s: s.with_activities(
            sorted(s.w["activity"], key=BY_CODE.index)
        ),
        "sort = FALSE": lambda s: s.with_activities(
            sorted(s.w["activity"], key=list(s.w["activity"]).index)
        ),
        "off by one row": lambda s: s.with_activities(np.roll(s.w["activity"], 1)),
        "merge(train, test, all = TRUE)": lambda s: s.under_the_right_names(
            s.w[s.names].sort_values(s.names, ignore_index=True)
        ),
        "list of activities was repeated down the windows": lambda s: s.with_activities(
            np.resize(BY_CODE, len(s.w))
        ),
    },
    (1, 3, 4): {
        "changed places, so the names": lambda s: s.right.assign(
            subject=s.right["activity"].map(BY_CODE.index) + 1,
            activity=[ACTIVITIES.get(subject, subject) for subject in s.right["subject"]],
        ),
        "were given to the first subjects": subjects_named_as_activities,
    },
    (1, 4): {
        "have changed places.": lambda s: s.right.rename(
            columns={"subject": "activity", "activity": "subject"}
        ),
    },
    (1, 5): {
        "subjects equal the activity codes": lambda s: averaged(
            s.w.assign(subject=s.w["activity"].map(BY_CODE.index) + 1)
        ),
        "subject 2 holds the values of subject 10": lambda s: s.relabelled(
            "subject", sorted(SUBJECTS, key=str), SUBJECTS
        ).sort_values("subject"),
        "in which the files have them": lambda s: s.relabelled(
            "subject", s.w["subject"].unique(), SUBJECTS
        ),
        "mixed up: subject 13 holds the values of subject 1": lambda s: s.relabelled(
            "subject", SUBJECTS, SUBJECTS[::-1]
        ),
        "rows of subject 13 are missing": lambda s: s.right[s.right["subject"] < 13],
    },
    (2,): {
        "twice, where it should have `tBodyAcc-mean()-X`": lambda s: s.right.iloc[
            :, [0, 1, 3, *range(3, 68)]
        ].set_axis([*KEYS, s.names[1], f"{s.names[1]}.1", *s.names[2:]], axis=1),
        "selection is inverted": lambda s: s.keeping(s.everything.columns[3:].drop(s.names)),
        "features 1 place after": lambda s: s.keeping(s.everything.columns[s.places + 1]),
        "features 2 places before": lambda s: s.keeping(s.everything.columns[s.places[2:] - 2]),
        "right, but the selection leaves out the whole frequency": lambda s: s.keeping(
            s.names[:40]
        ),
        "leaves out every magnitude": lambda s: s.keeping(n for n in s.names if "Mag" not in n),
        "leaves out every std()": lambda s: s.keeping(n for n in s.names if "std" not in n),
        "with 3 other columns in front": lambda s: s.keeping(
            s.everything.columns[3:][s.places - 6]
        ),
        "`tBodyAcc-mad()-X` (number 7) in place of `tBodyAcc-std()-Z`": lambda s: s.keeping(
            name.replace("tBodyAcc-std()-Z", "tBodyAcc-mad()-X") for name in s.names
        ),
        "Only the first 6 columns of X": lambda s: s.keeping(s.names[:6]),
        "stands in all 66 columns": lambda s: s.right.iloc[:, [0, 1] + [2] * 66],
    },
    (2, 4): {
        "the feature 1 place after": lambda s: s.under_the_right_names(
            s.everything.iloc[:, s.places + 1]
        ),
        "never selected": lambda s: s.under_the_right_names(s.everything.iloc[:, 3:69]),
        "are a factor": by_factor_codes,
        "the feature 1 place before": lambda s: s.keeping(
            s.everything.columns[s.places[1:] - 1]
        ).set_axis([*KEYS, *s.names[1:]], axis=1),
    },
    (2, 4, 5): {
        "first 66 of 79": lambda s: s.keeping(s.everything.filter(regex="mean|std").columns[:66]),
        "lacks its first 2 columns": lambda s: s.keeping(s.names[2:]),
        "lacks its first column": lambda s: s.keeping(s.names[1:]),
    },
    (3,): {
        "SITTING and STANDING were given one label": lambda s: averaged(
            s.w.replace({"STANDING": "SITTING"})
        ),
        "the rows for 'stairs' hold medians": lambda s: averaged(
            s.w.replace({"WALKING_UPSTAIRS": "stairs", "WALKING_DOWNSTAIRS": "stairs"}), "median"
        ),
        "the rows of LAYING are labelled NA": lambda s: s.right.assign(
            activity=(s.right["activity"].map(BY_CODE.index) + 1).map(pd.Series(BY_CODE))
        ),
        "mixed up: LAYING holds the values of STANDING": lambda s: s.with_activities(
            (s.w["activity"].map(BY_CODE.index) + 1).map(pd.Series(BY_CODE))
        ),
        "in alphabetical order, not as": lambda s: s.relabelled(
            "activity", BY_CODE, sorted(BY_CODE)
        ),
        "as unique() gives them": lambda s: s.relabelled(
            "activity", BY_CODE, s.w["activity"].unique()
        ),
        "mixed up: WALKING holds the values of LAYING": lambda s: s.relabelled(
            "activity", BY_CODE, [*BY_CODE[1:], BY_CODE[0]]
        ),
        "the rows of SITTING are labelled NA": lambda s: s.right.replace({"SITTING": None}),
        "rows of WALKING are missing, and no others. That is the first": lambda s: s.right[
            s.right["activity"] != "WALKING"
        ],
    },
    (3, 5): {
        "without the labels of its rows": lambda s: s.right[s.names],
        "repeated down the activity column": lambda s: s.right.sort_values(KEYS[::-1]).assign(
            activity=BY_CODE * 13
        ),
        "activity column, `activity`, is all NA": lambda s: s.right.assign(activity=np.nan),
        "activity column on its own goes activity by activity": lambda s: s.right.assign(
            activity=np.repeat(BY_CODE, 13)
        ),
        "the same in all of a subject's rows": lambda s: s.with_activities(["WALKING"] * len(s.w)),
        "labels go activity by activity, while the rows go subject by subject": lambda s: (
            s.right.assign(subject=SUBJECTS * 6, activity=np.repeat(BY_CODE, 13))
        ),
    },
    (4,): {
        "feature number as text": lambda s: s.under_the_right_names(
            s.everything.iloc[:, sorted(s.places, key=lambda place: str(place - 2))]
        ),
        "2 places to the right": lambda s: s.under_the_right_names(
            s.w.iloc[:, :66].assign(activity=0)
        ),
        "with the means first": lambda s: s.under_the_right_names(
            s.w[sorted(s.names, key=lambda name: "std" in name)]
        ),
        "the names still follow features.txt": lambda s: s.right.set_axis(
            [*KEYS, *s.everything.columns[3:69]], axis=1
        ),
        "has std, its name says mean, as": lambda s: s.right.rename(
            columns=lambda name: name.replace("std", "mean")
        ),
        "has Y, its name says Z, and the reverse": lambda s: s.right.rename(
            columns=lambda name: name.translate(str.maketrans("YZ", "ZY"))
        ),
        "shifted from `tBodyAccJerk-mean()-X` to": lambda s: s.right.set_axis(
            [*KEYS, *s.names[:11], *s.names[12:], "NA"], axis=1
        ),
    },
    (4, 5): {
        "13 variables, pooling meanFreq() with mean(). The other 53": lambda s: pooled(s, "Freq"),
        "in 16 variables, pooling the X, Y and Z axes": lambda s: pooled(s, ".*Freq.*|-[XYZ]"),
        "pooling all the features": lambda s: s.right[KEYS].assign(
            mean=s.right[s.names].mean(axis=1)
        ),
    },
    (5,): {
        "a row for each window": lambda s: s.w,
        "never grouped: the values are means": lambda s: s.w[s.names].mean().to_frame("x"),
        "never grouped: the values are medians": lambda s: s.w[s.names].median().to_frame().T,
        "means over all of them": lambda s: s.right.assign(**s.w[s.names].mean()),
        "activity only: the values are means": lambda s: s.w.groupby("activity").mean(),
        "activity only: the values are medians": lambda s: (
            s.w.groupby("activity")[s.names].median().T
        ),
        "means over all subjects": lambda s: (
            s.w.groupby("activity", as_index=False)[s.names].mean().melt("activity")
        ),
        "subject only: the values are means": lambda s: s.w.groupby("subject")[s.names].mean(),
        "subject only: the values are medians": lambda s: s.right[KEYS].join(
            s.w.groupby("subject")[s.names].median(), on="subject"
        ),
        "and, separately, for each activity": lambda s: pd.concat(
            s.w.groupby(key)[s.names].mean().copy().reset_index() for key in KEYS
        ),
        "are the medians": lambda s: averaged(s.w, "median"),
        "are the sums": lambda s: averaged(s.w, "sum"),
        "2 variables are the medians": lambda s: s.right.assign(
            **averaged(s.w, "median")[s.names[:2]]
        ),
        "1 to 13 was repeated down the subject column": recycled,
        "single windows, never averaged.": lambda s: s.w.iloc[::4],
        "single windows, never averaged: each is the last": lambda s: averaged(s.w, "last"),
        "each stands in many rows": lambda s: s.w[KEYS].join(s.w.groupby(KEYS).transform("mean")),
        "means of the averages over all subjects": lambda s: s.right.groupby("activity")[
            s.names
        ].mean(),
        "33 variables are the standard deviations": lambda s: averaged(
            s.w, {name: "std" if "std" in name else "mean" for name in s.names}
        ),
        "numbers of windows": lambda s: averaged(s.w, "count"),
    },
}
PLANTED = {
    words: (steps, slip) for steps, slips in BY_STEPS.items() for words, slip in slips.items()
}


@pytest.fixture(scope="module")
def source(demo, tmp_path_factory):
    """13 subjects, upside down: as in the real data, activities first appear out of code order."""
    folder = first_subjects(13, demo, tmp_path_factory.mktemp("causes"))
    for file in folder.glob("t*/**/*.txt"):
        file.write_bytes(b"".join(reversed(file.read_bytes().splitlines(keepends=True))))
    return folder


@pytest.fixture(scope="module")
def check(source):
    return checker_for(source)


@pytest.fixture(scope="module")
def student(source):
    return Student(source)


@pytest.mark.parametrize("words", PLANTED)
def test_the_cause_is_named_and_no_other_and_its_steps_are_not_called_right(words, student, check):
    broken, slip = PLANTED[words]
    report = check(slip(student).round(4))
    assert not report and len(report.causes) == 1 and words in report.causes[0], report
    lines = [line for line in str(report).splitlines() if not line.endswith("# in pandas")]
    _, cause, advice, consequences, *_ = [line for line in lines if not line.startswith("See ")]
    assert cause.startswith("Cause: ") and advice.startswith(("Fix: ", "Look at "))
    assert consequences.startswith("As a result, ")
    if "to the right" not in words:  # there, the zeros put in for the activity are another mistake
        assert "Mistake:" not in str(report), report
    assert steps_called("right", report).isdisjoint(broken), report
    assert steps_called("wrong", report) <= set(broken), report


def test_the_first_so_many_windows_are_not_averaged(student, check):
    last_pair = student.w.groupby(KEYS).filter(lambda rows: len(rows) == 4).index[-2]
    (cause,) = check(student.w.loc[:last_pair]).causes
    assert "a row for each window" in cause


def test_two_slips_are_both_named(student, check):
    train = student.w[student.everything["split"] == "train"].iloc[:, :42]
    table = averaged(train.assign(activity=sorted(train["activity"], key=BY_CODE.index)))
    split, merge, family = check(table).causes
    assert "train split" in split and "merge()" in merge and "frequency domain" in family


@pytest.mark.parametrize("first", ["first row of each file", "other order for the subjects"])
def test_a_slip_in_the_row_order_is_named_beside_the_sorted_labels(first, student, check):
    windows, split = student.w, student.everything["split"]
    if first == "first row of each file":
        windows = windows[split.duplicated()]
    else:
        test_first = np.argsort(split == "train", kind="stable")
        windows = windows.assign(subject=windows["subject"].to_numpy()[test_first])
    table = averaged(windows.assign(activity=sorted(windows["activity"], key=BY_CODE.index)))
    one, other = check(table).causes
    assert first in one and "sorted by activity" in other


def test_a_mistake_that_the_cause_does_not_explain_is_still_shown(student, check):
    table = averaged(student.w, "median")
    table.iloc[3, 5] = 0.5
    report = check(table.drop(index=9))
    assert "medians" in report.causes[0] and "Mistake: 1 of the 78" in str(report)
    assert "Mistake: `tBodyAcc" in str(report)


UNEXPLAINED = {
    "scaled": lambda s: s.right.assign(**s.right[s.names] * 0.9),
    "shuffled activities": lambda s: s.with_activities(
        s.w["activity"].sample(frac=1, random_state=0)
    ),
    "half of the windows": lambda s: averaged(s.w.iloc[::2]),
    "one activity dropped": lambda s: s.right[s.right["activity"] != "SITTING"],
    "some features": lambda s: s.keeping(s.names[::5]),
    "one coarse row": lambda s: (s.w[s.names].mean() * 0.5).round(2).to_frame().T,
    "two rows swapped": two_rows_swapped,
    "the right subjects with other values": lambda s: averaged(
        s.w[s.everything["split"] == "test"].iloc[::2]
    ),
    "a family, and other columns too": lambda s: s.keeping([*s.names[:40], "tBodyAcc-sma()"]),
    "keys in a code of the author's own": lambda s: s.right[s.names].assign(
        key=s.right["subject"] * 10 + s.right["activity"].map(BY_CODE.index)
    ),
    "only some names say another word": lambda s: s.right.rename(
        columns=lambda name: name.replace("GyroJerk", "AccJerk").replace("Gyro", "Turn")
    ),
    "trimmed by activity": lambda s: s.w.iloc[50:].groupby("activity").mean(),
}


UNEXPLAINED_STEPS = {
    "shuffled activities": {1, 3},
    "one activity dropped": {3, 5},
    "some features": {2},
    "a family, and other columns too": {2},
    "keys in a code of the author's own": {3, 5},
    "only some names say another word": {4},
}  # each of the others is in step 1 or in step 5


@pytest.mark.parametrize("slip", UNEXPLAINED)
def test_no_cause_and_no_fix_is_made_up(slip, student, check):
    report = check(UNEXPLAINED[slip](student))
    assert not report and not report.causes, report
    assert "is unknown" in str(report) and "Fix:" not in str(report).partition("Note:")[0]
    assert all("See docs/tutorial.md" in found.fix for found in report.mistakes)
    assert steps_called("right", report).isdisjoint(UNEXPLAINED_STEPS.get(slip, {1, 5})), report


def test_the_json_keeps_every_consequence_and_its_released_keys(student, check):
    record = check(averaged(student.w, "median")).to_dict()
    released = "right features selection shape pairs mistakes notes causes columns"
    assert " ".join(record) == f"{released} steps"
    assert record["steps"][4] == {
        "step": 5,
        "name": "Average by subject and activity",
        "status": "wrong",
    }
    assert (
        len(record["mistakes"]) == 66 and " ".join(record["mistakes"][0]) == "kind message details"
    )


@needs_r
def test_the_row_order_of_merge_is_rs_own():
    codes = np.random.default_rng(0).integers(1, 7, 3000)
    pd.DataFrame({"code": codes, "row": range(3000)}).to_csv("y.csv", index=False)
    script = (
        'y <- read.csv("y.csv"); labels <- data.frame(code = 1:6, name = letters[1:6]);'
        "for (m in list(merge(y, labels), merge(labels, y), merge(y, labels, sort = FALSE)))"
        " cat(m$row, fill = 1e5)"
    )
    printed = subprocess.run(["Rscript", "-e", script], capture_output=True, check=True).stdout
    ours = [order_of_merge(codes), shell_order(codes), order_of_unsorted_merge(codes)]
    assert np.array_equal(np.array(printed.split(), int).reshape(3, -1), ours)


def test_the_spread_of_all_of_a_groups_samples_is_from_the_signals(student, check):
    signals = har.inertial_signals(student.source)
    samples = pd.DataFrame(np.concatenate(signals.values), columns=signals.channels)
    keys = student.w[KEYS].iloc[np.repeat(range(len(student.w)), 128)].reset_index(drop=True)
    (cause,) = check(averaged(keys.join(samples), "std")).causes
    assert "Inertial Signals" in cause
