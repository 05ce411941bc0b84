"""Put into words what a comparison shows: mistakes, and notes, which do not make a table wrong."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from har_tidy.catalog import PAIR, Feature
from har_tidy.checking import remedies
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.grid import Grid
from har_tidy.checking.keys import Keys
from har_tidy.checking.reference import ACTIVITY, Pair, Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted, some
from har_tidy.selector import is_in
from har_tidy.support.number_text import is_word
from har_tidy.tables.columns import hints_at
from har_tidy.tables.name_claims import claim_of

# These are matched in a heading's words, so m/s^2, R's m.s.2 and InMetersPerSecond are all found.
_UNIT = re.compile(
    r"\b(m (per )?s(ec)?|ms [23]|mps|met(er|re)s?|rad(ian)?s?|deg(ree)?s?|hz|hertz|in gs?"
    r"|g (units?|force|(per )?s(ec(ond)?)?)|gravity units?)\b|\b(mean|std|sd|deviation|[xyz]) g$"
)
_G_IN_BRACKETS = re.compile(r"[(\[]\s*g\s*[)\]]")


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
            if name := empty_key_column(comparison, key):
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
    if missing := tuple(feature.original for feature in comparison.missing_features):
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


def notes_on_activities(grid: Grid, keys: Keys, reference: Reference) -> Iterator[Finding]:
    activities = keys.coded_pairs.map(lambda pair: pair[ACTIVITY])
    if activities.distinct == [None] or not all(map(is_word, reference.activities.values())):
        return
    for position in range(len(grid.names)):
        if grid.may_be_labels(position) and not claim_of(grid.names[position]).features:
            # "Activity 1" and "Activity 2" have the same letters, and so they are only codes.
            letters = grid.coded(position).map(lambda cell: re.sub(r"[\W\d_]", "", cell))
            if position == keys.positions[-1] and len(letters.distinct) > 1:
                return
            names = activities.beside(letters).distinct
            is_one_to_one = len(names) == len(activities.distinct) == len(letters.distinct)
            if is_one_to_one and all(is_word(word) for word in letters.distinct):
                return
    message = "The activities are given only as codes, which do not say what a subject was doing."
    yield Finding("activity_codes", message, fix=str(remedies.NAME_ACTIVITIES))


def notes_on_columns(comparison: Comparison, is_normalized: bool) -> Iterator[Finding]:
    columns = comparison.columns
    if comparison.table.is_whole and comparison.measured:
        message = "The values are rounded to whole numbers, so little of them is left to check."
        yield Finding("precision", message, fix=remedies.MORE_DIGITS)

    extra = [f.original for f in comparison.features if not is_in(f, "mean-std")]
    yield from _note("extra_features", "Extra features, beyond mean() and std()", extra)
    if not comparison.missing_features:  # otherwise these two are part of that mistake
        copies = [feature.original for feature in comparison.absent_features]
        lead = "Left out, but only copies of the tBodyAccMag columns"
        yield from _note("missing_features", lead, copies)
        counts = Counter(c.feature.original for c in columns if c.feature and c.is_identified)
        repeated = [name for name, count in counts.items() if count > 1]
        yield from _note("extra_columns", "Given more than once", repeated)
    # Where features are missing, measurements that match none are part of a mistake.
    are_mistakes = {c.position for c in comparison.measured if comparison.missing_features}
    for words in dict.fromkeys(column.statistic for column in columns if column.statistic):
        lead = f"Beside the averages, these hold the {words} of each group's windows"
        yield from _note("extra_columns", lead, [c.name for c in columns if c.statistic == words])
    others = [column for column in columns if not column.feature and not column.statistic]
    unchecked = [column.name for column in others if column.position not in are_mistakes]
    unchecked += comparison.table.text_columns
    yield from _note("extra_columns", "Not checked, as no feature is claimed", unchecked)

    lead = "These names do not say which feature they are, so only the values tell"
    yield from _note("unclear_names", lead, _unclear_names(columns), str(remedies.NAME))
    if is_normalized and comparison.reference.source.scale == "normalized":
        with_units = [c.name for c in columns if c.is_identified and _claims_a_unit(c.name)]
        lead = "These headings give a unit, but the values are normalised and have none"
        yield from _note("claimed_units", lead, with_units, remedies.NO_UNITS)


def _note(kind: str, lead: str, names: list[str], fix: str = "") -> Iterator[Finding]:
    if names:
        yield Finding(kind, f"{lead}: {quoted(names)}.", tuple(names), fix)


def _unclear_names(columns: list[Column]) -> list[str]:
    """Those that name no feature, and those that stand over several."""
    features = defaultdict(set)
    for column in columns:
        if column.feature and not column.is_misnamed:
            features[column.name].add(column.feature.published_name)
    unclear = [
        column.name
        for column in columns
        if column.feature and (not column.claim.features or len(features[column.name]) > 1)
    ]
    return list(dict.fromkeys(unclear))


def _claims_a_unit(heading: str) -> bool:
    apart = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading)
    words = " ".join(re.findall("[a-z]+|[0-9]+", apart.lower().replace("²", "2")))
    return bool(_UNIT.search(words) or _G_IN_BRACKETS.search(heading))
