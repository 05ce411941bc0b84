"""Read the files of UCI's layout: the two lists of names, X, y, subject and the Inertial Signals.

Files that are as published are read here. One that was saved again goes to tables/resaved.py.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from har_tidy.catalog import CATALOG, Feature, published
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.reading import fixed_width
from har_tidy.reading.files import COPY_AGAIN, File
from har_tidy.support.arrays import Floats, Integers

_NAME_LIST_BYTES = 2**15  # twice the published features.txt
LARGEST_ID = 2**53  # beyond it, doubles would merge neighbouring ids
_SMALL_FILE_BYTES = 2**20


def read_features(file: File, data: File) -> list[Feature]:
    """The feature in each column of `data`."""
    if _lines_of(file) == [f"{feature.number} {feature.published_name}" for feature in CATALOG]:
        return list(CATALOG)
    from har_tidy.tables import resaved

    return resaved.read_features(file, data)


def read_activities(file: File) -> dict[int, str]:
    """Each activity code's label, in code order."""
    lines = _lines_of(file)
    known = published.ACTIVITIES_AND_TRANSITIONS.items()
    activities = {code: label for code, label in known if f"{code} {label}" in lines}
    if activities and len(activities) == len(lines):
        return activities
    from har_tidy.tables import resaved

    return resaved.read_activities(file)


def unidentified_among(features: list[Feature]) -> list[str]:
    """The names in features.txt that look like features but were not identified."""
    unknown = [feature.original for feature in features if feature.number is None]
    if not unknown:
        return []
    from har_tidy.tables.columns import is_named_like_a_feature

    return [name for name in unknown if is_named_like_a_feature(name)]


def _lines_of(file: File) -> list[str]:
    if file.is_gzipped or file.size > _NAME_LIST_BYTES:
        return []
    return file.head(_NAME_LIST_BYTES).decode(errors="replace").splitlines()


class NumberFile:
    """A file's values, with what an error message needs to point at one of them."""

    def __init__(
        self, file: File, width: int, columns: Sequence[int] | None = None, *, because: str = ""
    ) -> None:
        """Read `columns` (default: all). `because` tells a user why `width` are expected."""
        self.file, self.resaved = file, None
        self._columns = list(range(width) if columns is None else columns)
        values = fixed_width.read(file, width, self._columns)
        if values is None and width == 1:
            values = _plain_integers(file)
        if values is None:
            from har_tidy.tables.resaved import ResavedNumbers

            self.resaved = ResavedNumbers(file, width, because)
            values = self.resaved.read(self._columns)
        self.values = values

    def where(self, row: int, column: int = 0) -> str:
        if self.resaved:
            return self.resaved.where(row, self._columns[column])
        return f"{self.file}, line {row + 1:,}, column {self._columns[column] + 1}"

    def integers(self, expected: str) -> Integers:
        values = self.values
        wrong = (values != np.floor(values)) | (values < 0) | (values >= LARGEST_ID)
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise HarTidyError(
                f"{self.where(row, column)}: expected {expected}, found "
                f"{values[row, column]:g}. {COPY_AGAIN}"
            )
        return values.astype(np.int64)


def read_x(
    file: File, features: Sequence[Feature], chosen: Sequence[Feature], names_file: File
) -> pd.DataFrame:
    """The chosen ones of the file's features, under their names. The others are not decoded."""
    names = [feature.original for feature in chosen]
    position_of = {feature.original: position for position, feature in enumerate(features)}
    positions = [position_of[name] for name in names]
    x = NumberFile(file, len(features), positions, because=f", one for each name in {names_file}")
    if x.resaved:
        x.resaved.expect_header_to_agree(features)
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
    codes = numbers.values[:, column]
    unknown = ~np.isin(codes, list(activities))
    if unknown.any():
        if unknown.sum() > 1:
            refuse_codes_from_0(str(numbers.file), set(codes), activities)
        row = int(unknown.argmax())
        raise HarTidyError(
            f"{numbers.where(row, column)}: activity code {codes[row]:.0f} has no label. Expected "
            f"one of {some(activities, 12)}: correct it, or add it to activity_labels.txt."
        )


def refuse_codes_from_0(holder: str, codes: Iterable[object], activities: Collection[int]) -> None:
    """To mend or drop only the rows with a 0 would leave all the others under the wrong name."""
    if 0 in codes and 0 not in activities:
        raise HarTidyError(
            f"{holder} has activity codes that run from 0, but the known ones are "
            f"{some(activities, 12)}. `y - 1` and scikit-learn's LabelEncoder both give such "
            "codes, in different orders, so har_tidy cannot tell what they mean. Name them first: "
            'with table["activity"].map({0: "WALKING", 1: "WALKING_UPSTAIRS", ...}) after `y - 1`, '
            "with the encoder's inverse_transform, or in an activity_labels.txt that starts at 0."
        )


def expect_equal_lengths(contents: Mapping[object, "pd.DataFrame | pd.Series[int]"]) -> None:
    """Refuse the first file that has fewer rows than another."""
    longest = max(contents, key=lambda file: len(contents[file]))
    for file, rows in contents.items():
        if len(rows) < len(contents[longest]):
            from har_tidy.tables.dialect import sniff

            width = 1 if isinstance(rows, pd.Series) else None
            above = sniff(file, width=width).above if isinstance(file, File) else ()
            below = f" below its header {above[-1].strip()[:30]!r}" if above else ""
            raise HarTidyError(
                f"{file} has {counted(len(rows), 'row')}{below} but {longest} has "
                f"{len(contents[longest]):,}. The file looks cut off: unzip the data set again."
            )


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
