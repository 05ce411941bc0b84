"""Split many lines of a table at once, if they are as plain as programs write them.

`dialect.split` defines what a line means. This gives the same cells several times faster, or
declines, which matters for a long table of millions of short lines.
"""

import numpy as np

from har_tidy.tables.dialect import SPACES

# Comments, escapes and other kinds of quote or blank are left to `dialect.split`.
_PLAIN = bytes(set(range(ord(" "), ord("~") + 1)) - set(b"#'`\\")) + b"\n"
_QUOTE, _LINE_END = ord('"'), ord("\n")


def split_plain_lines(block: bytes, separator: str, width: int) -> list[str] | None:
    """The cells, row after row, or None unless each line is plain and has `width` of them."""
    if width < 2 or not block.endswith(b"\n") or block.translate(None, _PLAIN + separator.encode()):
        return None
    data = np.frombuffer(block, np.uint8).copy()
    line_ends = np.flatnonzero(data == _LINE_END)
    quotes = np.flatnonzero(data == _QUOTE)
    cell_ends = np.flatnonzero((data == ord(separator)) | (data == _LINE_END))
    if len(quotes):  # a separator after an odd number of quotes is part of a cell
        cell_ends = cell_ends[np.searchsorted(quotes, cell_ends) % 2 == 0]
    if not np.array_equal(cell_ends[width - 1 :: width], line_ends):
        return None

    data[cell_ends] = _LINE_END
    # Quotes must stand around a whole cell. Before the first byte, -1 finds the last line end.
    if (data[quotes[::2] - 1] != _LINE_END).any() or (data[quotes[1::2] + 1] != _LINE_END).any():
        return None
    cells = b"\n" + data.tobytes().replace(b'"', b"")
    if _needs_tidying(cells, separator, width):
        return None
    return cells[1:-1].decode().split("\n")


def _needs_tidying(cells: bytes, separator: str, width: int) -> bool:
    """Whether there are blanks around a cell, runs of spaces, or rows of one cell or none."""
    data = np.frombuffer(cells, np.uint8)
    ends = np.flatnonzero(data == _LINE_END)
    beside_an_end = np.concatenate([data[ends[1:] - 1], data[ends[:-1] + 1]])
    if np.isin(beside_an_end, list(b" \t,;")).any():
        return True
    is_empty = (np.diff(ends) == 1).reshape(-1, width)
    return bool(
        is_empty.any() if separator == SPACES else (is_empty.sum(axis=1) >= width - 1).any()
    )
