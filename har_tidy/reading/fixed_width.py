"""The published number layout: decode only the wanted fields, to the same bits as ``float()``.

A row is a run of 16-byte fields, then CRLF or LF:

    byte   0   1   2   3   4 ... 10  11  12  13 14 15
          ' ' '-' '2' '.' '0294171'  'e' '-' '0''0''2'
              sign └─── 8 digits ───┘     sign exponent

The eight digits make an integer, and a double holds it exactly, as it does each power of ten up
to 1e22. IEEE division rounds the exact quotient once, and that is what ``float()`` returns.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.arrays import Booleans, Floats

_FIELD = 16
_FIELDS_PER_BLOCK = 20_000  # few enough that the work stays in the processor's cache
_BLOCK_BYTES = 2 * limits.MIB

# XOR with the template turns a digit into its value, fixed punctuation into 0 and a minus into
# one of two marks. No valid byte then lies above its place in _HIGHEST.
_TEMPLATE = np.frombuffer(b"  0.0000000e+000", np.uint8)
_MINUS, _EXPONENT_MINUS = ord(" ") ^ ord("-"), ord("+") ^ ord("-")
_HIGHEST = np.array([0, _MINUS, 9, 0, *[9] * 7, 0, _EXPONENT_MINUS, 9, 9, 9], np.uint8)
_EXACT_POWERS = np.array([float(10**power) for power in range(23)])


def read(file: File, width: int, columns: Sequence[int]) -> Floats | None:
    """The wanted columns, or None unless the file is in the published layout."""
    row_bytes = width * _FIELD
    line_end = b"\r\n" if file.head(row_bytes + 2).endswith(b"\r\n") else b"\n"
    record = row_bytes + len(line_end)
    rows, spare = divmod(file.size, record)
    if file.is_gzipped or spare or not 0 < rows <= limits.ROWS or record > limits.LINE_BYTES:
        return None

    values = np.empty((len(columns), rows))  # column by column, as pandas keeps them
    wanted = np.asarray(columns, np.intp)
    rows_per_block = max(1, min(_FIELDS_PER_BLOCK // len(columns), _BLOCK_BYTES // record))
    done = 0
    for block in file.chunks(rows_per_block * record):
        count, spare = divmod(len(block), record)
        if spare or done + count > rows:
            return None
        for position, byte in enumerate(line_end, start=row_bytes):
            if block[position::record] != bytes([byte]) * count:
                return None
        # View the block as columns x rows of 16-byte fields, without copying it.
        fields: NDArray[np.void] = np.ndarray(
            shape=(width, count), dtype="V16", buffer=block, strides=(_FIELD, record)
        )
        decoded = decode(np.ascontiguousarray(fields[wanted]).view(np.uint8).reshape(-1, _FIELD))
        if decoded is None:
            return None
        values[:, done : done + count] = decoded.reshape(-1, count)
        done += count
    return values.T if done == rows else None


def decode(fields: NDArray[np.uint8]) -> Floats | None:
    """The value of each row of 16 bytes, or None if any is not a finite number in the layout."""
    byte = np.ascontiguousarray(fields.T)  # byte[k] is byte k of every field
    byte = byte ^ _TEMPLATE[:, None]
    negative, negative_exponent = byte[1] == _MINUS, byte[12] == _EXPONENT_MINUS
    if (
        (byte.max(axis=1) > _HIGHEST).any()
        or np.count_nonzero(byte[1]) != np.count_nonzero(negative)
        or np.count_nonzero(byte[12]) != np.count_nonzero(negative_exponent)
    ):
        return None

    # Digits are joined in pairs, then fours, to stay in the narrowest type that holds them.
    pairs = (byte[[2, 5, 7, 9]] * 10 + byte[[4, 6, 8, 10]]).astype(np.int16)
    fours = (pairs[0::2] * 100 + pairs[1::2]).astype(np.int32)
    exponent = byte[13].astype(np.int16) * 100 + (byte[14] * 10 + byte[15])
    power = 7 - exponent * _signs(negative_exponent)
    values: Floats = (fours[0] * 10_000 + fours[1]) / _EXACT_POWERS.take(power, mode="clip")
    values *= _signs(negative)

    # The rare number that needs an inexact power of ten is left to Python.
    for index in np.flatnonzero((power < 0) | (power >= len(_EXACT_POWERS))):
        values[index] = float(fields[index].tobytes())
        if np.isinf(values[index]):
            return None
    return values


def _signs(is_negative: Booleans) -> NDArray[np.int8]:
    """-1 where the value is negative, and 1 elsewhere."""
    return 1 - 2 * is_negative.view(np.int8)


def encode(values: Floats) -> bytes:
    """Rows of numbers in the published layout."""
    # Python writes two exponent digits where the layout has three. No measurement needs a third.
    values = np.where(np.abs(values) < 1e-99, 0.0, values)
    row = b"%15.7e" * values.shape[1] + b"\r\n"
    text: bytes = (row * len(values)) % tuple(values.ravel().tolist())
    return text.replace(b"e-", b"e-0").replace(b"e+", b"e+0")
