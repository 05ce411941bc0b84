"""The door for other people's tables: recognise the columns once, and keep the way back.

har_tidy/standard.py says what the steps expect of a door.
"""

import logging
from collections.abc import Callable, Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.errors import HarTidyError, some
from har_tidy.standard import ALREADY_WARNED, Door, headed, unidentified_warning
from har_tidy.support.number_text import parse_number
from har_tidy.tables.columns import Columns, find_columns, role_of
from har_tidy.tables.feature_names import identify
from har_tidy.tables.labels import code_order, first_disagreement, pooled
from har_tidy.tables.own_columns import (
    constant_columns,
    holds_plain_labels,
    is_constant_in_each_pair,
    misnamed_columns,
)

VARIABLE, VALUE = "(variable)", "(value)"  # the standard headings of the long shape

_SAMPLE_ROWS = 200
log = logging.getLogger(__name__)


class OtherTable(Door):
    """Each column keeps its position, and the levels of the index follow as further columns.

    A column that is neither a key nor a feature, such as row numbers, gets a heading such as
    ``(column 1)``, which no step asks for.
    """

    def __init__(self, own: pd.DataFrame) -> None:
        table, own_headings = _with_index_as_columns(own), headings_of(own)
        width = own.shape[1]
        found = _columns_of(table, own_headings, width)
        features = {position: one for position, one in found.features.items() if position < width}

        names = [f"(column {position + 1})" for position in range(len(own_headings))]
        for key, position in found.keys.items():
            names[position] = key
        for position, feature in features.items():
            names[position] = feature.original
        if found.variable is not None and found.value is not None:
            names[found.variable], names[found.value] = VARIABLE, VALUE
        table.columns = pd.Index(names, name=own.columns.name)

        by_name = {feature.original: feature for feature in features.values()}
        super().__init__(table, by_name, dict(zip(names, own_headings, strict=True)))
        self.copies = {names[position]: key for position, key in found.copies.items()}
        self.unidentified = [own_headings[p] for p in found.unidentified if p < width]
        self.own_columns = [
            feature.original
            for position, feature in features.items()
            if feature.number is None and position not in found.unidentified
        ]
        self.doubts = found.doubts
        self.are_numbered = found.are_numbered
        self.levels = names[width:]
        self._index = own.index

    @property
    def is_long(self) -> bool:
        return VARIABLE in self.headings

    @property
    def measurements(self) -> list[str]:
        """In a table that has nothing like a feature, its columns of numbers stand in for them."""
        names = [name for name in self.features if name not in self.own_columns]
        return names or [name for name in self.own_columns if self.holds_numbers(name)]

    def holds_numbers(self, name: str) -> bool:
        """Whether each cell that is not empty is a number. True and False count as 1 and 0."""
        return bool(self._as_numbers(name).count() == self.table[name].count())

    def expect_keys(self, keys: list[str]) -> None:
        missing = [key for key in keys if key not in self.headings]
        if missing:
            advice = " ".join(self.doubts) or "If it has one under another heading, rename that."
            raise HarTidyError(
                f"The table has no column {some(missing)}, or only an empty one. {advice} "
                "har.load() gives the full data set, which has both."
            )

    def check_keys(self, where: Callable[[int, str], str] | None = None) -> None:
        """`where` says how to point to a row and a column, if the table came from a file."""
        for key in PAIR:
            if key in self.headings:
                _expect_plain_labels(self.table[key], self.headings[key], key)
        for copy, key in self.copies.items():
            if key in PAIR:
                self.expect_to_agree(key, key, copy, where)
        for doubt in self.doubts:
            log.warning("%s", doubt)
        if self.are_numbered:
            log.info(
                "561 columns have running numbers for names. They were taken for the features of "
                "features.txt, in order."
            )

    def expect_to_agree(
        self, key: str, column: str, copy: str, where: Callable[[int, str], str] | None
    ) -> None:
        row = first_disagreement(key, self.table[column], self.table[copy])
        if row is None:
            return
        name, other = self.headings[column], self.headings[copy]
        fault = f"{name} and {other} could both be the {key}, but they disagree."
        if where:
            fault = f"{where(row, copy)}: {other} disagrees with {name}. Either could be the {key}."
        raise HarTidyError(
            f"{fault} Drop the one that is not the {key}, or combine them if each has a part of it."
        )

    def refuse_a_cut_off_row(self, needed: list[str], title: str = "The table") -> None:
        """pandas fills a file's cut-off line with gaps. More rows or columns may follow it."""
        # A column that was derived later, as by diff() or shift(), has gaps of its own.
        published = [name for name, feature in self.features.items() if feature.number]
        from_the_file = {*published, *PAIR} - set(self.levels)
        gaps = self.table[[name for name in self.headings if name in from_the_file][-2:]].isna()
        rows = np.flatnonzero(gaps.iloc[:, -1:])
        if len(rows) != 1:
            return
        lacks_its_last_cell = rows[0] == len(gaps) - 1 and gaps.columns[-1] in [*PAIR, *needed]
        if lacks_its_last_cell or gaps.iloc[rows[0]].all():
            raise HarTidyError(
                f"{title}, row {rows[0] + 1:,}: the row ends early. The file that it came from "
                "looks cut off or edited. Get that file again."
            )

    def warn_of_unidentified(self, consequence: str) -> None:
        already_named = self.table.attrs.get(ALREADY_WARNED, [])
        names = [name for name in self.unidentified if name not in already_named]
        if names:
            log.warning("%s", unidentified_warning(names, consequence))

    def numbers(self, names: list[str], purpose: str) -> pd.DataFrame:
        features = super().numbers(names, purpose)
        others = [str(name) for name, dtype in features.dtypes.items() if dtype.kind not in "iuf"]
        converted = {name: self._as_numbers(name) for name in others}
        text = [name for name in others if converted[name].count() < features[name].count()]
        if text:
            raise HarTidyError(
                f"Cannot {purpose} {some(self.headings[name] for name in text)}: expected "
                "numbers. Drop that column, or turn it into numbers."
            )
        return features.assign(**converted) if converted else features

    def _as_numbers(self, name: str) -> "pd.Series[float]":
        column = self.table[name]
        if name in self.own_columns and pd.api.types.is_bool_dtype(column.dtype):
            column = column.astype("Float64")
        return as_numbers(column)

    def with_labels(self, keys: list[str], names: list[str]) -> pd.DataFrame:
        """Two spellings of one label also become one."""
        self.expect_keys(keys)
        self.refuse_a_cut_off_row(names)
        self.check_keys()
        labels = self.without_gaps(self.table[keys])
        numbers = self.without_gaps(self.numbers(names, "average"))
        windows = pd.concat([*(pooled(labels[key], key) for key in keys), numbers], axis="columns")
        windows.attrs = self.table.attrs
        return windows

    def for_averaging(self) -> pd.DataFrame:
        self.expect_keys(PAIR)
        not_averaged = [name for name in self.own_columns if not self._can_be_averaged(name)]
        return self.with_labels(PAIR, [name for name in self.features if name not in not_averaged])

    def _can_be_averaged(self, name: str) -> bool:
        """An age that is missing for a whole subject is better kept than refused for its gaps."""
        column = self.table[name]
        has_some_gaps = 0 < column.count() < len(column)
        if has_some_gaps and is_constant_in_each_pair(self.table, name):
            return False
        return self.holds_numbers(name)

    def way_back(self, result: pd.DataFrame) -> pd.DataFrame:
        return self.restored(result, None)

    def way_back_renamed(self, renamed: pd.DataFrame) -> pd.DataFrame:
        new_names = dict(zip(self.table.columns, renamed.columns, strict=True))
        new_headings = {name: new_names[name] for name in [*self.keys, *self.features]}
        return self.restored(renamed.set_axis(self.table.columns, axis="columns"), new_headings)

    def restored(
        self, result: pd.DataFrame, new_headings: Mapping[str, str] | None
    ) -> pd.DataFrame:
        """Some or all columns of the table as the user had them, or else under `new_headings`."""
        headings = self.headings_for(result, new_headings)
        restored = headed(result.drop(columns=self.levels, errors="ignore"), headings)
        index = self._index if len(result) == len(self._index) else self._index[result.index]
        restored.index = index.set_names([headings[level] for level in self.levels])
        return restored

    def way_back_for_averages(self, averages: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
        """A column that was not averaged comes back if it has one value for each pair."""
        rest = [name for name in self.features if name not in averages.columns]
        if rest:
            averages = averages.join(
                constant_columns(windows[PAIR], self.table[rest], self.headings)
            )
            averages = averages[[name for name in self.features if name in averages.columns]]
        return super().way_back_for_averages(averages.sort_index(key=code_order), windows)

    def headings_for(
        self, result: pd.DataFrame, new_headings: Mapping[str, str] | None
    ) -> dict[str, Hashable]:
        """What to call each column on the way back."""
        headings = dict(self.headings)
        if new_headings:
            for name, own in self.headings.items():
                # An empty column may have a key's heading, and two columns must not share one.
                headings[name] = new_headings.get(name, f"{own}_2" if own in self.keys else own)
            return headings

        # V4 is tBodyAcc-std()-X only among all 561, and one band of three does not show its axis.
        # So a feature keeps its original name if its own heading would no longer identify it.
        kept = [name for name in result.columns if name in self.features]
        if len(kept) < len(self.features):
            alone = identify([str(self.headings[name]) for name in kept])
            for name, feature in zip(kept, alone, strict=True):
                if self.features[name].number and feature != self.features[name]:
                    headings[name] = name
        return headings


def with_keys_as_columns(own: pd.DataFrame) -> pd.DataFrame:
    """The table to write. Keys in its index become columns, and any other level is left out."""
    door = OtherTable(own)
    columns = door.table.columns[: own.shape[1]].tolist()
    levels = []
    for level in door.levels:
        name = door.headings[level]
        if name is not None and name in own.columns:  # set_index(..., drop=False)
            continue
        is_row_numbers = (
            role_of(name or "") == "row number" and door.table[level].dtype.kind in "iu"
        )
        if level in [*door.keys, *door.copies, VARIABLE]:
            levels.append(level)
        elif not is_row_numbers and len(own):
            log.warning(
                "The index%s was not written. To keep it, write table.reset_index().",
                "" if name is None else f" {name!r}",
            )
    return headed(door.table[levels + columns], door.headings)


def as_numbers(column: "pd.Series[Any]", decimal: str = ".") -> "pd.Series[float]":
    """A column of any type as floats, with NaN for each cell that is not a number."""

    def number_in(cell: object) -> float | None:
        if isinstance(cell, str):
            return parse_number(cell.strip(), decimal)
        is_a_number = isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
        return float(cell) if is_a_number else None  # type: ignore[arg-type]

    if column.dtype.kind in "iuf":
        return pd.Series(column.to_numpy(float, na_value=np.nan), column.index)
    return pd.Series([number_in(cell) for cell in column.tolist()], column.index, dtype=float)


def headings_of(table: pd.DataFrame) -> list[Hashable]:
    """The columns' headings, and then the names of the index's levels."""
    headings = table.columns
    if isinstance(headings, pd.MultiIndex) and headings.nlevels == 1:
        headings = headings.get_level_values(0)
    return [*headings, *table.index.names]


def sample_of(column: "pd.Series[Any]") -> list[str]:
    """Some of a column's values as text, from top to bottom. Gaps alone give one blank."""
    values = column.dropna() if column.hasnans else column
    if values.empty and not column.empty:
        return [""]
    return [str(value) for value in values.iloc[:: len(values) // _SAMPLE_ROWS + 1].tolist()]


def _columns_of(table: pd.DataFrame, headings: list[Hashable], width: int) -> Columns:
    """Samples sort the columns out, and all of the values may then show some to be misnamed."""

    def sample_at(position: int) -> list[str]:
        return sample_of(table.iloc[:, position])

    names = ["" if heading is None else heading for heading in headings]
    found = find_columns(names, sample_at)
    misnamed = misnamed_columns(table, found, width)
    return find_columns(names, sample_at, misnamed) if misnamed else found


def _with_index_as_columns(own: pd.DataFrame) -> pd.DataFrame:
    levels = own.index.set_names(range(own.index.nlevels)).to_frame(index=False)
    table = pd.concat([own.reset_index(drop=True), levels], axis="columns", ignore_index=True)
    table.attrs = own.attrs
    return table


def _expect_plain_labels(column: "pd.Series[Any]", heading: Hashable, key: str) -> None:
    if not holds_plain_labels(column):
        raise HarTidyError(
            f"{heading} holds lists or the like. Each row must have one number or word as its "
            f"{key}."
        )
