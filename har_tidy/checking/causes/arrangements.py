"""Slips before the averaging: which windows were used, and which labels stood beside them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Slip
from har_tidy.checking.reference import Reference
from har_tidy.support.arrays import Floats, Integers, Positions

Sorting = Callable[[Integers], Positions]  # gives the order in which to take some keys

_SORTED_COLUMNS = 6  # every usual selection begins with these, and they leave no ties
_LABELS = ("subjects", "activities", "subjects and activities")


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The table of windows that a script builds. The first three arrays have an item per row."""

    subjects: Integers
    activities: Integers
    rows: Positions  # the row of `values` that stands beside those labels
    values: Floats
    slips: tuple[Slip, ...] = ()
    split_sizes: tuple[int, ...] = ()  # in the order in which the activities were stacked

    @property
    def splits(self) -> list[Positions]:
        """The positions of each split's rows."""
        return np.split(np.arange(len(self.rows)), np.cumsum(self.split_sizes)[:-1])

    @property
    def has_two_slips_in_the_order(self) -> bool:
        return sum(slip.cause is not Cause.ONE_SPLIT for slip in self.slips) > 1

    def moved(self, columns: str, order: Positions, slip: Slip) -> "Arrangement":
        """Put some columns, such as "subjects and activities", in another order than the rest."""
        return replace(
            self,
            subjects=self.subjects[order] if "subjects" in columns else self.subjects,
            activities=self.activities[order] if "activities" in columns else self.activities,
            rows=self.rows[order] if "measurements" in columns else self.rows,
            slips=(*self.slips, slip),
        )

    def keeping(self, kept: Positions) -> "Arrangement":
        subjects, activities = self.subjects[kept], self.activities[kept]
        return replace(self, subjects=subjects, activities=activities, rows=self.rows[kept])


def arrangements(reference: Reference) -> Iterator[list[Arrangement]]:
    """The right arrangement, then those with one slip, and then those with two.

    Each list is made only when it is asked for, as most tables need no more than one slip.
    """
    splits = reference.windows["split"]
    parts = {name: np.flatnonzero(splits == name) for name in splits.unique()}
    stacks = [_stacked(list(parts.values()), reference)]
    single_splits = []
    if len(parts) > 1:
        stacks.append(_stacked(list(parts.values())[::-1], reference))
        for name, part in parts.items():
            slips = (Slip(Cause.ONE_SPLIT, split=name),)
            single_splits.append(replace(_stacked([part], reference), slips=slips))

    seen: set[int] = set()
    yield _unseen(stacks, seen)
    yield _unseen([*_with_a_slip(stacks, reference), *single_splits], seen)
    yield _unseen([*_with_a_slip(single_splits, reference), *_with_two_slips(stacks)], seen)


def _stacked(parts: list[Positions], reference: Reference) -> Arrangement:
    rows = np.concatenate(parts)
    subjects = reference.windows["subject"].to_numpy(np.int64)[rows]
    activities = reference.windows["activity"].to_numpy(np.int64)[rows]
    sizes = tuple(len(part) for part in parts)
    return Arrangement(subjects, activities, rows, reference.window_values, split_sizes=sizes)


def _unseen(candidates: Iterable[Arrangement], seen: set[int]) -> list[Arrangement]:
    """Leave out those that give each window the same labels as an earlier one did.

    Sorting what is sorted already changes nothing, and so it must never be named as a cause.
    """
    unseen = []
    for windows in candidates:
        labels = np.full((2, len(windows.values)), -1)
        labels[:, windows.rows] = windows.subjects, windows.activities
        signature = hash((labels.tobytes(), windows.values[:, 0].tobytes()))
        if signature not in seen:
            seen.add(signature)
            unseen.append(windows)
    return unseen


def _with_a_slip(stacks: list[Arrangement], reference: Reference) -> Iterator[Arrangement]:
    for windows in stacks:
        yield from _stacked_in_another_order(windows)
        yield from _sorted_by_activity(windows)
        yield from _sorted_by_measurements(windows)
        yield from _sorted_with_one_label(windows)
        yield from _sorted_on_their_own(windows, reference)
        yield from _first_rows_lost(windows)
        yield from _off_by_one_row(windows)
        yield from _filled_by_column(windows)
        yield from _recycled(windows, reference)


