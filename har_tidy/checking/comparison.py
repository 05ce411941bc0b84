"""A table laid beside the averages that it should have."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.catalog.columns import hints_at
from har_tidy.catalog.name_claims import Claim
from har_tidy.checking import rows
from har_tidy.checking.column_matching import Column, agreement, identify_columns, wrong_rows
from har_tidy.checking.keys import Pair
from har_tidy.checking.reference import Reference
from har_tidy.checking.report import Finding
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Positions


@dataclass(frozen=True)
class Comparison:
    table: Table
    reference: Reference
    held: Positions  # for each row, the row of the reference whose values it holds, or -1
    columns: list[Column]

    @classmethod
    def of(cls, table: Table, reference: Reference, held: Positions | None = None) -> "Comparison":
        """Unless `held` is given, each row is taken to be what its labels say."""
        if held is None:
            held = reference.positions_of(table.pairs)
        claims = [reference.claim_of(name) for name in table.names]
        return cls(table, reference, held, identify_columns(table, claims, held, reference))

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
        has_fractions = np.asarray((self.table.values > np.floor(self.table.values)).any(axis=0))
        return [
            column
            for column in self.columns
            if has_fractions[column.position]
            and (column.claim.features or not _is_named_as_a_key(column.name))
        ]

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
        """The labels of each row that holds another's values, and the labels of that other row."""
        pairs = self.reference.pairs
        return [
            (pair, pairs[position])
            for pair, position in zip(self.table.pairs, self.held, strict=True)
            if position >= 0 and pairs[position] != pair
        ]

    def with_features_of(self, other: "Comparison") -> "Comparison":
        """Take over which feature each column is, as a repeated slip has shown it."""
        columns = []
        for own, shown in zip(self.columns, other.columns, strict=True):
            if shown.feature and shown.is_identified:
                wrong = wrong_rows(
                    self.table, own.position, shown.feature, self.held, self.reference
                )
                columns.append(replace(shown, wrong_rows=wrong))
            else:
                columns.append(own)
        return replace(self, columns=columns)


def compare(table: Table, reference: Reference) -> tuple[Comparison, list[Finding]]:
    """Compare a table in the units and row order that fit it best, with notes on what was found."""
    notes = []
    claims = [reference.claim_of(name) for name in table.names]
    held = reference.positions_of(table.pairs)
    matched = _share_matched(table, claims, held, reference)
    if matched < 0.5 and all(feature.number for feature in reference.features):
        matched_if_physical = _share_matched(table, claims, held, reference.in_physical_units)
        if matched_if_physical > matched:
            reference, matched = reference.in_physical_units, matched_if_physical
            notes.append(Finding("physical_units", "The values are in physical units."))
    if table.names and (matched < 0.5 or (held < 0).any()):
        held = rows.locate_rows(table, claims, reference)
        table, translations = rows.translated(table, held, reference)
        notes += translations
    return Comparison.of(table, reference, held), notes


def _share_matched(
    table: Table, claims: list[Claim], held: Positions, reference: Reference
) -> float:
    """The share of columns that are some feature in every row."""
    if not table.names:
        return 0.0
    return float(np.mean(agreement(table, claims, held, reference).max(axis=1) == 1))


def _is_named_as_a_key(name: str) -> bool:
    return hints_at(name, "subject") or hints_at(name, "activity")
