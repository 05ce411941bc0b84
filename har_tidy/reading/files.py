"""Read a file in the same way whether it is on disk, in a zip or gzipped, or say what it is."""

import gzip
import json
import math
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, cast

from har_tidy.errors import HarTidyError, NoDatasetError
from har_tidy.support import limits

TABLE_SUFFIXES = (".csv", ".parquet", ".tsv", ".txt")  # of two copies, the first is read
EXCEL_SUFFIXES = (".xls", ".xlsx")
R_SUFFIXES = (".rda", ".rdata", ".rds")
# zipfile raises RuntimeError for a password and NotImplementedError, its subclass, for a method.
UNPACKING_ERRORS: tuple[type[Exception], ...] = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    ValueError,
)
with suppress(ImportError):  # a Python that was built without it never raises this error
    from lzma import LZMAError

    UNPACKING_ERRORS += (LZMAError,)

# To unpack is many times quicker than to parse. So when this much of a gzipped file has been read,
# its size is found out before any more is.
_MEASURED_AFTER_BYTES = 64 * limits.MIB
# Even to unpack takes ten seconds for a file at the limit, so the rest is judged from this much.
_SAMPLE_BYTES = 256 * limits.MIB
_CHECK_THE_FILE = "for such a file. Check that it is the right one."

HOW_TO_SAVE_A_TABLE = (
    'Write the table with write.table(tidy, "tidy.txt", row.names = FALSE) in R, or with '
    'tidy.to_csv("tidy.csv", index=False) in pandas.'
)

# The files that pass for data, by their first bytes.
_SIGNATURES = (
    (
        rb"\{\\rtf",
        f"is rich text (RTF), as TextEdit and WordPad save it. Save it as plain text, or "
        f"do without the editor. {HOW_TO_SAVE_A_TABLE}",
    ),
    (
        rb"(?s)%PDF-|PK\x03\x04.*word/document",
        f"is a PDF or Word document, not a table. {HOW_TO_SAVE_A_TABLE}",
    ),
    (
        rb"version https://git-lfs",
        "is a Git LFS pointer, not the file that it points to. Run `git lfs pull`, or "
        "download the data set itself.",
    ),
    (
        rb"(?is)\s*(<\?xml|<!--|<!doctype|<html|<head|<body)",
        "is an HTML page, not data. Download it again, from the file's own link.",
    ),
    (
        rb"(?s)PK\x03\x04.*xl/work|\xd0\xcf\x11\xe0",
        "is an Excel workbook. Save it as CSV.",
    ),
    (rb"PK\x03\x04", "is a zip. Unpack it, and pass the table that is in it."),
    (
        rb"(?s)\x1f\x8b|Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|.{257}ustar",
        "is an archive that cannot be read in place. Unpack it first. Zips are read as they are, "
        "and so are gzipped files whose names end in .gz.",
    ),
)


@dataclass(frozen=True)
class File:
    """A file on disk or in a zip. A zip is one more folder in its `path`."""

    path: Path
    size: int
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    zipped_crc: int | None = None

    @classmethod
    def on_disk(cls, path: Path) -> "File":
        return cls(path, path.stat().st_size, lambda: path.open("rb"))

    def __str__(self) -> str:
        return str(self.path)

    @property
    def name(self) -> str:
        """In lower case, and without ``.gz``."""
        return self.path.name.lower().removesuffix(".gz")

    @property
    def stem(self) -> str:
        return Path(self.name).stem

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix

    @property
    def is_gzipped(self) -> bool:
        return isinstance(self, _GzippedFile)

    def is_zip(self) -> bool:
        """By its name, or by its first bytes."""
        return self.path.suffix.lower() == ".zip" or self.head(4) == b"PK\x03\x04"

    def unpacked(self, *, whatever_its_name: bool = False) -> "File":
        """The same file. If it is gzipped, it is unpacked as it is read.

        A search meets too many files to open each, so only those named ``.gz`` are looked into.
        """
        if not whatever_its_name and self.path.suffix.lower() != ".gz":
            return self
        if self.head(2) != b"\x1f\x8b":
            return self

        @contextmanager
        def opener() -> Iterator[IO[bytes]]:
            with self.opener() as packed, gzip.open(packed) as stream:
                yield cast(IO[bytes], stream)

        return _GzippedFile(self.path, self.size, opener, packed=self)

    def chunks(self, size: int = limits.MIB) -> Iterator[bytes]:
        """The bytes, in pieces of which only the last may be shorter than `size`."""
        if self.zipped_crc is not None:
            self.refuse_above(limits.UNPACKED_BYTES)
        with _errors_explained(self), self.opener() as stream:
            while chunk := stream.read(size):
                yield chunk

    def head(self, size: int = 2**15) -> bytes:
        return next(self.chunks(size), b"")

    def refuse_above(self, limit: int) -> None:
        """Raise an error if the file, once it is unpacked, has more bytes than this."""
        if self.size > limit:
            excess = limits.past_the_limit(self.size, limit)
            raise HarTidyError(f"{self} holds {excess} {_CHECK_THE_FILE}")

    def refuse_lookalike(self) -> None:
        if self.suffix in R_SUFFIXES:
            raise HarTidyError(f"{self} {_r_format(self.path)}")
        if what := _lookalike(self.head()):
            raise NoDatasetError(f"{self} {what}")


