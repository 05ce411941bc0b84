"""A column of labels, kept as its distinct values and a code for each row.

A long table can have millions of rows but few distinct labels. Each label is then read once, and
the work on the rows is left to NumPy.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Codes = NDArray[np.int32]  # half the memory of NumPy's usual integers
T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    distinct: list[T]  # in order of first appearance
    codes: Codes  # for each row, the position of its value in `distinct`

    @staticmethod
    def of(values: Iterable[U]) -> "Coded[U]":
        numbers: dict[U, int] = {}
        codes = [numbers.setdefault(value, len(numbers)) for value in values]
        return Coded(list(numbers), np.array(codes, np.int32))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        return self.distinct[int(self.codes[row])]

    def tolist(self) -> list[T]:
        return list(map(self.distinct.__getitem__, self.codes.tolist()))

    def counts(self) -> dict[T, int]:
        return dict(zip(self.distinct, np.bincount(self.codes).tolist(), strict=True))

    def map(self, function: Callable[[T], U]) -> "Coded[U]":
        results = Coded.of(function(value) for value in self.distinct)
        if len(results.distinct) == len(self.distinct):
            return Coded(results.distinct, self.codes)
        return Coded(results.distinct, results.codes[self.codes])

    def beside(self, other: "Coded[U]") -> "Coded[tuple[T, U]]":
        """The pair of values in each row of two columns."""
        codes, left, right = combined(self.codes, other.codes)
        pairs = [(self.distinct[i], other.distinct[j]) for i, j in zip(left, right, strict=True)]
        return Coded(pairs, codes)


def combined(one: Codes, other: Codes) -> tuple[Codes, list[int], list[int]]:
    """A code for each row's pair of codes, and for each new code the two that it stands for."""
    size = int(other.max()) + 1
    both = one.astype(np.int64)
    both *= size
    both += other
    codes, distinct = pd.factorize(both, size_hint=size)
    return codes.astype(np.int32), (distinct // size).tolist(), (distinct % size).tolist()
