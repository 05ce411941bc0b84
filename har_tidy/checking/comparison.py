"""Lay a table beside its true averages, and find which feature each column is, whatever its name.

Throughout, `reference_rows` gives for each row of the table the row of the reference that it is
compared with, or -1 if there is none.
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from har_tidy.catalog import PAIR, Feature
from har_tidy.checking.placing import place_rows
from har_tidy.checking.reference import STATISTICS, Pair, Reference
from har_tidy.checking.report import Finding
from har_tidy.checking.table import Table
from har_tidy.selector import is_in
from har_tidy.support.arrays import Booleans, Floats, Positions
from har_tidy.tables.columns import hints_at
from har_tidy.tables.name_claims import Claim, features_contained_in

_SAMPLE_ROWS = 16
_FEWEST_SHORT_ROWS = 31  # more than a row for each subject
_FEWEST_SHORT_NUMBERS = 3


@dataclass(frozen=True)
class Column:
    position: int
    name: str
    claim: Claim
    feature: Feature | None  # the one whose values it has, or else the one that it names
    wrong_rows: tuple[int, ...] = ()
    is_identified: bool = False  # by its values, all or most of them
    statistic: str = ""  # such as "medians", if it has those of a feature that is averaged as well

    @property
    def is_right(self) -> bool:
        """Whether it has some feature's values in every row."""
        return self.is_identified and not self.wrong_rows

    @property
    def is_misnamed(self) -> bool:
        if not self.is_identified or not self.claim.features or self.feature in self.claim.features:
            return False
        return self.claim.is_firm or self.feature not in features_contained_in(self.name)


@dataclass(frozen=True)
class Comparison:
    table: Table
    reference: Reference
    reference_rows: Positions  # for each row, the row of the reference with its values, or -1
    columns: list[Column]

    @classmethod
    def of(
        cls, table: Table, reference: Reference, reference_rows: Positions | None = None
    ) -> "Comparison":
        """Unless `reference_rows` is given, each row is taken to be what its labels say."""
        if reference_rows is None:
            reference_rows = reference.positions_of(table.pairs)
        claims = [reference.claim_of(name) for name in table.names]
        columns = _identify_columns(table, claims, reference_rows, reference)
        return cls(table, reference, reference_rows, columns)

    @property
    def claims(self) -> list[Claim]:
        return [column.claim for column in self.columns]

    @cached_property
    def features(self) -> list[Feature]:
        """In the order of the columns, and with repeats."""
        return [column.feature for column in self.columns if column.feature]

    @cached_property
    def measured(self) -> list[Column]:
        """The columns that should be features: not counts, gaps, keys or further statistics."""
        return [column for column in self.columns if self._is_measured(column)]

    def _is_measured(self, column: Column) -> bool:
        if column.statistic:
            return False
        if column.claim.features and self.table.is_whole:
            return True
        if not column.claim.features and any(hints_at(column.name, key) for key in PAIR):
            return False
        return bool(self.table.has_measurements[column.position])

    @property
    def lacking_keys(self) -> list[str]:
        """The keys that the reference has and the table has not."""
        labels = zip(PAIR, self.table.pairs[0], self.reference.pairs[0], strict=True)
        return [key for key, label, expected in labels if label is None and expected is not None]

    @cached_property
    def absent_features(self) -> list[Feature]:
        """The mean() and std() features that no column has."""
        present = set(self.features)
        return [f for f in self.reference.selection("mean-std") if f not in present]

    @cached_property
    def missing_features(self) -> list[Feature]:
        """The same, unless they are only the tGravityAccMag copies of features that are there."""
        absent, reference = self.absent_features, self.reference
        if absent and all(feature.signal == "GravityAccMag" for feature in absent):
            twins = {reference.twin_of(f) for f in self.features if f.signal == "BodyAccMag"}
            if twins.issuperset(map(reference.twin_of, absent)):
                return []
        return absent

    @property
    def misnamed(self) -> list[Column]:
        return [column for column in self.columns if column.is_misnamed]

    @property
    def unclearly_named(self) -> list[Column]:
        """A name is clear if, of all the table's features, it fits its own and no other."""
        features, unclear = set(self.features), []
        for column in self.columns:
            fitting = {feature.published_name for feature in column.claim.features & features}
            if column.feature and fitting != {column.feature.published_name}:
                unclear.append(column)
        return unclear

    @property
    def moved_rows(self) -> list[tuple[Pair, Pair]]:
        """The labels of each row that has another's values, and the labels of that other row."""
        pairs = self.reference.pairs
        return [
            (pair, pairs[row])
            for pair, row in zip(self.table.pairs, self.reference_rows, strict=True)
            if row >= 0 and pairs[row] != pair
        ]

    def fits(self, column: Column, expected: Floats) -> Booleans:
        """For each column of `expected`, whether this column has its values in the first rows."""
        cells = slice(len(expected)), [column.position]
        gaps = abs(self.table.values[cells] - expected)
        return np.asarray((gaps <= self.table.tolerances[cells]).all(axis=0))

    def other_statistics(
        self, columns: list[Column], features: list[int]
    ) -> dict[str, list[Column]]:
        """Those of these columns that hold another statistic than the mean of such a feature."""
        reference, found = self.reference, dict[str, list[Column]]()
        if not reference.is_true or (self.reference_rows < 0).any():
            return found
        groups = [reference.windows_of[reference.pairs[row]] for row in self.reference_rows]
        if min(map(len, groups)) < 2:  # one window has no spread
            return found
        for words, statistic in list(STATISTICS.values())[1:]:
            fitting = columns
            for some in (groups[:1], groups):  # one row rules nearly everything out
                if fitting:
                    windows = (reference.window_values[rows[:, None], features] for rows in some)
                    expected = np.array([statistic(rows) for rows in windows])
                    fitting = [column for column in fitting if self.fits(column, expected).any()]
            # A column of zeros would pass for variances that were rounded.
            if len(np.unique(self.table.values[:, [c.position for c in fitting]])) > 2:
                found.setdefault(words, []).extend(fitting)
                columns = [column for column in columns if column not in fitting]
        return found

    def with_further_statistics(self) -> "Comparison":
        """Set aside the columns that have, say, the spread of a feature beside its averages."""
        averaged = [c.feature for c in self.columns if c.feature and c.is_right]
        others = [c for c in self.columns if not c.is_right and (c.feature or self._is_measured(c))]
        if not averaged or not others:
            return self
        columns, features = list(self.columns), list(map(self.reference.position_of, averaged))
        for words, found in self.other_statistics(others, features).items():
            for c in found:
                columns[c.position] = Column(c.position, c.name, c.claim, None, statistic=words)
        return replace(self, columns=columns)

    def with_features_of(self, repeated: "Comparison") -> "Comparison":
        """Identify the columns as they were identified when a slip was repeated.

        The medians of a feature match no true averages. Once they have been matched with the
        medians, the feature is known, and the column can be compared with its true averages.
        """
        columns = []
        for own, other in zip(self.columns, repeated.columns, strict=True):
            if other.feature and other.is_identified:
                wrong = _wrong_rows(
                    self.table, own.position, other.feature, self.reference_rows, self.reference
                )
                columns.append(replace(other, wrong_rows=wrong))
            else:
                columns.append(own)
        return replace(self, columns=columns)


