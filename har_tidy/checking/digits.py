"""How far a written number may lie from the true one, going by the digits that it has."""

from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

import numpy as np
import pandas as pd

from har_tidy.checking.grid import Coded
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.support.number_text import parse_number
from har_tidy.tables.numbers import EXACT

SINGLE_PRECISION = 5e-7  # how far an average that was computed in float32 can be off
_SUMMING = 1e-12  # programs add in different orders
_MANY_CELLS = 2000  # pandas reads numbers twice as fast as Python, but takes a while to start
_FEWEST_DIGITS = 4  # a cell with this many significant digits is taken as it is written


@dataclass(frozen=True)
class Numbers:
    """A column of written numbers; NaN where a cell holds none."""

    values: Floats
    decimals: Floats  # how many each cell has, counting its exponent
    has_exponent: Booleans

    @classmethod
    def parse(cls, column: str) -> "Numbers":
        """Read a text that has a cell on each line."""
        return _parse_plain(column) or _parse_each(column)

    @cached_property
    def are_whole(self) -> bool:
        return not (self.values > np.floor(self.values)).any()

    @property
    def are_measurements(self) -> bool:
        """Whether there is a fraction or a negative number, as no count or code has."""
        return not self.are_whole or bool((self.values < 0).any())

    @cached_property
    def precision(self) -> tuple[float, float]:
        """The most decimals, and the most significant digits, that any cell has."""
        if self.are_whole:  # pandas writes -1.0 for a number that was rounded to -1
            return 0.0, _largest(self._magnitudes + 1)
        significant = self.decimals + self._magnitudes + 1
        return _largest(self.decimals), _largest(significant)

    @property
    def show_their_precision(self) -> bool:
        """Whole numbers do not, and nor does a column of one or two different values."""
        if self.are_whole:
            return False
        return len(np.unique(self.values[:20])) > 2 or len(np.unique(self.values)) > 2

    def tolerances(self, table_precision: tuple[float, float]) -> Floats:
        """Half a unit of the last digit, allowing for the zeros that writers drop.

        0.5 among numbers of 15 digits stands for 0.500000000000000. So a short cell must be
        right to its column's precision, or the table's if the column is too uniform to show one.
        """
        decimals, significant = self.precision if self.show_their_precision else table_precision
        implied = np.fmin(decimals, min(significant, _FEWEST_DIGITS) - 1 - self._magnitudes)
        written = self.decimals if decimals > 0 else np.minimum(self.decimals, 0)
        last_digit = np.where(self.has_exponent, self.decimals, np.fmax(written, implied))
        half_unit = 0.5 * 10.0 ** -last_digit.clip(-300, 300)
        # Rounding hides whether float32 was used, yet float32 can tip a number to the next digit.
        slack = np.where(last_digit <= 6, SINGLE_PRECISION, _SUMMING)
        return np.asarray(half_unit + slack * np.fmax(1, np.abs(self.values)))

    @property
    def _magnitudes(self) -> Floats:
        """The power of ten of each number's first digit."""
        return np.asarray(np.floor(np.log10(np.where(self.values == 0, np.nan, abs(self.values)))))


def _largest(values: Floats) -> float:
    return float(np.where(np.isnan(values), 0, values).max())


def _parse_each(column: str) -> Numbers:
    cells = Coded.of(column.split("\n"))
    parsed = np.array([_parse(cell) for cell in cells.distinct], np.float64)
    values, decimals, has_exponent = parsed[cells.codes].T
    return Numbers(values, decimals, has_exponent == 1)


def _parse_plain(column: str) -> Numbers | None:
    """As `_parse_each` and much faster, but only for a column of nothing but numbers."""
    data = column.encode(errors="replace").replace(b",", b".")
    if data.translate(None, b"0123456789.+-eE\n"):  # something is left over
        return None
    characters = np.frombuffer(data + b"\n", np.uint8)
    marks = np.flatnonzero((characters == ord("\n")) | (characters == ord(".")))
    is_a_point = characters[marks] == ord(".")
    ends = marks[~is_a_point]
    values = _floats(data, len(ends))
    if values is None:
        return None

    # The mark after a point is the end of its cell, and each earlier point is one mark more.
    points = np.flatnonzero(is_a_point)
    decimals = np.zeros(len(ends))
    decimals[points - np.arange(len(points))] = marks[points + 1] - marks[points] - 1

    has_exponent = np.zeros(len(ends), bool)
    for row in np.searchsorted(ends, np.flatnonzero(characters >= ord("E"))):
        start = ends[row - 1] + 1 if row else 0
        _, decimals[row], has_exponent[row] = _parse(data[start : ends[row]].decode())
    return Numbers(values, decimals, has_exponent)


def _floats(lines: bytes, count: int) -> Floats | None:
    """The finite number on each of so many lines, or None if some line has none."""
    try:
        if count < _MANY_CELLS:
            values = np.fromiter(map(float, lines.split(b"\n")), np.float64)
        else:
            table = pd.read_csv(BytesIO(lines), header=None, dtype=float, na_filter=False, **EXACT)
            values = table[0].to_numpy()
    except ValueError:
        return None
    # pandas skips an empty line.
    return values if len(values) == count and np.isfinite(values).all() else None


def _parse(cell: str) -> tuple[float, float, bool]:
    value = parse_number(cell)
    if value is None:
        return np.nan, np.nan, False
    mantissa, _, exponent = cell.lower().replace("d", "e").replace(",", ".").partition("e")
    power = float(exponent.replace("\N{MINUS SIGN}", "-") or 0)
    return value, len(mantissa.partition(".")[2]) - power, bool(exponent and value)
