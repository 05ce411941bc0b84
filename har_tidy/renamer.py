"""Step 4: name the features."""

from collections.abc import Hashable

import pandas as pd

from har_tidy.catalog.frames import columns_of, headings_of, is_level, own_copy, variables_in
from har_tidy.catalog.naming import names_of
from har_tidy.options import Names, validate


def rename(table: pd.DataFrame, names: Names = "descriptive") -> pd.DataFrame:
    """Name the features in a style, and the keys ``subject``, ``activity`` and ``split``.

    Row numbers and a second copy of a key keep their headings. In the long shape, the features
    are renamed where they stand, in the ``variable`` column.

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
    renamed = own_copy(table)

    headings = headings_of(table)
    for key, position in columns.keys.items():
        headings[position] = key
    if columns.variable is None:
        new_names = names_of(list(columns.features.values()), names)
        for position, name in zip(columns.features, new_names, strict=True):
            headings[position] = name
    else:
        renamed = _rename_variables(renamed, columns.variable, names)

    width = table.shape[1]
    renamed.columns = pd.Index(headings[:width])
    renamed.index = renamed.index.set_names(headings[width:])
    return renamed


def _rename_variables(table: pd.DataFrame, position: int, names: Names) -> pd.DataFrame:
    variables = variables_in(table, position)
    new_names = names_of(list(variables.values()), names)
    new: dict[Hashable, str] = dict(zip(variables, new_names, strict=True))
    if is_level(table, position):
        return table.rename(index=new, level=position - table.shape[1])
    table.isetitem(position, table.iloc[:, position].map(lambda name: new.get(name, name)).array)
    return table
