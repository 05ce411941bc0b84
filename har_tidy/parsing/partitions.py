"""A table that is saved as a folder of Parquet files, such as ``windows/subject=1/part-0.parquet``.

pandas, Polars, R's arrow and Spark write these. The columns by which the table was split may be in
the folders' names only.
"""

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from har_tidy.errors import HarTidyError
from har_tidy.parsing.files import File, existing_file
from har_tidy.support import limits
from har_tidy.support.number_text import natural_order

_PARTITION = re.compile(r"[^=]+=.*")  # a folder such as subject=1
_NUMBERED_PART = re.compile(r"part[-.]\d.*")
_NOT_A_PART = re.compile(r"(?i)[._].*|desktop\.ini|thumbs\.db")  # such as Spark's _SUCCESS
_MISSING_VALUE = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class ParquetFolder(File):
    """The whole folder, which passes for one Parquet file wherever tables are looked for."""

    parts: tuple[File, ...] = ()

    @property
    def name(self) -> str:
        return super().name.removesuffix(".parquet") + ".parquet"

    def chunks(self, size: int = limits.MIB) -> Iterator[bytes]:
        """Each part's bytes and keys in turn, by which two such folders can be compared."""
        for part in self.parts:
            yield from part.chunks(size)
            yield repr(self.keys_of(part)).encode()

    @property
    def keys(self) -> list[str]:
        """The columns by which the table was split, from the outermost folder inwards."""
        return list(dict.fromkeys(key for part in self.parts for key in self.keys_of(part)))

    def keys_of(self, part: File) -> dict[str, str | None]:
        """What the folders above a part say of its rows, such as ``{"subject": "1"}``."""
        keys: dict[str, str | None] = {}
        for folder in part.path.relative_to(self.path).parent.parts:
            key, _, value = folder.partition("=")
            keys[unquote(key)] = None if value == _MISSING_VALUE else unquote(value)
        return keys


def may_be_one_table(folder: Path, names: Iterable[str]) -> bool:
    """Whether a folder with these entries is partitioned, or is named as a Parquet file is."""
    return folder.suffix.lower() == ".parquet" or any(map(_PARTITION.fullmatch, names))


def parquet_folder(folder: Path, files: Iterable[File]) -> ParquetFolder | None:
    """The table that some of these files make up in a folder, which may be in a zip."""
    parts = [file for file in files if _is_a_part(file.path, folder)]
    parts.sort(key=lambda part: natural_order(str(part.path)))
    if not any(part.suffix == ".parquet" or part.head(4) == b"PAR1" for part in parts):
        return None
    size = sum(part.size for part in parts)
    return ParquetFolder(folder, size, parts[0].opener, parts=tuple(parts))


def parquet_folder_on_disk(folder: Path) -> ParquetFolder | None:
    """A part that was missed would be rows lost, so anything that is in the way is an error."""
    if folder.name in ("", ".."):  # a table needs a name
        folder = folder.resolve()
    files = []
    queue = deque([folder])
    entries_left = limits.SEARCH_ENTRIES
    try:
        while queue:
            for path in queue.popleft().iterdir():
                entries_left -= 1
                if entries_left < 0:
                    raise HarTidyError(
                        f"{folder} is past the limit of {limits.SEARCH_ENTRIES:,} files and "
                        "folders. Check that it is the right one."
                    )
                if path.is_dir() and _PARTITION.fullmatch(path.name):
                    queue.append(path)
                elif not path.is_dir() and _is_a_part(path, folder):
                    files.append(File.on_disk(path))
    except OSError as error:
        raise HarTidyError(f"Cannot read {error.filename}: {error.strerror}.") from error
    return parquet_folder(folder, files)


def existing_table(path: Path) -> File:
    """The file, or the folder of Parquet files, at a path that a user gave."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return existing_file(path)
    table = parquet_folder_on_disk(path)
    if table is None:
        raise HarTidyError(
            f"{path} is not a regular file, but a folder, and not that of a partitioned Parquet "
            "table. Pass the table's own file."
        )
    return table


def _is_a_part(path: Path, folder: Path) -> bool:
    if not path.is_relative_to(folder) or _NOT_A_PART.fullmatch(path.name):
        return False
    subfolders = path.relative_to(folder).parent.parts
    if not subfolders:  # Spark and Dask split a table into numbered parts even without keys
        return bool(_NUMBERED_PART.fullmatch(path.name))
    return all(_PARTITION.fullmatch(name) for name in subfolders)
