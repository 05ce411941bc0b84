"""Bring someone's table, whatever its layout, into one form: labelled rows of named numbers."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_high

import numpy as np
import pandas as pd

from har_tidy.checking.digits import SINGLE_PRECISION, Numbers
from har_tidy.checking.grid import MOST_LABELS, Coded, Codes, Grid, combined
from har_tidy.checking.keys import Keys, activities_in, find_keys, find_lone_key, subjects_in
from har_tidy.checking.reference import Pair, Reference
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.support.number_text import MISSING, is_word
from har_tidy.tables.cells import is_decorated_number, other_notation, packed
from har_tidy.tables.name_claims import claim_of

SAMPLE_COLUMNS = 24  # as many as a quick look at a table takes in

_FALSE = re.compile(r"(?i)false|f|no|0")
_TRUE = re.compile(r"(?i)true|t|yes|1")
_FULL_PRECISION = (15.0, 15.0)


@dataclass(frozen=True)
class Layout:
    """A rearranged grid, and what was done to it."""

    grid: Grid
    is_turned: bool = False  # its columns were the table's rows
    # Columns of values may have been stacked, as pandas' melt does. The grid then has the other
    # columns, a column for each thing that the headings gave, and a column of the values.
    stacked_positions: tuple[int, ...] = ()  # in the table
    from_headings: tuple[str, ...] = ()  # "feature" or not, and then "subject" or "activity"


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


def find_layout(grid: Grid, reference: Reference) -> tuple[Layout, Keys]:
    """Rearrange a grid until each row has a subject and an activity, if it gives them at all."""
    for layout in _layouts(grid, reference):
        keys = find_keys(layout.grid, reference)
        if keys is not None:
            return layout, keys

    layout = next(_with_a_key_in_the_names(grid, reference), Layout(grid))
    names_at = _column_of_feature_names(grid)
    if names_at is not None or (len(grid.names) == 1 and grid.row_count <= MOST_LABELS):
        layout = Layout(_turned(grid, names_at), is_turned=True)
    return layout, find_lone_key(layout.grid, reference)


def _layouts(grid: Grid, reference: Reference) -> Iterator[Layout]:
    yield from _with_a_key_across_the_top(grid, reference)
    yield from _with_a_key_in_the_names(grid, reference)
    yield Layout(grid)
    if grid.row_count <= MOST_LABELS:  # the pairs may run across the top
        names_at = _column_of_feature_names(grid)
        if names_at is None and len(grid.names) > 1 and not grid.has_measurements(0):
            names_at = 0
        yield Layout(_turned(grid, names_at), is_turned=True)


def _with_a_key_across_the_top(grid: Grid, reference: Reference) -> Iterator[Layout]:
    """A column for each activity, or for each subject, and the features named in the rows."""
    measured = [p for p in range(len(grid.names)) if grid.has_measurements(p)]
    others = [p for p in range(len(grid.names)) if p not in measured]
    headings = [grid.names[position] for position in measured]
    if len(headings) < 2 or any(claim_of(heading).features for heading in headings):
        return
    if not _names_features(grid, others):
        return

    numbers = subjects_in(Coded.of(headings), reference.subjects).tolist()
    activities = activities_in(Coded.of(headings), reference.activities).tolist()
    if set(numbers) == set(reference.activities):  # R makes X1 to X6 of the codes
        yield _stacked(grid, measured, activity=list(map(str, numbers)))
    elif set(numbers) <= set(reference.subjects):
        yield _stacked(grid, measured, subject=headings)
    elif len(headings) == len(reference.activities) or set(activities) <= set(reference.activities):
        yield _stacked(grid, measured, activity=headings)


def _with_a_key_in_the_names(grid: Grid, reference: Reference) -> Iterator[Layout]:
    """Headings such as ``tBodyAcc-mean()-X_WALKING``, which pivoting several columns gives."""
    longest_first = sorted(reference.activities.values(), key=len, reverse=True)
    names = "|".join(re.escape(name).replace("_", "[_. ]?") for name in longest_first)
    for label in (names, "[0-9]+"):
        at_either_end = re.compile(f"(?i)^({label})[_.: -]|[_.: -]({label})$")
        matches = [at_either_end.search(heading) for heading in grid.names]
        positions = [position for position, match in enumerate(matches) if match]
        labels = [match[1] or match[2] for match in matches if match]
        if 2 * len(positions) <= len(grid.names) or len(set(labels)) < 2:
            continue
        features = [at_either_end.sub("", grid.names[p], count=1) for p in positions]
        if not claim_of(features[0]).features:  # a heading such as 1.WALKING is a whole pair
            continue
        if label == names or set(labels) == set(map(str, reference.activities)):
            yield _stacked(grid, positions, feature=features, activity=labels)
        elif set(labels) == set(map(str, reference.subjects)):
            yield _stacked(grid, positions, feature=features, subject=labels)


def _stacked(grid: Grid, positions: list[int], **from_headings: list[str]) -> Layout:
    """Each further argument is a new column, with its label for each of the stacked ones."""
    others = sorted(set(range(len(grid.names))) - set(positions))
    columns = ["\n".join([grid.columns[position]] * len(positions)) for position in others]
    for labels in from_headings.values():
        columns.append("\n".join(packed([label] * grid.row_count) for label in labels))
    columns.append("\n".join(grid.columns[position] for position in positions))
    names = [*(grid.names[position] for position in others), *from_headings, "value"]
    return Layout(
        replace(grid, names=names, columns=columns),
        stacked_positions=tuple(positions),
        from_headings=tuple(from_headings),
    )


def _names_features(grid: Grid, positions: Sequence[int]) -> bool:
    """Whether the first rows of these columns, read together, are mostly names of features."""
    rows = zip(*(grid.first_cells(position, 10) for position in positions), strict=False)
    claims = [claim_of(" ".join(filter(is_word, row))) for row in rows]
    return 2 * sum(bool(claim.features) for claim in claims) > len(claims)


def _turned(grid: Grid, names_at: int | None) -> Grid:
    """Rows become columns. They take their names from the column at `names_at`, if any."""
    if names_at is None:
        names, others = [""] * grid.row_count, range(len(grid.names))
    else:
        names, others = grid.cells(names_at), range(names_at + 1, len(grid.names))
    rows = zip(*map(grid.cells, others), strict=True)
    headings = packed([grid.names[position] for position in others])
    return replace(grid, names=["", *names], columns=[headings, *map(packed, rows)])


def _column_of_feature_names(grid: Grid) -> int | None:
    """The position of a column that names a different feature in each row."""
    if grid.row_count > 2 * MOST_LABELS:
        return None
    for position in reversed(range(min(2, len(grid.names) - 1))):
        are_distinct = 2 * len(set(grid.cells(position))) > grid.row_count
        if are_distinct and _names_features(grid, [position]):
            return position
    return None


def arrange(grid: Grid, keys: Keys, second_keys: Collection[int] = ()) -> Table:
    taken = {*keys.positions, *second_keys}
    others = [position for position in range(len(grid.names)) if position not in taken]
    name_parts = _name_parts(grid, others, keys.coded_pairs)
    others = [position for position in others if position not in name_parts]
    if name_parts:  # row numbers and counts are of no use in a long table
        others = [position for position in others if not _has_only_counts(grid, position)]
    # One array takes each column's values and decimals, and later their tolerances in that place.
    both = np.empty((2, len(grid.names), grid.row_count))
    numbers, text = _numbers_and_text(grid, others, both)
    measured = [p for p, column in numbers.items() if column.are_measurements]
    empty = [p for p in (*second_keys, *numbers) if p not in measured and _is_empty(grid, p)]
    if name_parts:  # if a long table's values are all NA, none is seen to be measured
        kept = measured or [p for p in empty if p in numbers][-1:]
    else:  # whole numbers without a heading are row names if they stand in front
        kept = [p for p in numbers if grid.names[p] or p >= min(measured, default=len(grid.names))]

    decimals, digits = zip(
        *[numbers[p].precision for p in measured] or [_FULL_PRECISION], strict=True
    )
    usual_precision = median_high(decimals), median_high(digits)
    for column, position in enumerate(kept):
        both[:, column] = numbers[position].values, numbers[position].tolerances(usual_precision)
    values, tolerances = both[:, : len(kept)]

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


def _numbers_and_text(
    grid: Grid, positions: list[int], both: Floats
) -> tuple[dict[int, Numbers], list[int]]:
    """The columns of numbers by their positions, and the positions of the columns of text."""
    numbers, text, decorated = {}, [], {}
    for position in positions:
        column = Numbers.parse(grid.columns[position])
        words = _words_in(grid, position, column)
        if word := next(filter(is_decorated_number, list(words)[:50]), None):
            decorated[position] = word
        is_mostly_words = sum(words.values()) > np.count_nonzero(~np.isnan(column.values))
        if is_mostly_words and not claim_of(grid.names[position]).is_specific:
            text.append(position)
        else:
            both[:, position] = column.values, column.decimals
            numbers[position] = Numbers(both[0, position], both[1, position], column.has_exponent)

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
    unread = Coded.of(map(grid.cells(position).__getitem__, rows)).counts()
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
        variables = variables.beside(words).map(lambda both: " ".join(both).strip())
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
    both = np.full((2, len(rows), len(columns), len(suffixes)), np.nan)
    both[0, row_positions, column_positions] = long.values
    both[1, row_positions, column_positions] = long.tolerances
    values, tolerances = both.reshape(2, len(rows), -1)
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
