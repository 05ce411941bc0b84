"""The columns that people add to a table: an age, a sex, a prediction or a flag.

Only true row numbers and true copies of a key may be dropped without a word. A heading such as
``id`` or ``activity_type`` does not make a column either, so here the values have the last say.
"""

import logging
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.errors import some
from har_tidy.tables.columns import Columns
from har_tidy.tables.labels import first_disagreement, same_labels

log = logging.getLogger(__name__)


def misnamed_columns(table: pd.DataFrame, found: Columns, width: int) -> list[int]:
    """Which of the first `width` columns are the user's own, though their headings say not."""
    keys = {key: table.iloc[:, position] for key, position in found.keys.items()}
    if not all(map(holds_plain_labels, keys.values())):
        return []  # such a table is refused later

    misnamed = []
    for position in [*found.copies, *found.row_numbers]:
        column = table.iloc[:, position]
        if position >= width or not holds_plain_labels(column):
            continue
        if position in found.copies:
            key = found.copies[position]
            # Two columns that disagree on the subject or the activity are refused later.
            is_in_doubt = key in PAIR and first_disagreement(key, keys[key], column) is not None
            is_as_named = is_in_doubt or _is_a_copy(key, keys[key], column)
        else:
            is_a_copy = any(_is_a_copy(key, labels, column) for key, labels in keys.items())
            is_as_named = is_a_copy or _numbers_the_rows(column, keys, found)
        if not is_as_named:
            misnamed.append(position)
    return misnamed


def constant_columns(
    pairs: pd.DataFrame, columns: pd.DataFrame, headings: Mapping[str, Hashable]
) -> pd.DataFrame:
    """Each pair's value in the columns that have only one. A warning names the others."""
    table = pd.concat([pairs, columns], axis="columns")
    kept = [name for name in columns.columns if is_constant_in_each_pair(table, name)]
    left_out = [repr(headings[name]) for name in columns.columns if name not in kept]
    if left_out:
        log.warning(
            "Left out of the averages: %s. Such a column cannot be averaged, and has more than one "
            "value for a subject and activity.",
            some(left_out, most=12),
        )
    return table[PAIR + kept].drop_duplicates(PAIR).set_index(PAIR)


def is_constant_in_each_pair(table: pd.DataFrame, name: str) -> bool:
    """Whether a column has one value, or none, throughout each subject and activity."""
    if not holds_plain_labels(table[name]):
        return False
    counts = table.groupby(PAIR, observed=True)[name].nunique(dropna=False)
    return bool((counts == 1).all())


def holds_plain_labels(column: "pd.Series[Any]") -> bool:
    """Cells such as lists cannot be compared with one another."""
    return column.dtype != object or all(map(pd.api.types.is_hashable, column.tolist()))


def _is_a_copy(key: str, labels: "pd.Series[Any]", copy: "pd.Series[Any]") -> bool:
    """A copy tells apart just the rows that the key does, as codes do beside names."""
    has_both = labels.notna() & copy.notna()
    labels, copy = labels[has_both], copy[has_both]
    if copy.nunique() > 2 * labels.nunique():  # too many for other spellings, and slow to compare
        return False
    groups = [len(same_labels(column.unique().tolist(), key)) for column in (labels, copy)]
    return groups[0] == groups[1] and first_disagreement(key, labels, copy) is None


def _numbers_the_rows(
    column: "pd.Series[Any]", keys: dict[str, "pd.Series[Any]"], found: Columns
) -> bool:
    """Row numbers may begin again where test follows train, but not within one subject."""
    if "subject" not in keys or found.variable is not None:
        return True  # without subjects, or in the long shape, a repeat shows nothing
    rows = pd.DataFrame({"subject": keys["subject"], "number": column}).dropna()
    return not rows.duplicated().any()
