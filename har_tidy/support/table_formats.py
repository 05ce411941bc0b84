"""The bytes of a table as txt, csv, tsv or parquet."""

import re
from collections.abc import Mapping
from contextlib import ExitStack
from decimal import Decimal
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from har_tidy.errors import HarTidyError
from har_tidy.support.number_format import formatted, formatted_rows

SEPARATORS = {"txt": " ", "csv": ",", "tsv": "\t"}

_ROWS_PER_BLOCK = 1000
# One column as it is, or some columns of floats as a line of comma-separated text for each row.
_Part: TypeAlias = "pd.Series[Any] | list[bytes]"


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
    for format, stream in streams.items():
        header = SEPARATORS[format].join(_quoted(str(name), format) for name in table.columns)
        stream.write(f"{header}\n".encode())

    for start in range(0, len(table), _ROWS_PER_BLOCK):
        parts = _parts_of(table.iloc[start : start + _ROWS_PER_BLOCK])
        for format, stream in streams.items():
            separator = SEPARATORS[format].encode()
            pieces = [_piece_of_each_row(part, format) for part in parts]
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


def _piece_of_each_row(part: _Part, format: str) -> list[bytes]:
    if isinstance(part, pd.Series):
        return [cell.encode() for cell in _cells(part, format)]
    if format == "csv":
        return part
    return [numbers.replace(b",", SEPARATORS[format].encode()) for numbers in part]


def _quoted(text: str, format: str) -> str:
    if format == "txt":  # R quotes all text, and puts a backslash before a quote
        return '"' + text.replace('"', '\\"') + '"'
    text = escape_formula(text)
    if re.search(f'["\r\n{SEPARATORS[format]}]', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _cells(column: "pd.Series[Any]", format: str) -> list[str]:
    if column.dtype.kind in "iu":
        return ["NA" if value is pd.NA else str(value) for value in column.tolist()]
    values = column.tolist()
    quoted = {text: _quoted(text, format) for text in {v for v in values if isinstance(v, str)}}
    return [quoted[value] if isinstance(value, str) else _cell(value, format) for value in values]


def _cell(value: Any, format: str) -> str:
    """Anything but text. Numbers are never quoted or escaped."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "NA"
    if isinstance(value, bool | np.bool_):
        return str(value).upper() if format == "txt" else str(value)
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real | Decimal):
        return formatted(np.array([float(value)]))[0]
    return _quoted(str(value), format)
