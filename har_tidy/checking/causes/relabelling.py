"""Slips that leave each row's values whole, but under other labels or under none."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from har_tidy.catalog import PAIR
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import empty_key_column
from har_tidy.checking.keys import ACTIVITY, SUBJECT, Label, Pair
from har_tidy.checking.reference import Reference
from har_tidy.errors import some
from har_tidy.support.number_text import MISSING

Mapping = list[tuple[Label, Label]]  # the label that some rows have, and the one they should have


def find_slips(comparison: Comparison) -> Proof | None:
    rows = comparison.reference_rows.tolist()
    if not gives_the_table(comparison) or len(set(rows)) < len(rows):
        return None
    stated = comparison.table.pairs
    actual = [comparison.reference.pairs[row] for row in rows]
    slips = _slips_in_each_key(stated, actual, comparison)
    if slips is None:
        slips = _labels_in_another_order(stated, actual, comparison.reference)
    if not slips:
        return None
    return Proof(slips, replace(comparison, table=replace(comparison.table, pairs=actual)))


def _slips_in_each_key(
    stated: list[Pair], actual: list[Pair], comparison: Comparison
) -> list[Slip] | None:
    """None unless each key is right, absent, or changed in the same way in every row."""
    slips = _absent_keys(comparison)
    if slips is None:
        return None
    for side in (SUBJECT, ACTIVITY):
        labels = ((one[side], other[side]) for one, other in zip(stated, actual, strict=True))
        mapping = list(dict.fromkeys(labels))
        if stated[0][side] is None or all(given == due for given, due in mapping):
            continue
        if len({due for _, due in mapping}) < len(mapping):
            return None
        if side == SUBJECT and len({given for given, _ in mapping}) < len(mapping):
            return None
        if len(mapping) == len(stated) and None not in actual[0]:
            return None  # with one row for each label, any scramble at all would be a mapping
        slips.append(_mapped(side, mapping, comparison.reference))
    return slips


def _absent_keys(comparison: Comparison) -> list[Slip] | None:
    slips, left_out = [], []
    for key in comparison.lacking_keys:
        if name := empty_key_column(comparison, key):
            slips.append(Slip(Cause.KEY_IS_EMPTY, key=key, name=name))
        else:
            left_out.append(key)
    if not left_out:
        return slips
    table = comparison.table
    if table.text_columns or len(table.empty_columns) > len(slips):
        return None  # the labels may be there, in a column that could not be understood
    return [*slips, Slip(Cause.LABELS_LEFT_OUT, keys=" or the ".join(left_out))]


def _mapped(side: int, mapping: Mapping, reference: Reference) -> Slip:
    name = reference.label if side == ACTIVITY else "subject {}".format
    changes = []
    for given, due in mapping:
        if isinstance(given, str) and MISSING.fullmatch(given):
            changes.append(f"the rows of {name(due)} are labelled NA")
        elif given != due:
            changes.append(f"{name(given)} holds the values of {name(due)}")
    listed = some(changes, 6 if side == ACTIVITY else 3)
    by_number = [*reference.activities] if side == ACTIVITY else [*reference.subjects]
    for cause, order in _usual_orders(side, reference):
        # Either list may have been used in place of the other.
        for lists in ((by_number, order), (order, by_number)):
            if set(mapping) <= set(zip(*lists, strict=False)):
                return Slip(cause, mapping=listed)
    cause = Cause.ACTIVITIES_MIXED_UP if side == ACTIVITY else Cause.SUBJECTS_MIXED_UP
    return Slip(cause, mapping=listed)


def _usual_orders(side: int, reference: Reference) -> list[tuple[Cause, Sequence[Label]]]:
    orders: list[tuple[Cause, Sequence[Label]]]
    if side == ACTIVITY:
        alphabetical = sorted(reference.activities, key=lambda code: reference.label(code).lower())
        orders = [(Cause.ACTIVITIES_IN_ALPHABETICAL_ORDER, alphabetical)]
        by_appearance = Cause.ACTIVITIES_IN_ORDER_OF_APPEARANCE
    else:
        orders = [(Cause.SUBJECTS_IN_TEXT_ORDER, sorted(reference.subjects, key=str))]
        by_appearance = Cause.SUBJECTS_IN_ORDER_OF_APPEARANCE
    windows = reference.windows[[*PAIR, "split"]]
    for train_first in (True, False):
        stacked = windows.sort_values("split", ascending=train_first, kind="stable")
        orders.append((by_appearance, stacked[PAIR[side]].unique().tolist()))
    return orders


def _labels_in_another_order(
    stated: list[Pair], actual: list[Pair], reference: Reference
) -> list[Slip]:
    """Labels were written down from a list, as with rep(), for rows that are in another order."""
    outer = _outer_key(actual)
    if outer is None:
        return []
    cause, lists = Cause.LABELS_IN_ANOTHER_ORDER, (reference.subjects, list(reference.activities))
    wrong = [s for s in (SUBJECT, ACTIVITY) if _labels(stated, s) != _labels(actual, s)]
    if _outer_key(stated) == 1 - outer:
        labels = f"labels go {PAIR[1 - outer]} by {PAIR[1 - outer]}"
        return [Slip(cause, labels=labels, actual=PAIR[outer])]
    if len(wrong) != 1:
        return []

    (side,) = wrong
    column, listed = _labels(stated, side), lists[side]
    first_round = column[: len(listed)]
    is_recycled = all(label == again for label, again in zip(column, cycle(first_round)))
    if not is_recycled or set(first_round) != set(listed):
        return []
    name = "of activities" if side == ACTIVITY else f"{listed[0]} to {listed[-1]}"
    labels = f"list {name} was repeated down the {PAIR[side]} column"
    return [Slip(cause, labels=labels, actual=PAIR[outer])]


def _labels(pairs: list[Pair], side: int) -> list[Label]:
    return [pair[side] for pair in pairs]


def _outer_key(pairs: list[Pair]) -> int | None:
    """The key that the rows go by, if each of its labels has the other's in the same order."""
    subjects, activities = (list(dict.fromkeys(_labels(pairs, s))) for s in (SUBJECT, ACTIVITY))
    if len(subjects) < 2 or len(activities) < 2:
        return None
    if pairs == [(subject, activity) for subject in subjects for activity in activities]:
        return SUBJECT
    if pairs == [(subject, activity) for activity in activities for subject in subjects]:
        return ACTIVITY
    return None
