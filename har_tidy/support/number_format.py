"""Numbers as R writes them, to 15 significant digits.

`formatted` defines the result. `formatted_rows` gives the same text many times faster, for the
short decimals that the data set consists of.
"""

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

from har_tidy.support.arrays import Floats, Integers

_PLACES = 10**12
_GROUP = 10**4  # digits are looked up four at a time
_CELLS_AT_ONCE = 2**15  # keeps the temporary arrays in the processor's cache
_BLANK = b"\0"  # stands where a short number has no character, until it is deleted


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
