"""Slips before the averaging: which windows were used, and which labels stood beside them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Slip
from har_tidy.checking.reference import Reference
from har_tidy.support.arrays import Floats, Integers, Positions

Parts = list[Positions]  # the windows of each split, in the order in which they were stacked
_SORTED_COLUMNS = 6  # every usual selection begins with these, and they leave no ties


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The table of windows that a script builds. The first three arrays have an item per row."""

    subjects: Integers
    activities: Integers
    rows: Positions  # the row of `values` that stands beside those labels
    values: Floats
    slips: tuple[Slip, ...] = ()


def arrangements(reference: Reference) -> Iterator[Arrangement]:
    """The right arrangement first, and then each wrong one, of both splits and of either alone."""
    windows = _Windows(reference)
    splits = reference.windows["split"]
    parts = {name: np.flatnonzero(splits == name) for name in splits.unique()}
    both = list(parts.values())
    yield windows.in_step(both)
    yield from windows.slipped(both)
    if len(parts) < 2:
        return
    yield from windows.slipped(both[::-1])
    for name, part in parts.items():
        for found in (windows.in_step([part]), *windows.slipped([part])):
            yield replace(found, slips=(Slip(Cause.ONE_SPLIT, split=name), *found.slips))


class _Windows:
    """The three files of the data set, and the ways to put them side by side."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self.subjects = reference.windows["subject"].to_numpy(np.int64)
        self.activities = reference.windows["activity"].to_numpy(np.int64)
        self.values = reference.window_values

    def in_step(self, parts: Parts) -> Arrangement:
        rows = np.concatenate(parts)
        return Arrangement(self.subjects[rows], self.activities[rows], rows, self.values)

    def slipped(self, parts: Parts) -> Iterator[Arrangement]:
        yield from self._stacked_in_another_order(parts)
        yield from self._sorted_by_activity(parts)
        yield from self._sorted_by_measurements(parts)
        yield from self._sorted_on_their_own(parts)
        yield from self._read_with_a_header(parts)
        yield from self._filled_by_column(parts)
        yield from self._recycled(parts)

    def _side_by_side(
        self, subjects: Positions, activities: Positions, rows: Positions, slip: Slip
    ) -> Arrangement:
        labels = self.subjects[subjects], self.activities[activities]
        return Arrangement(*labels, rows, self.values, (slip,))

    def _labels_moved(
        self, rows: Positions, moved: Positions, cause: Cause
    ) -> Iterator[Arrangement]:
        """One label or both are in the order `moved`, and the measurements in the order `rows`."""
        yield self._side_by_side(moved, rows, rows, Slip(cause, labels="subjects"))
        yield self._side_by_side(rows, moved, rows, Slip(cause, labels="activities"))
        yield self._side_by_side(moved, moved, rows, Slip(cause, labels="subjects and activities"))

    def _stacked_in_another_order(self, parts: Parts) -> Iterator[Arrangement]:
        if len(parts) > 1:
            rows, other = np.concatenate(parts), np.concatenate(parts[::-1])
            yield from self._labels_moved(rows, other, Cause.STACKED_IN_ANOTHER_ORDER)

    def _sorted_by_activity(self, parts: Parts) -> Iterator[Arrangement]:
        rows = np.concatenate(parts)
        orders: list[tuple[Cause, Callable[[Integers], Positions]]] = [
            (Cause.SORTED_BY_ACTIVITY, order_of_merge),
            (Cause.SORTED_BY_ACTIVITY, shell_order),  # that of merge(labels, y)
            (Cause.SORTED_BY_ACTIVITY, _stable_order),  # that of arrange() and of data.table
            (Cause.GROUPED_BY_ACTIVITY, order_of_unsorted_merge),
            (Cause.GROUPED_BY_ACTIVITY, lambda codes: _stable_order(pd.factorize(codes)[0])),
        ]
        for cause, order in orders:
            for moved in _sorted(parts, self.activities, order):
                # Whatever was joined to the activities before the sorting has moved with them.
                yield self._side_by_side(rows, moved, rows, Slip(cause, part="labels"))
                yield self._side_by_side(moved, moved, rows, Slip(cause, part="labels"))
                slip = Slip(cause, part="activities and measurements")
                yield self._side_by_side(rows, moved, moved, slip)

    def _sorted_by_measurements(self, parts: Parts) -> Iterator[Arrangement]:
        rows, cause = np.concatenate(parts), Cause.SORTED_BY_MEASUREMENTS
        moved = rows[np.lexsort(self.values[rows, :_SORTED_COLUMNS].T[::-1])]
        yield from self._labels_moved(moved, rows, cause)
        # A label that stood in front of X has moved with it, and was sorted on first.
        by_activity = moved[_stable_order(self.activities[moved])]
        yield self._side_by_side(rows, by_activity, by_activity, Slip(cause, labels="subjects"))
        by_subject = moved[_stable_order(self.subjects[moved])]
        yield self._side_by_side(by_subject, rows, by_subject, Slip(cause, labels="activities"))

    def _sorted_on_their_own(self, parts: Parts) -> Iterator[Arrangement]:
        rows = np.concatenate(parts)
        names = pd.Series(self.activities).map(self.reference.activities)
        orders: list[tuple[str, Integers, Callable[[Integers], Positions]]] = [
            ("subject", self.subjects, _stable_order),
            ("activity name", pd.factorize(names, sort=True)[0], _stable_order),
            ("row number as text", self.subjects, _text_order),  # merge(by = "row.names")
        ]
        for name, keys, order in orders:
            for moved in _sorted(parts, keys, order):
                for part, three_orders in (
                    ("subjects", (moved, rows, rows)),
                    ("activities", (rows, moved, rows)),
                    ("subjects and activities", (moved, moved, rows)),
                    ("subjects and measurements", (moved, rows, moved)),
                    ("activities and measurements", (rows, moved, moved)),
                ):
                    slip = Slip(Cause.SORTED_ON_THEIR_OWN, part=part, order=name)
                    yield self._side_by_side(*three_orders, slip)

    def _read_with_a_header(self, parts: Parts) -> Iterator[Arrangement]:
        rows = np.concatenate(parts)
        without_first = np.concatenate([part[1:] for part in parts])
        without_last = np.concatenate([part[:-1] for part in parts])
        if len(without_first):
            yield replace(self.in_step([without_first]), slips=(Slip(Cause.FIRST_ROW_LOST),))
            yield from self._labels_moved(without_last, without_first, Cause.OFF_BY_ONE_ROW)
            yield from self._labels_moved(without_first, without_last, Cause.OFF_BY_ONE_ROW)
        for step in (1, -1):
            yield from self._labels_moved(rows, np.roll(rows, step), Cause.OFF_BY_ONE_ROW)

    def _filled_by_column(self, parts: Parts) -> Iterator[Arrangement]:
        right, width = self.in_step(parts), self.values.shape[1]
        for pieces in _together_and_apart(parts):
            values = np.concatenate([self.values[piece].reshape(width, -1).T for piece in pieces])
            slips = (Slip(Cause.FILLED_BY_COLUMN),)
            yield replace(right, rows=np.arange(len(values)), values=values, slips=slips)

    def _recycled(self, parts: Parts) -> Iterator[Arrangement]:
        right, cause = self.in_step(parts), Cause.LIST_RECYCLED_OVER_WINDOWS
        subjects = np.resize(np.unique(self.subjects), len(right.rows))
        yield replace(right, subjects=subjects, slips=(Slip(cause, labels="subjects"),))
        activities = np.resize(list(self.reference.activities), len(right.rows))
        yield replace(right, activities=activities, slips=(Slip(cause, labels="activities"),))


def _together_and_apart(parts: Parts) -> list[Parts]:
    """A slip can be made after the splits were stacked, or on each of them before that."""
    return [[np.concatenate(parts)], parts] if len(parts) > 1 else [parts]


def _sorted(
    parts: Parts, keys: Integers, order: Callable[[Integers], Positions]
) -> Iterator[Positions]:
    for pieces in _together_and_apart(parts):
        yield np.concatenate([piece[order(keys[piece])] for piece in pieces])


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
