"""The bytes of a table as txt, csv, tsv or parquet.

Numbers are written as R writes them, to 15 significant digits. `formatted` defines that.
`formatted_rows` gives the same text many times faster, for the short decimals of the data set.
"""

import re
from collections.abc import Mapping
from contextlib import ExitStack
from decimal import Decimal
from functools import cache
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tidy.errors import HarTidyError
from har_tidy.support.arrays import Floats, Integers

SEPARATORS = {"txt": " ", "csv": ",", "tsv": "\t"}

_ROWS_PER_BLOCK = 1000
# One column as it is, or some columns of floats as a line of comma-separated text for each row.
_Part: TypeAlias = "pd.Series[Any] | list[bytes]"

_PLACES = 10**12
_GROUP = 10**4  # digits are looked up four at a time
_CELLS_AT_ONCE = 2**15  # keeps the temporary arrays in the processor's cache
_BLANK = b"\0"  # stands where a short number has no character, until it is deleted


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def write_table(table: pd.DataFrame, *paths: Path) -> None:
    """Write the table to each path, in the format that its suffix names."""
    with ExitStack() as stack:
        streams = {format_of(path): stack.enter_context(path.open("wb")) for path in paths}
        if "parquet" in streams:
            _write_parquet(table, streams.pop("parquet"))
        if streams:
            _write_text(table, streams)


def escape_formula(text: str) -> str:
    """Keep a spreadsheet from running a label or a name as a formula."""
    if text.startswith(("=", "+", "-", "@")):
        return "'" + text
    return text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and escape_formula(text[1:]) == text else text


def escapes_quotes(table: pd.DataFrame) -> bool:
    """Whether the txt file has quotes with a backslash before them, as R writes them by default.

    R leaves any other backslash as it is, and other programs would then drop it. So a table that
    has a backslash gets its quotes doubled instead, as in CSV.
    """
    texts = list(table.columns)
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind not in "iuf":
            texts += table.iloc[:, position].tolist()
    text = "".join(map(str, texts))
    return '"' in text and "\\" not in text


def _write_parquet(table: pd.DataFrame, stream: IO[bytes]) -> None:
    try:
        table.to_parquet(stream, index=False)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise HarTidyError(
            "Parquet needs a name of its own for each column, and one type of value in each. "
            f"Write this table as CSV instead. The cause: {str(error)[:200]}"
        ) from error


def _write_text(table: pd.DataFrame, streams: Mapping[str, IO[bytes]]) -> None:
    """Write a block of rows at a time. Its floats are formatted once for all the formats."""
    quote = '\\"' if "txt" in streams and escapes_quotes(table) else '""'
    for format, stream in streams.items():
        header = SEPARATORS[format].join(
            _quoted(str(name), format, quote) for name in table.columns
        )
        stream.write(f"{header}\n".encode())

    for start in range(0, len(table), _ROWS_PER_BLOCK):
        parts = _parts_of(table.iloc[start : start + _ROWS_PER_BLOCK])
        for format, stream in streams.items():
            separator = SEPARATORS[format].encode()
            pieces = [_piece_of_each_row(part, format, quote) for part in parts]
            lines = [separator.join(row) + b"\n" for row in zip(*pieces, strict=True)]
            stream.write(b"".join(lines))


def _parts_of(block: pd.DataFrame) -> list[_Part]:
    """The columns from left to right. Neighbouring floats are formatted together, for speed."""
    holds_floats = [dtype.kind == "f" for dtype in block.dtypes]
    parts: list[_Part] = []
    for are_floats, positions in groupby(range(block.shape[1]), key=holds_floats.__getitem__):
        columns = block.iloc[:, list(positions)]
        if are_floats:
            parts.append(formatted_rows(columns.to_numpy(np.float64, na_value=np.nan)))
        else:
            parts += [column for _, column in columns.items()]
    return parts


def _piece_of_each_row(part: _Part, format: str, quote: str) -> list[bytes]:
    if isinstance(part, pd.Series):
        return [cell.encode() for cell in _cells(part, format, quote)]
    if format == "csv":
        return part
    return [numbers.replace(b",", SEPARATORS[format].encode()) for numbers in part]


