"""Slips that leave each row's values whole, but under other labels or under none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.checking import remedies
from har_tidy.checking.causes import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import empty_key_column
from har_tidy.checking.reference import ACTIVITY, SUBJECT, Label, Pair, Reference
from har_tidy.checking.remedies import Remedy
from har_tidy.errors import some
from har_tidy.support.number_text import MISSING

_SWAPPED = "The subjects and the activities have changed places"
_SWAPPED_THEN_NAMED = Slip(
    f"{_SWAPPED}, so the names of the activities were given to the first subjects.",
    remedies.KEYS,
    doubts=(3,),
)


def find_slips(comparison: Comparison) -> Proof | None:
    rows = comparison.reference_rows.tolist()
    if not gives_the_table(comparison) or len(set(rows)) < len(rows):
        return None
    stated, reference = comparison.table.pairs, comparison.reference
    actual = [reference.pairs[row] for row in rows]
    slips = _slips_in_each_key(stated, actual, comparison)
    if slips is None:
        slips = [slip for slip, labels in _from_lists(stated, actual) if labels == stated][:1]
    if not slips:
        return None
    repaired = replace(comparison, table=replace(comparison.table, pairs=actual))
    # If an activity's name went to another one and it got none, its rows drop out of the groups.
    for side in (SUBJECT, ACTIVITY):
        given, due = set(_labels(stated, side)), set(_labels(actual, side))
        lost = {pair[side] for pair in set(reference.pairs) - set(actual)}
        if lost and lost <= given - due:
            return Proof(slips, repaired, ["missing_pairs"])
    return Proof(slips, repaired)


def swapped_headings(comparison: Comparison) -> Proof | None:
    """The keys were found by their values, each under the other's heading."""
    if not gives_the_table(comparison):
        return None
    reference = comparison.reference
    renamed = {(given[SUBJECT], due[SUBJECT]) for given, due in comparison.moved_rows}
    if renamed != {(name, code) for code, name in reference.activities.items()}:
        return Proof([Slip(f"{_SWAPPED}.", remedies.KEYS)], explains=["swapped_keys"])
    actual = [reference.pairs[row] for row in comparison.reference_rows]
    repaired = replace(comparison, table=replace(comparison.table, pairs=actual))
    return Proof([_SWAPPED_THEN_NAMED], repaired, ["swapped_keys"])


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
    return Proof([_SWAPPED_THEN_NAMED], repeated, ["mislabelled_rows"])


def one_label_lost(comparison: Comparison) -> Proof | None:
    """All the rows of the first activity, or of the last subject or activity, are missing."""
    reference, stated = comparison.reference, set(comparison.table.pairs)
    if not gives_the_table(comparison) or comparison.moved_rows:
        return None
    header = "first line of activity_labels.txt, which is lost when the file is read with a header"
    loop = "which is lost when a loop or a list stops one short"
    codes = list(reference.activities)
    for side, lost, which, remedy in (
        (ACTIVITY, codes[0], header, remedies.READ_LABELS),
        (ACTIVITY, codes[-1], f"last activity, {loop}", remedies.WINDOWS),
        (SUBJECT, reference.subjects[-1], f"last subject, {loop}", remedies.ROWS),
    ):
        kept = {pair for pair in reference.pairs if pair[side] != lost}
        if stated == kept and len(kept) < len(reference.pairs):
            rows = f"The rows of {_name(side, lost, reference)} are missing, and no others."
            slip = Slip(f"{rows} That is the {which}.", remedy, (1, 5), keeps_values=True)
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
            sentence = f"The {key} column, `{name}`, is all NA."
            slips.append(Slip(sentence, remedies.LABELS, keeps_values=True))
        else:
            left_out.append(key)
    if not left_out:
        return slips
    table = comparison.table
    has_unread_column = table.text_columns or len(table.empty_columns) > len(slips)
    if has_unread_column or any(_has_codes_for(key, actual, comparison) for key in left_out):
        return None  # the labels may be there, in a column that could not be understood
    keys = " or the ".join(left_out)
    sentence = f"The table was written without the labels of its rows: no column gives the {keys}."
    return [*slips, Slip(sentence, remedies.KEEP_KEYS, doubts=(1,), keeps_values=True)]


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


