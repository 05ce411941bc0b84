"""The bytes of a table as txt, csv, tsv or parquet."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from har_tidy.errors import HarTidyError
from har_tidy.support.number_format import formatted, formatted_rows

SEPARATORS = {"txt": " ", "csv": ",", "tsv": "\t"}

_ROWS_PER_BLOCK = 1000


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def write_table(table: pd.DataFrame, path: Path) -> None:
    format = format_of(path)
    with path.open("wb") as stream:
        if format == "parquet":
            _write_parquet(table, stream)
        else:
            stream.writelines(_text_blocks(table, format))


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


def _text_blocks(table: pd.DataFrame, format: str) -> Iterator[bytes]:
    separator = SEPARATORS[format]
    yield (separator.join(_quoted(str(name), format) for name in table.columns) + "\n").encode()
    holds_floats = [dtype.kind == "f" for dtype in table.dtypes]
    for start in range(0, len(table), _ROWS_PER_BLOCK):
        block = table.iloc[start : start + _ROWS_PER_BLOCK]
        parts = []  # each has a piece of every row
        # Neighbouring columns of floats are written together, which is much faster.
        for are_floats, positions in groupby(range(table.shape[1]), key=holds_floats.__getitem__):
            columns = block.iloc[:, list(positions)]
            if are_floats:
                parts.append(
                    formatted_rows(columns.to_numpy(np.float64, na_value=np.nan), separator)
                )
            else:
                for _, column in columns.items():
                    parts.append([cell.encode() for cell in _cells(column, format)])
        yield b"".join(separator.encode().join(row) + b"\n" for row in zip(*parts, strict=True))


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
