"""Convert a table from the published scale to physical units."""

import logging
from collections.abc import Iterable

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.catalog.bounds import denormalize
from har_tidy.catalog.doubts import log_numbering
from har_tidy.catalog.frames import column_at, columns_of, variables_in
from har_tidy.catalog.scale import WHY_OTHER, detect_scale
from har_tidy.errors import HarTidyError, some
from har_tidy.support.arrays import Floats

log = logging.getLogger(__name__)


def to_physical(table: pd.DataFrame) -> pd.DataFrame:
    """Convert normalised features to g, rad/s, Hz and so on; `variables` lists the units.

    A table that is in physical units already is refused, and so is one that has been rescaled in
    some other way. A few rows or columns may be too little to tell by, and a warning says so.

    Parameters
    ----------
    table : DataFrame
        Windows or averages, wide or long, with features named in any style.

    Examples
    --------
    >>> physical = har.load(demo).pipe(har.select).pipe(har.to_physical)
    >>> bool((physical["tBodyAcc-std()-X"] > 0).all())
    True
    """
    columns = columns_of(table)
    log_numbering(columns)
    if columns.variable is None or columns.value is None:
        positions, features = list(columns.features), list(columns.features.values())
        _refuse_undescribed(features)
        values = denormalize(_numbers(table, positions), features)
    else:
        positions = [columns.value]
        values = _long_values(table, columns.variable, columns.value)

    _expect_normalized(table)

    converted = pd.DataFrame(values, table.index.copy(), table.columns[positions], copy=False)
    for position in sorted(set(range(table.shape[1])) - set(positions)):
        column = table.iloc[:, position].array.copy()
        converted.insert(position, table.columns[position], column, allow_duplicates=True)
    converted.attrs = {**table.attrs, "units": "physical"}
    return converted


def _expect_normalized(table: pd.DataFrame) -> None:
    scales = (detect_scale(table), table.attrs.get("units"))
    if "other" in scales:
        raise HarTidyError(
            f"Cannot convert to physical units: the values {WHY_OTHER}. Convert the table before "
            "you rescale it."
        )
    if "physical" in scales:
        raise HarTidyError(
            "The table is already in physical units. Converting it again would give wrong values."
        )
    if "normalized" not in scales and len(table):
        log.warning(
            "The values do not show whether they are normalised. They were converted as if they "
            "are, which is wrong if they were in physical units already, or rescaled. More rows, "
            "with a column of standard deviations, would settle it."
        )


def _long_values(table: pd.DataFrame, variable: int, value: int) -> Floats:
    """In the long shape, each row has the bounds of its own feature."""
    variables = variables_in(table, variable)
    _refuse_undescribed(variables.values())
    rows = pd.Index(list(variables)).get_indexer(pd.Index(column_at(table, variable)))
    if (rows < 0).any():
        raise HarTidyError("Some rows name no feature as their variable. Drop those rows.")
    normalized = _numbers(table, [value])
    physical = np.empty_like(normalized)
    rows_of = pd.Series(rows).groupby(rows).indices
    for position, feature in enumerate(variables.values()):
        own_rows = rows_of[position]
        physical[own_rows] = denormalize(normalized[own_rows], [feature])
    return physical


def _refuse_undescribed(features: Iterable[Feature]) -> None:
    unknown = [feature.original for feature in features if feature.number is None]
    if unknown:
        raise HarTidyError(
            f"Cannot give {some(unknown)} in physical units: bounds are known only for the 561 "
            "published features. If it is one of them, give it the name that it has in "
            "features.txt. Otherwise leave it out, or keep the units normalized."
        )


def _numbers(table: pd.DataFrame, positions: list[int]) -> Floats:
    try:
        return np.asarray(table.iloc[:, positions].to_numpy(np.float64, na_value=np.nan))
    except (TypeError, ValueError) as error:
        raise HarTidyError(f"Cannot convert text to physical units: {error}.") from error
