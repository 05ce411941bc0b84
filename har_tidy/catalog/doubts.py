"""Tell the user what could not be established about a table, and what would settle it."""

import logging
from collections.abc import Sequence
from typing import Any

import pandas as pd

from har_tidy.catalog import PAIR, Feature
from har_tidy.catalog.frames import column_at, headings_of, is_level
from har_tidy.catalog.key_columns import disagreement, first_disagreement
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.tables.columns import Columns, find_columns, is_named_like_a_feature

# Under this key of a table's attrs, the loader lists the columns that it has warned of, so that
# a run does not warn of them thrice.
ALREADY_WARNED = "unidentified columns were named"
KEPT_BY_NAME = "Such a column is kept only if its name says mean or std, or if it is asked for."

_MOST_NAMES = 100
log = logging.getLogger(__name__)


def check_keys(table: pd.DataFrame, columns: Columns) -> None:
    """Refuse a table whose columns for a key disagree, and warn of a key that is uncertain."""
    for key in PAIR:
        if key in columns.keys:
            _expect_plain_labels(column_at(table, columns.keys[key]), key)
    for position, key in columns.copies.items():
        if key in PAIR:
            column, copy = column_at(table, columns.keys[key]), column_at(table, position)
            if first_disagreement(key, column, copy) is not None:
                raise HarTidyError(disagreement(key, column.name, copy.name))
    log_doubts(columns)


def _expect_plain_labels(column: "pd.Series[Any]", key: str) -> None:
    if column.dtype == object and not all(map(pd.api.types.is_hashable, column.tolist())):
        raise HarTidyError(
            f"{column.name} holds lists or the like. Each row must have one number or word as its "
            f"{key}."
        )


def log_doubts(columns: Columns) -> None:
    for doubt in columns.doubts:
        log.warning("%s", doubt)
    log_numbering(columns)


def log_numbering(columns: Columns) -> None:
    if columns.are_numbered:
        log.info(
            "561 columns have running numbers for names. They were taken for the features of "
            "features.txt, in order."
        )


def warn_of_unidentified(table: pd.DataFrame, columns: Columns, consequence: str) -> None:
    """Name the columns, or in the long shape the variables, that only look like features."""
    if columns.variable is None:
        headings = headings_of(table)
        names = [headings[p] for p in columns.unidentified if not is_level(table, p)]
    else:
        variables = column_at(table, columns.variable).dropna().unique().tolist()
        names = [variables[position] for position in find_columns(variables).unidentified]
    names = [name for name in names if name not in table.attrs.get(ALREADY_WARNED, [])]
    if names:
        log.warning("%s", unidentified_warning(names, consequence))


def unidentified_among(features: Sequence[Feature]) -> list[str]:
    """The names in a list such as features.txt that look like features but were not identified."""
    unknown = [feature.original for feature in features if feature.number is None]
    return [name for name in unknown if is_named_like_a_feature(name)]


def unidentified_warning(names: Sequence[object], consequence: str) -> str:
    return (
        f"Could not identify {counted(len(names), 'column')} as one of the 561 features. "
        f"{consequence} Give each feature the name that it has in features.txt, which "
        f'har.variables(features="all") lists: {some(map(repr, names), most=_MOST_NAMES)}.'
    )
