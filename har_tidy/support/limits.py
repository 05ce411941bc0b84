"""How much input is accepted. docs/inputs.md sets each limit beside the real data's size."""

MIB = 2**20

DOWNLOAD_BYTES = 512 * MIB
ZIP_DEPTH = 3
INNER_ZIP_BYTES = 512 * MIB  # all zips inside zips together: they are kept in memory
UNPACKED_BYTES = 2048 * MIB  # one zipped, gzipped or Parquet file
LINE_BYTES = 1 * MIB
ROWS = 5_000_000
NAME_FILE_BYTES = 4 * MIB
TABLE_BYTES = 256 * MIB
TABLE_VALUE_BYTES = 16  # `check` works on text, and a value of a Parquet table is about this long

SEARCH_DEPTH = 8
SEARCH_ENTRIES = 50_000
SEARCH_ZIPS = 25


def in_mib(size: int) -> str:
    return f"{size / MIB:,.0f} MiB"


def past_the_limit(size: int, limit: int) -> str:
    """``300 MiB, past the limit of 256 MiB``, with bytes where the two would read the same."""
    if in_mib(size) == in_mib(limit):
        return f"{size:,} bytes, past the limit of {in_mib(limit)} ({limit:,} bytes)"
    return f"{in_mib(size)}, past the limit of {in_mib(limit)}"
