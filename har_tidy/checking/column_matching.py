"""Find out which feature each of a table's columns is, and whether its name agrees.

Throughout, `reference_rows` gives for each row of the table the row of the reference that it is
compared with, or -1 if there is none.
"""

import re
from dataclasses import dataclass

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.checking.reference import Reference
from har_tidy.checking.table import Table
from har_tidy.selector import is_in
from har_tidy.support.arrays import Floats, Positions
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

    @property
    def is_right(self) -> bool:
        """Whether it has some feature's values in every row."""
        return self.is_identified and not self.wrong_rows

    @property
    def is_misnamed(self) -> bool:
        if not self.is_identified or not self.claim.features or self.feature in self.claim.features:
            return False
        return self.claim.is_firm or self.feature not in features_contained_in(self.name)


def agreement(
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


def identify_columns(
    table: Table, claims: list[Claim], reference_rows: Positions, reference: Reference
) -> list[Column]:
    shares = agreement(table, claims, reference_rows, reference)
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
        wrong = wrong_rows(table, position, feature, reference_rows, reference)
        columns.append(Column(position, name, claim, feature, wrong, is_identified))
    return sorted(columns, key=lambda column: column.position)


def wrong_rows(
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
