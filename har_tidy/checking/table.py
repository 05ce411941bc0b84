"""Read a table whose rows have their keys, wide or long, as labelled rows of named numbers."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_high

import numpy as np
import pandas as pd

from har_tidy.checking.digits import SINGLE_PRECISION, Numbers
from har_tidy.checking.grid import Coded, Codes, Grid, combined
from har_tidy.checking.keys import Keys
from har_tidy.checking.reference import Pair, Reference
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.support.number_text import MISSING, is_word
from har_tidy.tables.name_claims import claim_of
from har_tidy.tables.not_tables import is_decorated_number, other_notation

SAMPLE_COLUMNS = 24  # as many as a quick look at a table takes in

_FALSE = re.compile(r"(?i)false|f|no|0")
_TRUE = re.compile(r"(?i)true|t|yes|1")
_FULL_PRECISION = (15.0, 15.0)


@dataclass(frozen=True)
class Table:
    shape: str
    pairs: list[Pair]  # of each row
    names: list[str]
    values: Floats
    tolerances: Floats
    text_columns: list[str]
    empty_columns: list[str] = field(default_factory=list)  # the headings over nothing but NA
    value_positions: list[int] = field(default_factory=list)  # in the grid
    name_positions: list[int] = field(default_factory=list)  # of a long table's variable names
    repeats_averages: bool = False  # it had a row for each window, but alike within each pair

    @property
    def has_both_keys(self) -> bool:
        return None not in self.pairs[0]

    @cached_property
    def is_repeat(self) -> Booleans:
        """For each row, whether an earlier one has the same pair."""
        return np.asarray(_earlier_repeats(Coded.of(self.pairs).codes) > 0)

    @cached_property
    def has_measurements(self) -> Booleans:
        """For each column, whether it has a fraction or a negative number, as no count has."""
        return np.asarray(((self.values > np.floor(self.values)) | (self.values < 0)).any(axis=0))

    @cached_property
    def tolerance(self) -> float:
        """That of a typical cell: 0.005 in a table with two decimals."""
        present = self.tolerances[~np.isnan(self.values)]
        return float(np.median(present)) if len(present) else 0.0

    @property
    def has_few_digits(self) -> bool:
        """Whether its values have three decimals or fewer."""
        return self.tolerance >= 1e-4

    @property
    def has_one_decimal_at_most(self) -> bool:
        return self.tolerance > 0.01

    @property
    def is_whole(self) -> bool:
        """Whether its values were rounded to whole numbers."""
        return self.tolerance >= 0.5

    @property
    def convincing_share(self) -> float:
        """The share of some values that must be exceeded for their agreement not to be chance.

        With few digits, neighbouring features and similar rows agree in many cells.
        """
        if not self.has_few_digits:
            return 0.5
        return 0.999 if self.has_one_decimal_at_most else 0.95

    def in_single_precision(self) -> "Table":
        """The same table, allowed the errors that computing in float32 brings."""
        least = SINGLE_PRECISION * np.fmax(1, abs(self.values))
        return replace(self, tolerances=np.fmax(self.tolerances, least))


def arrange(grid: Grid, keys: Keys, second_keys: Collection[int] = ()) -> Table:
    taken = {*keys.positions, *second_keys}
    others = [position for position in range(len(grid.names)) if position not in taken]
    name_parts = _name_parts(grid, others, keys.coded_pairs)
    others = [position for position in others if position not in name_parts]
    if name_parts:  # row numbers and counts are of no use in a long table
        others = [position for position in others if not _has_only_counts(grid, position)]
    numbers, text = _numbers_and_text(grid, others)
    measured = [p for p, column in numbers.items() if column.are_measurements]
    empty = [p for p in (*second_keys, *numbers) if p not in measured and _is_empty(grid, p)]
    if name_parts:  # if a long table's values are all NA, none is seen to be measured
        kept = measured or [p for p in empty if p in numbers][-1:]
    else:  # whole numbers without a heading are row names if they stand in front
        kept = [p for p in numbers if grid.names[p] or p >= min(measured, default=len(grid.names))]

    usual_precision = _usual_precision([numbers[position] for position in measured])
    values = np.empty((len(kept), grid.row_count))
    tolerances = np.empty_like(values)
    for index, position in enumerate(kept):
        column = numbers.pop(position)  # which frees its memory as the two arrays fill
        values[index] = column.values
        tolerances[index] = column.tolerances(usual_precision)

    is_long = bool(name_parts and kept)
    table = Table(
        "wide",
        [] if is_long else keys.pairs,
        [grid.names[position] or f"column {position + 1}" for position in kept],
        values.T,
        tolerances.T,
        [grid.names[position] for position in text if grid.names[position]],
        [grid.names[position] for position in empty],
        kept,
        name_parts,
    )
    return _widened(table, keys.coded_pairs, _variables(grid, name_parts)) if is_long else table


def _usual_precision(columns: list[Numbers]) -> tuple[float, float]:
    """The decimals and the significant digits that a typical one of these columns has."""
    if not columns:
        return _FULL_PRECISION
    decimals = [column.precision[0] for column in columns]
    digits = [column.precision[1] for column in columns]
    return median_high(decimals), median_high(digits)


def _numbers_and_text(grid: Grid, positions: list[int]) -> tuple[dict[int, Numbers], list[int]]:
    """The columns of numbers by their positions, and the positions of the columns of text."""
    numbers, text, decorated = {}, [], {}
    for position in positions:
        column = Numbers.parse(grid.columns[position])
        words = _words_in(grid, position, column)
        in_other_notation = [word for word in list(words)[:50] if is_decorated_number(word)]
        if in_other_notation:
            decorated[position] = in_other_notation[0]
        is_mostly_words = sum(words.values()) > np.count_nonzero(~np.isnan(column.values))
        if is_mostly_words and not claim_of(grid.names[position]).is_specific:
            text.append(position)
        else:
            numbers[position] = column

    for position, word in decorated.items():
        # A column of remarks may have anything in it, as long as the values stand elsewhere.
        is_remarks = position in text and not claim_of(grid.names[position]).features
        if not is_remarks or not any(column.are_measurements for column in numbers.values()):
            raise other_notation(f"{grid.title}, column {position + 1}", word)
    return numbers, text


def _words_in(grid: Grid, position: int, numbers: Numbers) -> dict[str, int]:
    """The cells that are neither numbers nor gaps, and how often each occurs."""
    rows = np.flatnonzero(np.isnan(numbers.values)).tolist()
    if not rows:
        return {}
    cells = grid.cells(position)
    unread = Counter(cells[row] for row in rows)
    return {cell: count for cell, count in unread.items() if not MISSING.fullmatch(cell)}


def _is_empty(grid: Grid, position: int) -> bool:
    return grid.may_be_labels(position) and all(
        MISSING.fullmatch(cell) for cell in grid.coded(position).distinct
    )


def _has_only_counts(grid: Grid, position: int) -> bool:
    return re.fullmatch("[0-9\n]*[0-9]", grid.columns[position]) is not None


def _name_parts(grid: Grid, positions: list[int], pairs: Coded[Pair]) -> list[int]:
    """In a long table, the columns that together name each row's variable. None in a wide one."""
    words, numbers = [], []
    for position in positions:
        if grid.may_be_labels(position) and _tells_rows_apart(grid.coded(position), pairs):
            cells = grid.coded(position).distinct
            if any(map(is_word, cells)) or _is_yes_or_no(cells):
                words.append(position)
            elif Numbers.parse("\n".join(cells)).are_whole:
                numbers.append(position)
    if any(claim_of(grid.names[position]).is_specific for position in words + numbers):
        return []  # its features have columns of their own

    # A column of numbers may be the feature's number, or a count of windows. It is a part of the
    # name only if it tells more rows apart than the other parts do.
    parts = words
    for position in numbers:
        if _rows_told_apart(grid, [*parts, position], pairs) > _rows_told_apart(grid, parts, pairs):
            parts = sorted([*parts, position])
    return parts


