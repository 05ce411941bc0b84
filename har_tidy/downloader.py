"""Get the data set. `find_source` decides where from, and `download` acts."""

import logging
import os
import re
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError, NoDatasetError, python_command, some
from har_tidy.fetching import cache
from har_tidy.finding.search import open_dataset
from har_tidy.options import PathLike, as_path
from har_tidy.reading.files import File
from har_tidy.support.addresses import path_in, without_password
from har_tidy.support.atomic import WriteError, scratch_folder

# What the mirrors and browsers call the download, in lower case and with only its letters and
# digits kept. The digit at the end is from a second copy, such as "UCI HAR Dataset (1).zip".
_DOWNLOAD_NAME = re.compile(
    r"((getdataprojectfiles)?ucihardataset|humanactivityrecognitionusingsmartphones)\d?(zip)?"
)
log = logging.getLogger(__name__)


class Source(NamedTuple):
    """Where to read the data, and how that source was chosen."""

    path: Path
    how: str
    title: str = ""  # what to call it in messages, if not by its path


def find_source(
    source: PathLike | None, split: str = "all", *, needs_x: bool = True
) -> Source | None:
    """The user's own copy of the data, if there is one."""
    if source is not None:
        return Source(_source_path(source), "as given")
    if chosen := os.environ.get("HAR_TIDY_SOURCE"):
        return Source(_source_path(chosen), "from HAR_TIDY_SOURCE")
    copies = _downloads_in(Path()) + _downloads_in(Path("data"))
    # A project's own folder may have the download's name too, but it has no features.txt.
    if Path("features.txt").is_file() and is_named_as_the_download(Path.cwd()):
        copies.append(Path.cwd())
    for path in copies:
        lack = _what_it_lacks(path, split, needs_x)
        if lack is None:
            return Source(path, "found in the working directory")
        log.warning("Passed over %s, which is not a whole data set: %s.", path, lack)
    return None


def _source_path(source: PathLike) -> Path:
    if isinstance(source, str) and re.match("https?://", source):
        raise HarTidyError(
            f"The source must be a path. Download {without_password(source)} and pass that file. "
            "If it is the data set's zip, you can also set HAR_TIDY_URL to it."
        )
    if isinstance(source, str) and path_in(source):
        raise HarTidyError(f'The source must be a path, not an address. Pass "{path_in(source)}".')
    return as_path(source)


def _what_it_lacks(path: Path, split: str, needs_x: bool) -> str | None:
    """What is missing from a copy, or None if it is whole. Unzipping may have been cut short."""
    try:
        with open_dataset(path, needs_x=needs_x) as dataset:
            splits = [split]
            if split == "all":
                splits = dataset.splits if dataset.is_whole else list(published.SPLITS)
            for name in dataset.files_for(splits):
                if not dataset.has(name) or dataset.file(name).size == 0:
                    return f"its {name} is missing or empty"
    except NoDatasetError as error:
        return str(error).split(". ")[0]
    return None


def _downloads_in(folder: Path) -> list[Path]:
    """The folders and zips that have the download's name. Folders and short names come first."""
    try:
        found = [path for path in folder.iterdir() if is_named_as_the_download(path)]
        return sorted(found, key=lambda path: (not path.is_dir(), len(path.name), path.name))
    except OSError:
        return []


def is_named_as_the_download(path: Path) -> bool:
    letters = re.sub(r"[\W_]", "", unquote(path.name).lower())
    return bool(_DOWNLOAD_NAME.fullmatch(letters))


def locate(
    source: PathLike | None, split: str = "all", *, offline: bool = False, needs_x: bool = True
) -> Source:
    """Where to read the data, downloading it if need be."""
    return find_source(source, split, needs_x=needs_x) or _from_cache(offline)


def download(*, offline: bool = False) -> Path:
    """Return the folder of the cached data set, downloading it first if need be.

    The zip (about 60 MB) comes from the first mirror that works, and each of its data files
    must have the published sha256. Later calls use no network. ``HAR_TIDY_CACHE`` moves the
    cache, and ``HAR_TIDY_URL`` replaces the mirrors.

    Parameters
    ----------
    offline : bool
        Fail rather than download. ``HAR_TIDY_OFFLINE=1`` does the same.

    Examples
    --------
    >>> import har_tidy as har
    >>> folder = har.download()
    >>> (folder / "features.txt").exists()
    True
    """
    return _from_cache(offline).path


def _from_cache(offline: bool) -> Source:
    """The cached data set, which is downloaded first if any of its files is missing or wrong."""
    home = cache.cache_folder()
    folder = home / published.FOLDER
    damaged = cache.damaged_files(home)
    if not damaged:
        return Source(folder, "from the cache")
    if len(damaged) == len(published.SHA256):
        state = f"the cache, {home}: empty"
    else:
        state = f"the cache, {home}: {some(damaged)} missing or damaged"
    if offline or os.environ.get("HAR_TIDY_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise _no_data([state, "a download: forbidden by --offline or HAR_TIDY_OFFLINE"])
    if failures := _try_mirrors(home):
        raise _no_data([state, *failures])
    return Source(folder, "downloaded and verified")


def _try_mirrors(home: Path) -> list[str]:
    """Fill the cache from the first mirror that works; otherwise return why each failed."""
    from har_tidy.fetching.mirrors import Mirror  # only here, as requests is slow to import

    with scratch_folder(home, cache.ADVICE) as scratch:
        mirrors = [Mirror(url, scratch / f"{n}.zip") for n, url in enumerate(_addresses())]
        queue = deque(mirrors)
        while queue:
            mirror = queue.popleft()
            log.info("Downloading %s", without_password(mirror.url))
            try:
                mirror.fetch(is_last=not queue)
                cache.fill(home, replace(File.on_disk(mirror.file), path=Path("the download")))
                return []
            except WriteError:  # this computer's fault, which no other mirror would mend
                raise
            except HarTidyError as error:
                log.info("  failed: %s", error)
                if not mirror.deserves_another_try(error):
                    continue
                if mirror.can_go_on_at_once(error):
                    queue.appendleft(mirror)
                else:
                    queue.append(mirror)
    return [f"{without_password(mirror.url)}: {'; '.join(mirror.causes)}" for mirror in mirrors]


def _addresses() -> Sequence[str]:
    chosen = os.environ.get("HAR_TIDY_URL", "")
    if path := path_in(chosen.strip()):
        raise HarTidyError(
            "HAR_TIDY_URL takes http and https addresses. For a file on this computer, pass its "
            f'path as the source: har-tidy run "{path}"'
        )
    return chosen.split() or published.MIRRORS


def _no_data(attempts: list[str]) -> HarTidyError:
    tried = "".join(f"\n  - {attempt}" for attempt in attempts)
    run = f"{python_command()} -m har_tidy run"
    return HarTidyError(
        f"Could not get the data set. Tried:{tried}\n"
        f"Download the zip yourself from {published.HOME_PAGE} and put it in the working "
        "directory, or pass it:\n"
        f'  {run} "path/to/{published.FOLDER}.zip"\n'
        "To try the program on synthetic data, with no download:\n"
        f"  {run} --demo"
    )
