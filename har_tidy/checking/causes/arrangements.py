"""Slips before the averaging: which windows were used, and which labels stood beside them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.checking import remedies
from har_tidy.checking.causes import Slip
from har_tidy.checking.reference import Reference
from har_tidy.checking.remedies import Remedy
from har_tidy.support.arrays import Floats, Integers, Positions

Sorting = Callable[[Integers], Positions]  # gives the order in which to take some keys

_SORTED_COLUMNS = 6  # every usual selection begins with these, and they leave no ties
_LABELS = ("subjects", "activities", "subjects and activities")
_MISLABELLED = "so windows got the wrong labels."
_FIRST_ROW_LOST = Slip(
    "The first row of each file was lost, as happens when it is read as a header.", remedies.READ
)


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The table of windows that a script builds. The first three arrays have an item per row."""

    subjects: Integers
    activities: Integers
    rows: Positions  # the row of `values` that stands beside those labels
    values: Floats
    slips: tuple[Slip, ...] = ()
    is_one_split: bool = False  # that is then the first of the slips
    split_sizes: tuple[int, ...] = ()  # in the order in which the activities were stacked

    @property
    def splits(self) -> list[Positions]:
        """The positions of each split's rows."""
        return np.split(np.arange(len(self.rows)), np.cumsum(self.split_sizes)[:-1])

    @property
    def has_two_slips_in_the_order(self) -> bool:
        return len(self.slips) - self.is_one_split > 1

    @property
    def is_mislabelled(self) -> bool:
        """Whether a slip put labels beside the wrong windows, which leaves step 3 in doubt."""
        return any(3 in slip.doubts for slip in self.slips)

    @cached_property
    def signature(self) -> int:
        """It is the same for two arrangements that give each window the same labels."""
        labels = np.full((2, len(self.values)), -1)
        labels[:, self.rows] = self.subjects, self.activities
        return hash((labels.tobytes(), self.values[:, 0].tobytes()))

    def after(self, slip: Slip, **changes: Any) -> "Arrangement":
        return replace(self, slips=(*self.slips, slip), **changes)

    def moved(self, columns: str, order: Positions, sentence: str, remedy: Remedy) -> "Arrangement":
        """Put some columns, such as "subjects and activities", in another order than the rest."""
        return self.after(
            Slip(sentence, remedy, doubts=(1, 3)),
            subjects=self.subjects[order] if "subjects" in columns else self.subjects,
            activities=self.activities[order] if "activities" in columns else self.activities,
            rows=self.rows[order] if "measurements" in columns else self.rows,
        )

    def keeping(self, kept: Positions) -> "Arrangement":
        subjects, activities = self.subjects[kept], self.activities[kept]
        return replace(self, subjects=subjects, activities=activities, rows=self.rows[kept])


def arrangements(reference: Reference) -> Iterator[list[Arrangement]]:
    """The right arrangement, then those with one slip, and then those with two.

    Each list is made only when it is asked for, as most tables need no more than one slip.
    """
    seen: set[int] = set()
    for candidates in (_stacks, _with_one_slip, _with_two_slips):
        unseen = reference.once(candidates, partial(_unseen, candidates(reference), seen))
        seen.update(windows.signature for windows in unseen)
        yield unseen


def _unseen(candidates: Iterable[Arrangement], seen: set[int]) -> list[Arrangement]:
    """Sorting what is sorted already changes nothing, so it must never be named as a cause."""
    by_signature: dict[int, Arrangement] = {}
    for windows in candidates:
        if windows.signature not in seen:
            by_signature.setdefault(windows.signature, windows)
    return list(by_signature.values())


def _stacks(reference: Reference) -> Iterator[Arrangement]:
    """Train may stand above test, or below it."""
    splits = reference.windows["split"]
    parts = [np.flatnonzero(splits == name) for name in splits.unique()]
    yield _stacked(parts, reference)
    if len(parts) > 1:
        yield _stacked(parts[::-1], reference)


