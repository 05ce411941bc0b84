"""Apply columns.py to a DataFrame, whose keys may be columns or levels of its index.

The levels of the index count as further columns, at the positions after the last real one.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.catalog.key_columns import has_chosen_categories
from har_tidy.errors import HarTidyError
from har_tidy.support.number_text import natural_order
from har_tidy.tables.columns import Columns, find_columns
from har_tidy.tables.labels import activity_code

_SAMPLE_ROWS = 200
_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3
_MANY_COLUMNS = 90


def columns_of(table: pd.DataFrame) -> Columns:
    """What each column is. Every step asks this first, so it also checks the argument's type."""
    expect_a_frame(table)

    def cells(position: int) -> list[str]:
        return sample_of(column_at(table, position))

    headings = headings_of(table)
    found = find_columns(["" if heading is None else heading for heading in headings], cells)
    in_columns = {
        position: f for position, f in found.features.items() if not is_level(table, position)
    }
    return replace(found, features=in_columns)


def sample_of(column: "pd.Series[Any]") -> list[str]:
    """Some of a column's values as text, from top to bottom. Gaps alone give one blank."""
    values = column.dropna() if column.hasnans else column
    if values.empty and not column.empty:
        return [""]
    return [str(value) for value in values.iloc[:: len(values) // _SAMPLE_ROWS + 1].tolist()]


def headings_of(table: pd.DataFrame) -> list[Hashable]:
    """The columns' headings, and then the names of the index's levels."""
    headings = table.columns
    if isinstance(headings, pd.MultiIndex) and headings.nlevels == 1:
        headings = headings.get_level_values(0)
    return [*headings, *table.index.names]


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


def with_variables_renamed(
    table: pd.DataFrame, position: int, new_names: Mapping[Hashable, Hashable]
) -> pd.DataFrame:
    """In the long shape, give the entries of the variable column new names. It changes `table`."""
    if is_level(table, position):
        return table.rename(index=new_names, level=position - table.shape[1])
    variables = table.iloc[:, position].map(lambda name: new_names.get(name, name))
    table.isetitem(position, variables.array)
    return table


def own_copy(table: pd.DataFrame) -> pd.DataFrame:
    """A table that can be changed with no effect on `table`, and with no warning.

    From version 3, pandas puts off the real copying until either table is changed. A wide table
    is copied at once all the same: if its columns lie scattered, pandas warns at each new one.
    """
    return table.copy(deep=not _COPIES_ON_WRITE or table.shape[1] > _MANY_COLUMNS)


def code_order(labels: pd.Index) -> pd.Index:
    """A key for sort_index: activities by their codes, and subjects by their numbers."""
    if has_chosen_categories(labels):
        return labels
    ordered = sorted(labels.unique(), key=_rank)
    positions: pd.Index = pd.Index(
        pd.Index(ordered, dtype=object).get_indexer(labels.astype(object))
    )
    return positions


def _rank(label: object) -> tuple[float, str]:
    """Other words follow the known ones."""
    code = activity_code(label, published.ACTIVITIES_AND_TRANSITIONS)
    return (float("inf") if code is None else code), natural_order(str(label))


def is_a_table(data: object) -> bool:
    """Whether an argument that may also be a path is a table, of pandas or of another library."""
    return isinstance(data, pd.DataFrame | pd.Series) or hasattr(data, "to_pandas")


def expect_a_frame(table: object) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    advice = "Start from har.load(), or from pd.read_csv() for a file of your own."
    if isinstance(table, pd.Series):
        advice = "Call its to_frame() first."
    elif hasattr(table, "to_pandas"):
        advice = "Call its to_pandas() first."
    raise HarTidyError(f"Expected a pandas DataFrame, found {type(table).__name__}. {advice}")
