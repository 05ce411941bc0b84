"""Which scale is a table on? Its values can rule a scale out, but never in.

A scale is established if har_tidy made the values and they are unchanged, if they are the
published ones, or if the user or the file states it. Any other table's scale is unknown, and
assumed_scale.py says what is then assumed.
"""

import json
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.catalog import BY_NAME
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.fingerprints import has_published_values
from har_tidy.errors import HarTidyError
from har_tidy.standard import COPIES_ON_WRITE
from har_tidy.support.arrays import Floats

WHY_OTHER = (
    "fit neither the published scale of [-1, 1] nor physical units. They were rescaled, to "
    "z-scores or to [0, 1]"
)

_RECORD = "scale"  # the key of a table's attrs
_MOST_ALIKE = 8  # once they are rounded, a few features are much the same on both scales


def scale_of(table: pd.DataFrame, stated: str | None = None, by_file: str | None = None) -> str:
    """``normalized``, ``physical``, ``other`` or ``unknown``, for a standard table.

    `stated` is what the user says, and `by_file` is what the table's file says.
    """
    values = table[[name for name in table.columns if name in BY_NAME]]
    found = None
    if not values.empty:
        found = _recorded(values, table.attrs) or _published(values) or _ruled_out(values)
    found = found or by_file
    if stated and found == "other":
        raise HarTidyError(f"The table is not in {stated} units: its values {WHY_OTHER}.")
    if stated and found and found != stated:
        raise HarTidyError(f"The table is in {found} units, and not in {stated} ones.")
    return found or stated or "unknown"


def record_of(table: pd.DataFrame, scale: str) -> dict[Hashable, object]:
    """The attrs by which `scale_of` will know this standard table, for as long as it is unchanged.

    pandas keeps attrs when the values are rescaled. So the record has two figures for each
    feature, which any rescaling changes.
    """
    if scale == "unknown":
        return {}
    values = table[[name for name in table.columns if name in BY_NAME]]
    rounded = [[float(f"{figure:.10g}") for figure in row] for row in _figures(values).tolist()]
    record = _Record(json.dumps([scale, dict(zip(values.columns, rounded, strict=True))]))
    record.values = values.copy(deep=not COPIES_ON_WRITE)
    record.values.attrs = {}
    return {"units": scale, _RECORD: record}


class _Record(str):
    """Text, so that Parquet and pickle can store it. In memory, it also has the values."""

    values: pd.DataFrame

    def __deepcopy__(self, memo: object) -> "_Record":
        return self  # pandas copies a table's attrs at nearly every step

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    def __repr__(self) -> str:
        return "<what har_tidy recorded of the values>"


def _recorded(values: pd.DataFrame, attrs: dict[Hashable, Any]) -> str | None:
    """The recorded scale, if the values are those that it was recorded for, or some of them."""
    try:
        record = attrs[_RECORD]
        scale, figures = json.loads(record)
        expected = [figures[name] for name in values.columns]
    except (KeyError, TypeError, ValueError):  # someone else's attrs, or a further feature
        return None
    if np.allclose(_figures(values), expected, rtol=1e-8, atol=1e-15):
        return str(scale)
    if not isinstance(record, _Record):
        return None
    are_some_rows = all(values[name].dropna().isin(record.values[name]).all() for name in values)
    return str(scale) if are_some_rows else None


def _figures(values: pd.DataFrame) -> Floats:
    """A row for each column, with its sum and its sum of squares."""
    array = _as_array(values)
    return np.column_stack([array.sum(axis=0), np.einsum("ij,ij->j", array, array)])


def _published(values: pd.DataFrame) -> str | None:
    array, features = _as_array(values), [BY_NAME[name] for name in values.columns]
    are_normalized = has_published_values(array, features)
    if are_normalized and len(features) > _MOST_ALIKE:
        return "normalized"
    are_physical = has_published_values(normalize(array, features), features)
    if are_normalized == are_physical:
        return None
    return "normalized" if are_normalized else "physical"


def _ruled_out(values: pd.DataFrame) -> str | None:
    """``other``, if every column runs from exactly 0 to exactly 1, or is made of z-scores."""
    array = _as_array(values)
    if len(array) < 3:
        return None

    def all_are(figures: Floats, expected: float) -> bool:
        return bool(np.allclose(figures, expected, rtol=0, atol=1e-3))

    spans_0_to_1 = all_are(array.min(axis=0), 0) and all_are(array.max(axis=0), 1)
    is_centred = all_are(array.mean(axis=0), 0)
    # pandas divides by n - 1, and scikit-learn by n.
    are_z_scores = is_centred and any(all_are(array.std(axis=0, ddof=d), 1) for d in (0, 1))
    return "other" if spans_0_to_1 or are_z_scores else None


def _as_array(values: pd.DataFrame) -> Floats:
    return np.asarray(values.to_numpy(np.float64))