def _with_two_slips(stacks: list[Arrangement]) -> Iterator[Arrangement]:
    """A script reads, stacks and then names the activities. Any two of those can go wrong."""
    for windows in stacks:
        for misread in _first_rows_lost(windows):
            yield from _stacked_in_another_order(misread)
            yield from _sorted_by_measurements(misread)
            yield from _sorted_by_activity(misread)
        for misstacked in (*_stacked_in_another_order(windows), *_sorted_by_measurements(windows)):
            yield from _sorted_by_activity(misstacked)


def _stacked_in_another_order(windows: Arrangement) -> Iterator[Arrangement]:
    if len(windows.split_sizes) < 2:
        return
    order = np.concatenate(windows.splits[::-1])
    for labels in _LABELS:
        moved = windows.moved(labels, order, Slip(Cause.STACKED_IN_ANOTHER_ORDER, labels=labels))
        if "activities" in labels:
            moved = replace(moved, split_sizes=windows.split_sizes[::-1])
        yield moved


def _sorted_by_activity(windows: Arrangement) -> Iterator[Arrangement]:
    sortings: list[tuple[Cause, Sorting]] = [
        (Cause.SORTED_BY_ACTIVITY, order_of_merge),
        (Cause.SORTED_BY_ACTIVITY, shell_order),  # that of merge(labels, y)
        (Cause.SORTED_BY_ACTIVITY, _stable_order),  # that of arrange() and of data.table
        (Cause.GROUPED_BY_ACTIVITY, order_of_unsorted_merge),
        (Cause.GROUPED_BY_ACTIVITY, lambda codes: _stable_order(pd.factorize(codes)[0])),
    ]
    for cause, sorting in sortings:
        for order in _orders(windows, windows.activities, sorting):
            # Whatever was joined to the activities before the sorting has moved with them.
            yield windows.moved("activities", order, Slip(cause, part="labels"))
            yield windows.moved("subjects and activities", order, Slip(cause, part="labels"))
            part = "activities and measurements"
            yield windows.moved(part, order, Slip(cause, part=part))


def _sorted_by_measurements(windows: Arrangement) -> Iterator[Arrangement]:
    order, cause = _order_of_measurements(windows), Cause.SORTED_BY_MEASUREMENTS
    yield windows.moved("measurements", order, Slip(cause, labels="subjects and activities"))


def _sorted_with_one_label(windows: Arrangement) -> Iterator[Arrangement]:
    """One label was joined to X and moved with it. If it stood in front, it was sorted on first."""
    order = _order_of_measurements(windows)
    for label, keys, other in (
        ("activities", windows.activities, "subjects"),
        ("subjects", windows.subjects, "activities"),
    ):
        slip = Slip(Cause.SORTED_BY_MEASUREMENTS, labels=other)
        yield windows.moved(f"{label} and measurements", order, slip)
        yield windows.moved(f"{label} and measurements", order[_stable_order(keys[order])], slip)


def _order_of_measurements(windows: Arrangement) -> Positions:
    first_columns = windows.values[windows.rows, :_SORTED_COLUMNS]
    return np.lexsort(first_columns.T[::-1])  # lexsort goes by its last key first


def _sorted_on_their_own(windows: Arrangement, reference: Reference) -> Iterator[Arrangement]:
    names = pd.Series(windows.activities).map(reference.activities)
    sortings: list[tuple[str, Integers, Sorting]] = [
        ("subject", windows.subjects, _stable_order),
        ("activity name", pd.factorize(names, sort=True)[0], _stable_order),
        ("row number as text", windows.subjects, _text_order),  # merge(by = "row.names")
    ]
    for name, keys, sorting in sortings:
        for order in _orders(windows, keys, sorting):
            for part in (*_LABELS, "subjects and measurements", "activities and measurements"):
                slip = Slip(Cause.SORTED_ON_THEIR_OWN, part=part, order=name)
                yield windows.moved(part, order, slip)