@dataclass(frozen=True, kw_only=True)
class _GzippedFile(File):
    """A file that `opener` unpacks. Its `size` is that of the `packed` file."""

    packed: File
    _faults: dict[int, str | None] = field(default_factory=dict, compare=False)  # by limit

    def chunks(self, size: int = limits.MIB) -> Iterator[bytes]:
        unpacked = 0
        for chunk in super().chunks(size):
            unpacked += len(chunk)
            if unpacked > min(_MEASURED_AFTER_BYTES, limits.UNPACKED_BYTES):
                self.refuse_above(limits.UNPACKED_BYTES)
            yield chunk

    def refuse_above(self, limit: int) -> None:
        super().refuse_above(limit)
        if limit not in self._faults:  # so that it is measured only once
            self._faults[limit] = self._size_fault(limit)
        if fault := self._faults[limit]:
            raise HarTidyError(f"{self} {fault}")

    def _size_fault(self, limit: int) -> str | None:
        """Unpack until the file ends, passes the limit, or is on course to pass it."""
        stated = self._stated_size()
        unpacked = 0
        with _errors_explained(self), self.packed.opener() as packed, gzip.open(packed) as stream:
            while chunk := stream.read(limits.MIB):
                unpacked += len(chunk)
                if unpacked > limit:
                    return (
                        f"unpacks to a size past the limit of {limits.in_mib(limit)} "
                        f"{_CHECK_THE_FILE}"
                    )
                estimate = unpacked * self.size // packed.tell()
                # The stated size is exact or far out, so the estimate shows whether to believe it.
                expected = stated if math.isclose(stated, estimate, rel_tol=1 / 3) else estimate
                if unpacked > _SAMPLE_BYTES and expected > limit:
                    return (
                        f"is on course to unpack to {limits.past_the_limit(expected, limit)} "
                        f"{_CHECK_THE_FILE} If it is, unpack it yourself and pass the result."
                    )
        return None

    def _stated_size(self) -> int:
        """The size in the file's last four bytes, or 0 in a zip, where they are slow to reach.

        It is wrong if the file is cut off, was joined from several, or unpacks to over 4 GiB.
        """
        if self.packed.zipped_crc is None:
            with suppress(OSError), self.packed.opener() as stream:
                stream.seek(-4, os.SEEK_END)
                return int.from_bytes(stream.read(4), "little")
        return 0


@contextmanager
def _errors_explained(file: File) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HarTidyError(f"Cannot read {file}: {error.strerror or error}.") from error
    except UNPACKING_ERRORS as error:
        raise HarTidyError(
            f"Cannot unpack {file}: {error}. Download it again, or unpack it yourself."
        ) from error


def existing_file(path: Path) -> File:
    """The file at a path that a user gave. If it is gzipped, it is read through gzip."""
    try:
        if path.is_file():
            return File.on_disk(path).unpacked(whatever_its_name=True)
        problem = "is not a regular file" if path.exists() else "does not exist"
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
    raise HarTidyError(f"{path} {problem}. Check the path, and quote it if it has spaces.")


def _lookalike(head: bytes) -> str | None:
    """The rest of a sentence that begins with the file's name, if it is a known look-alike."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    for signature, description in _SIGNATURES:
        if re.match(signature, head):
            return description
    return None


def _r_format(path: Path) -> str:
    """The same for one of R's own files, which its suffix gives away."""
    name = json.dumps(path.as_posix(), ensure_ascii=False)  # R quotes text as JSON does
    table = f"readRDS({name})" if path.suffix.lower() == ".rds" else f"get(load({name})[1])"
    target = json.dumps(f"{path.stem}.csv", ensure_ascii=False)
    return (
        "is in R's own format. Save it as CSV with this line of R, and pass that file:\n"
        f"  write.csv({table}, {target}, row.names = FALSE)"
    )
