"""Tell from a table's values whether it is normalised or in physical units.

pandas forgets a table's ``attrs`` in a merge or a file, so they cannot be relied on. Each sign
below is one that a table on the other scale does not show. With no sign, the answer is None.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.catalog.bounds import bounds
from har_tidy.catalog.columns import Columns, activity_code
from har_tidy.catalog.frames import column_at, columns_of, variables_in
from har_tidy.catalog.glossary import UNIT_POWERS
from har_tidy.support.arrays import Booleans, Floats

_SIGNED = ("arCoeff", "correlation", "skewness")
_SIGNED_ALONG_AN_AXIS = ("mean", "min", "max")
_ROUNDING = 1e-3
_FAR_ABOVE_1 = 5
_MANY_ROWS = 12
_MANY_FEATURES = 6


class _Column(NamedTuple):
    feature: Feature
    values: Floats
    at_rest: Booleans  # which of the values are of sitting, standing or lying
    low: float
    high: float


def detect_scale(table: pd.DataFrame) -> str | None:
    """``normalized`` or ``physical`` if the values show which, or else None."""
    columns = []
    for column in _known_columns(table, columns_of(table)):
        if is_never_negative(column.feature) and column.values.min() < -_ROUNDING:
            return "normalized"
        columns.append(column)

    for column in columns:
        if _reaches_a_bound(column) or _is_small_at_rest(column):
            return "physical"
    if sum(_is_in_its_narrow_range(column) for column in columns) >= _MANY_FEATURES:
        return "physical"
    # Vigorous recordings of one's own can lie far above 1 when normalised, so attrs come first.
    if table.attrs.get("units") != "normalized" and any(map(_is_far_above_1, columns)):
        return "physical"
    if columns and all(c.values.min() == -1 and c.values.max() == 1 for c in columns):
        return "normalized"
    return None


def is_never_negative(feature: Feature) -> bool:
    """In physical units, as a standard deviation or the mean of a magnitude."""
    if feature.number is None or feature.statistic in _SIGNED:
        return False
    along_an_axis = feature.domain == "time" and feature.axis != ""
    return not (along_an_axis and feature.statistic in _SIGNED_ALONG_AN_AXIS)


def _measures_movement(feature: Feature) -> bool:
    """Whether the feature is near 0 in physical units, and near -1 normalised, at rest."""
    is_gravity_itself = feature.signal == "GravityAcc" and feature.statistic in ("energy", "sma")
    return is_never_negative(feature) and feature.statistic in UNIT_POWERS and not is_gravity_itself


def _reaches_a_bound(column: _Column) -> bool:
    """The published windows reach both of a feature's bounds, to many digits."""
    extremes = np.array([column.values.min(), column.values.max()])
    return bool(np.allclose(extremes, [column.low, column.high], rtol=1e-5, atol=0))


def _is_small_at_rest(column: _Column) -> bool:
    resting = column.values[column.at_rest]
    if not _measures_movement(column.feature) or len(resting) < _MANY_ROWS:
        return False
    typical = np.median(resting)
    # Normalised values that someone cut off at 0 would spread evenly from there.
    return bool(typical < column.high / 10 and typical < column.values.max() / 6)


def _is_in_its_narrow_range(column: _Column) -> bool:
    """A normalised value seldom falls in so small a part of [-1, 1], and not in many features."""
    is_narrow = _measures_movement(column.feature) and column.high < 0.3
    return is_narrow and bool(np.median(column.values) < column.high / 2)


def _is_far_above_1(column: _Column) -> bool:
    return bool(_FAR_ABOVE_1 < column.values.max() <= column.high + _ROUNDING)


def _known_columns(table: pd.DataFrame, columns: Columns) -> Iterator[_Column]:
    at_rest = np.zeros(len(table), bool)
    if "activity" in columns.keys:
        activities = column_at(table, columns.keys["activity"])
        resting = [a for a in activities.unique() if activity_code(str(a)) in published.RESTING]
        at_rest = activities.isin(resting).to_numpy()
    for feature, column, rows in _features_with_rows(table, columns):
        if feature.number is None:
            continue
        values = pd.to_numeric(column[rows], errors="coerce").to_numpy(float, na_value=np.nan)
        present = np.isfinite(values)
        if present.any():
            low, high = bounds([feature])
            yield _Column(feature, values[present], at_rest[rows][present], low[0], high[0])


def _features_with_rows(
    table: pd.DataFrame, columns: Columns
) -> Iterator[tuple[Feature, "pd.Series[Any]", Booleans]]:
    """Each feature, the column that holds its values, and the rows of that column that do."""
    if columns.variable is None or columns.value is None:
        for position, feature in columns.features.items():
            yield feature, column_at(table, position), np.ones(len(table), bool)
        return
    names, values = column_at(table, columns.variable), column_at(table, columns.value)
    for name, feature in variables_in(table, columns.variable).items():
        yield feature, values, names.isin([name]).to_numpy()
