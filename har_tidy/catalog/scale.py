"""Which scale is a table on: the published one, physical units, or some other?

pandas forgets a table's ``attrs`` in a merge, and keeps them when the values are rescaled, so the
values decide. Each of the two known scales is tried on the table as a whole.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature, published
from har_tidy.catalog.bounds import bounds
from har_tidy.catalog.columns import Columns
from har_tidy.catalog.frames import column_at, columns_of, variables_in
from har_tidy.catalog.glossary import UNIT_POWERS
from har_tidy.catalog.labels import activity_code
from har_tidy.support.arrays import Booleans, Floats

WHY_OTHER = (
    "fit neither the published scale of [-1, 1] nor physical units. They may have been rescaled, "
    "to z-scores or to [0, 1] for example"
)

_SIGNED = ("arCoeff", "correlation", "skewness")
_SIGNED_ALONG_AN_AXIS = ("mean", "min", "max")
_ROUNDING = 1e-3
_VIGOUR = 4  # one's own recording may be this many times as vigorous as any published window
_STRAY_VALUES = 0.02  # the share of a column's values that may be out of range all the same
_STRAY_COLUMNS = 0.2  # and the share of a table's columns
_STEADY_GRAVITY = -0.65  # about 0.05 g; as a z-score, the spread of gravity is never so low
_SEVERAL = 3
_MANY_VALUES = 12
_MANY_COLUMNS = 6


class _Column(NamedTuple):
    feature: Feature
    values: Floats
    at_rest: Booleans  # which of the values are of sitting, standing or lying
    lowest: float
    highest: float
    low: float  # the feature's bounds in the published data, in physical units
    high: float


def detect_scale(table: pd.DataFrame) -> str | None:
    """``normalized``, ``physical``, ``other`` if the values fit neither, or None if both."""
    columns = list(_known_columns(table, columns_of(table)))
    if not columns:
        return None
    remembered = table.attrs.get("units")

    # Rescaling a table leaves each of its columns with the same extremes, or the same mean.
    if all(_spans(column, -1, 1) for column in columns):
        return "normalized"
    if all(_spans(column, column.low, column.high) for column in columns):
        return "physical"
    if all(_spans(column, 0, 1) for column in columns) or _are_z_scores(columns):
        return "other"

    fits_normalized = _fits_normalized(columns, is_remembered=remembered == "normalized")
    fits_physical = _fits_physical(columns)
    if fits_normalized and fits_physical:
        return str(remembered) if remembered in ("normalized", "physical", "other") else None
    if fits_normalized:
        return "normalized"
    return "physical" if fits_physical else "other"


def _fits_normalized(columns: list[_Column], is_remembered: bool) -> bool:
    """Normalised values are in range, and those that measure little movement are negative."""
    ranges = []
    for column in columns:
        span = column.high - column.low
        lower, upper = (2 * (end - column.low) / span - 1 for end in _reach(column))
        # har_tidy knows that its own features are normalised, however vigorous the recording.
        ranges.append((lower - 0.1, np.inf if is_remembered else upper))
    if not _are_mostly_within(columns, ranges):
        return False

    movements = [column for column in columns if _measures_movement(column.feature)]
    of_gravity = [column for column in movements if _is_gravity(column.feature)]
    if of_gravity and _leave_the_published_scale(columns) and not is_remembered:
        # Vigorous movement may be the reason, but it leaves the spread of gravity near -1.
        return min(column.lowest for column in of_gravity) < _STEADY_GRAVITY
    if _has_a_negative_spread(columns):
        return True

    still_values = sum(len(column.values) for column in of_gravity)
    still_values += sum(int(column.at_rest.sum()) for column in movements)
    # Nor do many normalised features all fall within the few hundredths that they span physically.
    narrow = [c for c in movements if c.high < 0.3 and np.median(c.values) < c.high]
    return still_values < _SEVERAL and len(narrow) < _MANY_COLUMNS


def _fits_physical(columns: list[_Column]) -> bool:
    """Physical values are in range, no spread is negative, and they do not keep to [0, 1]."""
    if _has_a_negative_spread(columns) or _keep_to_0_and_1(columns):
        return False
    return _are_mostly_within(columns, [_reach(column) for column in columns])


def _has_a_negative_spread(columns: list[_Column]) -> bool:
    return any(_is_never_negative(c.feature) and c.lowest < -_ROUNDING for c in columns)


def _keep_to_0_and_1(columns: list[_Column]) -> bool:
    """Whether all values lie in [0, 1], although in physical units some would not.

    About half of the means would be negative. And a movement vigorous enough to take one feature
    past its published bound would take the jerks far above 1.
    """
    if min(c.lowest for c in columns) < 0 or max(c.highest for c in columns) > 1 + _ROUNDING:
        return False
    if all(column.highest <= column.high for column in columns):
        return False
    means = sum(len(column.values) for column in columns if _averages_to_zero(column.feature))
    has_jerks = any(_measures_movement(column.feature) and column.high > 10 for column in columns)
    return means >= _MANY_VALUES or has_jerks


def _leave_the_published_scale(columns: list[_Column]) -> bool:
    outside = sum(column.lowest < -1 or column.highest > 1 for column in columns)
    return outside > _STRAY_COLUMNS * len(columns)


def _spans(column: _Column, low: float, high: float) -> bool:
    ends = [column.lowest, column.highest]
    return len(column.values) >= _SEVERAL and bool(
        np.allclose(ends, [low, high], rtol=1e-5, atol=1e-12)
    )


def _are_z_scores(columns: list[_Column]) -> bool:
    """Whether the columns are centred on 0, and leave [-1, 1], as no normalised table does.

    Averages of z-scores are only roughly centred, so it takes several columns to tell those.
    """
    if not _leave_the_published_scale(columns):
        return False
    if len(columns) < _MANY_COLUMNS:
        return all(_is_standardized(column.values) for column in columns)
    has_negatives = all(column.lowest < 0 for column in columns)
    centred = sum(abs(column.values.mean()) < 0.25 for column in columns)
    return has_negatives and centred >= 0.9 * len(columns)


def _is_standardized(values: Floats) -> bool:
    if len(values) < _SEVERAL or abs(values.mean()) > 0.01:
        return False
    return bool(values.std() - 0.01 <= 1 <= values.std(ddof=1) + 0.01)


def _reach(column: _Column) -> tuple[float, float]:
    """The range that a feature can have in physical units."""
    power = UNIT_POWERS.get(column.feature.statistic, 1)  # an energy grows with the square
    furthest = max(-column.low, column.high) * _VIGOUR**power
    return -_ROUNDING if _is_never_negative(column.feature) else -furthest, furthest


def _are_mostly_within(columns: list[_Column], ranges: list[tuple[float, float]]) -> bool:
    strays = 0
    for column, (lower, upper) in zip(columns, ranges, strict=True):
        if column.lowest < lower or column.highest > upper:
            outside = (column.values < lower) | (column.values > upper)
            strays += bool(outside.mean() > _STRAY_VALUES)
    return strays <= _STRAY_COLUMNS * len(columns)


def _is_never_negative(feature: Feature) -> bool:
    """In physical units, as a standard deviation or the mean of a magnitude."""
    if feature.statistic in _SIGNED:
        return False
    along_an_axis = feature.domain == "time" and feature.axis != ""
    return not (along_an_axis and feature.statistic in _SIGNED_ALONG_AN_AXIS)


def _measures_movement(feature: Feature) -> bool:
    """Whether the feature is near 0 in physical units, and near -1 normalised, at rest."""
    is_gravity_itself = _is_gravity(feature) and feature.statistic in ("energy", "sma")
    has_a_unit = feature.statistic in UNIT_POWERS
    return _is_never_negative(feature) and has_a_unit and not is_gravity_itself


def _is_gravity(feature: Feature) -> bool:
    """Gravity hardly changes within a window, whatever the activity."""
    return feature.signal == "GravityAcc"


def _averages_to_zero(feature: Feature) -> bool:
    """Nobody accelerates or turns in one direction for long."""
    is_a_signed_mean = feature.statistic == "mean" and not _is_never_negative(feature)
    return is_a_signed_mean and not _is_gravity(feature)


def _known_columns(table: pd.DataFrame, columns: Columns) -> Iterator[_Column]:
    at_rest = np.zeros(len(table), bool)
    if "activity" in columns.keys:
        activities = column_at(table, columns.keys["activity"])
        labels = activities.dropna().unique()
        resting = [label for label in labels if activity_code(label) in published.RESTING]
        at_rest = activities.isin(resting).to_numpy(bool)
    for feature, column, rows in _features_with_rows(table, columns):
        if feature.number is None:
            continue
        if column.dtype == np.float64:
            values = column.to_numpy()
        else:
            values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        resting_rows = at_rest[rows]
        present = np.isfinite(values)
        if not present.all():
            values, resting_rows = values[present], resting_rows[present]
        if len(values):
            (low,), (high,) = bounds([feature])
            yield _Column(feature, values, resting_rows, values.min(), values.max(), low, high)


def _features_with_rows(
    table: pd.DataFrame, columns: Columns
) -> Iterator[tuple[Feature, "pd.Series[Any]", Booleans | slice]]:
    """Each feature, its values, and the rows of the table that they come from."""
    if columns.variable is None or columns.value is None:
        for position, feature in columns.features.items():
            yield feature, column_at(table, position), slice(None)
        return
    names, values = column_at(table, columns.variable), column_at(table, columns.value)
    for name, feature in variables_in(table, columns.variable).items():
        rows = names.isin([name]).to_numpy(bool)
        yield feature, values[rows], rows
