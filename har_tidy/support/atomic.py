"""The one way to write: in a hidden folder first, and then into place, all files or none."""

import logging
import os
import shutil
import signal
import stat
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fasteners import InterProcessLock

from har_tidy.errors import HarTidyError

# A virus scanner opens a new file for a moment, and Windows will not move a file that is open.
RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8)
# A run holds the lock only while it moves its files, which takes a moment.
LOCK_WAIT_SECONDS = 60.0

_PREFIX = ".har_tidy-"
_BACKUP_PREFIX = f"{_PREFIX}old-"
_ABANDONED_AFTER_SECONDS = 3600
_LOCK_PAUSE_SECONDS = 0.05
_OTHER_FOLDER = "choose another folder"
_ONE_THREAD = threading.Lock()  # a lock on a file does not keep a process's own threads apart
log = logging.getLogger(__name__)


class WriteError(HarTidyError):
    """The fault is this computer's, so trying another mirror is no use."""


@contextmanager
def staging(
    folder: Path, *, replaces: Iterable[Path] = (), advice: str = _OTHER_FOLDER
) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` if the block succeeds.

    `replaces` are removed before the first move, so that a kill cannot leave old and new mixed.
    """
    with staging_several([folder], replaces=replaces, advice=advice) as (scratch,):
        yield scratch


@contextmanager
def staging_several(
    folders: Sequence[Path], *, replaces: Iterable[Path] = (), advice: str = _OTHER_FOLDER
) -> Iterator[list[Path]]:
    """As `staging`, with a scratch folder in each of several, which may be on different disks."""
    with ExitStack() as stack:
        scratches = [stack.enter_context(scratch_folder(folder, advice)) for folder in folders]
        yield scratches
        stack.enter_context(_locked(folders[-1]))
        change = _Change()
        try:
            for old in replaces:
                change.remove(old, scratches[0])
            for folder, scratch in zip(folders, scratches, strict=True):
                for file in _files_in(scratch):
                    change.put(file, folder / file.relative_to(scratch), scratch)
        except BaseException:  # Ctrl-C too
            change.undo()
            raise


@contextmanager
def scratch_folder(folder: Path, advice: str = _OTHER_FOLDER) -> Iterator[Path]:
    """Yield a new hidden folder inside `folder`, and remove it afterwards.

    If `folder` had to be made and has stayed empty, it is removed too.

    The tempfile module is not used. On Windows, it hangs in a folder that denies writing, and
    gives files owner-only permissions, which they keep when they are moved out.
    """
    scratch = folder / f"{_PREFIX}{os.urandom(6).hex()}"
    try:
        new_folders = _missing_folders(folder)
        try:
            with _sigterm_as_ctrl_c():
                scratch.mkdir(parents=True)
                _sweep(folder)
                yield scratch
        finally:
            _delete(scratch)
            _delete_if_empty(new_folders)
    except OSError as error:
        raise WriteError(
            f"Cannot write in {folder}: {error.strerror or error}. "
            f"Check its permissions and free space, or {advice}."
        ) from error


def write_text(path: Path, text: str) -> None:
    """Write into a scratch folder, with the same bytes on every platform."""
    path.write_bytes(text.encode())


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Let one run at a time move its files into a folder, so that two runs are never mixed."""
    path = folder / f"{_PREFIX}lock"
    with _ONE_THREAD:
        lock = _acquired(path)
        try:
            yield
        finally:
            # The file goes while it is still locked, except that Windows cannot delete it then.
            with suppress(OSError):
                path.unlink()
            if lock is not None:
                lock.release()
            if sys.platform == "win32":
                with suppress(OSError):
                    path.unlink()


def _acquired(path: Path) -> InterProcessLock | None:
    """None on a drive that has no locks, as some network drives do not."""
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    has_waited = False
    while time.monotonic() < deadline:
        lock = InterProcessLock(path)
        try:
            is_locked = lock.acquire(blocking=False)
        except threading.ThreadError:
            lock.lockfile.close()
            return None
        except PermissionError as error:
            if sys.platform != "win32":
                raise WriteError(
                    f"Cannot use the lock file {path}: {error.strerror}. Another user's run may "
                    "have left it. If no run is writing there now, delete that file."
                ) from error
            is_locked = False  # Windows denies a file for a moment while it is being deleted
        if is_locked and _is_still_there(lock, path):
            return lock
        if is_locked:
            lock.release()
        elif lock.lockfile is not None:
            lock.lockfile.close()
        if not has_waited:
            log.warning("Waiting for another run that is writing in %s.", path.parent)
            has_waited = True
        time.sleep(_LOCK_PAUSE_SECONDS)
    raise WriteError(
        f"Could not get the lock file {path} in {LOCK_WAIT_SECONDS:g} s. No file was changed. Let "
        "the other run end, or if there is none, delete that file."
    )


def _is_still_there(lock: InterProcessLock, path: Path) -> bool:
    """The run that we waited for has deleted its file, and a third may have made a new one."""
    try:
        return os.path.samestat(os.fstat(lock.lockfile.fileno()), path.stat())
    except FileNotFoundError:
        return False


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Python would end at once on the signal that `kill` and `timeout` send, and undo nothing."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield  # the program has a handler of its own, or it is not ours to set one
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


class _Change:
    """The moves so far, with what it takes to put the old files back.

    Each move is noted before it is made, because Ctrl-C may come right after it.
    """

    def __init__(self) -> None:
        self._moves: list[tuple[Path, Path, Path | None]] = []  # source, target and its old file
        self._new_folders: list[Path] = []

    def remove(self, target: Path, scratch: Path) -> None:
        if os.path.lexists(target):
            backup = self._next_backup(scratch)
            self._moves.append((target, target, backup))
            _move(target, backup, blamed=target)

    def put(self, file: Path, target: Path, scratch: Path) -> None:
        self._new_folders += _missing_folders(target.parent)
        target.parent.mkdir(parents=True, exist_ok=True)
        backup = None
        if target.is_file():
            backup = self._next_backup(scratch)
            _keep(target, backup)
        self._moves.append((file, target, backup))
        _move(file, target, blamed=target)

    def undo(self) -> None:
        if self._moves and os.path.lexists(self._moves[-1][0]):  # the last one was not made
            self._moves.pop()
        stuck = []
        for _, target, backup in reversed(self._moves):
            try:
                if backup is None:
                    target.unlink()
                else:
                    _move(backup, target, blamed=target)
            except (OSError, WriteError):
                stuck.append(str(target))
        _delete_if_empty(self._new_folders)
        if stuck:
            raise WriteError(
                f"The run stopped half way, and {', '.join(stuck)} could not be put back as "
                "before. Close the programs that use these files, and run it again."
            )

    def _next_backup(self, scratch: Path) -> Path:
        return scratch / f"{_BACKUP_PREFIX}{len(self._moves)}"


def _keep(file: Path, backup: Path) -> None:
    """Copy the old file aside.

    To move it would leave its name without a file for a moment. A hard link would share a lock
    that Excel has on the file, and then could not be deleted.
    """
    _retry_while_locked(lambda: shutil.copyfile(file, backup, follow_symlinks=False), file)
    with suppress(OSError):  # a memory stick or a network drive may not store permissions
        shutil.copystat(file, backup, follow_symlinks=False)


def _move(source: Path, target: Path, blamed: Path) -> None:
    _retry_while_locked(lambda: source.replace(target), blamed)


def _retry_while_locked(action: Callable[[], object], file: Path) -> None:
    for seconds in RETRY_SECONDS:
        try:
            action()
            return
        except PermissionError:
            time.sleep(seconds)
    try:
        action()
    except PermissionError as error:
        raise WriteError(
            f"Cannot replace {file}: {error.strerror}. If it is open in Excel or another program, "
            "close it and run this again. Check too that it is not read-only. No file was changed."
        ) from error


def _files_in(scratch: Path) -> list[Path]:
    """The new files. Those at the top come last, as they describe the ones below them."""
    paths = [path for path in scratch.rglob("*") if not path.name.startswith(_BACKUP_PREFIX)]
    return sorted(filter(Path.is_file, paths), key=lambda path: (-len(path.parts), path))


def _sweep(folder: Path) -> None:
    """Remove what killed runs left behind. A live run keeps touching its files."""
    for scratch in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            touched = max(path.stat().st_mtime for path in [scratch, *scratch.rglob("*")])
            if time.time() - touched > _ABANDONED_AFTER_SECONDS:
                _delete(scratch)


def _delete(scratch: Path) -> None:
    """Remove a scratch folder. If a file in it is still open, a later run sweeps it up."""
    shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        # Windows does not delete a read-only file, and the backup of a read-only file is one.
        for backup in scratch.glob(f"{_BACKUP_PREFIX}*"):
            if not backup.is_symlink():
                backup.chmod(stat.S_IWRITE)
            backup.unlink()
        scratch.rmdir()


def _missing_folders(folder: Path) -> list[Path]:
    """The folders that have to be made for this one to exist."""
    return [path for path in (folder, *folder.parents) if not path.exists()]


def _delete_if_empty(folders: list[Path]) -> None:
    for folder in sorted(folders, reverse=True):  # a folder sorts after the one that it is in
        with suppress(OSError):
            folder.rmdir()