def _single_splits(reference: Reference) -> Iterator[Arrangement]:
    splits = reference.windows["split"]
    if splits.nunique() == 1:
        return
    for name in splits.unique():
        sentence = f"Only the {name} split was used: train and test were not merged."
        windows = _stacked([np.flatnonzero(splits == name)], reference)
        yield windows.after(Slip(sentence, remedies.STACK), is_one_split=True)


def _stacked(parts: list[Positions], reference: Reference) -> Arrangement:
    rows = np.concatenate(parts)
    subjects = reference.windows["subject"].to_numpy(np.int64)[rows]
    activities = reference.windows["activity"].to_numpy(np.int64)[rows]
    sizes = tuple(len(part) for part in parts)
    return Arrangement(subjects, activities, rows, reference.window_values, split_sizes=sizes)


def _with_one_slip(reference: Reference) -> Iterator[Arrangement]:
    yield from _with_a_further_slip(_stacks(reference), reference)
    yield from _single_splits(reference)


def _with_two_slips(reference: Reference) -> Iterator[Arrangement]:
    """A script reads, stacks and then names the activities. Any two of those can go wrong."""
    yield from _with_a_further_slip(_single_splits(reference), reference)
    for windows in _stacks(reference):
        for misread in _first_rows_lost(windows):
            yield from (*_misstacked(misread), *_sorted_by_activity(misread))
        for misstacked in _misstacked(windows):
            yield from _sorted_by_activity(misstacked)


def _with_a_further_slip(
    stacks: Iterable[Arrangement], reference: Reference
) -> Iterator[Arrangement]:
    for windows in stacks:
        yield from _misstacked(windows)
        yield from _aligned_by_index(windows, reference)
        yield from _sorted_by_activity(windows)
        yield from _sorted_with_one_label(windows)
        yield from _sorted_on_their_own(windows, reference)
        yield from _first_rows_lost(windows)
        yield from _off_by_one_row(windows)
        yield from _filled_by_column(windows)
        yield from _recycled(windows, reference)


def _misstacked(windows: Arrangement) -> Iterator[Arrangement]:
    order = _order_of_measurements(windows)
    if len(windows.split_sizes) > 1:
        yield from _in_the_other_order(windows)
    yield _sorted_by_values(windows, "measurements", order, "subjects and activities")


def _in_the_other_order(windows: Arrangement) -> Iterator[Arrangement]:
    for labels in _LABELS:
        sentence = (
            f"Train and test were stacked in the other order for the {labels} than for the "
            f"measurements, {_MISLABELLED}"
        )
        moved = windows.moved(
            labels, np.concatenate(windows.splits[::-1]), sentence, remedies.STACK
        )
        if "activities" in labels:
            moved = replace(moved, split_sizes=windows.split_sizes[::-1])
        yield moved


def _aligned_by_index(windows: Arrangement, reference: Reference) -> Iterator[Arrangement]:
    """pandas' concat keeps each split's own row numbers, so the second starts from 0 again."""
    index = np.concatenate([np.arange(size) for size in windows.split_sizes])
    second = reference.windows["split"].iloc[windows.rows[-1]]
    for labels in _LABELS:
        sentence = (
            f"The {second} windows got the {labels} of the table's first rows, as happens in "
            "pandas when labels are assigned or joined by index after concat() without "
            "ignore_index. Reading one split's file of labels twice can do the same."
        )
        yield windows.moved(labels, index, sentence, remedies.STACK)


