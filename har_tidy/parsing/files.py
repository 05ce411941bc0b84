"""Read a file in the same way whether it is on disk, in a zip or gzipped."""

import gzip
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import IO, cast

from har_tidy.errors import HarTidyError, NoDatasetError
from har_tidy.parsing import lookalikes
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


@dataclass(frozen=True)
class File:
    """A file on disk or in a zip. A zip is one more folder in its `path`."""

    path: Path
    size: int
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    zipped_crc: int | None = None
    is_gzipped: bool = False  # then `opener` unpacks it, and `size` is the packed size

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

        return File(self.path, self.size, opener, is_gzipped=True)

    def chunks(self, size: int = limits.MIB) -> Iterator[bytes]:
        """The bytes, in pieces of which only the last may be shorter than `size`."""
        if self.zipped_crc is not None:
            self.refuse_above(limits.UNPACKED_BYTES)
        try:
            with self.opener() as stream:
                unpacked = 0
                while chunk := stream.read(size):
                    unpacked += len(chunk)
                    if self.is_gzipped and unpacked > limits.UNPACKED_BYTES:
                        raise self._too_large(limits.UNPACKED_BYTES)
                    yield chunk
        except OSError as error:
            raise HarTidyError(f"Cannot read {self}: {error.strerror or error}.") from error
        except UNPACKING_ERRORS as error:
            raise HarTidyError(
                f"Cannot unpack {self}: {error}. Download it again, or unpack it yourself."
            ) from error

    def head(self, size: int = 2**15) -> bytes:
        return next(self.chunks(size), b"")

    def refuse_above(self, limit: int) -> None:
        if self.size > limit:
            raise self._too_large(limit)
        if self.is_gzipped:  # only unpacking shows its size
            for size in accumulate(len(chunk) for chunk in self.chunks()):
                if size > limit:
                    raise self._too_large(limit)

    def _too_large(self, limit: int) -> HarTidyError:
        holds = "unpacks to a size" if self.is_gzipped else f"holds {limits.in_mib(self.size)},"
        return HarTidyError(
            f"{self} {holds} past the limit of {limits.in_mib(limit)} for such a file. "
            "Check that it is the right one."
        )

    def refuse_lookalike(self) -> None:
        if self.suffix in R_SUFFIXES:
            raise HarTidyError(f"{self} {lookalikes.r_format(self.path)}")
        if what := lookalikes.identify(self.head()):
            raise NoDatasetError(f"{self} {what}")


def existing_file(path: Path) -> File:
    """The file at a path that a user gave. If it is gzipped, it is read through gzip."""
    try:
        if path.is_file():
            return File.on_disk(path).unpacked(whatever_its_name=True)
        problem = "is not a regular file" if path.exists() else "does not exist"
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
    raise HarTidyError(f"{path} {problem}. Check the path, and quote it if it has spaces.")
