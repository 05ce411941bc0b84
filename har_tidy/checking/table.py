"""Bring someone's table, wide or long, into one form: labelled rows of named numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from statistics import median_high

import numpy as np

from har_tidy.catalog.name_claims import claim_of
from har_tidy.checking import not_tables
from har_tidy.checking.digits import Numbers
from har_tidy.checking.grid import Grid
from har_tidy.checking.keys import Keys, Pair
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.support.number_text import MISSING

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

    @property
    def has_both_keys(self) -> bool:
        return None not in self.pairs[0]

    @cached_property
    def is_repeat(self) -> Booleans:
        """For each row, whether an earlier one has the same pair."""
        first_rows: dict[Pair, int] = {}
        firsts = [first_rows.setdefault(pair, row) for row, pair in enumerate(self.pairs)]
        return np.asarray(firsts != np.arange(len(firsts)))


@dataclass(frozen=True)
class _Cells:
    """Some columns of a grid as numbers. Columns are known by their places in the grid."""

    values: Floats  # a row for each column, which keeps a column together in memory
    tolerances: Floats
    measured: list[int]  # those that have fractions
    whole: list[int]  # those that have only whole numbers and gaps
    text: list[int]


def arrange(grid: Grid, keys: Keys, second_keys: Collection[int] = ()) -> Table:
    others = [
        position
        for position in range(len(grid.names))
        if position not in (*keys.positions, *second_keys)
    ]
    cells = _read_cells(grid, others)
    descriptors = [
        position
        for position in sorted(cells.whole + cells.text)
        if _tells_rows_apart(grid.cells(position), keys.pairs)
    ]
    if descriptors:  # the long shape; if its values are all NA, none is seen to be measured
        empty = [position for position in cells.whole if np.isnan(cells.values[position]).all()]
        kept = cells.measured or empty[-1:]
    else:  # row names have no heading and claim nothing
        kept = sorted(
            cells.measured + [position for position in cells.whole if grid.names[position]]
        )

    table = Table(
        "wide",
        keys.pairs,
        [grid.names[position] or f"column {position + 1}" for position in kept],
        _columns_at(kept, cells.values),
        _columns_at(kept, cells.tolerances),
        [grid.names[p] for p in cells.text if p not in descriptors and grid.names[p]],
    )
    if not descriptors or not kept:
        return table
    parts = [_as_words(grid.names[position], grid.cells(position)) for position in descriptors]
    variables = {words: " ".join(filter(None, words)) for words in set(zip(*parts, strict=True))}
    return _widened(table, [variables[words] for words in zip(*parts, strict=True)])


def _read_cells(grid: Grid, positions: list[int]) -> _Cells:
    shape = (len(grid.names), grid.row_count)
    cells = _Cells(np.empty(shape), np.empty(shape), [], [], [])
    precisions = []
    waiting: dict[int, Numbers] = {}  # for the table's precision, as they show none of their own
    decorated: dict[int, str] = {}
    for position in positions:
        numbers = Numbers.parse(grid.columns[position])
        words = _words_in(grid, position, numbers)
        for word in list(words)[:50]:
            if not_tables.is_decorated_number(word):
                decorated.setdefault(position, word)
        is_mostly_words = words.total() > np.count_nonzero(~np.isnan(numbers.values))
        if is_mostly_words and not claim_of(grid.names[position]).is_specific:
            cells.text.append(position)
            continue
        cells.values[position] = numbers.values
        if numbers.are_whole:
            cells.whole.append(position)
        else:
            cells.measured.append(position)
            precisions.append(numbers.precision)
        if numbers.show_their_precision:
            cells.tolerances[position] = numbers.tolerances(numbers.precision)
        else:
            waiting[position] = numbers

    for position, word in decorated.items():
        # A column of remarks may hold anything, as long as the values stand elsewhere.
        if (
            position not in cells.text
            or not cells.measured
            or claim_of(grid.names[position]).features
        ):
            where = f"{grid.title}, column {position + 1}"
            raise not_tables.other_notation(where, word)

    decimals, digits = zip(*(precisions or [_FULL_PRECISION]), strict=True)
    for position, numbers in waiting.items():
        cells.tolerances[position] = numbers.tolerances(
            (median_high(decimals), median_high(digits))
        )
    return cells


def _words_in(grid: Grid, position: int, numbers: Numbers) -> Counter[str]:
    """The cells that are neither numbers nor gaps."""
    rows = np.flatnonzero(np.isnan(numbers.values))
    cells = grid.cells(position) if len(rows) else []
    unread = Counter(cells[row] for row in rows)
    return Counter({cell: count for cell, count in unread.items() if not MISSING.fullmatch(cell)})


def _columns_at(positions: list[int], by_position: Floats) -> Floats:
    """A table of some columns. They are moved up in place, as a copy would double the memory."""
    for column, position in enumerate(positions):
        by_position[column] = by_position[position]
    return by_position[: len(positions)].T


def _tells_rows_apart(cells: list[str], pairs: list[Pair]) -> bool:
    """Whether a column names variables: it varies within pairs, and recurs across them."""
    within_pairs = len(set(zip(pairs, cells, strict=True)))
    return within_pairs >= 1.5 * len(set(pairs)) and 2 * len(set(cells)) <= within_pairs


def _as_words(name: str, cells: list[str]) -> list[str]:
    """A yes-or-no column, such as ``jerk``, says its own name or nothing."""
    present = {cell for cell in set(cells) if not MISSING.fullmatch(cell)}
    if present != {"t", "f"} and all(_TRUE.fullmatch(c) or _FALSE.fullmatch(c) for c in present):
        words = {cell: name for cell in present if _TRUE.fullmatch(cell)}
    else:
        words = {cell: cell for cell in present}
    return [words.get(cell, "") for cell in cells]


def _widened(long: Table, variables: list[str]) -> Table:
    """A name that every pair has twice is two columns; any other repeat is a repeated row."""
    counts = Counter(zip(long.pairs, variables, strict=True))
    by_variable = defaultdict(list)
    for (_, variable), count in counts.items():
        by_variable[variable].append(count)
    usual = {variable: median_high(found) for variable, found in by_variable.items()}
    least = min(usual.values())

    rows: dict[tuple[Pair, int], int] = {}
    columns: dict[tuple[str, int], int] = {}
    seen: Counter[tuple[Pair, str]] = Counter()
    row_positions, column_positions = np.empty((2, len(variables)), np.intp)
    for line, (pair, variable) in enumerate(zip(long.pairs, variables, strict=True)):
        repeat, copy = divmod(seen[pair, variable], usual[variable] // least)
        seen[pair, variable] += 1
        row_positions[line] = rows.setdefault((pair, repeat), len(rows))
        column_positions[line] = columns.setdefault((variable, copy), len(columns))

    # With several value columns, such as mean and std, their names complete the variable's.
    suffixes = [f" {name}" for name in long.names] if len(long.names) > 1 else [""]
    names = [variable + suffix for variable, _ in columns for suffix in suffixes]
    both = np.full((2, len(rows), len(columns), len(suffixes)), np.nan)
    both[:, row_positions, column_positions] = long.values, long.tolerances
    values, tolerances = both.reshape(2, len(rows), -1)
    used = np.flatnonzero(~np.isnan(values).all(axis=0) | (len(suffixes) == 1))
    pairs = [pair for pair, _ in rows]
    return Table(
        "long",
        pairs,
        [names[i] for i in used],
        values[:, used],
        tolerances[:, used],
        long.text_columns,
    )
