"""The long shape, which has a row for each subject, activity and feature.

The steps know only the wide shape. So a long table is made wide at the door, and gets its own
rows again on the way back.
"""

from collections.abc import Callable, Hashable, Mapping

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.errors import HarTidyError
from har_tidy.tables.door import VALUE, VARIABLE, OtherTable
from har_tidy.tables.own_columns import constant_columns


def lengthened(averages: pd.DataFrame, averaged: list[Hashable]) -> pd.DataFrame:
    """Give each value of the `averaged` columns a row of its own. The others label the rows."""
    is_averaged = averages.columns.isin(averaged)
    labels, features = averages.loc[:, ~is_averaged], averages.loc[:, is_averaged]
    long = labels.loc[labels.index.repeat(features.shape[1])].reset_index(drop=True)
    long["variable"] = list(features.columns) * len(features)
    long["average"] = features.to_numpy().ravel()
    return long


class LongTable(OtherTable):
    """The door of a long table. Its `table` is wide, and is recognised like any other."""

    def __init__(self, long: OtherTable) -> None:
        self._long = long
        rows, keys = long.table, [key for key in PAIR if key in long.headings]

        # Each value gets a row and a column. A variable that a pair has again begins a new row.
        repeat = rows.groupby([*keys, VARIABLE], observed=True, dropna=False).cumcount()
        groups = rows.groupby([*keys, repeat], observed=True, dropna=False, sort=False)
        self._row = groups.ngroup().to_numpy()
        column, variables = pd.factorize(rows[VARIABLE], use_na_sentinel=False)

        values = rows[VALUE].set_axis(pd.MultiIndex.from_arrays([self._row, column])).unstack()
        labels = rows[keys].set_axis(self._row)
        wide = pd.concat([labels[~labels.index.duplicated()].sort_index(), values], axis="columns")
        wide.columns = pd.Index([*keys, *variables])
        wide.attrs = rows.attrs
        super().__init__(wide)
        self._column = self.table.columns[len(keys) + column]
        self.headings |= {key: long.headings[key] for key in keys}
        self.doubts = long.doubts

    def check_keys(self, where: Callable[[int, str], str] | None = None) -> None:
        self._long.check_keys(where)

    def refuse_a_cut_off_row(self, needed: list[str], title: str = "") -> None:
        """The rows of the wide table are no file's lines."""

    def with_labels(self, keys: list[str], names: list[str]) -> pd.DataFrame:
        self._long.without_gaps(self._long.table[[VALUE]])
        if set(PAIR) <= set(self.keys) and self.table.duplicated(PAIR).any():
            raise HarTidyError(
                "The table is in the long shape, and has a variable more than once for a subject "
                "and activity. Average it while it is wide, and pass shape='long'."
            )
        return super().with_labels(keys, names)

    def way_back_for_averages(self, averages: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
        """Beside the variable and its value, the long table may have columns of the user's own."""
        wide = super().way_back_for_averages(averages, windows)
        own = [name for name in self._long.features if name not in self.features]
        if not own:
            return wide
        pairs = windows[PAIR].iloc[self._row].reset_index(drop=True)
        kept = constant_columns(pairs, self._long.table[own], self._long.headings)
        kept = kept.rename(columns=self._long.headings)
        return wide.join(kept, on=wide.columns[:2].tolist())

    def restored(
        self, result: pd.DataFrame, new_headings: Mapping[str, str] | None = None
    ) -> pd.DataFrame:
        is_kept = self._column.isin(result.columns)
        rows, names = self._long.table[is_kept].copy(), self._column[is_kept]
        values = result[names.unique()]
        if not values.equals(self.table[values.columns]):
            cells = self._row[is_kept], values.columns.get_indexer(names)
            rows[VALUE] = np.asarray(values)[cells]

        new_keys = {key: key for key in self._long.keys} if new_headings else None
        restored = self._long.restored(rows, new_keys)
        headings = self.headings_for(result, new_headings)
        new = {self.headings[name]: headings[name] for name in values.columns}
        if VARIABLE in self._long.levels:
            return restored.rename(index=new, level=self._long.levels.index(VARIABLE))
        variables = rows[VARIABLE].map(lambda name: new.get(name, name), na_action="ignore")
        restored.isetitem(list(rows.columns).index(VARIABLE), variables.array)
        return restored
