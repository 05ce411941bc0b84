"""Read a file of numbers with a known number of columns, however it was saved."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from har_tidy.catalog import Feature
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.reading import fixed_width
from har_tidy.reading.files import File
from har_tidy.support.arrays import Booleans, Floats, Integers
from har_tidy.tables.dialect import Dialect, sniff
from har_tidy.tables.feature_names import candidates
from har_tidy.tables.numbers import COPY_AGAIN, Rows, line_of_row

LARGEST_ID = 2**53  # beyond it, doubles would merge neighbouring ids
_SMALL_FILE_BYTES = 2**20


class NumberFile:
    """A file's values, with what an error message needs to point at one of them."""

    def __init__(
        self, file: File, width: int, columns: Sequence[int] | None = None, *, because: str = ""
    ) -> None:
        """Read `columns` (default: all). `because` tells a user why `width` are expected."""
        self.file = file
        self.dialect: Dialect | None = None
        self._columns = list(range(width) if columns is None else columns)
        values = fixed_width.read(file, width, self._columns)
        if values is None and width == 1:
            values = _plain_integers(file)
        self.values = self._read_resaved(width, because) if values is None else values

    def _read_resaved(self, width: int, because: str) -> Floats:
        self.dialect = dialect = sniff(self.file, width=width)
        if dialect.width == width:
            return Rows(self.file, dialect, self._columns).read()

        # One more column is fine if it stands first, and is empty or holds row names.
        starts_empty = not any(dialect.first_column)
        if dialect.width != width + 1 or not (dialect.has_row_names or starts_empty):
            raise HarTidyError(
                f"{self.file}, line {dialect.first_line}: expected {counted(width, 'column')}"
                f"{because}, found {dialect.width:,}. Check that the files are whole and come "
                "from one data set."
            )
        self._columns = [column + 1 for column in self._columns]
        if starts_empty:
            return Rows(self.file, dialect, self._columns).read()
        values = Rows(self.file, dialect, [0, *self._columns]).read()
        self._expect_rows_in_order(values[:, 0], dialect)
        return values[:, 1:]

    def _expect_rows_in_order(self, row_names: Floats, dialect: Dialect) -> None:
        jumps = np.diff(row_names) != 1
        if jumps.any():
            row = int(jumps.argmax()) + 1
            raise HarTidyError(
                f"{self.file}, line {line_of_row(self.file, dialect, row):,}, column 1: "
                f"expected row number {row_names[row - 1] + 1:.0f}, found {row_names[row]:g}. "
                f"Rows were sorted or deleted, so they may not match the other files. {COPY_AGAIN}"
            )

    def where(self, row: int, column: int = 0) -> str:
        line = line_of_row(self.file, self.dialect, row) if self.dialect else row + 1
        return f"{self.file}, line {line:,}, column {self._columns[column] + 1}"

    def integers(self, expected: str) -> Integers:
        wrong = not_ids(self.values)
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise HarTidyError(
                f"{self.where(row, column)}: expected {expected}, found "
                f"{self.values[row, column]:g}. {COPY_AGAIN}"
            )
        return self.values.astype(np.int64)

    def expect_rows(self, count: int, holder: object) -> None:
        """Refuse the file unless it has `count` rows, as `holder` does."""
        if len(self.values) != count:
            above = self.dialect.above if self.dialect else ()
            raise wrong_length(self.file, len(self.values), above, holder, count)


def _plain_integers(file: File) -> Floats | None:
    """The numbers of a file that is nothing but a positive integer on each line, or else None."""
    if file.size > _SMALL_FILE_BYTES or file.is_gzipped:
        return None
    content = b"".join(file.chunks())
    # A 0 may be the header that pandas gives a column, and a last line with no end may be cut off.
    is_plain = content.replace(b"\n", b"").isdigit() and content.endswith(b"\n")
    if not is_plain or content.startswith((b"0", b"\n")) or b"\n\n" in content:
        return None
    values = np.fromstring(content, np.int64, sep="\n")
    return values.astype(float).reshape(-1, 1) if values.max() < LARGEST_ID else None


def wrong_length(
    file: File, rows: int, lines_above: Sequence[str], holder: object, expected: int
) -> HarTidyError:
    """The error for a file that should have as many rows as `holder` has."""
    below = f" below its header {lines_above[-1].strip()[:30]!r}" if lines_above else ""
    return HarTidyError(
        f"{file} has {counted(rows, 'row')}{below} but {holder} has {expected:,}. "
        "The file looks cut off: unzip the data set again."
    )


def not_ids(values: Floats) -> Booleans:
    """Mark the values that cannot be a subject, a code or a sample number."""
    return np.asarray((values != np.floor(values)) | (values < 0) | (values >= LARGEST_ID))


def read_x(
    file: File, features: Sequence[Feature], positions: Sequence[int], names_file: File
) -> pd.DataFrame:
    """The features at `positions`, under their names. The other columns are not decoded."""
    x = NumberFile(file, len(features), positions, because=f", one for each name in {names_file}")
    _expect_header_to_agree(x, features)
    names = [features[position].original for position in positions]
    return pd.DataFrame(x.values, columns=names, copy=False)


def read_y(file: File, activities: Collection[int]) -> "pd.Series[int]":
    """Each window's activity code."""
    y = NumberFile(file, 1)
    codes = pd.Series(y.integers("a whole activity code")[:, 0])
    expect_known_activities(y, activities)
    return codes


def read_subjects(file: File) -> "pd.Series[int]":
    """Each window's subject."""
    return pd.Series(NumberFile(file, 1).integers("a whole subject number")[:, 0])


def expect_known_activities(
    numbers: NumberFile, activities: Collection[int], column: int = 0
) -> None:
    codes = pd.Series(numbers.values[:, column])
    unknown = ~codes.isin(list(activities))
    if unknown.any():
        row = int(unknown.argmax())
        raise HarTidyError(
            f"{numbers.where(row, column)}: activity code {codes[row]:.0f} has no label. Expected "
            f"one of {some(activities, 12)}: correct it, or add it to activity_labels.txt."
        )


def lengths_differ(contents: Mapping[File, "pd.DataFrame | pd.Series[int]"]) -> HarTidyError:
    """The error for the first file that is shorter than another."""
    lengths = {file: len(rows) for file, rows in contents.items()}
    longest = max(lengths, key=lambda file: lengths[file])
    short = next(file for file in lengths if lengths[file] < lengths[longest])
    width = 1 if isinstance(contents[short], pd.Series) else None
    above = sniff(short, width=width).above
    return wrong_length(short, lengths[short], above, longest, lengths[longest])


def _expect_header_to_agree(x: NumberFile, features: Sequence[Feature]) -> None:
    """A header that names the columns otherwise than features.txt means that they were moved."""
    if x.dialect is None:
        return
    for header in x.dialect.headers:
        if len(header) < len(features):
            continue
        names = header[-len(features) :]
        for column, (name, feature) in enumerate(zip(names, features, strict=True), start=1):
            named = candidates(name)
            if feature.number and named and feature not in named:
                raise HarTidyError(
                    f"{x.file}, header, column {column}: expected {feature.original!r} as in "
                    f"features.txt, found {name!r}. Put the columns back in their order."
                )
