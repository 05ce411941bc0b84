"""Decode text: any line ends, a byte-order mark, UTF-8, UTF-16 or Latin-1."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from har_tidy.errors import HarTidyError
from har_tidy.reading.files import File
from har_tidy.support import limits

STRIDE = 2**17  # bytes to scan at once, so that temporary arrays stay in the processor's cache

# UTF-16 without a mark shows itself by the zero half of each ASCII character.
_ENCODINGS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"[^\0]\0[^\0]\0", "utf-16-le"),
    (rb"\0[^\0]\0[^\0]", "utf-16-be"),
)
# A cell in quotes. With the second end, it may also be one that goes on in the next chunk.
_OPENING = rb'(?<![^,;\t| \n\xbf])"(?:\\"|""|[^"]){0,32767}'  # Excel's longest; \xbf ends a BOM
_QUOTED_CELL = re.compile(_OPENING + rb'"(?![^,;\t| \n])')
_QUOTED_OR_OPEN_CELL = re.compile(_OPENING + rb'("(?![^,;\t| \n])|\Z)')
_ONE_CELL = re.compile(r'\s*"([^"]*(?:""[^"]*)*)"[\s,;]*')


def blocks(file: File, size: int = 2**16) -> Iterator[tuple[int, bytes]]:
    """Yield runs of whole lines, ended by LF, each with the number of its first line.

    A last line that has no line end comes as a block of its own. A line break inside a quoted cell
    becomes a space, and a blank line follows the row, so that later lines keep their numbers.
    """
    file.refuse_lookalike()
    number, rest = 1, b""
    for chunk in _with_lf(_as_bytes(file, size)):
        chunk = rest + chunk
        _refuse_non_text(file, chunk, number)
        marked = _with_breaks_marked(chunk, _QUOTED_OR_OPEN_CELL)
        end = marked.rfind(b"\n") + 1
        block, rest = _unwrapped(marked[:end]), chunk[end:]
        if block:
            yield number, block
            number += count(block, "\n")
    block, line_end, last = _unwrapped(_with_breaks_marked(rest, _QUOTED_CELL)).rpartition(b"\n")
    if line_end:  # a quote was never closed, or the last row has a line break
        yield number, block + line_end
        number += count(block, "\n") + 1
    if last:
        yield number, last


def lines(file: File) -> Iterator[tuple[int, str]]:
    """Yield each line that holds something, with its number."""
    for first, block in blocks(file):
        yield from lines_of(block, first)


def lines_of(block: bytes, first: int) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(block.split(b"\n"), start=first):
        # Spreadsheets write an empty row as bare separators; DOS ended a file with Ctrl-Z.
        if not line.strip(b" \t,;\x1a\f"):
            continue
        text = _out_of_its_cell(_decode(line))
        if text.strip() and not text.startswith("```"):  # a table may stand in a Markdown fence
            yield number, text


def refuse_too_many_rows(file: File, lines_above: int) -> None:
    """Count the lines that are not blank, which is many times quicker than to parse them."""
    rows = -lines_above
    for _, block in blocks(file, STRIDE):
        is_end = np.frombuffer(block + b"\n", np.uint8) == ord("\n")
        rows += int(np.count_nonzero(is_end[1:] & ~is_end[:-1]))  # an end after a non-end
        if rows > limits.ROWS:
            raise HarTidyError(
                f"{file} is past the limit of {limits.ROWS:,} rows. Check that it is the right one."
            )


def count(block: bytes, character: str) -> int:
    """As bytes.count, but several times as fast."""
    data = np.frombuffer(block, np.uint8)
    pieces = (data[start : start + STRIDE] for start in range(0, len(data), STRIDE))
    return sum(int(np.count_nonzero(piece == ord(character))) for piece in pieces)


def _with_breaks_marked(chunk: bytes, cell: re.Pattern[bytes]) -> bytes:
    """Turn each line break inside a cell into a CR, of which the text has no others."""
    if b'"' not in chunk or all(line.count(b'"') % 2 == 0 for line in chunk.split(b"\n")):
        return chunk
    return cell.sub(lambda match: match[0].replace(b"\n", b"\r"), chunk)


def _unwrapped(marked: bytes) -> bytes:
    return b"\n".join(map(_as_one_line, marked.split(b"\n"))) if b"\r" in marked else marked


def _as_one_line(row: bytes) -> bytes:
    """If a row's first and last line are each as wide as the row, its quotes are stray ones."""
    lines = row.split(b"\r")
    outside = _QUOTED_CELL.sub(b"", row)
    separator = max(b",;\t| ", key=outside.count)
    if min(lines[0].count(separator), lines[-1].count(separator)) >= outside.count(separator):
        return b"\n".join(lines)
    return b" ".join(lines) + b"\n" * (len(lines) - 1)


def _decode(line: bytes) -> str:
    try:
        text = line.decode()
    except UnicodeDecodeError:
        # What people call Latin-1 is usually its Windows superset.
        text = line.decode("cp1252", errors="replace")
    return unicodedata.normalize("NFC", text.removeprefix("\ufeff"))


def _out_of_its_cell(line: str) -> str:
    """A spreadsheet that misses the separator keeps each line in one cell, and saves it quoted."""
    cell = _ONE_CELL.fullmatch(line)
    return cell[1].replace('""', '"') if cell else line


def _as_bytes(file: File, size: int) -> Iterator[bytes]:
    """The file in an encoding that agrees with ASCII."""
    head = file.head(4)
    encoding = next((name for mark, name in _ENCODINGS if re.match(mark, head)), None)
    if encoding is None:
        yield from file.chunks(size)
        return
    try:
        yield from (text.encode() for text in codecs.iterdecode(file.chunks(size), encoding))
    except UnicodeError as error:
        raise HarTidyError(
            f"{file} begins as {encoding.upper()} text but does not go on so. It looks cut off "
            "or damaged: copy it again, or save it as UTF-8."
        ) from error


def _with_lf(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, with each kind of line end turned into LF."""
    after_cr = False
    for chunk in chunks:
        if after_cr:  # a CRLF may straddle two chunks
            chunk = chunk.removeprefix(b"\n")
        after_cr = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def _refuse_non_text(file: File, chunk: bytes, first_line: int) -> None:
    def line_at(position: int) -> str:
        line = first_line + count(chunk[:position], "\n")
        return f"{file}, line {line:,}"

    if (position := chunk.find(b"\0")) >= 0:
        raise HarTidyError(
            f"{line_at(position)}: expected text, found a NUL byte. The file is binary or "
            "damaged: copy it again, or save it as plain text."
        )
    start = 0  # jump from line end to line end, each time as far as the limit allows
    while len(chunk) - start > limits.LINE_BYTES:
        line_end = chunk.rfind(b"\n", start, start + limits.LINE_BYTES + 1)
        if line_end < 0:
            raise HarTidyError(
                f"{line_at(start)} is past the limit of {limits.in_mib(limits.LINE_BYTES)} for a "
                "line. Check that this is the right file, and that it has its line ends."
            )
        start = line_end + 1
