"""Read numbers from a table in any dialect, a block at a time.

`Rows.parse` defines what a file means and words every error. For speed, `read_with_pandas` gets the
first try: at the whole file, and failing that at each block.
"""

import io
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.errors import HarTidyError, counted
from har_tidy.reading.files import COPY_AGAIN, File
from har_tidy.support import limits
from har_tidy.support.arrays import Floats
from har_tidy.support.number_text import MISSING, parse_number
from har_tidy.tables import text
from har_tidy.tables.dialect import SPACES, Dialect, data_blocks, data_lines, split, trimmed

_BLOCK_BYTES = 4 * limits.MIB
_STREAMED_BYTES = 200_000  # few enough to stay in the processor's cache

Coder = Callable[[str], float]  # the number that a word stands for

# Before 3.1, pandas rounds a number correctly only when asked to.
_PANDAS_VERSION = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2]))
EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}


@dataclass(frozen=True)
class Rows:
    """The wanted columns, counted from 0, of a file's data rows."""

    file: File
    dialect: Dialect
    columns: Sequence[int]
    coders: Mapping[int, Coder] = field(default_factory=dict)  # for columns of words
    allows_gaps: bool = False  # then a blank cell or an NA is read as NaN
    advice: str = COPY_AGAIN  # what to do about a fault

    def read(self) -> Floats:
        # An error here may not be the file's first fault. The loop below finds that one.
        with suppress(HarTidyError):
            blocks = (block for _, block in self._blocks(_STREAMED_BYTES))
            values = self._read_fast(blocks)
            if values is not None:
                return values

        parts = []
        for first, block in self._blocks(_BLOCK_BYTES):
            values = self._read_fast([block])
            parts.append(self.parse(block, first) if values is None else values)
        return np.concatenate(parts)

    def _read_fast(self, blocks: Iterable[bytes]) -> Floats | None:
        return read_with_pandas(blocks, self.dialect, self.columns, self.coders, self.allows_gaps)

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
        """The blocks of data, with a check that the file does not end inside a number."""
        recent: deque[bytes] = deque(maxlen=3)
        for first, block in data_blocks(self.file, self.dialect, size):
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


def line_of_row(file: File, dialect: Dialect, row: int) -> int:
    """The number of the line that holds a data row, for an error message."""
    numbers = (number for number, _ in data_lines(file, dialect))
    return next(islice(numbers, row, None), dialect.first_line)


def read_with_pandas(
    blocks: Iterable[bytes],
    dialect: Dialect,
    columns: Sequence[int],
    coders: Mapping[int, Coder],
    allows_gaps: bool = False,
) -> Floats | None:
    """The wanted columns, or None unless every row is whole and every wanted value finite.

    With `allows_gaps`, a value may also be missing, and is then NaN.
    """
    stream: Any = _Stream(map(_with_ascii_minus, blocks), dialect)
    last = dialect.width - 1
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # text is declined below
            frame = pd.read_csv(
                stream,
                sep=stream.separator,
                decimal=dialect.decimal,
                header=None,
                usecols=sorted({*columns, last}),
                dtype=dict.fromkeys(coders, object),  # as they are spelt, so 01 is not 1
                skipinitialspace=stream.is_padded,
                **EXACT,
            )
    except ValueError:
        return None
    finally:
        if stream.interrupted:
            raise KeyboardInterrupt
    # When it reads only some columns, pandas does not complain of rows with too many or too few
    # fields, so we check that ourselves. A short row would leave a gap in the last column, which
    # is why that column is always read. If no row is short, a long row would make the number of
    # separators in the file too high. Where gaps are allowed, only that number can be checked.
    padding = dialect.padding if allows_gaps else 0
    marks_per_row = dialect.width if dialect.separator == SPACES else last + padding
    if last not in frame or stream.marks != len(frame) * marks_per_row:
        return None
    if frame[last].hasnans and not allows_gaps:
        return None
    for column, code in coders.items():
        positions, words = pd.factorize(frame[column].fillna(""))
        frame[column] = np.array([code(word.strip()) for word in words.tolist()])[positions]
    wanted = frame[list(columns)]
    if any(dtype.kind not in "if" for dtype in wanted.dtypes):
        return None
    values = wanted.to_numpy(np.float64)
    is_unfit = np.isinf(values) if allows_gaps else ~np.isfinite(values)
    return None if is_unfit.any() else values


def _with_ascii_minus(block: bytes) -> bytes:
    minus = "\N{MINUS SIGN}".encode()
    return block.replace(minus, b"-") if minus[:1] in block else block


class _Stream:
    """Gives the blocks to pandas as one file, and counts their separators on the way.

    That count is `marks`. Where blanks separate the fields, it counts the fields instead.
    """

    def __init__(self, blocks: Iterable[bytes], dialect: Dialect) -> None:
        self._blocks, self._dialect = filter(None, blocks), dialect
        first = next(self._blocks, b"")
        self._buffer = io.BytesIO(first)
        self.separator, self.marks = _survey(first, dialect)
        self.is_padded = dialect.separator != SPACES and b" " in first
        self.interrupted = False

    def __iter__(self) -> "_Stream":  # pandas takes only an iterable for a file
        return self

    def read(self, size: int) -> bytes:
        try:
            if data := self._buffer.read(size):
                return data
            if block := next(self._blocks, b""):
                separator, marks = _survey(block, self._dialect)
                if self.separator == " " and separator != " ":
                    raise ValueError("a run of blanks would shift the columns")
                self._buffer, self.marks = io.BytesIO(block), self.marks + marks
            return self._buffer.read(size)
        except KeyboardInterrupt:  # pandas can mistake it for a parser error
            self.interrupted = True
            raise


def _survey(block: bytes, dialect: Dialect) -> tuple[str, int]:
    """The separator to give pandas, and a count of separators or else of spaced fields."""
    if dialect.separator != SPACES:
        return dialect.separator, text.count(block, dialect.separator)
    fields = blanks = 0
    for start in range(0, len(block), text.STRIDE):
        blank = np.frombuffer(block[start : start + text.STRIDE + 1], np.uint8) <= ord(" ")
        fields += int(np.count_nonzero(blank[:-1] < blank[1:]))
        blanks += int(np.count_nonzero(blank[: text.STRIDE]))
    # pandas is twice as fast when it need not look for runs of blanks.
    single_spaces = fields == blanks and b"\t" not in block
    if block[-1:] > b" ":  # the last field has no blank after it
        fields += 1
    return " " if single_spaces else r"\s+", fields
