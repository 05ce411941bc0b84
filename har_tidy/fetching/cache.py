"""The downloaded data set on disk: verified once, then trusted while its files are untouched."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError
from har_tidy.finding.search import open_dataset
from har_tidy.options import as_path
from har_tidy.reading.files import File
from har_tidy.support.atomic import staging, write_text

ADVICE = "set HAR_TIDY_CACHE to another folder"

_STAMPS = "verified.json"  # each file's size and time when its hash was last found right


def cache_folder() -> Path:
    if chosen := os.environ.get("HAR_TIDY_CACHE"):
        return as_path(chosen).absolute()
    import platformdirs

    return platformdirs.user_cache_path("har_tidy", appauthor=False)


def damaged_files(cache: Path) -> list[str]:
    """The published files that the cache lacks or has wrong. Only changed files are hashed."""
    try:
        stamps = dict(json.loads((cache / _STAMPS).read_bytes()))
    except (OSError, ValueError, TypeError):
        stamps = {}
    verified = {}
    for name, sha256 in published.SHA256.items():
        path = cache / published.FOLDER / name
        with suppress(OSError, HarTidyError):
            stamp = _stamp(path)
            if stamps.get(name) == stamp or _sha256(File.on_disk(path)) == sha256:
                verified[name] = stamp
    if verified and verified != stamps:
        with suppress(HarTidyError), staging(cache) as scratch:  # a read-only cache still serves
            write_text(scratch / _STAMPS, json.dumps(verified))
    return [name for name in published.SHA256 if name not in verified]


def fill(cache: Path, archive: File) -> None:
    """Unpack a downloaded zip. Nothing reaches the cache unless every file is right.

    Targets come from our own table, never from the zip, so no entry can land elsewhere. Two
    runs at once need no lock: both move the same bytes into place.
    """
    with open_dataset(archive) as dataset, staging(cache, advice=ADVICE) as scratch:
        stamps = {}
        for name, sha256 in published.SHA256.items():
            target = scratch / published.FOLDER / name
            _copy(dataset.file(name), target)
            if _sha256(File.on_disk(target)) != sha256:
                raise HarTidyError(f"its {name} differs from the published file (wrong sha256)")
            stamps[name] = _stamp(target)
        if dataset.has("README.txt"):  # it holds the data's terms
            _copy(dataset.file("README.txt"), scratch / published.FOLDER / "README.txt")
        write_text(scratch / _STAMPS, json.dumps(stamps))


def _copy(file: File, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("wb") as stream:
        stream.writelines(file.chunks())


def _sha256(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def _stamp(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]
