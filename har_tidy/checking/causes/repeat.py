"""What it means to repeat a slip, and to get the table by it."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from har_tidy.checking.comparison import Comparison
from har_tidy.checking.findings import kinds_of_mistake

_NEARLY_ALL = 0.9
_BEYOND_CHANCE = -6  # the power of ten of the odds that a column agrees with a feature by luck


@dataclass(frozen=True)
class Repeat:
    """A slip that was repeated, and gave the table."""

    blanks: dict[str, object] = field(default_factory=dict)  # for its sentence and its remedy
    left_over: Collection[str] = ()  # the kinds of mistake that it does not account for here
    comparison: Comparison | None = None  # of the table with what the slip gives

    @classmethod
    def giving(cls, comparison: Comparison, **blanks: object) -> "Repeat":
        """What is still wrong beside the slip's own result must have another cause."""
        return cls(blanks, kinds_of_mistake(comparison), comparison)


def right_columns(comparison: Comparison) -> int:
    """How many columns are right. A few coarse numbers count only under the right name."""
    count = 0
    for column in comparison.measured:
        odds = np.nansum(np.log10(comparison.table.tolerances[:, column.position]))
        if column.is_right and (column.feature in column.claim.features or odds < _BEYOND_CHANCE):
            count += 1
    return count


def gives_the_table(comparison: Comparison) -> bool:
    """Whether every row has its counterpart, and nearly every column is right in all of them."""
    right = right_columns(comparison)
    is_nearly_all = right > 0 and right >= _NEARLY_ALL * len(comparison.measured)
    return is_nearly_all and bool((comparison.held >= 0).all())
