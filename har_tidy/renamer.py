"""Step 4: name the features."""

import pandas as pd

from har_tidy.catalog.doubts import check_keys, warn_of_unidentified
from har_tidy.catalog.frames import (
    columns_of,
    headings_of,
    own_copy,
    variables_in,
    with_variables_renamed,
)
from har_tidy.catalog.naming import names_of
from har_tidy.options import Names, validate


def rename(table: pd.DataFrame, names: Names = "descriptive") -> pd.DataFrame:
    """Name the features in a style, and the keys ``subject``, ``activity`` and ``split``.

    Row numbers and a second copy of a key keep their headings. In the long shape, the features
    are renamed where they stand, in the ``variable`` column. A column that looks like a feature
    but cannot be identified keeps its own words, and a warning names it.

    Parameters
    ----------
    table : DataFrame
        From `load` or `select`, or any copy of the data set that pandas has read.
    names : str or function
        As for `averages`.

    Examples
    --------
    >>> har.load(demo).pipe(har.rename, "camel").columns[3]
    'tBodyAccMeanX'
    """
    columns = columns_of(table)
    validate(names=names)
    check_keys(table, columns)
    warn_of_unidentified(table, columns, "Such a column does not get a feature's name.")
    renamed = own_copy(table)

    headings = headings_of(table)
    for key, position in columns.keys.items():
        # An empty column may have the key's heading, and two columns must not share one.
        headings = [f"{key}_2" if heading == key else heading for heading in headings]
        headings[position] = key
    if columns.variable is None:
        new_names = names_of(list(columns.features.values()), names)
        for position, name in zip(columns.features, new_names, strict=True):
            headings[position] = name
    else:
        variables = variables_in(table, columns.variable)
        new_names = names_of(list(variables.values()), names)
        new = dict(zip(variables, new_names, strict=True))
        renamed = with_variables_renamed(renamed, columns.variable, new)

    width = table.shape[1]
    renamed.columns = pd.Index(headings[:width])
    renamed.index = renamed.index.set_names(headings[width:])
    return renamed
