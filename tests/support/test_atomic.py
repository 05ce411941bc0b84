"""Failures in the middle of a write. Locks are imitated here, and real in tests/windows."""

import errno
import os
import shutil
import signal
import stat
import tempfile
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.catalog import published
from har_tidy.fetching import cache
from har_tidy.support import atomic
from tests.helpers import files_in, finish, posix_only, start_cli
from tests.servers import reply

OUTPUTS = ["CodeBook.md", "datapackage.json", "tidy_averages.csv", "tidy_averages.txt"]


@pytest.fixture
def lock(monkeypatch):
    """Refuse to move or replace the file of this name, for good or a number of times."""
    monkeypatch.setattr(atomic, "RETRY_SECONDS", [0] * len(atomic.RETRY_SECONDS))
    replace = Path.replace

    def hold(name, times=10**6, error=PermissionError):
        refusals = iter(range(times))

        def refusing(source, target):
            if name in (source.name, Path(target).name) and next(refusals, None) is not None:
                raise error(13, "Access is denied")
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", refusing)

    return hold


@pytest.mark.parametrize("keeps_permissions", [True, False])
@pytest.mark.parametrize("name", OUTPUTS)
def test_a_run_changes_nothing_whichever_file_is_open(
    name, keeps_permissions, narrow, cli, lock, monkeypatch
):
    har.run(narrow.root)
    before = files_in(".")
    lock(name)
    if not keeps_permissions:
        monkeypatch.setattr(shutil, "copystat", lambda *_, **__: Path("a memory stick").stat())
    result = cli("run", narrow.root, "--names", "camel", "--windows")
    assert result.status == 2 and f"{name}: Access is denied" in result.err
    assert "close it" in result.err and files_in(".") == before


def test_a_failed_run_leaves_no_new_folder(tiny, short_demo, cli, lock):
    lock("CodeBook.md")
    assert cli("run", tiny.root, "--out", "new/results").status == 2
    lock("har_tidy.json")
    with pytest.raises(har.HarTidyError, match="Cannot replace"):
        har.demo_dataset("new/demo")
    assert list(Path().iterdir()) == []


@posix_only
def test_a_file_that_is_put_back_has_its_time_and_permissions(narrow, cli, lock):
    har.run(narrow.root)
    table, link = Path("data/tidy_averages.csv"), Path("data/tidy_averages.txt")
    table.chmod(0o640)
    os.utime(table, (1000, 1000))
    link.rename("elsewhere.txt")
    link.symlink_to("../elsewhere.txt")
    lock("CodeBook.md")
    assert cli("run", narrow.root, "--names", "camel").status == 2
    assert (stat.S_IMODE(table.stat().st_mode), table.stat().st_mtime) == (0o640, 1000)
    assert link.readlink() == Path("../elsewhere.txt")


def test_the_backup_of_a_read_only_file_is_not_left_behind(narrow, cli, lock, monkeypatch):
    """Windows neither replaces nor deletes such a file. Wine does both when it is run by root."""
    unlink = os.unlink

    def unlink_as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(13, "Access is denied")
        unlink(path, dir_fd=dir_fd)

    har.run(narrow.root)
    Path("CodeBook.md").chmod(stat.S_IREAD)
    before = files_in(".")
    lock("CodeBook.md")
    with monkeypatch.context() as patches:
        patches.setattr(os, "unlink", unlink_as_on_windows)
        result = cli("run", narrow.root, "--names", "camel")
    assert "read-only" in result.err and files_in(".") == before


def test_a_file_that_is_open_for_a_moment_is_waited_for(narrow, lock):
    har.run(narrow.root)
    lock("tidy_averages.csv", times=3)
    har.run(narrow.root, names="camel")
    assert b"tBodyAccMeanX" in files_in("data")["tidy_averages.csv"]


def test_ctrl_c_between_two_moves_puts_the_old_files_back(narrow, cli, lock):
    har.run(narrow.root)
    before = files_in(".")
    lock("CodeBook.md", error=KeyboardInterrupt)
    assert cli("run", narrow.root, "--names", "camel").status == 130
    assert files_in(".") == before


