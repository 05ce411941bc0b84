"""Slips that leave each row's values whole, but under other labels or under none."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import empty_key_column
from har_tidy.checking.reference import ACTIVITY, SUBJECT, Label, Pair, Reference
from har_tidy.errors import some
from har_tidy.support.number_text import MISSING

Mapping = list[tuple[Label, Label]]  # the label that some rows have, and the one they should have

_THEN_NAMED = ", so the names of the activities were given to the first subjects"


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


def swapped_headings(comparison: Comparison) -> Proof | None:
    """The keys were found by their values, each under the other's heading."""
    if not gives_the_table(comparison):
        return None
    reference = comparison.reference
    renamed = {(given[SUBJECT], due[SUBJECT]) for given, due in comparison.moved_rows}
    if renamed != {(name, code) for code, name in reference.activities.items()}:
        return Proof([Slip(Cause.KEYS_SWAPPED, then="")], explains=["swapped_keys"])
    actual = [reference.pairs[row] for row in comparison.reference_rows]
    repaired = replace(comparison, table=replace(comparison.table, pairs=actual))
    return Proof([Slip(Cause.KEYS_SWAPPED, then=_THEN_NAMED)], repaired, ["swapped_keys"])


def subjects_named_as_activities(comparison: Comparison) -> Proof | None:
    """The keys changed places before the activities got their names, so most subjects got none."""
    table, reference = comparison.table, comparison.reference
    if not reference.is_true or set(_labels(table.pairs, SUBJECT)) != set(reference.activities):
        return None
    subjects = reference.windows["subject"]
    # Some functions drop the rows without a name, and others make one group of them.
    no_name = next(filter(_is_missing, _labels(table.pairs, ACTIVITY)), None)
    named = subjects.astype(object).where(subjects.isin(reference.activities), no_name)
    keys = [reference.windows["activity"].to_numpy(), named.to_numpy()]
    averages = pd.DataFrame(reference.window_values).groupby(keys, sort=False).mean()
    if set(averages.index) != set(table.pairs):
        return None
    slipped = reference.after_a_slip(list(averages.index), averages.to_numpy())
    repeated = Comparison.of(table.in_single_precision(), slipped)
    if not gives_the_table(repeated):
        return None
    return Proof([Slip(Cause.KEYS_SWAPPED, then=_THEN_NAMED)], repeated, ["mislabelled_rows"])


def one_label_lost(comparison: Comparison) -> Proof | None:
    """All the rows of the first activity, or of the last subject or activity, are missing."""
    reference, stated = comparison.reference, set(comparison.table.pairs)
    if not gives_the_table(comparison) or comparison.moved_rows:
        return None
    activities = list(reference.activities)
    for cause, side, lost in (
        (Cause.FIRST_ACTIVITY_LOST, ACTIVITY, activities[0]),
        (Cause.LAST_LABEL_LOST, ACTIVITY, activities[-1]),
        (Cause.LAST_LABEL_LOST, SUBJECT, reference.subjects[-1]),
    ):
        kept = {pair for pair in reference.pairs if pair[side] != lost}
        if stated == kept and len(kept) < len(reference.pairs):
            slip = Slip(cause, label=_name(side, lost, reference), key=PAIR[side])
            return Proof([slip], explains=["missing_pairs"])
    return None


def _slips_in_each_key(
    stated: list[Pair], actual: list[Pair], comparison: Comparison
) -> list[Slip] | None:
    """None unless each key is right, absent, or changed in the same way in every row."""
    slips = _absent_keys(actual, comparison)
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


def _absent_keys(actual: list[Pair], comparison: Comparison) -> list[Slip] | None:
    slips, left_out = [], []
    for key in comparison.lacking_keys:
        if name := empty_key_column(comparison, key):
            slips.append(Slip(Cause.KEY_IS_EMPTY, key=key, name=name))
        else:
            left_out.append(key)
    if not left_out:
        return slips
    table = comparison.table
    has_unread_column = table.text_columns or len(table.empty_columns) > len(slips)
    if has_unread_column or any(_has_codes_for(key, actual, comparison) for key in left_out):
        return None  # the labels may be there, in a column that could not be understood
    return [*slips, Slip(Cause.LABELS_LEFT_OUT, keys=" or the ".join(left_out))]


def _has_codes_for(key: str, actual: list[Pair], comparison: Comparison) -> bool:
    """Whether some column of whole numbers gives this key in a code of its own."""
    table, labels = comparison.table, _labels(actual, PAIR.index(key))
    for column in comparison.columns:
        if column.feature or table.has_measurements[column.position]:
            continue
        codes = table.values[:, column.position].tolist()
        is_row_number = len(set(codes)) == len(codes) == max(codes) - min(codes) + 1
        if not is_row_number and len(set(codes)) == len(set(zip(codes, labels, strict=True))):
            return True
    return False


def _name(side: int, label: Label, reference: Reference) -> str:
    return reference.label(label) if side == ACTIVITY else f"subject {label}"


def _is_missing(label: Label) -> bool:
    return isinstance(label, str) and MISSING.fullmatch(label) is not None


def _mapped(side: int, mapping: Mapping, reference: Reference) -> Slip:
    changes = []
    for given, due in mapping:
        owner = _name(side, due, reference)
        if _is_missing(given):
            changes.append(f"the rows of {owner} are labelled NA")
        elif given != due:
            changes.append(f"{_name(side, given, reference)} holds the values of {owner}")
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
    if len(column) % len(listed) or set(column) != set(listed):
        return []
    name = "of activities" if side == ACTIVITY else f"{listed[0]} to {listed[-1]}"
    rounds = len(column) // len(listed)
    run_lengths = {len(list(run)) for _, run in groupby(column)}
    if column == column[: len(listed)] * rounds:
        labels = f"list {name} was repeated down the {PAIR[side]} column"
    elif side != outer and run_lengths == {rounds}:
        labels = f"{PAIR[side]} column on its own goes {PAIR[side]} by {PAIR[side]}"
    else:
        return []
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
