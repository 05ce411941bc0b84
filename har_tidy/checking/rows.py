"""Find out which subject and activity each of a table's rows holds, whatever its labels say."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from har_tidy.catalog.name_claims import Claim
from har_tidy.checking.keys import Label, Pair
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Floats, Positions
from har_tidy.support.number_text import MISSING

_SAMPLE_COLUMNS = 24
_CONVINCING = 0.6  # the share of sampled columns that must point to the same other row


def averaged_if_windows(table: Table, reference: Reference) -> Table:
    """A table that still has a row per window is checked through its averages."""
    counts = Counter(table.pairs)
    if not _has_a_row_per_window(counts, reference):
        return table
    order = {pair: position for position, pair in enumerate(counts)}
    groups = np.array([order[pair] for pair in table.pairs])

    def averaged(cells: Floats) -> Floats:
        sums = np.zeros((len(counts), len(table.names)))
        for column in range(len(table.names)):
            sums[:, column] = np.bincount(groups, weights=cells[:, column])
        sums /= np.array(list(counts.values()))[:, None]
        return sums

    values, tolerances = averaged(table.values), averaged(table.tolerances)
    return replace(table, shape="windows", pairs=list(counts), values=values, tolerances=tolerances)


def _has_a_row_per_window(counts: Counter[Pair], reference: Reference) -> bool:
    windows = reference.windows
    if counts.total() > max(len(reference.pairs), len(windows) - 3):
        return True
    expected = Counter(zip(windows["subject"], windows["activity"], strict=True))
    whole_pairs = [pair for pair, count in counts.items() if 1 < count == expected[pair]]
    return 2 * len(whole_pairs) > len(counts)


def locate_rows(table: Table, claims: list[Claim], reference: Reference) -> Positions:
    """The row of the reference whose values each row holds: its own, unless shown otherwise."""
    stated = reference.positions_of(table.pairs)
    columns = range(0, len(table.names), max(1, len(table.names) // _SAMPLE_COLUMNS))
    named = {
        column: positions[0]
        for column in columns
        if (positions := reference.claimed(claims[column]))
    }
    by_values = {column: _likeliest_feature(table, column, reference) for column in columns}
    votes = max(
        (_votes(table, guess, reference) for guess in (named, by_values)),
        key=lambda v: v.max(axis=1).sum(),
    )
    best = votes.max(axis=1)
    own = np.where(stated >= 0, votes[np.arange(len(stated)), stated], 0)
    return np.where((best >= _CONVINCING) & (own < best / 2), votes.argmax(axis=1), stated)


def _likeliest_feature(table: Table, column: int, reference: Reference) -> int:
    """The feature that has the most of this column's values, in whatever rows."""
    rows = slice(None, None, max(1, len(table.pairs) // 8))
    values, tolerances = (x[rows, column, None, None] for x in (table.values, table.tolerances))
    return int((abs(values - reference.averages) <= tolerances).any(axis=1).sum(axis=0).argmax())


def _votes(table: Table, features: dict[int, int], reference: Reference) -> Floats:
    votes = np.zeros((len(table.pairs), len(reference.pairs)))
    for column, feature in features.items():
        gaps = abs(table.values[:, [column]] - reference.averages[:, feature])
        votes += (gaps <= table.tolerances[:, [column]]) / len(features)
    return votes


def translated(table: Table, held: Positions, reference: Reference) -> tuple[Table, list[Finding]]:
    """Take an unknown word, as in another language, for the activity whose values it labels."""
    votes: dict[Label, Counter[Label]] = defaultdict(Counter)
    for (_, word), position in zip(table.pairs, held, strict=True):
        if isinstance(word, str) and not MISSING.fullmatch(word) and position >= 0:
            votes[word][reference.pairs[position][1]] += 1
    codes = {word: counts.most_common(1)[0][0] for word, counts in votes.items()}
    notes = [
        Finding(
            "unknown_label",
            f"The activity {word!r} was taken for {reference.label(code)}, by its values.",
        )
        for word, code in codes.items()
    ]
    return replace(table, pairs=[(s, codes.get(a, a)) for s, a in table.pairs]), notes
