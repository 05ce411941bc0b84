"""Apply columns.py to a DataFrame, whose keys may be columns or levels of its index.

The levels of the index count as further columns, at the places after the last real one.
"""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.catalog.columns import Columns, activity_code, find_columns
from har_tidy.errors import HarTidyError

_SAMPLE_ROWS = 500
_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3
_MANY_COLUMNS = 90


def columns_of(table: pd.DataFrame) -> Columns:
    """What each column is. Every step asks this first, so it also checks the argument's type."""
    _expect_a_frame(table)

    def cells(position: int) -> list[str]:
        values = column_at(table, position).dropna()
        sample = values.iloc[:: len(values) // _SAMPLE_ROWS + 1]
        return list({str(value) for value in sample})

    headings = headings_of(table)
    found = find_columns(["" if heading is None else heading for heading in headings], cells)
    in_columns = {
        position: f for position, f in found.features.items() if not is_level(table, position)
    }
    return replace(found, features=in_columns)


def headings_of(table: pd.DataFrame) -> list[Hashable]:
    return [*table.columns, *table.index.names]


def is_level(table: pd.DataFrame, position: int) -> bool:
    return position >= table.shape[1]


def column_at(table: pd.DataFrame, position: int) -> "pd.Series[Any]":
    if is_level(table, position):
        level = table.index.get_level_values(position - table.shape[1])
        return level.to_series(index=table.index)
    return table.iloc[:, position]


def variables_in(table: pd.DataFrame, position: int) -> dict[Hashable, Feature]:
    """In the long shape, the feature that each entry of the variable column names."""
    names = column_at(table, position).dropna().unique().tolist()
    return {names[index]: feature for index, feature in find_columns(names).features.items()}


def own_copy(table: pd.DataFrame) -> pd.DataFrame:
    """A table that can be changed with no effect on `table`, and with no warning.

    From version 3, pandas puts off the real copying until either table is changed. A wide table
    is copied at once all the same: if its columns lie scattered, pandas warns at each new one.
    """
    return table.copy(deep=not _COPIES_ON_WRITE or table.shape[1] > _MANY_COLUMNS)


def code_order(labels: pd.Index) -> pd.Index:
    """A key for sort_index: activities by their codes, and subjects by their numbers."""
    if isinstance(labels, pd.CategoricalIndex) and _has_a_chosen_order(labels):
        return labels
    ordered = sorted(labels.unique(), key=_rank)
    positions: pd.Index = pd.Index(
        pd.Index(ordered, dtype=object).get_indexer(labels.astype(object))
    )
    return positions


def _has_a_chosen_order(labels: "pd.CategoricalIndex[Any]") -> bool:
    """Alphabetical categories are only what ``astype("category")`` gives."""
    return bool(labels.ordered) or not labels.categories.is_monotonic_increasing


def _rank(label: object) -> tuple[float, str]:
    """Other words follow the known ones. Padding their numbers puts S2 before S10."""
    code = activity_code(str(label), published.ACTIVITIES_AND_TRANSITIONS)
    padded = re.sub("[0-9]+", lambda digits: digits[0].zfill(20), str(label))
    return (float("inf") if code is None else code), padded


def _expect_a_frame(table: object) -> None:
    if isinstance(table, pd.DataFrame):
        return
    advice = "Start from har.load(), or from pd.read_csv() for a file of your own."
    if isinstance(table, pd.Series):
        advice = "Call its to_frame() first."
    elif hasattr(table, "to_pandas"):
        advice = "Call its to_pandas() first."
    raise HarTidyError(f"Expected a pandas DataFrame, found {type(table).__name__}. {advice}")
