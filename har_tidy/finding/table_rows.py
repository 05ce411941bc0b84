"""Say so if the table that was found may give a window twice, or leave one out."""

import logging

from har_tidy.catalog import KEYS
from har_tidy.errors import HarTidyError, counted
from har_tidy.reading.files import File
from har_tidy.tables import parquet
from har_tidy.tables.columns import role_of
from har_tidy.tables.dialect import sniff
from har_tidy.tables.parquet import ParquetFolder

log = logging.getLogger(__name__)


def account_for_the_rows(file: File) -> None:
    if isinstance(file, ParquetFolder):
        _check_the_partitions(file)
    elif not parquet.is_parquet(file):
        _warn_of_lines_below_the_header(file)


def _check_the_partitions(folder: ParquetFolder) -> None:
    """Folders such as ``fold=1`` may share out the windows, but ``seed=1`` may hold them all."""
    other_keys = [key for key in folder.keys if role_of(key) not in KEYS]
    if not other_keys:
        return
    rows = parquet.read(folder).drop_duplicates()
    repeats = int(rows.drop(columns=other_keys).duplicated().sum())
    names = " and ".join(other_keys)
    if repeats:
        raise HarTidyError(
            f"{folder} is split by {names}, and its parts overlap: {counted(repeats, 'row')} "
            "would be counted again. Read it with pd.read_parquet, keep each window once, and "
            "save the result as one file."
        )
    log.warning("%s is split by %s. All its parts were read as one table.", folder, names)


def _warn_of_lines_below_the_header(file: File) -> None:
    """A line of units cannot always be told from a window that has words for all its values."""
    dialect = sniff(file)
    header = dialect.header
    for line, fields in zip(reversed(dialect.above), reversed(dialect.headers), strict=True):
        if fields == header:
            break
        if not line.startswith("#"):
            log.warning(
                "%s: the line %r below the header has no measurements, so it was left out. "
                "If it is a window, correct it.",
                file,
                line[:40],
            )
