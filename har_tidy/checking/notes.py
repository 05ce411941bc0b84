"""What is worth saying about a table, but does not make it wrong."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from har_tidy.checking import remedies
from har_tidy.checking.column_matching import Column
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import quoted
from har_tidy.checking.grid import Grid
from har_tidy.checking.keys import ACTIVITY, Keys
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.selector import is_in
from har_tidy.support.number_text import is_word
from har_tidy.tables.name_claims import claim_of

# These are matched in a heading's words, so m/s^2, R's m.s.2 and InMetersPerSecond are all found.
_UNIT = re.compile(
    r"\b(m (per )?s(ec)?|ms [23]|mps|met(er|re)s?|rad(ian)?s?|deg(ree)?s?|hz|hertz|in gs?"
    r"|g (units?|force|(per )?s(ec(ond)?)?)|gravity units?)\b|\b(mean|std|sd|deviation|[xyz]) g$"
)
_G_IN_BRACKETS = re.compile(r"[(\[]\s*g\s*[)\]]")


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
        copies = [feature.original for feature in comparison.left_out_copies]
        lead = "Left out, but only copies of the tBodyAccMag columns"
        yield from _note("missing_features", lead, copies)
        counts = Counter(c.feature.original for c in columns if c.feature and c.is_identified)
        repeated = [name for name, count in counts.items() if count > 1]
        yield from _note("extra_columns", "Given more than once", repeated)
    # Where features are missing, measurements that match none are part of a mistake.
    are_mistakes = {c.position for c in comparison.measured if comparison.missing_features}
    unchecked = [c.name for c in columns if not c.feature and c.position not in are_mistakes]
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
