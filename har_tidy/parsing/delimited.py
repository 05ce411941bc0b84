"""Read numbers from a table in any dialect, a block at a time.

`Rows.parse` defines what a file means and words every error. For speed, `fast_parser.read` gets the
first try: at the whole file, and failing that at each block.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from har_tidy.errors import HarTidyError, counted
from har_tidy.parsing import fast_parser, text
from har_tidy.parsing.dialect import Dialect, split, trimmed
from har_tidy.parsing.files import File
from har_tidy.support import limits
from har_tidy.support.arrays import Floats
from har_tidy.support.number_text import MISSING, parse_number

COPY_AGAIN = "Correct it, or unzip the data set again."

_BLOCK_BYTES = 4 * limits.MIB
_STREAMED_BYTES = 200_000  # few enough to stay in the processor's cache


@dataclass(frozen=True)
class Rows:
    """The wanted columns, counted from 0, of a file's data rows."""

    file: File
    dialect: Dialect
    columns: Sequence[int]
    coders: Mapping[int, fast_parser.Coder] = field(default_factory=dict)  # for columns of words
    allows_gaps: bool = False  # then a blank cell or an NA is read as NaN
    advice: str = COPY_AGAIN  # what to do about a fault

    def read(self) -> Floats:
        if text.surely_has_more_lines(self.file, limits.ROWS + self.dialect.first_line):
            raise self._too_many_rows()
        # An error here may not be the file's first fault. The loop below finds that one.
        with suppress(HarTidyError):
            blocks = (block for _, block in self._blocks(_STREAMED_BYTES))
            values = self._read_fast(blocks)
            if values is not None and len(values) <= limits.ROWS:
                return values

        parts, rows = [], 0
        for first, block in self._blocks(_BLOCK_BYTES):
            values = self._read_fast([block])
            parts.append(self.parse(block, first) if values is None else values)
            rows += len(parts[-1])
            if rows > limits.ROWS:
                raise self._too_many_rows()
        return np.concatenate(parts)

    def _too_many_rows(self) -> HarTidyError:
        return HarTidyError(
            f"{self.file} is past the limit of {limits.ROWS:,} rows. "
            "Check that it is the right file."
        )

    def _read_fast(self, blocks: Iterable[bytes]) -> Floats | None:
        return fast_parser.read(blocks, self.dialect, self.columns, self.coders, self.allows_gaps)

    def parse(self, block: bytes, first: int) -> Floats:
        dialect, rows = self.dialect, []
        for number, line in text.lines_of(block, first):
            fields = split(line, dialect.separator)
            filled = len(trimmed(fields))
            if not filled:
                continue
            ends_in_gaps = filled < dialect.width and len(fields) == dialect.width + dialect.padding
            if filled != dialect.width and not ends_in_gaps:
                raise HarTidyError(
                    f"{self.file}, line {number:,}, column {min(filled, dialect.width) + 1}: "
                    f"expected {counted(dialect.width, 'value')} as on the other lines, found "
                    f"{filled:,}. The file looks cut off or edited. {self.advice}"
                )
            rows.append([self._value(fields[column], number, column) for column in self.columns])
        return np.array(rows, np.float64).reshape(len(rows), len(self.columns))

    def _value(self, cell: str, line: int, column: int) -> float:
        if column in self.coders:
            return self.coders[column](cell)
        value = parse_number(cell, self.dialect.decimal)
        if value is None and self.allows_gaps and MISSING.fullmatch(cell):
            return np.nan
        if value is None:
            found = repr(cell[:40]) if cell else "nothing"
            raise HarTidyError(
                f"{self.file}, line {line:,}, column {column + 1}: expected a finite number like "
                f"0{self.dialect.decimal}25, found {found}. {self.advice}"
            )
        return value

    def _blocks(self, size: int) -> Iterator[tuple[int, bytes]]:
        """As `text.blocks`, without the lines above the data."""
        recent: deque[bytes] = deque(maxlen=3)
        for first, block in text.blocks(self.file, size):
            while first < self.dialect.first_line and block:
                first, block = first + 1, block.partition(b"\n")[2]
            yield first, block
            if block and not block.endswith(b"\n"):
                self._refuse_cut_off_number(b"".join(recent), block, first)
            recent.append(block)

    def _refuse_cut_off_number(self, before: bytes, last_line: bytes, number: int) -> None:
        """A cut inside the very last number leaves a shorter one, and every count right."""
        lines = b"\n".join([*before.rsplit(b"\n", 21)[-21:], last_line])
        endings = [self._last_field(line) for _, line in text.lines_of(lines, 1)]
        if len(endings) < 2 or parse_number(endings[-1]) is None or last_line[-1:].isspace():
            return
        *others, last = endings
        if all(other.isdigit() for other in others):  # labels come in runs, so 21, 21, 2 is cut
            looks_cut = others[-2:] == [others[-1]] * 2 and others[-1].startswith(last)
        else:  # measurements are all equally long only if they were written in one format
            one_format = len(others) >= 20 or all("e" in other.lower() for other in others)
            looks_cut = one_format and len(set(map(len, others))) == 1
        if looks_cut and len(last) < len(others[-1]):
            raise HarTidyError(
                f"{self.file}, line {number:,}, column {self.dialect.width}: expected a number as "
                f"long as {others[-1]!r} above it, found {last!r} and no line end. The file looks "
                "cut off: copy or unzip it again. If it is whole, add a line end."
            )

    def _last_field(self, line: str) -> str:
        """A line's last field, without its sign."""
        fields = trimmed(split(line, self.dialect.separator))
        return fields[-1].lstrip("+-") if fields else ""


def data_lines(file: File, dialect: Dialect) -> Iterator[tuple[int, str]]:
    """Each line below the titles and the header, with its number."""
    for number, line in text.lines(file):
        if number >= dialect.first_line:
            yield number, line


def line_of_row(file: File, dialect: Dialect, row: int) -> int:
    """The number of the line that holds a data row, for an error message."""
    numbers = (number for number, _ in data_lines(file, dialect))
    return next(islice(numbers, row, None), dialect.first_line)