def _first_rows_lost(windows: Arrangement) -> Iterator[Arrangement]:
    kept = np.concatenate([split[1:] for split in windows.splits])
    if len(kept):
        slips = (*windows.slips, Slip(Cause.FIRST_ROW_LOST))
        sizes = tuple(size - 1 for size in windows.split_sizes)
        yield replace(windows.keeping(kept), slips=slips, split_sizes=sizes)


def _off_by_one_row(windows: Arrangement) -> Iterator[Arrangement]:
    everything = np.arange(len(windows.rows))
    without_first = np.concatenate([split[1:] for split in windows.splits])
    without_last = np.concatenate([split[:-1] for split in windows.splits])
    for of_measurements, of_labels in (
        (without_last, without_first),
        (without_first, without_last),
        (everything, np.roll(everything, 1)),
        (everything, np.roll(everything, -1)),
    ):
        if not len(of_labels):
            continue
        kept, shifted = windows.keeping(of_measurements), windows.keeping(of_labels)
        for labels in _LABELS:
            yield replace(
                kept,
                subjects=shifted.subjects if "subjects" in labels else kept.subjects,
                activities=shifted.activities if "activities" in labels else kept.activities,
                slips=(*windows.slips, Slip(Cause.OFF_BY_ONE_ROW, labels=labels)),
            )


def _filled_by_column(windows: Arrangement) -> Iterator[Arrangement]:
    slips, width = (*windows.slips, Slip(Cause.FILLED_BY_COLUMN)), windows.values.shape[1]
    for pieces in _together_and_apart(windows):
        filled = [windows.values[windows.rows[piece]].reshape(width, -1).T for piece in pieces]
        values = np.concatenate(filled)
        yield replace(windows, rows=np.arange(len(values)), values=values, slips=slips)


def _recycled(windows: Arrangement, reference: Reference) -> Iterator[Arrangement]:
    cause, count = Cause.LIST_RECYCLED_OVER_WINDOWS, len(windows.rows)
    subjects = np.resize(np.unique(reference.windows["subject"]), count)
    yield replace(
        windows, subjects=subjects, slips=(*windows.slips, Slip(cause, labels="subjects"))
    )
    activities = np.resize(list(reference.activities), count)
    yield replace(
        windows, activities=activities, slips=(*windows.slips, Slip(cause, labels="activities"))
    )


def _together_and_apart(windows: Arrangement) -> list[list[Positions]]:
    """A slip can be made after the splits were stacked, or on each of them before that."""
    splits = windows.splits
    return [[np.concatenate(splits)], splits] if len(splits) > 1 else [splits]


def _orders(windows: Arrangement, keys: Integers, sorting: Sorting) -> Iterator[Positions]:
    for pieces in _together_and_apart(windows):
        yield np.concatenate([piece[sorting(keys[piece])] for piece in pieces])


def order_of_unsorted_merge(codes: Integers) -> Positions:
    """The order in which R's merge(y, labels, sort = FALSE) leaves the rows of y."""
    return shell_order(pd.factorize(codes)[0])


def order_of_merge(codes: Integers) -> Positions:
    """The order in which R's merge(y, labels) leaves the rows of y."""
    unsorted = order_of_unsorted_merge(codes)
    return unsorted[_stable_order(codes[unsorted])]


def _stable_order(keys: Integers) -> Positions:
    return np.argsort(keys, kind="stable")


def _text_order(keys: Integers) -> Positions:
    return np.argsort(np.arange(1, len(keys) + 1).astype(str))


def shell_order(keys: Integers) -> Positions:
    """R's merge() groups rows with a Shell sort, which shuffles equal keys in just this way."""
    order = np.arange(len(keys))
    gaps = [1]
    while gaps[-1] <= len(keys) // 9:
        gaps.append(3 * gaps[-1] + 1)
    for gap in reversed(gaps):
        # Each pass sorts the items that are a gap apart, and keeps ties in their order.
        chains = np.arange(len(keys)) % gap
        order[_stable_order(chains)] = order[np.lexsort((keys[order], chains))]
    return order
