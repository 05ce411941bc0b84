"""Step 5: average each feature per subject and activity."""

from typing import Any

import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.catalog.doubts import check_keys
from har_tidy.catalog.frames import code_order, column_at, columns_of, variables_in
from har_tidy.catalog.key_columns import pooled
from har_tidy.errors import HarTidyError, some
from har_tidy.options import validate
from har_tidy.tables.columns import Columns


def aggregate(table: pd.DataFrame, shape: str = "wide") -> pd.DataFrame:
    """Take the mean of each feature over the windows of each subject and activity.

    Parameters
    ----------
    table : DataFrame
        The subject and the activity, as columns or in the index, and the features. The split,
        row numbers and a second copy of a key, such as ``activity_id``, are dropped. Two
        spellings of one label, such as ``WALKING`` and ``walk``, are pooled with a warning.
    shape : {"wide", "long"}
        As for `averages`.

    Returns
    -------
    DataFrame
        The subject and the activity, under the headings that they had, then the averages.
        Sorted by subject, then activity code.

    Examples
    --------
    >>> har.load(demo).pipe(har.select).pipe(har.rename).pipe(har.aggregate).shape
    (180, 68)
    """
    columns = columns_of(table)
    validate(shape=shape)
    subjects, activities = _pair_columns(table, columns)

    if columns.variable is None:
        features = table.iloc[:, list(columns.features)]
        _refuse_gaps(features)
        means = features.groupby([subjects, activities], observed=True).mean()
    else:
        means = _widened(table, columns, subjects, activities)
    # The copy gathers the columns in one block, without which pandas warns at each new one.
    means = means.sort_index(key=code_order).copy()

    if shape == "wide":
        result = means.reset_index()
    else:
        result = means.index.repeat(means.shape[1]).to_frame(index=False)
        result["variable"] = list(means.columns) * len(means)
        result["average"] = means.to_numpy().ravel()
    result.attrs = dict(table.attrs)
    return result


def _pair_columns(table: pd.DataFrame, columns: Columns) -> list["pd.Series[Any]"]:
    """The subjects and the activities, if they leave no doubt about any row."""
    missing = [key for key in PAIR if key not in columns.keys]
    if missing:
        advice = " ".join(columns.doubts) or "If it has one under another heading, rename that."
        raise HarTidyError(
            f"The table has no column {some(missing)}, or only an empty one. {advice} "
            "har.load() gives the full data set, which has both."
        )
    check_keys(table, columns)
    keys = {key: column_at(table, columns.keys[key]) for key in PAIR}
    for column in keys.values():
        if column.hasnans:
            raise HarTidyError(
                f"Cannot average with missing values in {column.name}. Fill them in, or drop "
                "those rows."
            )
    return [pooled(column, key) for key, column in keys.items()]


def _refuse_gaps(features: pd.DataFrame) -> None:
    """pandas would skip text and missing values, and return a table that only looks right."""
    text = [name for name, dtype in features.dtypes.items() if dtype.kind not in "iuf"]
    if text:
        raise HarTidyError(f"Cannot average {some(text)}: expected numbers. Drop or convert it.")
    gaps = [name for name, has_gap in features.isna().any().items() if has_gap]
    if gaps:
        raise HarTidyError(f"Cannot average with missing values in {some(gaps)}. Drop those rows.")


def _widened(
    table: pd.DataFrame, columns: Columns, subjects: "pd.Series[Any]", activities: "pd.Series[Any]"
) -> pd.DataFrame:
    """Averages that are in the long shape already, with a column for each feature again."""
    assert columns.variable is not None and columns.value is not None
    variables, values = column_at(table, columns.variable), column_at(table, columns.value)
    _refuse_gaps(values.to_frame())
    groups = values.groupby([subjects, activities, variables], observed=True)
    if groups.size().max() > 1:
        raise HarTidyError(
            "The table is in the long shape, and has a variable more than once for a subject and "
            "activity. Average it while it is wide, and pass shape='long'."
        )
    wide = groups.mean().unstack()[list(variables_in(table, columns.variable))]
    _refuse_gaps(wide)
    return wide.set_axis(list(wide.columns), axis=1)
