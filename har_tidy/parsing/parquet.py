"""Read a Parquet file, within the limits."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from har_tidy.errors import HarTidyError, require
from har_tidy.parsing.files import File
from har_tidy.support import limits


def is_parquet(file: File) -> bool:
    return file.head(4) == b"PAR1"


def headings(file: File) -> list[str]:
    """The columns' names, without reading any of their values."""
    with _opened(file) as content:
        return list(content.schema_arrow.names)


def read(file: File) -> pd.DataFrame:
    """The table. An index that pandas stored in it comes back as columns."""
    with _opened(file) as content:
        rows, columns = content.metadata.num_rows, content.metadata.num_columns
        if rows > limits.ROWS or rows * columns * 8 > limits.UNPACKED_BYTES:
            raise HarTidyError(
                f"{file} has {rows:,} rows of {columns:,} columns, which is past the limit of "
                f"{limits.ROWS:,} rows or {limits.in_mib(limits.UNPACKED_BYTES)} of values."
            )
        table: pd.DataFrame = content.read().to_pandas(ignore_metadata=True)
    if table.empty:
        raise HarTidyError(f"{file} is empty. Write it again.")
    return table


@contextmanager
def _opened(file: File) -> Iterator[Any]:
    require("pyarrow", f"Reading {file}")
    from pyarrow import ArrowException
    from pyarrow.parquet import ParquetFile

    file.refuse_above(limits.UNPACKED_BYTES)
    try:
        if file.is_gzipped or file.zipped_crc is not None:  # Parquet is read by jumping about
            yield ParquetFile(io.BytesIO(b"".join(file.chunks())))
        else:
            with file.opener() as stream:
                yield ParquetFile(stream)
    except (OSError, ValueError, ArrowException) as error:
        raise HarTidyError(f"Cannot read {file} as Parquet: {error}. Write it again.") from error