def _mapped(side: int, mapping: list[tuple[Label, Label]], reference: Reference) -> Slip:
    """`mapping` has the label that some rows were given, and the one that they should have."""
    changes = []
    for given, due in mapping:
        owner = _name(side, due, reference)
        if _is_missing(given):
            changes.append(f"the rows of {owner} are labelled NA")
        elif given != due:
            changes.append(f"{_name(side, given, reference)} holds the values of {owner}")
    listed = some(changes, 6 if side == ACTIVITY else 3)
    by_number = [*reference.activities] if side == ACTIVITY else [*reference.subjects]
    for how, remedy, order in _usual_orders(side, reference):
        # Either list may have been used in place of the other.
        for lists in ((by_number, order), (order, by_number)):
            if set(mapping) <= set(zip(*lists, strict=False)):
                return Slip(f"{how}: {listed}.", remedy, keeps_values=True)
    if side == ACTIVITY:
        sentence, remedy = f"The activity names are mixed up: {listed}.", remedies.LOOK_UP
    else:
        sentence, remedy = f"The subjects' numbers are mixed up: {listed}.", remedies.SUBJECTS
    return Slip(sentence, remedy, keeps_values=True)


def _usual_orders(side: int, reference: Reference) -> Iterator[tuple[str, Remedy, Sequence[Label]]]:
    if side == ACTIVITY:
        lead, remedy = "The activity names were matched to the codes", remedies.LOOK_UP
        alphabetical = sorted(reference.activities, key=lambda code: reference.label(code).lower())
        yield f"{lead} in alphabetical order, not as in activity_labels.txt", remedy, alphabetical
        by_appearance = f"{lead} in order of first appearance, as unique() gives them"
    else:
        lead, remedy = "The subjects were renumbered", remedies.SUBJECTS
        as_text = sorted(reference.subjects, key=str)
        yield f"{lead} in text order (1, 10, 11, ...)", remedies.SUBJECT_NUMBERS, as_text
        by_appearance = f"{lead} in the order in which the files have them"
    windows = reference.windows[[*PAIR, "split"]]
    for train_first in (True, False):
        stacked = windows.sort_values("split", ascending=train_first, kind="stable")
        yield by_appearance, remedy, stacked[PAIR[side]].unique().tolist()


def _from_lists(stated: list[Pair], actual: list[Pair]) -> Iterator[tuple[Slip, list[Pair]]]:
    """The labels that come of writing down a list, as with rep(), for rows in another order."""
    outer = next((side for side in (SUBJECT, ACTIVITY) if actual == _going_by(side, actual)), None)
    if outer is None:
        return

    def slip(labels: str, *doubts: int) -> Slip:
        sentence = f"The {labels}, while the rows go {PAIR[outer]} by {PAIR[outer]}."
        return Slip(sentence, remedies.KEEP_KEYS, doubts, keeps_values=True)

    inner = 1 - outer
    yield slip(f"labels go {PAIR[inner]} by {PAIR[inner]}", 3), _going_by(inner, stated)
    subjects, activities = _labels(actual, SUBJECT), _labels(actual, ACTIVITY)
    for side, key in enumerate(PAIR):
        listed = list(dict.fromkeys(_labels(stated, side)))
        name = "of activities" if side == ACTIVITY else f"{listed[0]} to {listed[-1]}"
        rounds = len(stated) // len(listed)
        in_runs = [label for label in listed for _ in range(rounds)]
        for how, column in (
            (f"list {name} was repeated down the {key} column", listed * rounds),
            (f"{key} column on its own goes {key} by {key}", in_runs),
        ):
            if side == SUBJECT:
                yield slip(how), list(zip(column, activities, strict=False))
            else:
                yield slip(how, 3), list(zip(subjects, column, strict=False))


def _going_by(side: int, pairs: list[Pair]) -> list[Pair]:
    """Every combination of these labels, with those of one key changing slowest."""
    subjects, activities = (list(dict.fromkeys(_labels(pairs, s))) for s in (SUBJECT, ACTIVITY))
    if len(subjects) < 2 or len(activities) < 2:
        return []
    if side == SUBJECT:
        return [(subject, activity) for subject in subjects for activity in activities]
    return [(subject, activity) for activity in activities for subject in subjects]


def _labels(pairs: list[Pair], side: int) -> list[Label]:
    return [pair[side] for pair in pairs]
