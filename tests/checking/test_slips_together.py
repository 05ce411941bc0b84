"""Slips alone and in pairs, in a script of plain pandas: the causes named are those made."""

import random
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from har_tidy.catalog.published import ACTIVITIES
from tests.checking.students import steps_called
from tests.helpers import MEAN_STD, NAMES, in_turn

BY_CODE = list(ACTIVITIES.values())
SUBJECTS = list(range(1, 31))
PAIRS_TRIED = 12


def keep(s, rows):
    s.x, s.subject, s.activity, s.is_test = (
        part[rows] for part in (s.x, s.subject, s.activity, s.is_test)
    )


def change(**changes):
    def slip(s):
        vars(s).update({name: new(s) if callable(new) else new for name, new in changes.items()})

    return slip


def relabel(key, old, new):
    def slip(s):
        s.labels[key] = s.labels[key].map(dict(zip(old, new, strict=True)))

    return slip


def as_factor_codes(s):
    levels = sorted(set(NAMES))
    return [levels.index(NAMES[position]) for position in s.columns]


def in_list(columns, shift):
    return [position + shift for position in columns if position + shift >= 0]


# Each step of the script, with its slips under the words by which a report names them.
WINDOWS = {
    "Only the train split": lambda s: keep(s, ~s.is_test),
    "Only the test split": lambda s: keep(s, s.is_test),
}
ORDER = {
    "first row of each file": lambda s: keep(s, pd.Series(s.is_test).duplicated().to_numpy()),
    "off by one row": change(activity=lambda s: np.roll(s.activity, 1)),
    "filled column by column": change(x=lambda s: s.x.ravel().reshape(s.x.shape, order="F")),
    "stacked in the other order": change(x=lambda s: s.x[np.argsort(~s.is_test, kind="stable")]),
    "sorted by activity": change(activity=lambda s: np.sort(s.activity)),
    "sorted by their values": change(x=lambda s: s.x[np.argsort(s.x[:, 0])]),
    "sorted on their own": change(subject=lambda s: np.array(sorted(s.subject, key=int))),
    "repeated down the windows": change(activity=lambda s: np.resize(range(1, 7), len(s.x))),
}
FAMILY = {
    "whole frequency domain": change(columns=lambda s: s.columns[:40]),
    "every magnitude": change(columns=lambda s: [c for c in s.columns if "Mag" not in NAMES[c]]),
}
SELECTION = {
    "selection is off by 2": change(columns=lambda s: in_list(s.columns, -2)),
    "mistyped": change(columns=lambda s: [7 if c == 5 else c for c in s.columns]),
    "twice": change(columns=lambda s: [1 if c == 2 else c for c in s.columns]),
    "Only the first": change(columns=lambda s: s.columns[:-3]),
    "inverted": change(columns=lambda s: sorted(set(range(561)) - set(s.columns))),
}
NAMING = {
    "the feature 2 places after": change(values=lambda s: in_list(s.columns, 2)),
    "never selected": change(values=lambda s: list(range(len(s.columns)))),
    "number as text": change(values=lambda s: sorted(s.columns, key=lambda c: str(c + 1))),
    "means first": change(values=lambda s: sorted(s.columns, key=lambda c: "std" in NAMES[c])),
    "a factor": change(values=as_factor_codes),
}
GROUPING = {
    "activity only": change(keys=["activity"]),
    "subject only": change(keys=["subject"]),
    "never grouped": change(keys=[]),
    "given one label": change(activity=lambda s: np.where(s.activity == 3, 2, s.activity)),
}
STATISTIC = {
    "medians": change(statistic="median"),
    "sums": change(statistic="sum"),
    "single windows": change(statistic="first"),
}
ACTIVITY_LABELS = {
    "alphabetical order, not": relabel("activity", range(1, 7), [6, 4, 5, 1, 3, 2]),
    "activity names are mixed up": relabel("activity", range(1, 7), [1, 3, 2, 4, 5, 6]),
}
SUBJECT_LABELS = {"in text order": relabel("subject", sorted(SUBJECTS, key=str), SUBJECTS)}
BEFORE_AVERAGING = [WINDOWS, ORDER, FAMILY, SELECTION, NAMING, GROUPING, STATISTIC]
AFTER_AVERAGING = [ACTIVITY_LABELS, SUBJECT_LABELS]
STEPS = BEFORE_AVERAGING + AFTER_AVERAGING
# Which of the course's five steps each slip breaks.
BROKEN = {
    **dict.fromkeys([*WINDOWS, *ORDER, *SUBJECT_LABELS], 1),
    **dict.fromkeys([*FAMILY, *SELECTION], 2),
    **dict.fromkeys(NAMING, 4),
    **dict.fromkeys([*GROUPING, *STATISTIC], 5),
    **dict.fromkeys([*ACTIVITY_LABELS, "sorted by activity", "given one label"], 3),
}


