"""Find which subject and activity each row's values belong to, whatever its labels say."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from har_tidy.checking.reference import Label, Reference
from har_tidy.checking.report import Finding
from har_tidy.checking.table import SAMPLE_COLUMNS, Table
from har_tidy.support.arrays import Floats, Positions
from har_tidy.support.number_text import MISSING
from har_tidy.tables.name_claims import Claim

_FEWEST_COLUMNS = 4  # with fewer, an odd row can agree with another pair by chance


def place_rows(
    table: Table, claims: list[Claim], reference: Reference
) -> tuple[Table, Positions, list[Finding]]:
    """The table with its own words for the activities translated, the row of the reference that
    has each row's values, and a note on each translation."""
    reference_rows = _locate_rows(table.in_single_precision(), claims, reference)
    table, notes = _translated(table, reference_rows, reference)
    if notes:  # of the rows that fit equally well, the labels can now choose the right one
        reference_rows = _locate_rows(table.in_single_precision(), claims, reference)
    return table, reference_rows, notes


def _locate_rows(table: Table, claims: list[Claim], reference: Reference) -> Positions:
    """The row of the reference that has each row's values: its own, unless another plainly has."""
    stated = reference.positions_of(table.pairs)
    if table.is_whole and (stated >= 0).all():  # many rows are then alike
        return stated
    columns = sample_columns(table)
    votes = _votes(table, named_features(columns, claims, reference), reference)
    if votes.max(axis=1).min() < 1:  # the names may be wrong, or say nothing
        by_values = {column: _likeliest_feature(table, column, reference) for column in columns}
        votes_by_values = _votes(table, by_values, reference)
        if votes_by_values.max(axis=1).sum() > votes.max(axis=1).sum():
            votes = votes_by_values
    best = votes.max(axis=1)  # for each row, the votes for its likeliest pair, and for its own
    own = np.where(stated >= 0, votes[np.arange(len(stated)), stated], 0)
    is_found = best > table.convincing_share
    is_another = is_found & (own < best / 2)
    if is_another.mean() > 0.25:  # the labels are then not to be trusted
        is_another = is_found & (own < best)
    if len(columns) < _FEWEST_COLUMNS and np.mean(best == 1) < 0.5:
        return stated
    return np.where(is_another, votes.argmax(axis=1), stated)


def sample_columns(table: Table) -> list[int]:
    """Some of the columns, evenly spread, but no counts or gaps while there are others."""
    columns = np.flatnonzero(table.has_measurements).tolist() or list(range(len(table.names)))
    return columns[:: max(1, len(columns) // SAMPLE_COLUMNS)]


def named_features(columns: list[int], claims: list[Claim], reference: Reference) -> dict[int, int]:
    """For each of these columns that names a feature, that feature's position."""
    claimed = {column: reference.claimed(claims[column]) for column in columns}
    # A name that fits several features may mean any of them, so it is used only for want of others.
    exact = {column: positions[0] for column, positions in claimed.items() if len(positions) == 1}
    if 2 * len(exact) > len(columns):
        return exact
    return {column: positions[0] for column, positions in claimed.items() if positions}


def _likeliest_feature(table: Table, column: int, reference: Reference) -> int:
    """The feature that has the most of this column's values, in whatever rows."""
    rows = slice(None, None, max(1, len(table.pairs) // 8))
    values, tolerances = (x[rows, column, None, None] for x in (table.values, table.tolerances))
    fits = (reference.averages >= values - tolerances) & (reference.averages <= values + tolerances)
    return int(fits.any(axis=1).sum(axis=0).argmax())


def _votes(table: Table, features: dict[int, int], reference: Reference) -> Floats:
    """For each row and each row of the reference, the share of these columns that agree."""
    votes = np.zeros((len(table.pairs), len(reference.pairs)))
    for column, feature in features.items():
        gaps = abs(table.values[:, [column]] - reference.averages[:, feature])
        votes += gaps <= table.tolerances[:, [column]]
    return votes / max(1, len(features))


def _translated(
    table: Table, reference_rows: Positions, reference: Reference
) -> tuple[Table, list[Finding]]:
    """Take an unknown word, as in another language, for the activity whose values it labels."""
    votes: dict[Label, Counter[Label]] = defaultdict(Counter)
    for (_, word), row in zip(table.pairs, reference_rows, strict=True):
        if isinstance(word, str) and not MISSING.fullmatch(word) and row >= 0:
            votes[word][reference.pairs[row][1]] += 1
    codes = {word: counts.most_common(1)[0][0] for word, counts in votes.items()}
    notes = [
        Finding(
            "unknown_label",
            f"The activity {word!r} was taken for {reference.label(code)}, by its values.",
        )
        for word, code in codes.items()
    ]
    return replace(table, pairs=[(s, codes.get(a, a)) for s, a in table.pairs]), notes
