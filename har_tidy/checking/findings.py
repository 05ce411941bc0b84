"""Put into words the mistakes that a comparison shows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from har_tidy.catalog import PAIR, Feature
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.reference import Pair, Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted, some
from har_tidy.tables.columns import hints_at


def mistakes_in(comparison: Comparison) -> list[Finding]:
    return [
        *_row_mistakes(comparison),
        *_wrong_names(comparison),
        *_value_mistakes(comparison),
        *_missing_features(comparison),
    ]


def kinds_of_mistake(comparison: Comparison) -> set[str]:
    # One wrong row shows the kind as well as all of them, and is quicker to put into words.
    columns = [replace(column, wrong_rows=column.wrong_rows[:1]) for column in comparison.columns]
    return {found.kind for found in mistakes_in(replace(comparison, columns=columns))}


def quoted(names: Iterable[str], most: int = 3) -> str:
    return some((f"`{name}`" if name.strip() else "one without a name" for name in names), most)


def empty_key_column(comparison: Comparison, key: str) -> str | None:
    """The heading of a column that is named as this key, but is NA in every row."""
    return next((name for name in comparison.table.empty_columns if hints_at(name, key)), None)


def _row_mistakes(comparison: Comparison) -> Iterator[Finding]:
    table, reference = comparison.table, comparison.reference
    if comparison.lacking_keys:
        message = "The subject-activity pairs are missing: no column gives the "
        message += " or the ".join(comparison.lacking_keys) + "."
        for key in comparison.lacking_keys:
            name = empty_key_column(comparison, key)
            if name:
                message += f" `{name}` is NA in every row."
        yield Finding("missing_pairs", message)
        return
    if comparison.moved_rows:
        yield _mislabelled(comparison.moved_rows, reference)

    counts, known = Counter(table.pairs), set(reference.pairs)
    missing = tuple(reference.describe(pair) for pair in reference.pairs if pair not in counts)
    repeated = tuple(reference.describe(pair) for pair in counts if counts[pair] > 1)
    unknown = tuple(reference.describe(pair) for pair in counts if pair not in known)
    if missing:
        lead = f"{len(missing)} of the {len(known)} subject-activity pairs {_are(len(missing))}"
        yield Finding("missing_pairs", f"{lead} missing: {some(missing)}.", missing)
    if repeated:
        lead = f"{counted(len(repeated), 'subject-activity pair')} {_are(len(repeated))}"
        yield Finding("repeated_pairs", f"{lead} repeated: {some(repeated)}.", repeated)
    if unknown:
        lead = f"{counted(len(unknown), 'pair')} {_are(len(unknown))} not in the data set"
        yield Finding("unknown_pairs", f"{lead}: {some(unknown)}.", unknown)


def _mislabelled(moved: list[tuple[Pair, Pair]], reference: Reference) -> Finding:
    details = tuple(
        f"{reference.describe(stated)} holds the values of {reference.describe(actual)}"
        for stated, actual in moved
    )
    rows = counted(len(moved), "row")
    swaps = {(stated[1], actual[1]) for stated, actual in moved}
    subjects_are_right = all(stated[0] == actual[0] for stated, actual in moved)
    if subjects_are_right and len(swaps) == len(dict(swaps)):
        listed = "; ".join(
            f"{reference.label(stated)} holds the values of {reference.label(actual)}"
            for stated, actual in sorted(swaps, key=str)
        )
        message = f"Activity labels are swapped in {rows}: {listed}."
        return Finding("swapped_activities", message, details)
    message = f"The labels are out of step with the values in {rows}: {some(details, 2)}."
    return Finding("mislabelled_rows", message, details)


def _wrong_names(comparison: Comparison) -> Iterator[Finding]:
    for column in comparison.misnamed:
        assert column.feature
        message = f"`{column.name}` holds the values of `{column.feature.original}`."
        yield Finding("misnamed", message)


def _value_mistakes(comparison: Comparison) -> Iterator[Finding]:
    table = comparison.table
    with_features = [column.position for column in comparison.columns if column.feature]
    values = table.values[:, with_features or slice(None)]
    if values.size and np.isnan(values).all():
        message = (
            "Every value is NA. In R, that is the mean of text, of a factor, of a whole data "
            "frame, and of numbers with an NA among them."
        )
        yield Finding("wrong_values", message)
        return
    for column in comparison.columns:
        if column.feature and column.wrong_rows:
            yield _wrong_values(column, column.feature, comparison)

    # Rows without labels, and columns without names, are known only by their values. So wrong
    # values there show as no match. Whole numbers, and rows of windows, cannot be matched at all.
    if table.is_whole or not comparison.measured:
        return
    unmatched_rows = np.count_nonzero(comparison.reference_rows < 0)
    unmatched = tuple(column.name for column in comparison.measured if not column.feature)
    if comparison.lacking_keys and unmatched_rows:
        can_be_matched = bool(comparison.features) or not table.has_few_digits
        if can_be_matched and table.shape != "windows":
            lead = f"The values in {counted(int(unmatched_rows), 'row')} are wrong"
            yield Finding("wrong_values", f"{lead}: they are no subject and activity's averages.")
    elif unmatched and comparison.missing_features and not unmatched_rows:
        lead = f"The values in {counted(len(unmatched), 'column')} are no feature's averages"
        yield Finding("wrong_values", f"{lead}: {quoted(unmatched)}.", unmatched)


def _missing_features(comparison: Comparison) -> Iterator[Finding]:
    missing = tuple(feature.original for feature in comparison.missing_features)
    if missing:
        required = len(comparison.reference.selection("mean-std"))
        lead = f"{len(missing)} of the {required} mean() and std() features {_are(len(missing))}"
        yield Finding("missing_features", f"{lead} missing: {quoted(missing)}.", missing)


def _wrong_values(column: Column, feature: Feature, comparison: Comparison) -> Finding:
    table, reference = comparison.table, comparison.reference
    values = table.values[:, column.position].tolist()
    for side, key in enumerate(PAIR):
        if values == [pair[side] for pair in table.pairs]:
            return Finding("ids_as_feature", f"`{column.name}` holds the {key} ids.")

    kind, noun, expectation = "wrong_values", "wrong value", "should be"
    if not reference.is_true:
        kind, noun, expectation = "other_wrong_values", "other wrong value", "the slip gives"
    truth = reference.averages[comparison.reference_rows, reference.position_of(feature)].tolist()
    details = []
    for row in column.wrong_rows:
        found, expected = _told_apart(values[row], truth[row])
        details.append(
            f"{reference.describe(table.pairs[row])} {found}, but {expectation} {expected}"
        )
    lead = f"`{column.name}` has {counted(len(details), noun)}"
    link = ":" if len(details) == 1 else ". For example,"
    return Finding(kind, f"{lead}{link} {details[0]}.", tuple(details))


def _told_apart(value: float, truth: float) -> tuple[str, str]:
    """Both numbers to four digits, or to as many as it takes to tell them apart."""
    if np.isnan(value):
        return "has no number", f"{truth:.4g}"
    digits = 4
    while digits < 15 and f"{value:.{digits}g}" == f"{truth:.{digits}g}":
        digits += 1
    return f"is {value:.{digits}g}", f"{truth:.{digits}g}"


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