@pytest.mark.parametrize("name", ["X_test.txt", "features.txt", "har_tidy.json"])
def test_a_data_set_is_replaced_wholly_or_not_at_all(name, tiny, demo, short_demo, lock):
    tiny.write("har_tidy.json", (demo / "har_tidy.json").read_bytes())
    before = tiny.files()
    lock(name)
    with pytest.raises(har.HarTidyError, match=f"Cannot replace .*{name}"):
        har.demo_dataset(tiny.root)
    assert tiny.files() == before


def test_the_cache_is_mended_wholly_or_not_at_all(good, tiny, servers, lock):
    servers.use(servers.start(reply(good)))
    (har.download() / "test/y_test.txt").unlink()
    before = files_in(cache.cache_folder() / published.FOLDER)
    lock("features.txt")
    with pytest.raises(har.HarTidyError, match=r"Cannot replace .*features\.txt.*close it"):
        har.download()
    assert files_in(cache.cache_folder() / published.FOLDER) == before


def test_writing_does_without_tempfile(narrow, monkeypatch):
    monkeypatch.setattr(tempfile, "mkdtemp", lambda *_, **__: pytest.fail("used mkdtemp"))
    assert len(har.run(narrow.root)) == 4


@posix_only
def test_the_scratch_folder_has_the_permissions_of_any_other():
    Path("plain").mkdir()
    with atomic.staging(Path()) as scratch:
        assert stat.S_IMODE(scratch.stat().st_mode) == stat.S_IMODE(Path("plain").stat().st_mode)


def before_the_last_move(action):
    """Lines that make a run do something when its tables are in place and its code book is not."""
    return f"""
import os, pathlib, signal, time
replace = pathlib.Path.replace
def move(source, target):
    if source.name == "CodeBook.md":
        {action}
    return replace(source, target)
pathlib.Path.replace = move"""


@posix_only
def test_sigterm_between_two_moves_puts_the_old_files_back(narrow):
    har.run(narrow.root)
    before = files_in(".")
    prelude = before_the_last_move("os.kill(os.getpid(), signal.SIGTERM); time.sleep(30)")
    assert finish(start_cli("run", narrow.root, "--names", "camel", prelude=prelude)).status == 130
    assert files_in(".") == before and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_ctrl_c_right_after_a_move_puts_that_file_back_too(narrow, cli, monkeypatch):
    har.run(narrow.root)
    before, replace = files_in("."), Path.replace

    def interrupted(source, target):
        replace(source, target)
        if source.name == "tidy_averages.csv":
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    assert cli("run", narrow.root, "--names", "camel").status == 130
    assert files_in(".") == before


def test_a_second_run_waits_until_the_first_has_moved_all_its_files(narrow):
    har.run(narrow.root, out="expected", names="snake")
    # The first run goes on when the second has finished, which the lock prevents, or after 2 s.
    wait = "[time.sleep(0.05) for _ in range(40) if not os.path.exists('finished')]"
    prelude = before_the_last_move(f"print(file=sys.stderr, flush=True); {wait}")
    first = start_cli("run", narrow.root, "--quiet", "--out", "both", prelude=prelude)
    first.stderr.readline()
    har.run(narrow.root, out="both", names="snake")
    Path("finished").touch()
    assert finish(first).status == 0 and files_in("both") == files_in("expected")


def test_a_drive_without_locks_is_still_written_to(narrow, monkeypatch):
    def refuse(lock):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(atomic.InterProcessLock, "trylock", refuse)
    har.run(narrow.root)
    assert sorted(Path(name).name for name in files_in(".")) == OUTPUTS


def test_the_wait_for_the_lock_is_announced_once_and_has_pauses_and_an_end(
    narrow, monkeypatch, caplog
):
    tries = []

    def held_by_another(lock):
        tries.append(lock)
        raise OSError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(atomic.InterProcessLock, "trylock", held_by_another)
    monkeypatch.setattr(atomic, "LOCK_WAIT_SECONDS", 0.3)
    with pytest.raises(har.HarTidyError, match=r"lock file .*\.har_tidy-lock in 0.3 s"):
        har.run(narrow.root)
    assert caplog.text.count("Waiting for another run") == 1 and len(tries) < 10
    assert not Path("CodeBook.md").exists()


@posix_only
def test_another_users_lock_file_is_named(narrow, monkeypatch):
    def denied(lock, blocking):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(atomic.InterProcessLock, "acquire", denied)
    with pytest.raises(har.HarTidyError, match=r"\.har_tidy-lock: Permission denied.*delete"):
        har.run(narrow.root)
