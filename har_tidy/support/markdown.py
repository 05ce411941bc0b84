"""Small pieces of GitHub Markdown, safe for text that comes from input files."""

import re
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

_BARS = "·▁▂▃▄▅▆▇█"
_BINS = 10
_LINE = 100


class Markdown(str):
    """Text that a notebook shows formatted."""

    def _repr_markdown_(self) -> str:
        return str(self)

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)  # a pickle then needs nothing of har_tidy


def escape(text: str) -> str:
    """Text that shows as it is: no markup, no HTML, no end of a table cell."""
    markup = r"[\\`*|<>&~$\[\]\x00-\x1f]|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(markup, lambda match: f"&#{ord(match[0])};", text)


def code(text: str) -> str:
    return f"`{text}`" if re.fullmatch(r"[\w(),./ -]+", text) else f"<code>{escape(text)}</code>"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table whose columns line up in plain text too.

    A heading that ends in a colon aligns its column to the right.
    """
    columns = []
    for heading, *values in zip(header, *rows, strict=True):
        name, *cells = [str(heading).removesuffix(":"), *map(str, values)]
        width = max(3, *map(len, [name, *cells]))
        if str(heading).endswith(":"):
            lines = [name, "-" * (width - 1) + ":", *cells]
            columns.append([line.rjust(width) for line in lines])
        else:
            columns.append([line.ljust(width) for line in [name, "-" * width, *cells]])
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*columns, strict=True))


def wrapped(paragraph: str, indent: str = "") -> str:
    """Lines short enough to read as plain text. `indent` goes before all but the first."""
    return textwrap.fill(
        paragraph, _LINE, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def sparkline(values: ArrayLike) -> str:
    """A histogram from the lowest value to the highest, with a dot for an empty bin."""
    values = np.asarray(values, np.float64)
    span = np.ptp(values)
    shares = (values - values.min()) / span if span else np.full(len(values), 0.5)
    counts = np.bincount(np.minimum((shares * _BINS).astype(int), _BINS - 1), minlength=_BINS)
    return "".join(_BARS[height] for height in np.ceil(counts * 8 / counts.max()).astype(int))
