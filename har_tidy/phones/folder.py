"""Read the exports of one folder, by the names that its list gives them."""

import logging
import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from har_tidy.errors import HarTidyError, did_you_mean
from har_tidy.finding.listing import Listing, list_files
from har_tidy.phones.exports import Export, only_export, open_export
from har_tidy.phones.motion import read_motion
from har_tidy.phones.recording import Recording, recording_of
from har_tidy.support.repeated_warnings import once_each

# Windows PowerShell decodes a program's output in the console's code page before `>` saves it,
# and Excel opens a CSV file in the system's. Either garbles the UTF-8 of the proposed list.
_CODE_PAGES = (437, 720, 737, 775, 850, 852, 855, 857, 858, 862, 866, 874, *range(1250, 1259))
log = logging.getLogger(__name__)


class Folder:
    """Finds and reads exports, and keeps their warnings until all have been read."""

    def __init__(self, root: Path, listing: Listing) -> None:
        self.root, self._listing = root, listing
        self._names_in: dict[Path, set[str]] = defaultdict(set)  # this sees into zips
        for path in [*(file.path for file in listing.files), *listing.workbooks]:
            for part in (path, *path.parents):
                self._names_in[part.parent].add(part.name)
        self.lines: dict[Path, int] = {}  # for each sensor's file, the line that lists it
        self._with_same_samples: dict[bytes, list[str]] = defaultdict(list)
        self._warnings: list[tuple[str, str]] = []

    def find(self, name: str) -> Path:
        """The path that a name stands for, even if its accents are stored in another way."""
        path = self.root
        for part in Path(name).parts:
            exists = os.path.exists(path / part)  # noqa: PTH110 (Path.exists raises on a long name)
            path /= part if exists else self._stored_name(path, part)
        return path

    def name_of(self, path: Path) -> str:
        inside = path.relative_to(self.root) if path.is_relative_to(self.root) else path
        return inside.as_posix()

    def readable_name_of(self, path: Path) -> str:
        """The same on every system, and valid text even if the stored name is not."""
        return _composed(self.name_of(path).encode(errors="replace").decode())

    def read(
        self, path: Path, up: str = "x", platform: str | None = None, line: int | None = None
    ) -> Recording:
        """The export at a path. `line` is where the list names it, which it may do only once."""
        name = self.readable_name_of(path)
        with self._open(path) as export:
            if line is not None:
                self._expect_no_repeat(export, name, line)
            motion = read_motion(export, platform)
            alike = self._with_same_samples[motion.fingerprint]
            alike.append(name)
            recording = recording_of(export, motion, up)
        self._warnings += [(name, warning) for warning in recording.warnings]
        if len(alike) == 1:
            return recording
        warning = f"It holds the same samples as {alike[0]}."
        return replace(recording, warnings=(*recording.warnings, warning))

    def log_warnings(self) -> None:
        for line in once_each(self._warnings):
            log.warning("%s", line)
        copies = [names for names in self._with_same_samples.values() if len(names) > 1]
        if copies:
            log.warning(
                "These files hold the same samples: %s. Keep only one of each on the list, or the "
                "same movement counts more than once.",
                "; ".join(" and ".join(names) for names in copies),
            )

    def _expect_no_repeat(self, export: Export, name: str, line: int) -> None:
        for one in export.sensors:
            first = self.lines.setdefault(one.file.path.resolve(), line)
            if first != line:
                raise HarTidyError(f"{name} is the same recording as on line {first}.")

    @contextmanager
    def _open(self, path: Path) -> Iterator[Export]:
        if os.path.exists(path):  # noqa: PTH110 (as above)
            with open_export(path) as export:
                yield export
        elif path.name in self._names_in[path.parent]:
            yield only_export(path, self._listing)
        elif archive := self._unopened_zip_around(path):
            with list_files(archive) as listing, Folder(archive, listing)._open(path) as export:
                yield export
        else:
            hint = did_you_mean(path.name, sorted(set().union(*self._names_in.values())))
            if self._listing.limit_reached:
                hint += " If it is in the zip, unpack that first."
            raise HarTidyError(f"{path} does not exist.{hint}")

    def _stored_name(self, folder: Path, listed: str) -> str:
        names = set(self._names_in[folder])
        with suppress(OSError, ValueError):
            names.update(path.name for path in folder.iterdir())
        if listed in names:
            return listed
        matches = [name for name in names if _composed(listed) in _spellings(name)]
        return matches[0] if len(matches) == 1 else listed

    def _unopened_zip_around(self, path: Path) -> Path | None:
        zips = [one for one in self._listing.unopened_zips if one in path.parents]
        return zips[0] if zips and zips[0].is_file() else None


def _spellings(name: str) -> set[str]:
    """The forms in which a file's name can come back from a saved list."""
    forms = {name}
    if not name.isascii():
        stored = name.encode(errors="surrogateescape")
        forms.add(stored.decode(errors="replace"))  # where the system's names are not UTF-8
        forms.update(stored.decode(f"cp{page}", errors="replace") for page in _CODE_PAGES)
        with suppress(UnicodeError):  # macOS does not mark its zips' names as UTF-8
            forms.add(name.encode("cp437").decode())
    return {_composed(form) for form in forms}


def _composed(name: str) -> str:
    """macOS stores é as e and an accent. And a list's cells lose the spaces around them."""
    return unicodedata.normalize("NFC", name).strip()
