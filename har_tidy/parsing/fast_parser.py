"""Read plainly regular rows of numbers with pandas, and decline anything odd."""

import io
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.parsing import text
from har_tidy.parsing.dialect import SPACES, Dialect
from har_tidy.support import limits
from har_tidy.support.arrays import Floats

Coder = Callable[[str], float]  # the number that a word stands for

# Before 3.1, pandas rounds a number correctly only when asked to.
_PANDAS_VERSION = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2]))
EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS_VERSION < (3, 1) else {}


def read(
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
                nrows=limits.ROWS + 1,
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
        if frame[column].hasnans:
            return None
        positions, words = pd.factorize(frame[column])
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
