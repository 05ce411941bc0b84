"""How far a written number may lie from the true one, going by the digits that it has."""

import io
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from har_tidy.parsing.fast_parser import EXACT
from har_tidy.support.arrays import Booleans, Floats
from har_tidy.support.number_text import parse_number

_SUMMING = 1e-12  # programs add in different orders
_SINGLE_PRECISION = 5e-7
_SPEAKS_FOR_ITSELF = 4  # significant digits


@dataclass(frozen=True)
class Numbers:
    """A column of written numbers; NaN where a cell holds none."""

    values: Floats
    decimals: Floats  # the place of each cell's last digit
    has_exponent: Booleans

    @classmethod
    def parse(cls, column: str) -> "Numbers":
        """Read a text that has a cell on each line."""
        return _parse_plain(column) or _parse_each(column.split("\n"))

    @cached_property
    def are_whole(self) -> bool:
        return not (self.values > np.floor(self.values)).any()

    @cached_property
    def precision(self) -> tuple[float, float]:
        """The most decimals, and the most significant digits, that any cell has."""
        significant = self.decimals + self._leading_place + 1
        return _largest(self.decimals), _largest(significant)

    @property
    def show_their_precision(self) -> bool:
        """Whole numbers do not, and nor does a column of one or two different values."""
        if self.are_whole:
            return False
        return len(np.unique(self.values[:20])) > 2 or len(np.unique(self.values)) > 2

    def tolerances(self, table_precision: tuple[float, float]) -> Floats:
        """Half a unit of the last digit, allowing for the zeros that writers drop.

        0.5 among numbers of 15 digits stands for 0.500000000000000. So a short cell is held to
        its column's precision, or the table's if the column is too uniform to show one.
        """
        decimals, significant = self.precision if self.show_their_precision else table_precision
        leading = self._leading_place
        implied = np.fmin(decimals, min(significant, _SPEAKS_FOR_ITSELF) - 1 - leading)
        last_place = np.where(self.has_exponent, self.decimals, np.fmax(self.decimals, implied))
        slack = _SINGLE_PRECISION if significant >= 8 and self._are_single() else _SUMMING
        half_unit = 0.5 * 10.0 ** -last_place.clip(-300, 300)
        return np.asarray(half_unit + slack * np.fmax(1, np.abs(self.values)))

    @cached_property
    def _leading_place(self) -> Floats:
        return np.asarray(np.floor(np.log10(np.where(self.values == 0, np.nan, abs(self.values)))))

    def _are_single(self) -> bool:
        """Whether the numbers were computed as float32, whose last printed digits are noise."""
        present = self.values[np.abs(self.values) < 1e30]
        return len(present) > 20 and all(map(_is_single, present))


def _is_single(value: float) -> bool:
    single = np.float32(value)
    return value in (float(single), float(str(single)))


def _largest(values: Floats) -> float:
    return float(np.where(np.isnan(values), 0, values).max())


def _parse_each(cells: list[str]) -> Numbers:
    parsed = {cell: _parse(cell) for cell in set(cells)}
    values, decimals, has_exponent = np.array([parsed[cell] for cell in cells], np.float64).T
    return Numbers(values, decimals, has_exponent == 1)


def _parse_plain(column: str) -> Numbers | None:
    """As `_parse_each` and much faster, but only for a column of nothing but numbers."""
    data = column.encode(errors="replace").replace(b",", b".")
    if data.translate(None, b"0123456789.+-eE\n"):  # something is left over
        return None
    characters = np.frombuffer(data + b"\n", np.uint8)
    ends = np.flatnonzero(characters == ord("\n"))
    try:
        table = pd.read_csv(io.BytesIO(data), header=None, dtype=float, na_filter=False, **EXACT)
    except ValueError:
        return None
    values = table[0].to_numpy()
    if len(values) != len(ends) or not np.isfinite(values).all():  # pandas skips empty lines
        return None

    points = np.flatnonzero(characters == ord("."))
    rows = np.arange(len(ends)) if len(points) == len(ends) else np.searchsorted(ends, points)
    decimals = np.zeros(len(ends))
    decimals[rows] = ends[rows] - points - 1

    has_exponent = np.zeros(len(ends), bool)
    for row in np.searchsorted(ends, np.flatnonzero(characters >= ord("E"))):
        start = ends[row - 1] + 1 if row else 0
        _, decimals[row], has_exponent[row] = _parse(data[start : ends[row]].decode())
    return Numbers(values, decimals, has_exponent)


def _parse(cell: str) -> tuple[float, float, bool]:
    value = parse_number(cell)
    if value is None:
        return np.nan, np.nan, False
    mantissa, _, exponent = cell.lower().replace("d", "e").replace(",", ".").partition("e")
    power = float(exponent.replace("\N{MINUS SIGN}", "-") or 0)
    return value, len(mantissa.partition(".")[2]) - power, bool(exponent and value)