def _sorted_by_activity(windows: Arrangement) -> Iterator[Arrangement]:
    by_code = (
        "sorted by activity, as R's merge() does, before they were joined to the other columns, "
        f"{_MISLABELLED}"
    )
    by_appearance = (
        "grouped by activity in order of first appearance, as R's merge() does even with "
        "sort = FALSE, before they were joined to the other columns."
    )
    sortings: list[tuple[str, Sorting]] = [
        (by_code, order_of_merge),
        (by_code, shell_order),  # that of merge(labels, y)
        (by_code, _stable_order),  # that of arrange() and of data.table
        (by_appearance, order_of_unsorted_merge),
        (by_appearance, lambda codes: _stable_order(pd.factorize(codes)[0])),
    ]
    for how, sorting in sortings:
        for order in _orders(windows, windows.activities, sorting):
            # Whatever was joined to the activities before the sorting has moved with them.
            for part in ("activities", "subjects and activities", "activities and measurements"):
                what = "labels" if part in _LABELS else part
                yield windows.moved(part, order, f"The {what} were {how}", remedies.LOOK_UP)


def _sorted_with_one_label(windows: Arrangement) -> Iterator[Arrangement]:
    """One label was joined to X and moved with it. If it stood in front, it was sorted on first."""
    order = _order_of_measurements(windows)
    for part, keys, other in (
        ("activities and measurements", windows.activities, "subjects"),
        ("subjects and measurements", windows.subjects, "activities"),
    ):
        yield _sorted_by_values(windows, part, order, other)
        yield _sorted_by_values(windows, part, order[_stable_order(keys[order])], other)


def _sorted_by_values(windows: Arrangement, part: str, order: Positions, rest: str) -> Arrangement:
    sentence = (
        "The rows of X were sorted by their values, as merge(train, test, all = TRUE) does in R, "
        f"and the {rest} were not, {_MISLABELLED}"
    )
    return windows.moved(part, order, sentence, remedies.STACK)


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
                sentence = (
                    f"The {part} were sorted on their own, by {name}, before they were joined to "
                    f"the other columns, {_MISLABELLED}"
                )
                yield windows.moved(part, order, sentence, remedies.BIND)


def _first_rows_lost(windows: Arrangement) -> Iterator[Arrangement]:
    kept = np.concatenate([split[1:] for split in windows.splits])
    if len(kept):
        sizes = tuple(size - 1 for size in windows.split_sizes)
        yield windows.keeping(kept).after(_FIRST_ROW_LOST, split_sizes=sizes)


def _off_by_one_row(windows: Arrangement) -> Iterator[Arrangement]:
    everything = np.arange(len(windows.rows))
    without_first = np.concatenate([split[1:] for split in windows.splits])
    without_last = np.concatenate([split[:-1] for split in windows.splits])
    if len(without_first) == 0:
        return
    for labels in _LABELS:
        sentence = (
            f"The {labels} are off by one row from the measurements, as happens when only some "
            "files are read with a header."
        )
        for shift, kept in ((-1, without_last), (1, without_first)):
            moved = windows.moved(labels, np.roll(everything, shift), sentence, remedies.READ)
            yield from (moved.keeping(kept), moved)


def _filled_by_column(windows: Arrangement) -> Iterator[Arrangement]:
    sentence = (
        "X was filled column by column, as R's matrix() does without byrow = TRUE, but its file "
        "lists the numbers row by row."
    )
    width = windows.values.shape[1]
    for pieces in _together_and_apart(windows):
        filled = [windows.values[windows.rows[piece]].reshape(width, -1).T for piece in pieces]
        values, rows = np.concatenate(filled), np.arange(len(windows.rows))
        yield windows.after(Slip(sentence, remedies.READ), rows=rows, values=values)


def _recycled(windows: Arrangement, reference: Reference) -> Iterator[Arrangement]:
    lists = {"subjects": reference.subjects, "activities": list(reference.activities)}
    for labels, listed in lists.items():
        sentence = (
            f"The list of {labels} was repeated down the windows, in place of each window's own "
            "label."
        )
        column = np.resize(np.array(listed), len(windows.rows))
        yield windows.after(Slip(sentence, remedies.BIND, doubts=(3,)), **{labels: column})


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