def compare(table: Table, reference: Reference) -> tuple[Comparison, list[Finding]]:
    """Compare a table in the units, row order and precision that fit it, with a note on each."""
    notes = []
    strict = best = Comparison.of(table, reference)
    if _share_right(best) < 0.5:
        best = Comparison.of(table.in_single_precision(), reference)
    if _share_right(best) < 0.5 and reference.in_physical_units:
        if_physical = Comparison.of(best.table, reference.in_physical_units)
        # With one decimal, some columns match either scale by chance.
        by_chance = 0.5 if table.has_one_decimal_at_most else 0
        if _share_right(if_physical) > max(_share_right(best), by_chance):
            best = if_physical
            message = "The values are in physical units."
            if reference.source.scale == "unknown":
                message = "The values are in physical units, if the source is normalised."
            notes.append(Finding("physical_units", message))
    if table.names and (_share_right(best) < 0.5 or best.reference_rows.min() < 0):
        table, reference_rows, translations = place_rows(table, best.claims, best.reference)
        best = Comparison.of(table.in_single_precision(), best.reference, reference_rows)
        notes += translations
    if best is not strict:
        strict = Comparison.of(table, best.reference, best.reference_rows)
    if _share_right(strict) >= _share_right(best) / 2:
        return strict, notes
    message = "The values were checked to 6 decimals, which is as far as float32 is exact."
    return best, [*notes, Finding("precision", message)]


def _share_right(comparison: Comparison) -> float:
    """The share of columns that are some feature in every row that has a number."""
    gaps = np.isnan(comparison.table.values)
    right = [c.is_identified and gaps[c.wrong_rows, c.position].all() for c in comparison.columns]
    return sum(right) / max(1, len(right))