def _quoted(text: str, format: str, quote: str) -> str:
    """`quote` is how the txt format writes a quote within a text."""
    if format == "txt":  # R quotes all text
        return '"' + text.replace('"', quote) + '"'
    text = escape_formula(text)
    if re.search(f'["\r\n{SEPARATORS[format]}]', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _cells(column: "pd.Series[Any]", format: str, quote: str) -> list[str]:
    if column.dtype.kind in "iu":
        return ["NA" if value is pd.NA else str(value) for value in column.tolist()]
    values = column.tolist()
    texts = {value for value in values if isinstance(value, str)}
    quoted = {text: _quoted(text, format, quote) for text in texts}
    return [quoted[v] if isinstance(v, str) else _cell(v, format, quote) for v in values]


def _cell(value: Any, format: str, quote: str) -> str:
    """Anything but text. Numbers are never quoted or escaped."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "NA"
    if isinstance(value, bool | np.bool_):
        return str(value).upper() if format == "txt" else str(value)
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real | Decimal):
        return formatted(np.array([float(value)]))[0]
    return _quoted(str(value), format, quote)


def formatted(values: Floats) -> list[str]:
    values = values + 0.0  # turns -0 into 0
    text = ("%.15g " * len(values) % tuple(values.tolist())).replace("nan", "NA")
    texts = text.replace("inf", "Inf").split()
    # R takes the shorter notation, which differs from %g only for the likes of 1e-04 and 1e+05.
    sizes = np.abs(values)
    for position in np.flatnonzero(((sizes >= 9e-5) & (sizes < 1e-3)) | (sizes > 99_999)):
        with_exponent = re.sub(r"\.?0*e", "e", f"{values[position]:.14e}")
        if len(with_exponent) < len(texts[position]):
            texts[position] = with_exponent
    return texts


def formatted_rows(values: Floats) -> list[bytes]:
    """Each row of a table as its numbers, with commas between them."""
    rows = []
    step = _CELLS_AT_ONCE // values.shape[1] + 1
    for start in range(0, len(values), step):
        rows += _formatted_block(np.ascontiguousarray(values[start : start + step]))
    return rows


def _formatted_block(values: Floats) -> list[bytes]:
    # A number is short if it is below 10, and a decimal with 12 places gives it back exactly.
    # Its 15 significant digits are then those of the decimal. Tiny ones may need an exponent.
    sizes = np.fmin(np.abs(values), 10)
    scaled = np.rint(sizes * _PLACES)
    is_short = (scaled / _PLACES == sizes) & (sizes < 10) & ((sizes >= 1e-3) | (sizes == 0))
    scaled *= is_short

    whole, fraction = _divided(scaled.astype(np.int64), _PLACES)
    first, rest = _divided(fraction, _GROUP**2)
    second, third = _divided(rest, _GROUP)

    # Each number gets four groups of four characters, such as ",-0." "2500" "0000" "0000".
    digits, heads = _digit_groups(), _heads()
    groups = np.empty((*values.shape, 4), np.uint32)
    groups[..., 0] = heads.take(whole + 10 * (values < 0) + 20 * (fraction == 0))
    groups[..., 1] = digits.take(first + _GROUP * (rest == 0))
    groups[..., 2] = digits.take(second + _GROUP * (third == 0))
    groups[..., 3] = digits.take(third + _GROUP)
    groups[~is_short, 0] = _as_groups([b",%b"])[0]
    groups.view(np.uint8)[:, 0, 0] = ord("\n")  # in place of each row's first comma

    text = groups.tobytes().translate(None, _BLANK)
    others = tuple(map(str.encode, formatted(values[~is_short])))
    return (text % others).split(b"\n")[1:]


def _divided(numbers: Integers, divisor: int) -> tuple[Integers, Integers]:
    """As divmod, which NumPy computes far more slowly."""
    quotients = numbers // divisor
    return quotients, numbers - quotients * divisor


@cache
def _digit_groups() -> NDArray[np.uint32]:
    """0000 to 9999, and then the same without their trailing zeros, to end a number with."""
    numbers = np.arange(_GROUP)[:, None]
    digits = (numbers // [1000, 100, 10, 1] % 10 + ord("0")).astype(np.uint8)
    is_trailing_zero = numbers % [10000, 1000, 100, 10] == 0
    shortened = np.where(is_trailing_zero, ord(_BLANK), digits).astype(np.uint8)
    return np.concatenate([digits, shortened]).view(np.uint32).ravel()


@cache
def _heads() -> NDArray[np.uint32]:
    """Each way to begin a number: with or without a point, then a sign, then the digit."""
    return _as_groups(
        [
            f",{sign}{digit}{point}".encode()
            for point in (".", "")
            for sign in ("", "-")
            for digit in range(10)
        ]
    )


def _as_groups(texts: list[bytes]) -> NDArray[np.uint32]:
    """Four characters fit in one integer, which NumPy can look up quickly."""
    return np.array(texts, "S4").view(np.uint32)
