"""Slips that leave the values right, but under other labels or under none."""

from dataclasses import replace
from itertools import cycle

from har_tidy.checking.causes.repeat import Repeat, gives_the_table
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.keys import Label
from har_tidy.errors import counted, some

SUBJECT, ACTIVITY = 0, 1  # their places in a pair


def activities_in_alphabetical_order(comparison: Comparison) -> Repeat | None:
    reference = comparison.reference
    order = sorted(reference.activities, key=lambda code: reference.label(code).lower())
    return _renumbered(comparison, ACTIVITY, list(reference.activities), order)


def activities_in_order_of_appearance(comparison: Comparison) -> Repeat | None:
    reference = comparison.reference
    order = reference.windows["activity"].unique().tolist()
    return _renumbered(comparison, ACTIVITY, list(reference.activities), order)


def subjects_in_text_order(comparison: Comparison) -> Repeat | None:
    subjects = comparison.reference.subjects
    return _renumbered(comparison, SUBJECT, subjects, sorted(subjects, key=str))


def subjects_in_order_of_appearance(comparison: Comparison) -> Repeat | None:
    reference = comparison.reference
    for test_first in (False, True):
        windows = reference.windows[["subject", "split"]]
        stacked = windows.sort_values("split", ascending=not test_first, kind="stable")
        order = stacked["subject"].unique().tolist()
        if repeat := _renumbered(comparison, SUBJECT, reference.subjects, order):
            return repeat
    return None


def recycled_column(comparison: Comparison) -> Repeat | None:
    """R repeats a short vector down a column, whatever order the rows are in."""
    reference = comparison.reference
    lists = {SUBJECT: reference.subjects, ACTIVITY: list(reference.activities)}
    for side, key in ((SUBJECT, "subject"), (ACTIVITY, "activity")):
        stated = [pair[side] for pair in comparison.table.pairs]
        is_recycled = all(label == due for label, due in zip(stated, cycle(lists[side])))
        # Sorted rows also count 1, 2, 3, ... again and again, but a mapping explains those.
        if is_recycled and _mapping(comparison, side) is None:
            listed = f"{lists[side][0]} to {lists[side][-1]}"
            if side == ACTIVITY:
                listed = "the list of activities"
            return _relabelled(comparison, key=key, listed=listed)
    return None


def activities_mapped(comparison: Comparison) -> Repeat | None:
    return _mapped(comparison, ACTIVITY)


def subjects_mapped(comparison: Comparison) -> Repeat | None:
    return _mapped(comparison, SUBJECT)


def rows_mapped(comparison: Comparison) -> Repeat | None:
    moved, describe = comparison.moved_rows, comparison.reference.describe
    if not moved or not comparison.table.has_both_keys:
        return None
    mapping = [f"{describe(stated)} holds the values of {describe(held)}" for stated, held in moved]
    return _relabelled(comparison, rows=counted(len(moved), "row"), mapping=some(mapping, 2))


def labels_left_out(comparison: Comparison) -> Repeat | None:
    return None if comparison.table.has_both_keys else _relabelled(comparison)


def _renumbered(
    comparison: Comparison, side: int, by_number: list[int], in_order: list[int]
) -> Repeat | None:
    """Either list may have been used in place of the other."""
    mapping = _mapping(comparison, side)
    if mapping is None:
        return None
    for stated, held in ((by_number, in_order), (in_order, by_number)):
        if mapping.items() <= set(zip(stated, held, strict=True)):
            return _mapped(comparison, side)
    return None


def _mapped(comparison: Comparison, side: int) -> Repeat | None:
    """One key is mixed up in the same way in every row, and the other key is right."""
    mapping, other = _mapping(comparison, side), _mapping(comparison, 1 - side)
    if mapping is None or other is None or any(stated != held for stated, held in other.items()):
        return None
    name = comparison.reference.label if side == ACTIVITY else "subject {}".format
    changes = [
        f"{name(stated)} holds the values of {name(held)}"
        for stated, held in mapping.items()
        if stated != held
    ]
    if not changes:
        return None
    return _relabelled(comparison, mapping=some(changes, 6 if side == ACTIVITY else 3))


def _mapping(comparison: Comparison, side: int) -> dict[Label, Label] | None:
    """The label whose values each stated label holds, if that is the same in all its rows."""
    mapping: dict[Label, Label] = {}
    for pair, position in zip(comparison.table.pairs, comparison.held, strict=True):
        held = comparison.reference.pairs[position][side]
        if position < 0 or pair[side] is None or mapping.setdefault(pair[side], held) != held:
            return None
    return mapping


def _relabelled(comparison: Comparison, **blanks: object) -> Repeat | None:
    """The table with the labels that its values show, if each row holds a different average."""
    held = comparison.held.tolist()
    if not gives_the_table(comparison) or len(set(held)) < len(held):
        return None
    table = replace(comparison.table, pairs=[comparison.reference.pairs[row] for row in held])
    return Repeat.giving(replace(comparison, table=table), **blanks)
