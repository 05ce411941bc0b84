"""Slips in averaging. Each is repeated on the windows, and the result is laid beside the table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tidy.checking.causes.repeat import Repeat, gives_the_table, right_columns
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.keys import Pair
from har_tidy.checking.reference import Reference
from har_tidy.checking.rows import locate_rows
from har_tidy.support.arrays import Floats, Positions

_STATISTICS = {
    "mean": "means",
    "median": "medians",
    "sum": "sums",
    "std": "standard deviations",
    "var": "variances",
    "min": "smallest values",
    "max": "largest values",
    "first": "first values",
    "last": "last values",
}
_TRIAL_FEATURES = 6


@dataclass(frozen=True)
class Averaging:
    """One way to average the windows. The three arrays go together, item by item."""

    subjects: NDArray[Any] | None  # None if the windows are not grouped by this key
    activities: NDArray[Any] | None
    rows: Positions  # the windows whose measurements stand beside those labels
    statistic: str = "mean"
    blanks: dict[str, object] = field(default_factory=dict)
    has_labels: bool = True  # False if the groups cannot be known by a subject or an activity

    def result(self, values: Floats) -> tuple[list[Pair], Floats]:
        """The groups, with None for a key that is not used, and their statistics."""
        one_group = np.zeros(len(self.rows), int)
        keys = [one_group if key is None else key for key in (self.subjects, self.activities)]
        table = pd.DataFrame(values[self.rows]).groupby(keys, sort=False).agg(self.statistic)
        return [self.group_of(pair) for pair in table.index.tolist()], table.to_numpy()

    def group_of(self, pair: Pair) -> Pair:
        subject = None if self.subjects is None else pair[0]
        activity = None if self.activities is None else pair[1]
        return subject, activity

    @property
    def has_both_keys(self) -> bool:
        return self.subjects is not None and self.activities is not None


def any_of(
    averagings: Callable[[Comparison], Iterable[Averaging]],
) -> Callable[[Comparison], Repeat | None]:
    """Make a function that tries each of some ways to average, until one gives the table."""

    def repeat(comparison: Comparison) -> Repeat | None:
        if 2 * right_columns(comparison) >= len(comparison.measured):
            return None
        if comparison.table.shape == "windows" and not comparison.table.has_both_keys:
            return None  # its author has not averaged it at all
        for averaging in averagings(comparison):
            if _is_worth_trying(averaging, comparison):
                repeated = _repeated(averaging, comparison)
                if repeated is not None and gives_the_table(repeated):
                    return _found(averaging, repeated)
        return None

    return repeat


def labels_of(reference: Reference) -> tuple[NDArray[Any], NDArray[Any], Positions]:
    """The right subjects, activities and order of the windows."""
    windows = reference.windows
    return windows["subject"].to_numpy(), windows["activity"].to_numpy(), np.arange(len(windows))


def other_statistic(comparison: Comparison) -> Iterator[Averaging]:
    for statistic in _STATISTICS:
        if statistic != "mean":
            yield Averaging(*labels_of(comparison.reference), statistic)


def not_grouped(comparison: Comparison) -> Iterator[Averaging]:
    _, _, rows = labels_of(comparison.reference)
    for statistic in ("mean", "median"):
        yield Averaging(None, None, rows, statistic)


def by_activity_only(comparison: Comparison) -> Iterator[Averaging]:
    _, activities, rows = labels_of(comparison.reference)
    for statistic in ("mean", "median"):
        yield Averaging(None, activities, rows, statistic)


def by_subject_only(comparison: Comparison) -> Iterator[Averaging]:
    subjects, _, rows = labels_of(comparison.reference)
    for statistic in ("mean", "median"):
        yield Averaging(subjects, None, rows, statistic)


def by_each_key_in_turn(comparison: Comparison) -> Iterator[Averaging]:
    """A row for each subject and a row for each activity, in one table."""
    subjects, activities, rows = labels_of(comparison.reference)
    groups = np.concatenate([subjects, -1 - activities])  # negative, so as not to be a subject
    for statistic in ("mean", "median"):
        yield Averaging(groups, None, np.concatenate([rows, rows]), statistic, has_labels=False)


def pooled_activities(comparison: Comparison) -> Iterator[Averaging]:
    """The activities that the table lacks may all have been given one of the labels that it has."""
    reference = comparison.reference
    subjects, activities, rows = labels_of(reference)
    labels = dict.fromkeys(activity for _, activity in comparison.table.pairs)
    absent = [code for code in reference.activities if code not in labels]
    if not absent or not comparison.table.has_both_keys:
        return
    for label in labels:
        pooled = [code for code in reference.activities if code in absent or code == label]
        relabelled = activities.astype(object)
        relabelled[np.isin(activities, absent)] = label
        *others, last = map(reference.label, pooled)
        blanks: dict[str, object] = {
            "activities": f"{', '.join(others)} and {last}",
            "label": reference.label(label),
        }
        if len(pooled) > 1:
            for statistic in ("mean", "median"):
                yield Averaging(subjects, relabelled, rows, statistic, blanks)


def one_split(comparison: Comparison) -> Repeat | None:
    table, reference = comparison.table, comparison.reference
    subjects = {subject for subject, _ in table.pairs}
    if subjects == set(reference.subjects):
        return None
    for split, windows in reference.windows.groupby("split", observed=True):
        if subjects == set(windows["subject"]):
            half = reference.of_windows(windows)
            held = locate_rows(table, comparison.claims, half)
            return Repeat.giving(Comparison.of(table, half, held), split=split)
    return None


def _is_worth_trying(averaging: Averaging, comparison: Comparison) -> bool:
    """A quick trial on a few features: does any give a value of the table's last row?"""
    table, reference = comparison.table, comparison.reference
    features = comparison.features or reference.selection("mean-std")
    trial = features[:: max(1, len(features) // _TRIAL_FEATURES)] + reference.features[:1]
    groups, results = averaging.result(
        reference.window_values([*map(reference.position_of, trial)])
    )
    if table.has_both_keys and averaging.has_labels:
        if not {averaging.group_of(pair) for pair in table.pairs} <= set(groups):
            return False
        results = results[[groups.index(averaging.group_of(table.pairs[-1]))]]
    elif len(groups) != len(table.pairs):
        return False
    return bool((abs(results[..., None] - table.values[-1]) <= table.tolerances[-1]).any())


def _repeated(averaging: Averaging, comparison: Comparison) -> Comparison | None:
    table, reference = comparison.table, comparison.reference
    groups, results = averaging.result(reference.window_values([*range(len(reference.features))]))
    slipped = replace(reference, pairs=groups, averages=results, is_true=False)
    if not table.has_both_keys or not averaging.has_labels:
        # Only the values can tell which row is which group.
        unlabelled = replace(table, pairs=[("", "")] * len(table.pairs))
        held = locate_rows(unlabelled, comparison.claims, slipped)
        is_one_each = sorted(held) == list(range(len(groups)))
        return Comparison.of(table, slipped, held) if is_one_each else None
    held = slipped.positions_of([averaging.group_of(pair) for pair in table.pairs])
    return Comparison.of(table, slipped, held)


def _found(averaging: Averaging, repeated: Comparison) -> Repeat:
    blanks = {"statistics": _STATISTICS[averaging.statistic], **averaging.blanks}
    if averaging.has_both_keys and repeated.table.has_both_keys:
        return Repeat.giving(repeated, **blanks)
    # Without its keys, the rows are bound to be wrong. Only the columns can have another cause.
    has_wrong_values = any(column.wrong_rows for column in repeated.measured)
    return Repeat(blanks, ["wrong_values"] if has_wrong_values else [], repeated)
