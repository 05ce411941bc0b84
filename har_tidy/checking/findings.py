"""Put into words what a comparison shows: the mistakes, and the notes."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.checking.column_matching import Column
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.keys import Pair
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted, some
from har_tidy.selector import is_in


def mistakes_in(comparison: Comparison) -> list[Finding]:
    return [*_row_mistakes(comparison), *_column_mistakes(comparison)]


def kinds_of_mistake(comparison: Comparison) -> set[str]:
    # One wrong row shows the kind as well as all of them, and is quicker to put into words.
    columns = [replace(column, wrong_rows=column.wrong_rows[:1]) for column in comparison.columns]
    return {found.kind for found in mistakes_in(replace(comparison, columns=columns))}


def notes_on(comparison: Comparison) -> Iterator[Finding]:
    columns, features = comparison.columns, comparison.features
    copies = [feature.original for feature in comparison.left_out_copies]
    extra = [feature.original for feature in features if not is_in(feature, "mean-std")]
    unclear = [c.name for c in columns if c.feature and not c.claim.features]
    unchecked = [c.name for c in columns if not c.feature] + comparison.table.text_columns
    counts = Counter(c.feature.original for c in columns if c.feature and c.is_identified)
    repeated = [name for name in counts if counts[name] > 1]
    if comparison.missing_features:  # then these two are part of that mistake
        copies, repeated = [], []
    for kind, lead, names in (
        ("missing_features", "Left out, but only copies of the tBodyAccMag columns", copies),
        ("extra_features", "Extra features, beyond mean() and std()", extra),
        ("unclear_names", "Known by the values alone, as the name does not tell", unclear),
        ("extra_columns", "Given more than once", repeated),
        ("extra_columns", "Not checked, as no feature is claimed", unchecked),
    ):
        if names:
            yield Finding(kind, f"{lead}: {quoted(names)}.", tuple(names))


def quoted(names: Iterable[str], most: int = 3) -> str:
    return some((f"`{name}`" for name in names), most)


def _row_mistakes(comparison: Comparison) -> Iterator[Finding]:
    table, reference = comparison.table, comparison.reference
    if not table.has_both_keys:
        subject, activity = table.pairs[0]
        lacks = {"subject": subject is None, "activity": activity is None}
        absent = " or the ".join(key for key in lacks if lacks[key])
        message = f"The subject-activity pairs are missing: no column gives the {absent}."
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
        f"{reference.describe(stated)} holds the values of {reference.describe(held)}"
        for stated, held in moved
    )
    rows = counted(len(moved), "row")
    swaps = {(stated[1], held[1]) for stated, held in moved}
    subjects_are_right = all(stated[0] == held[0] for stated, held in moved)
    if subjects_are_right and len(swaps) == len(dict(swaps)):
        listed = "; ".join(
            f"{reference.label(stated)} holds the values of {reference.label(held)}"
            for stated, held in sorted(swaps, key=str)
        )
        message = f"Activity labels are swapped in {rows}: {listed}."
        return Finding("swapped_activities", message, details)
    message = f"The labels are out of step with the values in {rows}: {some(details, 2)}."
    return Finding("mislabelled_rows", message, details)


def _column_mistakes(comparison: Comparison) -> Iterator[Finding]:
    for column in comparison.misnamed:
        assert column.feature
        message = f"`{column.name}` holds the values of `{column.feature.original}`."
        yield Finding("misnamed", message)

    with_features = [column.position for column in comparison.columns if column.feature]
    values = comparison.table.values[:, with_features or slice(None)]
    if values.size and np.isnan(values).all():
        yield Finding(
            "wrong_values",
            "Every value is NA. In R, mean() gives NA for text, a factor or a whole data frame, "
            "and for numbers with an NA among them. Look at the columns with str() before "
            "averaging, or with dtypes in pandas.",
        )
    else:
        for column in comparison.columns:
            if column.feature and column.wrong_rows:
                yield _wrong_values(column, column.feature, comparison)

    if missing := tuple(feature.original for feature in comparison.missing_features):
        required = len(comparison.reference.selection("mean-std"))
        lead = f"{len(missing)} of the {required} mean() and std() features {_are(len(missing))}"
        yield Finding("missing_features", f"{lead} missing: {quoted(missing)}.", missing)


def _wrong_values(column: Column, feature: Feature, comparison: Comparison) -> Finding:
    table, reference = comparison.table, comparison.reference
    values = table.values[:, column.position].tolist()
    for side, key in enumerate(("subject", "activity")):
        if values == [pair[side] for pair in table.pairs]:
            return Finding("ids_as_feature", f"`{column.name}` holds the {key} ids.")
    truth = reference.averages[comparison.held, reference.position_of(feature)].tolist()
    details = tuple(
        f"{reference.describe(table.pairs[row])} {_contrast(values[row], truth[row])}"
        for row in column.wrong_rows
    )
    lead = f"`{column.name}` has {counted(len(details), 'wrong value')}"
    link = ":" if len(details) == 1 else ". For example,"
    return Finding("wrong_values", f"{lead}{link} {details[0]}.", details)


def _contrast(value: float, truth: float) -> str:
    """Both numbers to four digits, or to as many as it takes to tell them apart."""
    if np.isnan(value):
        return f"has no number, but should be {truth:.4g}"
    digits = 4
    while digits < 15 and f"{value:.{digits}g}" == f"{truth:.{digits}g}":
        digits += 1
    return f"is {value:.{digits}g}, but should be {truth:.{digits}g}"


def _are(count: int) -> str:
    return "is" if count == 1 else "are"
