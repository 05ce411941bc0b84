"""Average each feature for each subject and activity: step 5 of the course."""

import pandas as pd

from har_tidy.options import validate
from har_tidy.reading.scale import record_of, scale_of
from har_tidy.standard import through_the_door


def average(windows: pd.DataFrame) -> pd.DataFrame:
    """The step itself: the mean of each feature, with a row for each subject and activity."""
    # Without observed=True, a subject who lacks an activity would get a row of missing values.
    return windows.groupby(["subject", "activity"], observed=True).mean()


def aggregate(table: pd.DataFrame, shape: str = "wide") -> pd.DataFrame:
    """Take the mean of each feature over the windows of each subject and activity.

    Parameters
    ----------
    table : DataFrame
        The subject and the activity, as columns or in the index, and the features. The split,
        row numbers and a second copy of a key, such as ``activity_id``, are dropped. Two
        spellings of one label, such as ``WALKING`` and ``walk``, are pooled with a warning.
        A column of your own is averaged if it holds numbers. Any other is kept if it has one value
        for each subject and activity, and is otherwise left out with a warning.
    shape : {"wide", "long"}
        A column for each feature, or the columns ``variable`` and ``average``.

    Returns
    -------
    DataFrame
        The subject and the activity, under the headings that they had, then the averages.
        Sorted by subject, then activity code.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> har.load(demo).pipe(har.select).pipe(har.rename).pipe(har.aggregate).shape
    (180, 68)
    """
    validate(shape=shape)
    door = through_the_door(table)
    windows = door.for_averaging()
    means = average(windows)
    averages = door.way_back_for_averages(means, windows)

    if shape == "long":
        from har_tidy.tables.long_shape import lengthened

        averages = lengthened(averages, [door.headings[name] for name in means.columns])
    # Averages are on the scale of their windows, which `to_physical` and the plots will ask for.
    averages.attrs = table.attrs | record_of(means, scale_of(windows))
    return averages
