"""The slips behind wrong tables, and what it takes for one to count as a table's cause.

Each module repeats the slips of one kind. To add one, repeat it there and plant it in a test. Its
sentence states only what repeating it proves, and a function comes in as an example at most.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.remedies import Remedy
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Floats

_NEARLY_ALL = 0.9
_CONVINCING_DIGITS = 4
_FEWEST_VALUES = 6


@dataclass(frozen=True)
class Slip:
    sentence: str
    remedy: Remedy
    doubts: tuple[int, ...] = ()  # besides the remedy's, the steps that it may be in or may hide
    keeps_values: bool = False  # so its sentence can follow "The values are right, but"


@dataclass(frozen=True)
class Proof:
    """Slips that were repeated, and gave the table."""

    slips: Sequence[Slip]
    comparison: Comparison | None = None  # with what they give, so only other mistakes show in it
    explains: Collection[str] = ()  # the further kinds of finding that follow from them


def can_prove_anything(values: Floats) -> bool:
    """A table of nothing but -1, 0 and 1 is what very many slips give."""
    values = values[:200]
    return len(np.unique(values[~np.isnan(values)])) >= _FEWEST_VALUES


def gives_the_table(comparison: Comparison) -> bool:
    """Whether every row has its counterpart, and nearly every column is right in all of them.

    The few other columns may have a slip of their own, and are reported as mistakes. But numbers
    with few digits agree easily, so then hardly a cell may differ.
    """
    table, measured = comparison.table, comparison.measured
    if not measured or (comparison.reference_rows < 0).any():
        return False
    if table.has_few_digits:
        wrong_cells = sum(len(column.wrong_rows) for column in measured)
        if 100 * wrong_cells > len(measured) * len(table.pairs):
            return False
    right = [column for column in measured if column.is_right]
    beyond_chance = [column for column in right if _is_beyond_chance(column, table)]
    return len(right) >= _NEARLY_ALL * len(measured) and 2 * len(beyond_chance) > len(measured)


def _is_beyond_chance(column: Column, table: Table) -> bool:
    """A few short numbers equal some one of the features by luck, so they need the right name."""
    if column.feature in column.claim.features:
        return True
    # A number with one decimal counts for nothing, and each further decimal counts for one.
    digits_beyond_chance = -np.log10(20 * table.tolerance)
    distinct_values = len(np.unique(table.values[:, column.position]))
    return bool(distinct_values * digits_beyond_chance >= _CONVINCING_DIGITS)
