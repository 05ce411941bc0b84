"""What it takes for a repeated slip to count as the cause of a table."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from har_tidy.checking.causes.known import Cause
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.table import Table

_NEARLY_ALL = 0.9
_BEYOND_CHANCE = -6  # the power of ten of the odds that a column agrees with a feature by luck
_FEWEST_VALUES = 6


class Slip:
    """A cause, and the words for the blanks in its sentence."""

    def __init__(self, cause: Cause, **blanks: object) -> None:
        self.cause = cause
        self.blanks = blanks


@dataclass(frozen=True)
class Proof:
    """Slips that were repeated, and gave the table."""

    slips: Sequence[Slip]
    comparison: Comparison | None = None  # with what they give, so only other mistakes show in it
    explains: Collection[str] = ()  # the further kinds of finding that follow from them


def can_prove_anything(table: Table) -> bool:
    """A table of nothing but -1, 0 and 1 is what very many slips give."""
    values = table.values[:200]
    return len(np.unique(values[~np.isnan(values)])) >= _FEWEST_VALUES


def right_columns(comparison: Comparison) -> int:
    """How many columns are right. A few short numbers count only under the right name."""
    count = 0
    for column in comparison.measured:
        odds = np.nansum(np.log10(comparison.table.tolerances[:, column.position]))
        if column.is_right and (column.feature in column.claim.features or odds < _BEYOND_CHANCE):
            count += 1
    return count


def gives_the_table(comparison: Comparison) -> bool:
    """Whether every row has its counterpart, and nearly every column is right in all of them.

    The few other columns may have a slip of their own, and are reported as mistakes.
    """
    right = right_columns(comparison)
    is_nearly_all = right > 0 and right >= _NEARLY_ALL * len(comparison.measured)
    return is_nearly_all and bool((comparison.reference_rows >= 0).all())