def _agreement(
    table: Table, claims: list[Claim], reference_rows: Positions, reference: Reference
) -> Floats:
    """For each column and feature, the share of rows in which the two agree.

    A feature that plainly is not the column's is not compared in full, and gets 0.
    """
    rows = np.flatnonzero(reference_rows >= 0)
    truth = reference.averages[reference_rows[rows]]
    shares = np.zeros((len(table.names), len(reference.features)))
    for column, claim in enumerate(claims):
        values = table.values[rows, column, None]
        tolerances = table.tolerances[rows, column, None]
        present = np.flatnonzero(~np.isnan(values))
        if not len(present):
            continue
        features = reference.claimed(claim)
        shares[column, features] = (abs(values - truth[:, features]) <= tolerances).sum(axis=0)
        if shares[column].max() < len(present):  # it is not simply what its name says
            sample = present[:: len(present) // _SAMPLE_ROWS + 1]
            in_sample = abs(values[sample] - truth[sample]) <= tolerances[sample]
            features = np.flatnonzero(in_sample.mean(axis=0) > 0.1).tolist()
            shares[column, features] = (abs(values - truth[:, features]) <= tolerances).sum(axis=0)
        shares[column] /= len(present)
    return shares


def _identify_columns(
    table: Table, claims: list[Claim], reference_rows: Positions, reference: Reference
) -> list[Column]:
    shares = _agreement(table, claims, reference_rows, reference)
    options = [
        _possible_features(table, position, shares[position], reference.claimed(claim))
        for position, claim in enumerate(claims)
    ]

    is_required = [is_in(feature, "mean-std") for feature in reference.features]

    def sureness(position: int) -> tuple[bool, int, int]:
        choices, is_identified = options[position]
        return not is_identified, sum(is_required[i] for i in choices), len(choices)

    # Twins fit the same values. The surest columns choose first, and the others take what is
    # left, so that two copies count as both twins and one copy as only one.
    taken: set[int] = set()
    columns = []
    for position in sorted(range(len(claims)), key=sureness):
        choices, is_identified = options[position]
        name, claim = table.names[position], claims[position]
        untaken = [i for i in choices if i not in taken]
        required = [i for i in untaken if is_required[i]]
        if is_identified or claim.is_specific:
            choices = required or untaken or choices
        else:
            choices = required or _garbled_choices(name, taken, reference)
        if not choices:
            columns.append(Column(position, name, claim, None))
            continue
        taken.add(choices[0])
        feature = reference.features[choices[0]]
        wrong = _wrong_rows(table, position, feature, reference_rows, reference)
        columns.append(Column(position, name, claim, feature, wrong, is_identified))
    return sorted(columns, key=lambda column: column.position)


def _wrong_rows(
    table: Table, position: int, feature: Feature, reference_rows: Positions, reference: Reference
) -> tuple[int, ...]:
    values = table.values[:, position]
    truth = reference.averages[reference_rows, reference.position_of(feature)]
    is_wrong = ~(abs(values - truth) <= table.tolerances[:, position]) & (reference_rows >= 0)
    # A pair that is repeated for one variable of a long table leaves gaps under the others.
    is_wrong &= ~(table.is_repeat & np.isnan(values))
    return tuple(np.flatnonzero(is_wrong).tolist())


def _garbled_choices(name: str, taken: set[int], reference: Reference) -> list[int]:
    """The features that an unclear name may mean, unless other columns are those already."""
    if not re.search("(?i)bod|grav|acc|gyr|angle", name):
        return []
    meant = reference.claimed(Claim(features_contained_in(name)))
    return [position for position in meant if position not in taken]


def _possible_features(
    table: Table, position: int, shares: Floats, claimed: list[int]
) -> tuple[list[int], bool]:
    """The features that a column may be, and whether its values or only its name say so."""
    # Few digits can agree with a neighbour by chance, so a name that is mostly right stands.
    best_claimed = max(shares[claimed], default=0)
    if best_claimed > 0.5 and (best_claimed == 1 or shares.max() < 1 or table.is_whole):
        return [i for i in claimed if shares[i] == best_claimed], True
    values = table.values[:, position]
    if table.has_one_decimal_at_most and claimed:
        # Few such numbers, or nearly the same one in every row, are those of many a feature.
        varies = len(np.unique(values)) >= _FEWEST_SHORT_NUMBERS
        may_be_another = varies and len(values) >= _FEWEST_SHORT_ROWS and not table.is_whole
    elif table.has_one_decimal_at_most or claimed:
        may_be_another = True
    else:  # a count of 1 in every row is not a feature that happens to be 1
        may_be_another = not (values == np.floor(values)).all()
    if may_be_another and shares.max() > table.convincing_share:
        return np.flatnonzero(shares == shares.max()).tolist(), True
    return claimed, False
