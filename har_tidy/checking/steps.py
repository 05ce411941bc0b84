"""Say which of the course's five steps a table's values prove right.

A step is right only if the values bear it out, and no slip or mistake can lie in it. The comparison
here is the one that allows for the slips that were found: a table of medians is compared with the
medians, and so it can still prove the first four steps.
"""

from collections.abc import Sequence
from dataclasses import replace

from har_tidy.checking import remedies
from har_tidy.checking.causes import Slip, gives_the_table
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.reference import ACTIVITY, SUBJECT, Label
from har_tidy.checking.remedies import Remedy
from har_tidy.checking.report import NOT_DONE, RIGHT, UNKNOWN, WRONG, Finding
from har_tidy.selector import is_in
from har_tidy.tables.feature_names import is_a_running_number

_REMEDIES = {
    "swapped_keys": remedies.KEYS,
    "not_averaged": remedies.GROUP,
    "mislabelled_rows": remedies.LABELS,
    "swapped_activities": remedies.ACTIVITIES,
    "misnamed": remedies.NAMES,
    "ids_as_feature": remedies.NAMES,
    "missing_features": remedies.LOST_COLUMNS,
}


def remedy_for(kind: str, comparison: Comparison) -> Remedy:
    """What to do about a kind of mistake that has no known cause."""
    if kind == "wrong_values" and _has_right_rows(comparison):
        # A column that is right in most rows is the right feature, with some wrong averages.
        is_partly_right = any(c.is_identified and c.wrong_rows for c in comparison.columns)
        return replace(remedies.COLUMNS, doubts=(5,)) if is_partly_right else remedies.COLUMNS
    activities = {pair[ACTIVITY] for pair in comparison.table.pairs}
    if kind == "missing_pairs" and activities >= {a for _, a in comparison.reference.pairs}:
        return remedies.ROWS
    return _REMEDIES.get(kind, remedies.WINDOWS)


def _has_right_rows(comparison: Comparison) -> bool:
    """Whether so many columns are right that the fault in the others cannot be in the rows."""
    table, splits = comparison.table, comparison.reference.splits
    # With few digits, a lost window changes only some of the columns.
    if table.has_few_digits or not comparison.reference.is_true or not gives_the_table(comparison):
        return False
    # A column that is wrong in one split alone may have been stacked on another column.
    wrong = [{table.pairs[row][SUBJECT] for row in c.wrong_rows} for c in comparison.columns]
    halves = [{s for s, split in splits.items() if split == name} for name in set(splits.values())]
    return not any(subjects in wrong for subjects in halves)


def judge_steps(
    comparison: Comparison, faults: Sequence[Slip], notes: Sequence[Finding], labels: set[Label]
) -> tuple[str, ...]:
    """`faults` are the slips and the unexplained mistakes. `labels` are the activities as they
    were read, before the values translated any."""
    table, kinds = comparison.table, {note.kind for note in notes}
    right = [column for column in comparison.columns if column.is_right]
    # Whole numbers agree with too much to prove anything, and one decimal hides a lost window.
    rows_are_proved = not table.is_whole and gives_the_table(replace(comparison, columns=right))
    knows_the_names = labels <= set(comparison.reference.activities)
    statuses = [
        RIGHT if rows_are_proved and not table.has_one_decimal_at_most else UNKNOWN,
        _selection(comparison),
        RIGHT if rows_are_proved and knows_the_names else UNKNOWN,
        _names(comparison, header_fits="header" not in kinds),
        RIGHT if rows_are_proved else UNKNOWN,
    ]
    if "activity_codes" in kinds:
        statuses[2] = NOT_DONE

    for fault in faults:
        for step in (*fault.doubts, *fault.remedy.doubts):
            if statuses[step - 1] == RIGHT:
                statuses[step - 1] = UNKNOWN
        if fault.remedy.step:
            statuses[fault.remedy.step - 1] = WRONG
    if table.shape == "windows" and not table.repeats_averages:
        statuses[4] = NOT_DONE
    return tuple(statuses)


def _selection(comparison: Comparison) -> str:
    if not _are_identified(comparison):
        return UNKNOWN
    if comparison.missing_features:
        return WRONG
    return RIGHT if all(is_in(f, "any-mean") for f in comparison.features) else NOT_DONE


def _names(comparison: Comparison, header_fits: bool) -> str:
    measured = comparison.measured
    if measured and header_fits and all(is_a_running_number(c.name) for c in measured):
        return NOT_DONE
    return RIGHT if _are_identified(comparison) and not comparison.unclearly_named else UNKNOWN


def _are_identified(comparison: Comparison) -> bool:
    """Whether the values show which feature each column is, leaving aside the spare ones."""
    columns = [c for c in comparison.columns if c.feature]
    if comparison.missing_features:  # any of the measurements may be meant for one of those
        columns += comparison.measured
    return bool(columns) and not comparison.table.is_whole and all(c.is_identified for c in columns)
