"""Give a warning or a piece of advice once, however many files it applies to."""

import re
from collections.abc import Iterable

from har_tidy.errors import some

_NUMBER = re.compile(r"(?<![\w.])([0-9]+(?:\.[0-9]+)?)(?![\w/])")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z])")


def grouped(warnings: Iterable[tuple[str, str]]) -> list[tuple[list[str], str]]:
    """From pairs of a file and a warning to each warning with its files.

    Warnings that differ only in their numbers become one, which gives the range.

    >>> grouped([("a", "It has 15 Hz."), ("b", "It is short."), ("c", "It has 9 Hz.")])
    [(['a', 'c'], 'It has 9 to 15 Hz.'), (['b'], 'It is short.')]
    """
    groups: dict[tuple[str, ...], list[tuple[str, list[str]]]] = {}
    for file, warning in warnings:
        pieces = _NUMBER.split(warning)  # words, a number, words, and so on
        groups.setdefault(tuple(pieces[::2]), []).append((file, pieces[1::2]))

    result = []
    for words, members in groups.items():
        text = words[0]
        for position, following in enumerate(words[1:]):
            text += _range_of([numbers[position] for _, numbers in members]) + following
        result.append(([file for file, _ in members], text))
    return result


def once_each(warnings: Iterable[tuple[str, str]]) -> list[str]:
    """The same as lines for the log, each led by its file, or by the number of its files."""
    return [f"{which_recordings(files)}: {text}" for files, text in grouped(warnings)]


def bullets(reasons: Iterable[str]) -> str:
    """A line for each reason, to follow a heading."""
    return "".join(f"\n- {reason}" for reason in without_repeats(sorted(reasons)))


def without_repeats(messages: Iterable[str]) -> list[str]:
    """Each message keeps its first sentence, and those that no earlier message had.

    >>> without_repeats(["a.csv is slow. Record it again.", "b.csv is short. Record it again."])
    ['a.csv is slow. Record it again.', 'b.csv is short.']
    """
    shortened, said = [], set()
    for message in messages:
        first, *rest = _BETWEEN_SENTENCES.split(message)
        shortened.append(" ".join([first, *(one for one in rest if one not in said)]))
        said.update(rest)
    return shortened


def which_recordings(files: list[str]) -> str:
    """The one file's name, or else how many there are and the first few names."""
    return files[0] if len(files) == 1 else f"{len(files):,} recordings ({some(files)})"


def _range_of(numbers: list[str]) -> str:
    lowest, highest = min(numbers, key=float), max(numbers, key=float)
    return lowest if lowest == highest else f"{lowest} to {highest}"