@pytest.fixture(scope="module")
def table_with(all_windows):
    def make(*slips):
        s = SimpleNamespace(
            x=all_windows.iloc[:, 3:].to_numpy(),
            subject=all_windows["subject"].to_numpy(),
            activity=all_windows["activity"].map(BY_CODE.index).to_numpy() + 1,
            is_test=(all_windows["split"] == "test").to_numpy(),
            columns=MEAN_STD,
            values=None,
            keys=["subject", "activity"],
            statistic="mean",
        )
        for slip in (step[words] for step in BEFORE_AVERAGING for words in slips if words in step):
            slip(s)
        x = pd.DataFrame(s.x[:, s.values or s.columns])
        groups = [pd.Series(getattr(s, key), name=key) for key in s.keys] or np.zeros(len(x))
        values = x.groupby(groups).agg(s.statistic).set_axis([NAMES[c] for c in s.columns], axis=1)
        s.labels = values.index.to_frame(index=False).reindex(columns=["subject", "activity"])
        for slip in (step[words] for step in AFTER_AVERAGING for words in slips if words in step):
            slip(s)
        s.labels["activity"] = s.labels["activity"].map(ACTIVITIES)
        return pd.concat([s.labels[s.keys], values.reset_index(drop=True)], axis=1)

    return make


def false_causes(report, slips):
    return [cause for cause in report.causes if not any(words in cause for words in slips)]


def test_without_a_slip_the_script_is_right(table_with, check):
    assert check(table_with())


# test_causes.py plants each of the others alone.
@pytest.mark.parametrize(
    "slip",
    [
        "stacked in the other order",
        "sorted by their values",
        "repeated down the windows",
        "selection is off by 2",
        "mistyped",
        "Only the first",
        "the feature 2 places after",
        "activity names are mixed up",
        "in text order",
    ],
)
def test_a_slip_alone_is_named(slip, table_with, check):
    report = check(table_with(slip).round(3))
    assert len(report.causes) == 1 and not false_causes(report, [slip]), report
    assert BROKEN[slip] not in steps_called("right", report), report


def all_pairs():
    """Two slips in different steps, unless one makes the other meaningless."""
    for one, other in combinations(STEPS, 2):
        for pair in ((a, b) for a in one for b in other):
            if "inverted" in pair and (one is FAMILY or other is NAMING):
                continue
            if pair[0] == "selection is off by 2" and other is NAMING:
                continue  # the two shifts are one, or cancel out
            yield pair


def test_two_slips_get_no_other_cause_and_mostly_both_of_theirs(table_with, check):
    dice = random.Random(0)
    pairs = sorted(all_pairs(), key=lambda _: dice.random())[:PAIRS_TRIED]
    named = made = 0
    for number, pair in enumerate(pairs):
        table = table_with(*pair)
        report = check(table.round([15, 4, 2][number % 3]))
        assert not false_causes(report, pair), (pair, report)
        for slip, other in (pair, pair[::-1]):
            if not table.equals(table_with(other)):  # the other slip may leave no trace of it
                made += 1
                named += any(slip in cause for cause in report.causes)
                assert BROKEN[slip] not in steps_called("right", report), (pair, report)
    assert named >= 0.85 * made


SCRAMBLES = {
    "rows": lambda t, dice: t.iloc[:, :2].join(t.iloc[dice.permutation(180), 2:].set_axis(t.index)),
    "rows within subjects": lambda t, dice: t.assign(
        activity=np.concatenate([dice.permutation(BY_CODE) for _ in SUBJECTS])
    ),
    "names": lambda t, dice: t.set_axis([*t.columns[:2], *dice.permutation(t.columns[2:])], axis=1),
    "cells": lambda t, dice: t.assign(**{c: dice.permutation(t[c]) for c in t.columns[2:]}),
    "noise": lambda t, dice: t.assign(**t.iloc[:, 2:] + dice.normal(0, 0.05, (180, 66))),
    "columns kept": lambda t, dice: t.drop(columns=dice.choice(t.columns[2:], 9)),
    "rows kept": lambda t, dice: t.drop(index=dice.choice(180, 54)),
}


@pytest.mark.parametrize(("digits", "scramble"), in_turn([1, 15], SCRAMBLES))
def test_a_scramble_gets_no_cause(scramble, digits, table_with, check):
    report = check(SCRAMBLES[scramble](table_with(), np.random.RandomState(digits)).round(digits))
    assert not report and not report.causes, report
    broken = {"names": {4}, "columns kept": {2}, "rows within subjects": {3}}.get(scramble, {1, 5})
    assert steps_called("right", report).isdisjoint(broken), report


@pytest.mark.parametrize(
    "pair",
    [
        ("subject only", "medians"),  # one feature is then 0 in most rows, like a code
        ("Only the train split", "subject only"),
        ("inverted", "in text order"),  # the band energies' names fit three features each
    ],
)
def test_both_slips_are_named_with_two_decimals(pair, table_with, check):
    report = check(table_with(*pair).round(2))
    assert all(slip in " ".join(report.causes) for slip in pair), report


def test_wrong_values_are_reported_beside_a_slip_in_the_columns(table_with, check):
    table = table_with("activity only", "whole frequency domain")
    report = check(table.assign(**table.iloc[:, 1:] * 0.9))
    assert "frequency domain" in report.causes[0] and "values are right" not in report.causes[0]
    assert "Mistake: The values in 6 rows are wrong" in str(report)
    assert "frequency domain" in report.summary() and "pairs are missing" in report.summary()


@pytest.mark.parametrize("seed", range(2))
def test_a_few_short_numbers_do_not_pass_for_a_slip(seed, all_windows, check):
    """Shuffled labels and sorted labels both give each activity about the mean of all windows."""
    windows = all_windows.iloc[:, [1, *(3 + position for position in MEAN_STD)]]
    shuffled = np.random.RandomState(seed).permutation(windows["activity"].astype(str))
    report = check(windows.iloc[:, 1:].groupby(shuffled).mean().round(1))
    assert not report and not report.causes, report
    assert "misnamed" not in [found.kind for found in report.mistakes]
