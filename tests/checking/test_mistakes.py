import numpy as np
import pandas as pd
import pytest

import har_tidy as har

KEYS = ["subject", "activity"]
X, Y = "tBodyAcc-mean()-X", "tBodyAcc-std()-X"


def with_cell(table, value):
    table = table.copy()
    table.loc[7, X] = value(table.loc[7, X])
    return table


def swapped(table, column, one, other):
    return table.assign(**{column: table[column].replace({one: other, other: one})})


PLANTED = {
    "names swapped": (
        lambda t: t.rename(columns={X: Y, Y: X}),
        "misnamed",
        f"`{Y}` holds the values of `{X}`",
    ),
    "last digits": (
        lambda t: with_cell(t, lambda x: x + 1e-9),
        "wrong_values",
        "1 wrong value: subject 2 SITTING",
    ),
    "few digits": (
        lambda t: with_cell(t.round(3), lambda x: round(x + 0.002, 3)),
        "wrong_values",
        X,
    ),
    "a short number": (lambda t: with_cell(t, lambda x: round(x, 1)), "wrong_values", X),
    "a gap": (lambda t: with_cell(t, lambda x: np.nan), "wrong_values", "has no number"),
    "text for numbers": (lambda t: t.assign(**{X: "TODO"}), "wrong_values", "180 wrong"),
    "all zero": (lambda t: t.assign(**{"tBodyAcc-mean()-Y": 0}), "wrong_values", "180 wrong"),
    "feature dropped": (
        lambda t: t.drop(columns=Y),
        "missing_features",
        f"1 of the 66 mean() and std() features is missing: `{Y}`",
    ),
    "twin dropped": (
        lambda t: t.drop(columns="tGravityAccMag-std()"),
        "missing_features",
        "tGravityAccMag-std()",
    ),
    "pair dropped": (lambda t: t.drop(index=0), "missing_pairs", "missing: subject 1 LAYING"),
    "pair repeated": (
        lambda t: pd.concat([t, t.tail(1)]),
        "repeated_pairs",
        "subject 30 WALKING_UPSTAIRS",
    ),
    "all repeated": (lambda t: pd.concat([t, t]), "repeated_pairs", "180 subject-activity pairs"),
    "stray row": (
        lambda t: pd.concat([t, t.tail(1).assign(subject=31, **dict.fromkeys(t.columns[2:], 0.5))]),
        "unknown_pairs",
        "subject 31",
    ),
    "activities swapped": (
        lambda t: swapped(t, "activity", "SITTING", "STANDING"),
        "swapped_activities",
        "SITTING holds the values of STANDING",
    ),
    "alphabetical codes": (
        lambda t: t.assign(activity=t["activity"].rank(method="dense")),
        "swapped_activities",
        "WALKING holds the values of LAYING",
    ),
    "subjects swapped": (lambda t: swapped(t, "subject", 1, 2), "mislabelled_rows", "out of step"),
}


@pytest.mark.parametrize("shape", ["wide", "long"])
@pytest.mark.parametrize("mistake", PLANTED)
def test_a_planted_mistake_is_named_and_nothing_else_is(mistake, shape, table, demo):
    plant, kind, words = PLANTED[mistake]
    table = plant(table)
    report = har.check(table if shape == "wide" else table.melt(KEYS), demo)
    assert not report and {found.kind for found in report.mistakes} == {kind}, report
    assert words in str(report)


def test_swapped_activities_are_seen_under_meaningless_names(table, demo):
    table = swapped(table, "activity", "WALKING", "LAYING").set_axis(
        [f"V{n}" for n in range(68)], axis=1
    )
    assert [found.kind for found in har.check(table, demo).mistakes] == ["swapped_activities"]


def test_one_copy_of_a_twin_under_a_meaningless_name_counts_once(table, demo):
    table = table.drop(columns="tGravityAccMag-std()").rename(columns={"tBodyAccMag-std()": "V1"})
    assert "1 of the 66" in str(har.check(table, demo))


def test_the_names_of_the_keys_may_not_be_swapped(table, demo):
    report = har.check(table.rename(columns=dict(zip(KEYS, KEYS[::-1], strict=True))), demo)
    assert "`activity` holds the subjects" in str(report) and not report


def test_a_table_that_was_never_averaged_is_wrong(windows, demo):
    assert [found.kind for found in har.check(windows, demo).mistakes] == ["not_averaged"]


def test_averages_per_subject_alone_are_wrong(windows, demo):
    report = har.check(windows.drop(columns="activity").groupby("subject").mean(), demo)
    assert "pairs are missing" in str(report) and not report


def averaged(windows):
    return windows.groupby(KEYS).mean()


def under_the_right_names(values, windows):
    return averaged(windows[KEYS].join(values.set_axis(windows.columns[2:], axis=1)))


def labels_test_first(windows, everything):
    order = np.argsort(everything["split"] == "train", kind="stable")
    return averaged(windows.assign(activity=windows["activity"].to_numpy()[order]))


def merged(windows, everything):
    by_code = ["WALKING", "WALKING_UPSTAIRS", "WALKING_DOWNSTAIRS", "SITTING", "STANDING", "LAYING"]
    return averaged(windows.assign(activity=sorted(windows["activity"], key=by_code.index)))


CAUSES = {
    "Only the train split": lambda w, everything: averaged(w[everything["split"] == "train"]),
    "Only the test split": lambda w, everything: averaged(w[everything["split"] == "test"]),
    "2 places to the right": lambda w, _: under_the_right_names(
        w.iloc[:, :66].assign(activity=0), w
    ),
    "1 place after": lambda w, everything: under_the_right_names(
        everything.iloc[:, everything.columns.get_indexer(w.columns[2:]) + 1], w
    ),
    "never selected": lambda w, everything: under_the_right_names(everything.iloc[:, 3:69], w),
    "selection is inverted": lambda w, everything: averaged(
        everything.drop(columns=[*w.columns[2:], "split"]).copy()
    ),
    "stacked in the other order": labels_test_first,
    "sorted by activity": merged,
    "off by one row": lambda w, _: averaged(w.assign(activity=np.roll(w["activity"], 1))),
    "medians": lambda w, _: w.groupby(KEYS).median(),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_the_cause_is_named(cause, windows, all_windows, demo):
    report = har.check(CAUSES[cause](windows, all_windows), demo)
    assert not report and len(report.causes) == 1 and cause in report.causes[0], report
    assert len(str(report).splitlines()) < 16


def test_no_cause_is_made_up(table, demo):
    table.iloc[:, 2:] *= 0.9
    report = har.check(table, demo)
    assert len(report.mistakes) == 66 and not report.causes
