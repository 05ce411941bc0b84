"""Find out which feature each of a table's columns holds, and whether its name agrees."""

import re
from dataclasses import dataclass

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.catalog.name_claims import Claim, features_contained_in
from har_tidy.checking.reference import Reference
from har_tidy.checking.table import Table
from har_tidy.selector import is_in
from har_tidy.support.arrays import Floats, Positions


@dataclass(frozen=True)
class Column:
    position: int
    name: str
    claim: Claim
    feature: Feature | None  # what it holds, or else what it was meant to hold
    wrong_rows: tuple[int, ...] = ()
    is_identified: bool = False  # by its values, all or most of them

    @property
    def is_right(self) -> bool:
        """Whether it holds some feature's values in every row."""
        return self.is_identified and not self.wrong_rows

    @property
    def is_misnamed(self) -> bool:
        if not self.is_identified or not self.claim.features or self.feature in self.claim.features:
            return False
        return self.claim.is_firm or self.feature not in features_contained_in(self.name)


def agreement(table: Table, claims: list[Claim], held: Positions, reference: Reference) -> Floats:
    """For each column and feature, the share of rows in which the two agree."""
    rows = np.flatnonzero(held >= 0)
    truth = reference.averages[held[rows]]
    shares = np.zeros((len(table.names), len(reference.features)))
    for column, claim in enumerate(claims):
        values = table.values[rows, column, None]
        tolerances = table.tolerances[rows, column, None]
        present = max(1, np.count_nonzero(~np.isnan(values)))
        # If the column is what its name says, there is no need to try the other features.
        for features in (reference.claimed(claim), slice(None)):
            agreeing = abs(values - truth[:, features]) <= tolerances
            shares[column, features] = agreeing.sum(axis=0) / present
            if shares[column].max() == 1:
                break
    return shares


def identify_columns(
    table: Table, claims: list[Claim], held: Positions, reference: Reference
) -> list[Column]:
    shares = agreement(table, claims, held, reference)
    options = [
        _options(table.values[:, i], shares[i], claim, reference) for i, claim in enumerate(claims)
    ]

    def sureness(position: int) -> tuple[bool, int]:
        choices, is_identified = options[position]
        return not is_identified, len(choices)

    # Twins fit the same values. The surest columns choose first, and the others take what is
    # left, so that two copies count as both twins and one copy as only one.
    taken: set[int] = set()
    columns = []
    for position in sorted(range(len(claims)), key=sureness):
        choices, is_identified = options[position]
        name, claim = table.names[position], claims[position]
        untaken = [i for i in choices if i not in taken]
        required = [i for i in untaken if is_in(reference.features[i], "mean-std")]
        if is_identified or claim.is_specific:
            choices = required or untaken or choices
        else:
            choices = required or _garbled_choices(name, taken, reference)
        if not choices:
            columns.append(Column(position, name, claim, None))
            continue
        taken.add(choices[0])
        feature = reference.features[choices[0]]
        wrong = wrong_rows(table, position, feature, held, reference)
        columns.append(Column(position, name, claim, feature, wrong, is_identified))
    return sorted(columns, key=lambda column: column.position)


def wrong_rows(
    table: Table, position: int, feature: Feature, held: Positions, reference: Reference
) -> tuple[int, ...]:
    values = table.values[:, position]
    truth = reference.averages[held, reference.position_of(feature)]
    is_wrong = ~(abs(values - truth) <= table.tolerances[:, position]) & (held >= 0)
    # A pair that is repeated for one variable of a long table leaves gaps under the others.
    is_wrong &= ~(table.is_repeat & np.isnan(values))
    return tuple(np.flatnonzero(is_wrong).tolist())


def _garbled_choices(name: str, taken: set[int], reference: Reference) -> list[int]:
    """What an unclear name was meant to hold, unless another column holds that already."""
    if not re.search("(?i)bod|grav|acc|gyr|angle", name):
        return []
    meant = reference.claimed(Claim(features_contained_in(name)))
    return [position for position in meant if position not in taken]


def _options(
    values: Floats, shares: Floats, claim: Claim, reference: Reference
) -> tuple[list[int], bool]:
    """The features that a column may be, and whether its values or only its name say so."""
    claimed = reference.claimed(claim)
    is_count = not claimed and bool((values == np.floor(values)).all())
    # Coarse digits can agree with a neighbour by chance, so a name that is mostly right stands.
    best_claimed = max(shares[claimed], default=0)
    if best_claimed > 0.5 and (best_claimed == 1 or shares.max() < 1):
        return [i for i in claimed if shares[i] == best_claimed], True
    if shares.max() > 0.5 and not is_count:
        return np.flatnonzero(shares == shares.max()).tolist(), True
    return claimed, False
