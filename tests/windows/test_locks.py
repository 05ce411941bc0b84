"""Files that are really locked, which only Windows does. .ci/windows runs these under Wine."""

import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.fetching import cache
from har_tidy.support import atomic
from tests.servers import reply

winapi = pytest.importorskip("_winapi", reason="needs Windows")

OUTPUTS = [
    "CodeBook.md",
    "data/datapackage.json",
    "data/tidy_averages.csv",
    "data/tidy_averages.txt",
]
SHARE_NOTHING, SHARE_READING = 0, 1


def lock(path, sharing=SHARE_READING):
    """Open a file as Excel does: to read and write it, while others may only read it."""
    access = winapi.GENERIC_READ | winapi.GENERIC_WRITE
    return winapi.CreateFile(str(path), access, sharing, 0, winapi.OPEN_EXISTING, 0, 0)


@contextmanager
def locked(path, sharing=SHARE_READING):
    handle = lock(path, sharing)
    try:
        yield
    finally:
        winapi.CloseHandle(handle)


def state_of(folder):
    """Every folder, and every file with its bytes and its time."""
    return {
        path: (path.read_bytes(), path.stat().st_mtime_ns) if path.is_file() else "folder"
        for path in Path(folder).rglob("*")
    }


@pytest.fixture
def no_waiting(monkeypatch):
    monkeypatch.setattr(atomic, "RETRY_SECONDS", [0])


@pytest.mark.parametrize("name", OUTPUTS)
def test_a_run_leaves_the_folder_as_it_was_when_a_file_is_open(name, tiny, cli, no_waiting):
    har.run(tiny.root)
    before = state_of(".")
    with locked(name):
        result = cli("run", tiny.root, "--names", "camel", "--windows")
    assert result.status == 2 and f"Cannot replace {Path(name)}" in result.err
    assert "close it" in result.err and state_of(".") == before
    assert cli("run", tiny.root, "--names", "camel").status == 0


def test_a_file_that_cannot_even_be_read_is_named(tiny, cli, no_waiting):
    har.run(tiny.root)
    before = state_of(".")
    with locked("data/tidy_averages.txt", SHARE_NOTHING):
        result = cli("run", tiny.root, "--names", "camel")
    assert result.status == 2 and r"Cannot replace data\tidy_averages.txt" in result.err
    assert state_of(".") == before


def test_an_open_code_book_leaves_no_new_data_folder(tiny, cli, no_waiting):
    Path("CodeBook.md").write_text("mine")
    with locked("CodeBook.md"):
        assert cli("run", tiny.root, "--force").status == 2
    assert list(Path().iterdir()) == [Path("CodeBook.md")]


@pytest.mark.parametrize("sharing", [SHARE_READING, SHARE_NOTHING])
def test_a_file_that_is_closed_a_moment_later_is_waited_for(sharing, monkeypatch):
    monkeypatch.setattr(atomic, "RETRY_SECONDS", [0.05] * 200)
    Path("table.csv").write_text("old")
    with atomic.staging(Path()) as scratch:
        atomic.write_text(scratch / "table.csv", "new")
        threading.Timer(0.2, winapi.CloseHandle, [lock("table.csv", sharing)]).start()
    assert list(Path().iterdir()) == [Path("table.csv")]
    assert Path("table.csv").read_text() == "new"


@pytest.mark.parametrize("name", ["test/X_test.txt", "features.txt", "har_tidy.json"])
def test_a_data_set_with_an_open_file_stays_as_it_was(name, tiny, demo, no_waiting):
    tiny.write("har_tidy.json", (demo / "har_tidy.json").read_bytes())
    before = state_of(tiny.root)
    with locked(tiny.root / name), pytest.raises(har.HarTidyError, match="Cannot replace"):
        har.demo_dataset(tiny.root)
    assert state_of(tiny.root) == before


def test_a_cache_with_an_open_file_stays_as_it_was(good, servers, no_waiting):
    servers.use(servers.start(reply(good)))
    folder = har.download()
    (folder / "test/y_test.txt").unlink()
    before = state_of(folder)
    with locked(folder / "features.txt"), pytest.raises(har.HarTidyError, match="close it"):
        har.download()
    assert state_of(folder) == before
    assert not list(cache.cache_folder().glob(".har_tidy-*"))


def test_files_that_are_open_in_excel_can_be_read(tiny, cli):
    with locked(tiny.root / "train/X_train.txt"):
        tiny.assert_right(har.averages(tiny.root))
    har.run(tiny.root)
    with locked("data/tidy_averages.csv"):
        assert cli("check", "data/tidy_averages.csv", "--source", tiny.root).status == 0
