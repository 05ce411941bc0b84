"""Read a file in the same way whether it is on disk, in a zip or gzipped."""

import gzip
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field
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

# To unpack is many times quicker than to parse. So when this much of a gzipped file has been read,
# its size is found out before any more is.
_MEASURED_AFTER_BYTES = 64 * limits.MIB
# A gzip file ends with its unpacked size. One that was cut off ends with anything, so that figure
# is believed only when this much has been unpacked without a fault.
_BELIEVED_AFTER_BYTES = 256 * limits.MIB


@dataclass(frozen=True)
class File:
    """A file on disk or in a zip. A zip is one more folder in its `path`."""

    path: Path
    size: int
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    zipped_crc: int | None = None
    packed: "File | None" = None  # the gzip file that `opener` unpacks, and whose `size` this has
    _size_faults: dict[int, str | None] = field(default_factory=dict, init=False, compare=False)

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
        return self.packed is not None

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

        return File(self.path, self.size, opener, packed=self)

    def chunks(self, size: int = limits.MIB) -> Iterator[bytes]:
        """The bytes, in pieces of which only the last may be shorter than `size`."""
        if self.zipped_crc is not None:
            self.refuse_above(limits.UNPACKED_BYTES)
        unpacked = 0
        for chunk in self._chunks_without_limit(size):
            unpacked += len(chunk)
            if self.is_gzipped and unpacked > min(_MEASURED_AFTER_BYTES, limits.UNPACKED_BYTES):
                self.refuse_above(limits.UNPACKED_BYTES)
            yield chunk

    def _chunks_without_limit(self, size: int) -> Iterator[bytes]:
        try:
            with self.opener() as stream:
                while chunk := stream.read(size):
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
        """Raise an error if the file, once it is unpacked, has more bytes than this."""
        if limit not in self._size_faults:  # a gzipped file is measured only once
            self._size_faults[limit] = self._size_fault(limit)
        if fault := self._size_faults[limit]:
            raise HarTidyError(f"{self} {fault}")

    def _size_fault(self, limit: int) -> str | None:
        advice = "for such a file. Check that it is the right one"
        if self.size > limit:
            return f"holds {limits.past_the_limit(self.size, limit)} {advice}."
        if self.packed is None:
            return None
        stated = _stated_size(self.packed)
        unpacked = 0
        for chunk in self._chunks_without_limit(limits.MIB):
            unpacked += len(chunk)
            if unpacked > limit:
                return f"unpacks to a size past the limit of {limits.in_mib(limit)} {advice}."
            if unpacked > _BELIEVED_AFTER_BYTES and stated > limit:
                excess = limits.past_the_limit(stated, limit)
                return f"says that it unpacks to {excess} {advice}, and that it is not cut off."
        return None

    def refuse_lookalike(self) -> None:
        if self.suffix in R_SUFFIXES:
            raise HarTidyError(f"{self} {lookalikes.r_format(self.path)}")
        if what := lookalikes.identify(self.head()):
            raise NoDatasetError(f"{self} {what}")


def _stated_size(packed: File) -> int:
    """The size in a gzip file's last four bytes, or 0 if it is not to be had quickly.

    The true size is larger if it is past 4 GiB, or if several gzip files were joined.
    """
    if packed.zipped_crc is None:
        with suppress(OSError), packed.opener() as stream:
            stream.seek(-4, os.SEEK_END)
            return int.from_bytes(stream.read(4), "little")
    return 0


def existing_file(path: Path) -> File:
    """The file at a path that a user gave. If it is gzipped, it is read through gzip."""
    try:
        if path.is_file():
            return File.on_disk(path).unpacked(whatever_its_name=True)
        problem = "is not a regular file" if path.exists() else "does not exist"
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
    raise HarTidyError(f"{path} {problem}. Check the path, and quote it if it has spaces.")
