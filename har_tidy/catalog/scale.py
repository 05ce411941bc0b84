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
from har_tidy.catalog.frames import column_at, columns_of, variables_in
from har_tidy.catalog.glossary import UNIT_POWERS
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.tables.columns import Columns
from har_tidy.tables.labels import activity_code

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
_SMALLEST_JERKS = 1 / 15  # the slowest movement that the filters keep, at 0.3 Hz, gives 1 / 12
_SEVERAL = 3
_MANY_VALUES = 12
_MANY_COLUMNS = 6
_MANY_ROWS = 24  # half a minute of windows
_NEVER_VIGOROUS = ("published", "synthetic")


class _Column(NamedTuple):
    feature: Feature
    values: Floats
    at_rest: Booleans  # which of the values are of sitting, standing or lying
    lowest: float
    highest: float
    low: float  # the feature's bounds in the published data, in physical units
    high: float


def detect_scale(table: pd.DataFrame) -> str | None:
    """``normalized``, ``physical``, ``other`` if the values fit neither, or None if in doubt."""
    columns = list(_known_columns(table, columns_of(table)))
    if not columns:
        return None
    remembered = table.attrs.get("units")
    # har_tidy knows that the features it computed are normalised, however vigorous the recording.
    is_own = remembered == "normalized" and table.attrs.get("origin") not in _NEVER_VIGOROUS

    # Rescaling a table leaves each of its columns with the same extremes, or the same mean.
    if all(_spans(column, -1, 1) for column in columns):
        return "normalized"
    if all(_spans(column, column.low, column.high) for column in columns):
        return "physical"
    if all(_spans(column, 0, 1) for column in columns) or _are_z_scores(columns):
        return "other"

    fits_normalized, fits_physical = _fits_normalized(columns, is_own), _fits_physical(columns)
    if fits_normalized and fits_physical:
        return str(remembered) if remembered in ("normalized", "physical", "other") else None
    if fits_physical:
        return "other" if _fit_0_to_1_better(columns) and remembered != "physical" else "physical"
    if not fits_normalized:
        return "other"
    if is_own or not _leave_the_published_scale(columns) or _gravity_is_steady(columns):
        return "normalized"
    # These are z-scores, or else the phone was swung about. That goes on only briefly, and not
    # at rest.
    is_brief = all(len(c.values) < _MANY_ROWS and not c.at_rest.any() for c in columns)
    return None if is_brief and remembered != "normalized" else "other"


def _fits_normalized(columns: list[_Column], is_own: bool) -> bool:
    """Normalised values are in range, and those that measure little movement are negative."""
    ranges = []
    for column in columns:
        span = column.high - column.low
        lower, upper = (2 * (end - column.low) / span - 1 for end in _reach(column))
        ranges.append((lower - 0.1, np.inf if is_own else upper))
    if not _are_mostly_within(columns, ranges):
        return False
    # A stray negative value shows nothing: scaling to [0, 1] by the training set leaves a few.
    spreads = (column for column in columns if _is_never_negative(column.feature))
    if any((column.values < -_ROUNDING).mean() > _STRAY_VALUES for column in spreads):
        return True

    movements = [column for column in columns if _measures_movement(column.feature)]
    still_values = sum(len(c.values) for c in movements if _is_gravity(c.feature))
    still_values += sum(int(column.at_rest.sum()) for column in movements)
    # Nor do many normalised features all fall within the few hundredths that they span physically.
    narrow = [c for c in movements if c.high < 0.3 and np.median(c.values) < c.high]
    return still_values < _SEVERAL and len(narrow) < _MANY_COLUMNS


def _gravity_is_steady(columns: list[_Column]) -> bool:
    """Vigorous movement leaves the normalised spread of gravity near -1, if the table has it."""
    spreads = [c for c in columns if _measures_movement(c.feature) and _is_gravity(c.feature)]
    return not spreads or min(column.lowest for column in spreads) < _STEADY_GRAVITY


def _fit_0_to_1_better(columns: list[_Column]) -> bool:
    """Whether all values lie in [0, 1], while most columns are past their physical bounds."""
    if min(c.lowest for c in columns) < 0 or max(c.highest for c in columns) > 1:
        return False
    return 2 * sum(column.highest > column.high for column in columns) > len(columns)


def _fits_physical(columns: list[_Column]) -> bool:
    """Physical values are in range, and are such as a moving body can give."""
    if _has_a_negative_spread(columns) or _gravity_is_too_strong(columns):
        return False
    if _jerks_are_too_small(columns) or _means_drift(columns):
        return False
    return _are_mostly_within(columns, [_reach(column) for column in columns])


def _has_a_negative_spread(columns: list[_Column]) -> bool:
    return any(_is_never_negative(c.feature) and c.lowest < -_ROUNDING for c in columns)


def _gravity_is_too_strong(columns: list[_Column]) -> bool:
    """It is 1 g however vigorous the movement, so a table in m/s² is not in our units."""
    means = [c for c in columns if _is_gravity(c.feature) and c.feature.statistic == "mean"]
    return any(np.median(np.abs(column.values)) > 2 for column in means)


def _jerks_are_too_small(columns: list[_Column]) -> bool:
    """A jerk is a change per second, so in physical units it is many times its own signal.

    Rescaling makes all columns about equally large. The jerks then fill a far smaller share of
    their physical range than the other features do. The two sensors' shares are added, so
    that one may be still while the other moves.
    """
    movements = [c for c in columns if _measures_movement(c.feature) and not _is_gravity(c.feature)]
    share_of_jerks = share_of_others = 0.0
    for sensor in ("Acc", "Gyro"):
        own = [column for column in movements if sensor in column.feature.signal]
        jerks = [_share_of_range(c) for c in own if "Jerk" in c.feature.signal]
        others = [_share_of_range(c) for c in own if "Jerk" not in c.feature.signal]
        if jerks and others:
            share_of_jerks += float(np.median(jerks))
            share_of_others += float(np.median(others))
    return share_of_jerks < _SMALLEST_JERKS * share_of_others


def _share_of_range(column: _Column) -> float:
    power = UNIT_POWERS[column.feature.statistic]
    return float((max(column.highest, 0) / column.high) ** (1 / power))


def _means_drift(columns: list[_Column]) -> bool:
    """Whether the means are large and positive. In physical units, about half are negative."""
    means = [column for column in columns if _averages_to_zero(column.feature)]
    if not any(np.median(column.values) > column.high for column in means):
        return False
    values = np.concatenate([column.values for column in means])
    return len(values) >= _MANY_VALUES and bool((values < 0).mean() <= _STRAY_VALUES)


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