def _tells_rows_apart(cells: Coded[str], pairs: Coded[Pair]) -> bool:
    """Whether a column varies within the pairs, and has the same values in other pairs."""
    within_pairs = int(combined(pairs.codes, cells.codes)[0].max()) + 1
    return within_pairs >= 1.5 * len(pairs.distinct) and 2 * len(cells.distinct) <= within_pairs


def _rows_told_apart(grid: Grid, positions: list[int], pairs: Coded[Pair]) -> int:
    codes = pairs.codes
    for position in positions:
        codes, _, _ = combined(codes, grid.coded(position).codes)
    return int(codes.max()) + 1


def _is_yes_or_no(cells: list[str]) -> bool:
    present = {cell for cell in cells if not MISSING.fullmatch(cell)}
    if present == {"t", "f"}:  # time and frequency
        return False
    return all(_TRUE.fullmatch(cell) or _FALSE.fullmatch(cell) for cell in present)


def _variables(grid: Grid, name_parts: list[int]) -> Coded[str]:
    variables, *others = (_as_words(grid.names[p], grid.coded(p)) for p in name_parts)
    for words in others:
        variables = variables.beside(words).map(lambda parts: " ".join(parts).strip())
    return variables


def _as_words(name: str, cells: Coded[str]) -> Coded[str]:
    """A yes-or-no column, such as ``jerk``, says its own name or nothing."""
    if _is_yes_or_no(cells.distinct):
        return cells.map(lambda cell: name if _TRUE.fullmatch(cell) else "")
    return cells.map(lambda cell: "" if MISSING.fullmatch(cell) else cell)


