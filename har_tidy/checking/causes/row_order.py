"""Slips that put the labels out of step with the measurements before the averaging."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from har_tidy.checking.causes.averaging import Averaging, labels_of
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.reference import Reference
from har_tidy.support.arrays import Integers, Positions


def stacked_in_another_order(comparison: Comparison) -> Iterator[Averaging]:
    subjects, activities, _ = labels_of(comparison.reference)
    for parts in _stackings(comparison.reference):
        rows, other = np.concatenate(parts), np.concatenate(parts[::-1])
        for what, for_subjects, for_activities in (
            ("subjects and activities", other, other),
            ("subjects", other, rows),
            ("activities", rows, other),
        ):
            labels = subjects[for_subjects], activities[for_activities]
            yield Averaging(*labels, rows, blanks={"labels": what})


def sorted_by_merge(comparison: Comparison) -> Iterator[Averaging]:
    return _merged(comparison.reference, sort=True)


def grouped_by_merge(comparison: Comparison) -> Iterator[Averaging]:
    return _merged(comparison.reference, sort=False)


def sorted_on_their_own(comparison: Comparison) -> Iterator[Averaging]:
    reference = comparison.reference
    subjects, activities, _ = labels_of(reference)
    names = np.array([reference.label(code) for code in activities.tolist()])
    for parts in _stackings(reference):
        rows = np.concatenate(parts)
        by_subject = rows[np.argsort(subjects[rows], kind="stable")]
        by_name = rows[np.argsort(names[rows], kind="stable")]
        for what, for_subjects, for_activities in (
            ("subjects", by_subject, rows),
            ("activity names", rows, by_name),
            ("subjects and activities", by_subject, by_subject),
            ("subjects and activities", by_name, by_name),
        ):
            labels = subjects[for_subjects], activities[for_activities]
            yield Averaging(*labels, rows, blanks={"labels": what})


def first_row_lost(comparison: Comparison) -> Iterator[Averaging]:
    subjects, activities, _ = labels_of(comparison.reference)
    rows = np.concatenate([part[1:] for part in _stackings(comparison.reference)[0]])
    yield Averaging(subjects[rows], activities[rows], rows)


def off_by_one_row(comparison: Comparison) -> Iterator[Averaging]:
    subjects, activities, _ = labels_of(comparison.reference)
    for parts in _stackings(comparison.reference):
        rows = np.concatenate(parts)
        without_first = np.concatenate([part[1:] for part in parts])
        without_last = np.concatenate([part[:-1] for part in parts])
        for labels, measured in (
            (np.roll(rows, 1), rows),
            (np.roll(rows, -1), rows),
            (without_first, without_last),
            (without_last, without_first),
        ):
            for what, for_subjects in (("labels", labels), ("activities", measured)):
                keys = subjects[for_subjects], activities[labels]
                yield Averaging(*keys, measured, blanks={"labels": what})


def merge_orders(codes: Integers, sort: bool) -> list[Positions]:
    """The row order of R's merge(y, labels), and if sorted also that of merge(labels, y)."""
    by_first_appearance = _shell_order(pd.factorize(codes)[0].tolist())
    if not sort:
        return [by_first_appearance]
    then_by_code = by_first_appearance[np.argsort(codes[by_first_appearance], kind="stable")]
    return [then_by_code, _shell_order(codes.tolist())]


def _stackings(reference: Reference) -> list[list[Positions]]:
    """The windows of each split: train above test, and test above train."""
    split = reference.windows["split"]
    parts = [np.flatnonzero(split == name) for name in split.unique()]
    return [parts, parts[::-1]]


def _merged(reference: Reference, sort: bool) -> Iterator[Averaging]:
    subjects, activities, _ = labels_of(reference)
    for parts in _stackings(reference):
        rows = np.concatenate(parts)
        for merged in _merged_rows(parts, activities, sort):
            # Whatever was joined to the activities before the merge has moved with them.
            yield Averaging(subjects[rows], activities[merged], rows)
            yield Averaging(subjects[merged], activities[merged], rows)
            yield Averaging(subjects[rows], activities[merged], merged)


def _merged_rows(parts: list[Positions], activities: Integers, sort: bool) -> Iterator[Positions]:
    """The splits were merged with the labels either after they were stacked, or each on its own."""
    for pieces in ([np.concatenate(parts)], parts):
        moved = []
        for piece in pieces:
            orders = merge_orders(activities[piece], sort)
            if sort:  # as arrange() and sort_values() do, which keep ties in their order
                orders.append(np.argsort(activities[piece], kind="stable"))
            moved.append([piece[order] for order in orders])
        for one_way in zip(*moved, strict=True):
            yield np.concatenate(one_way)


def _shell_order(keys: list[int]) -> Positions:
    """R's merge() groups rows with a Shell sort, which shuffles equal keys in just this way."""
    order = list(range(len(keys)))
    gaps = [1]
    while gaps[-1] <= len(keys) // 9:
        gaps.append(3 * gaps[-1] + 1)
    for gap in reversed(gaps):
        # Each pass sorts the items that are a gap apart, and keeps ties in their order.
        for start in range(gap):
            order[start::gap] = sorted(order[start::gap], key=keys.__getitem__)
    return np.array(order, np.intp)
