"""Read numbers from a table in any dialect, a block at a time.

`Rows.parse` defines what a file means and words every error. pandas reads the blocks that are
plainly regular, for speed; a block with anything odd in it goes to `Rows.parse`.
"""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from har_tidy import limits
from har_tidy.errors import HarTidyError, counted
from har_tidy.reading import text
from har_tidy.reading.dialect import SPACES, Dialect, parse_number, split, trimmed
from har_tidy.reading.files import File
from har_tidy.reading.fixed_width import Floats

COPY_AGAIN = "Correct it, or unzip the data set again."

_BLOCK_BYTES = 4 * limits.MIB
# Before 3.1, pandas rounds a number correctly only when asked to.
_PANDAS_VERSION = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}


@dataclass(frozen=True)
class Words:
    """How to read a column of words as numbers."""

    expected: str
    code: Callable[[str], float | None]


@dataclass(frozen=True)
class Rows:
    """The wanted columns, counted from 0, of a file's data rows."""

    file: File
    dialect: Dialect
    columns: Sequence[int]
    words: Mapping[int, Words] = field(default_factory=dict)

    def read(self) -> Floats:
        parts, rows, previous = [], 0, b""
        for first, block in text.blocks(self.file, _BLOCK_BYTES):
            while first < self.dialect.first_line and block:
                first, block = first + 1, block.partition(b"\n")[2]
            values = self._parse_regular(block)
            parts.append(self.parse(block, first) if values is None else values)
            rows += len(parts[-1])
            if rows > limits.ROWS:
                raise HarTidyError(
                    f"{self.file} is past the limit of {limits.ROWS:,} rows. "
                    "Check that it is the right file."
                )
            if block and not block.endswith(b"\n"):
                self._refuse_cut_off_number(previous, block, first)
            previous = block
        return np.concatenate(parts)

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
                    f"{filled:,}. The file looks cut off or edited. {COPY_AGAIN}"
                )
            rows.append([self._value(fields[column], number, column) for column in self.columns])
        return np.array(rows, np.float64).reshape(len(rows), len(self.columns))

    def _value(self, cell: str, line: int, column: int) -> float:
        words = self.words.get(column)
        value = words.code(cell) if words else parse_number(cell, self.dialect.decimal)
        if value is None:
            expected = (
                words.expected if words else f"a finite number like 0{self.dialect.decimal}25"
            )
            raise HarTidyError(
                f"{self.file}, line {line:,}, column {column + 1}: expected {expected}, found "
                f"{repr(cell[:40]) if cell else 'nothing'}. {COPY_AGAIN}"
            )
        return value

    def _parse_regular(self, block: bytes) -> Floats | None:
        dialect, last = self.dialect, self.dialect.width - 1
        separator, marks = self._survey(block)
        try:
            frame = pd.read_csv(
                io.BytesIO(block),
                sep=separator,
                decimal=dialect.decimal,
                header=None,
                usecols=sorted({*self.columns, last}),
                skipinitialspace=dialect.separator != SPACES and b" " in block,
                low_memory=False,
                **_EXACT,
            )
        except ValueError:
            return None
        # With usecols, pandas lets ragged rows pass. But no row is short if each has its last
        # field, and then none is long if the fields add up.
        marks_per_row = dialect.width if dialect.separator == SPACES else last
        if frame[last].hasnans or marks != len(frame) * marks_per_row:
            return None
        for column, words in self.words.items():
            codes = {word: words.code(str(word)) for word in frame[column].unique()}
            frame[column] = frame[column].map(codes)
        columns = [frame[column].to_numpy() for column in self.columns]
        if any(column.dtype.kind not in "if" for column in columns):
            return None
        values = np.array(columns, np.float64).T
        return values if np.isfinite(values).all() else None

    def _survey(self, block: bytes) -> tuple[str, int]:
        """The separator to give pandas, and a count of separators or else of spaced fields."""
        if self.dialect.separator != SPACES:
            return self.dialect.separator, text.count(block, self.dialect.separator)
        fields = blanks = 0
        for start in range(0, len(block), text.STRIDE):
            blank = np.frombuffer(block[start : start + text.STRIDE + 1], np.uint8) <= ord(" ")
            fields += int(np.count_nonzero(blank[:-1] < blank[1:]))
            blanks += int(np.count_nonzero(blank[: text.STRIDE]))
        # pandas is twice as fast when it need not look for runs of blanks.
        single_spaces = fields == blanks and b"\t" not in block
        return " " if single_spaces else r"\s+", fields + (block[-1:] > b" ")

    def _refuse_cut_off_number(self, before: bytes, last_line: bytes, number: int) -> None:
        """A cut inside the very last number leaves a shorter one, and every count right."""
        lines = b"\n".join([*before.rsplit(b"\n", 21)[-21:], last_line])
        endings = [
            "".join(trimmed(split(line, self.dialect.separator))[-1:]).lstrip("+-")
            for _, line in text.lines_of(lines, 1)
        ]
        if len(endings) < 2 or parse_number(endings[-1]) is None or last_line[-1:].isspace():
            return
        *others, last = endings
        if all(other.isdigit() for other in others):  # labels come in runs
            looks_cut = others[-2:] == [others[-1]] * 2 and others[-1].startswith(last)
        else:
            one_format = len(others) >= 20 or all("e" in other.lower() for other in others)
            looks_cut = one_format and len(set(map(len, others))) == 1
        if looks_cut and len(last) < len(others[-1]):
            raise HarTidyError(
                f"{self.file}, line {number:,}, column {self.dialect.width}: expected a number as "
                f"long as {others[-1]!r} above it, found {last!r} and no line end. The file looks "
                "cut off: unzip the data set again. If it is whole, add a line end."
            )


def line_of_row(file: File, dialect: Dialect, row: int) -> int:
    """The number of the line that holds a data row, for an error message."""
    numbers = (number for number, _ in text.lines(file) if number >= dialect.first_line)
    return next(islice(numbers, row, None), dialect.first_line)
