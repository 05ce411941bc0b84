"""A table laid beside the averages that it should have."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from har_tidy.catalog import PAIR, Feature
from har_tidy.checking import rows
from har_tidy.checking.column_matching import Column, agreement, identify_columns, wrong_rows
from har_tidy.checking.keys import Pair
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Positions
from har_tidy.tables.columns import hints_at
from har_tidy.tables.name_claims import Claim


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
        return cls(
            table,
            reference,
            reference_rows,
            identify_columns(table, claims, reference_rows, reference),
        )

    @property
    def claims(self) -> list[Claim]:
        return [column.claim for column in self.columns]

    @cached_property
    def features(self) -> list[Feature]:
        """In the order of the columns, and with repeats."""
        return [column.feature for column in self.columns if column.feature]

    @cached_property
    def measured(self) -> list[Column]:
        """The columns that should be features: not counts, gaps or averages of the keys."""
        return [column for column in self.columns if self._is_measured(column)]

    def _is_measured(self, column: Column) -> bool:
        if column.claim.features and self.table.is_whole:
            return True
        if not column.claim.features and _is_named_as_a_key(column.name):
            return False
        return bool(self.table.has_measurements[column.position])

    @property
    def lacking_keys(self) -> list[str]:
        """The keys that the reference has and the table has not."""
        labels = zip(PAIR, self.table.pairs[0], self.reference.pairs[0], strict=True)
        return [key for key, label, expected in labels if label is None and expected is not None]

    @cached_property
    def left_out_copies(self) -> list[Feature]:
        """The tGravityAccMag features that are absent, while the twins that they repeat are not."""
        originals = [feature for feature in self.features if feature.signal == "BodyAccMag"]
        return [
            feature
            for feature in self.reference.selection("mean-std")
            if feature.signal == "GravityAccMag"
            and feature not in self.features
            and any(self.reference.are_twins(feature, original) for original in originals)
        ]

    @cached_property
    def missing_features(self) -> list[Feature]:
        """The absent mean() and std() features, unless nothing but copies is absent."""
        present = set(self.features)
        absent = [f for f in self.reference.selection("mean-std") if f not in present]
        return [] if absent == self.left_out_copies else absent

    @property
    def misnamed(self) -> list[Column]:
        return [column for column in self.columns if column.is_misnamed]

    @property
    def moved_rows(self) -> list[tuple[Pair, Pair]]:
        """The labels of each row that has another's values, and the labels of that other row."""
        pairs = self.reference.pairs
        return [
            (pair, pairs[row])
            for pair, row in zip(self.table.pairs, self.reference_rows, strict=True)
            if row >= 0 and pairs[row] != pair
        ]

    def with_features_of(self, repeated: "Comparison") -> "Comparison":
        """Identify the columns as they were identified when a slip was repeated.

        The medians of a feature match no true averages. Once they have been matched with the
        medians, the feature is known, and the column can be compared with its true averages.
        """
        columns = []
        for own, other in zip(self.columns, repeated.columns, strict=True):
            if other.feature and other.is_identified:
                wrong = wrong_rows(
                    self.table, own.position, other.feature, self.reference_rows, self.reference
                )
                columns.append(replace(other, wrong_rows=wrong))
            else:
                columns.append(own)
        return replace(self, columns=columns)


def compare(table: Table, reference: Reference) -> tuple[Comparison, list[Finding]]:
    """Compare a table in the units, row order and precision that fit it, with a note on each."""
    notes = []
    claims = [reference.claim_of(name) for name in table.names]
    lenient = table.in_single_precision()
    reference_rows = reference.positions_of(table.pairs)
    matched = _share_matched(lenient, claims, reference_rows, reference)
    if matched < 0.5 and (physical := reference.in_physical_units):
        matched_if_physical = _share_matched(lenient, claims, reference_rows, physical)
        # With one decimal, some columns match either scale by chance.
        if matched_if_physical > max(matched, 0.5 if table.has_one_decimal_at_most else 0):
            reference, matched = physical, matched_if_physical
            notes.append(Finding("physical_units", "The values are in physical units."))
    if table.names and (matched < 0.5 or (reference_rows < 0).any()):
        table, reference_rows, translations = rows.place_rows(table, claims, reference)
        matched = _share_matched(lenient, claims, reference_rows, reference)
        notes += translations
    if _share_matched(table, claims, reference_rows, reference) < matched / 2:  # most need float32
        table = table.in_single_precision()
        message = "The values were checked to 6 decimals, which is as far as float32 is exact."
        notes.append(Finding("precision", message))
    return Comparison.of(table, reference, reference_rows), notes


def _share_matched(
    table: Table, claims: list[Claim], reference_rows: Positions, reference: Reference
) -> float:
    """The share of columns that are some feature in every row."""
    if not table.names:
        return 0.0
    return float(np.mean(agreement(table, claims, reference_rows, reference).max(axis=1) == 1))


def _is_named_as_a_key(name: str) -> bool:
    return hints_at(name, "subject") or hints_at(name, "activity")