def _widened(long: Table, pairs: Coded[Pair], variables: Coded[str]) -> Table:
    """Give each variable of a long table a column, as pandas' pivot does.

    Unlike pivot, this allows repeats. A name that most pairs have twice becomes two columns, and
    any other repeat becomes a repeated row.
    """
    cells, _, variable_of_cell = combined(pairs.codes, variables.codes)
    counts = pd.Series(np.bincount(cells)).groupby(np.array(variable_of_cell))
    usual = counts.quantile(0.5, interpolation="higher").to_numpy(np.int32)
    copies = usual // usual.min()  # how many columns each variable becomes
    repeat, copy = np.divmod(_earlier_repeats(cells), copies[variables.codes])
    row_positions, rows, _ = combined(pairs.codes, repeat)
    column_positions, columns, _ = combined(variables.codes, copy)
    del cells, repeat, copy

    # With several value columns, such as mean and std, their names complete the variable's.
    suffixes = [f" {name}" for name in long.names] if len(long.names) > 1 else [""]
    names = [variables.distinct[column] + suffix for column in columns for suffix in suffixes]

    def spread_out(cells: Floats) -> Floats:
        wide = np.full((len(rows), len(columns), len(suffixes)), np.nan)
        wide[row_positions, column_positions] = cells
        return wide.reshape(len(rows), -1)

    values, tolerances = spread_out(long.values), spread_out(long.tolerances)
    if len(suffixes) > 1:  # a variable need not have each of them
        used = np.flatnonzero(~np.isnan(values).all(axis=0))
        names, values, tolerances = [names[i] for i in used], values[:, used], tolerances[:, used]
    return replace(
        long,
        shape="long",
        pairs=[pairs.distinct[row] for row in rows],
        names=names,
        values=values,
        tolerances=tolerances,
    )


def _earlier_repeats(codes: Codes) -> Codes:
    """For each row, how many earlier rows have the same code."""
    return np.asarray(pd.Series(codes).groupby(codes).cumcount(), np.int32)


def averaged_if_windows(table: Table, reference: Reference) -> Table:
    """A table that still has a row per window is checked through its averages."""
    counts = Counter(table.pairs)
    # A script that reads with a header loses a window of each split.
    has_them_all = counts.total() > max(len(reference.pairs), len(reference.windows) - 3)
    whole = [pair for pair, count in counts.items() if 1 < count == reference.window_count(pair)]
    if not has_them_all and 2 * len(whole) <= len(counts):
        return table

    groups = Coded.of(table.pairs).codes

    def averaged(cells: Floats) -> Floats:
        sums = [np.bincount(groups, weights=column) for column in cells.T]
        return np.asarray(np.reshape(sums, (-1, len(counts))) / np.bincount(groups)).T

    values, tolerances = averaged(table.values), averaged(table.tolerances)
    gaps = abs(table.values[:, :SAMPLE_COLUMNS] - values[groups, :SAMPLE_COLUMNS])
    return replace(
        table,
        shape="windows",
        pairs=list(counts),
        values=values,
        tolerances=tolerances,
        repeats_averages=not (gaps > 1e-9).any(),
    )
