import os
import struct
import subprocess
import sys
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.support import limits
from tests.helpers import files_in, posix_only, unpacked, zipped

DECOYS = {
    "__MACOSX/UCI HAR Dataset/train/X_train.txt": b"\0\5\26",
    "UCI HAR Dataset/train/._X_train.txt": b"\0\5\26",
    "UCI HAR Dataset/.DS_Store": b"\0",
    "titanic/train.csv": b"PassengerId,Survived\n1,0\n",
    "holiday.zip": b"PK\3\4 and no more",
}
LAYOUTS = {
    "parent": lambda tiny: tiny.files(),
    "the folder": lambda tiny: tiny.files(""),
    "renamed and doubly nested": lambda tiny: tiny.files("données (copy 2)/数据/"),
    "in a folder called test": lambda tiny: tiny.files("test/"),
    "flat": lambda tiny: {Path(name).name: data for name, data in tiny.files().items()},
    "upper case": lambda tiny: {name.upper(): data for name, data in tiny.files().items()},
    "title case": lambda tiny: {name.title(): data for name, data in tiny.files().items()},
    "saved as csv": lambda tiny: {n[:-3] + "csv": data for n, data in tiny.files().items()},
    "with decoys": lambda tiny: tiny.files() | DECOYS,
    "holding the zip": lambda tiny: {"download.zip": zipped(tiny.files() | DECOYS)},
    "beside its zip": lambda tiny: tiny.files() | {"download.zip": zipped(tiny.files())},
    "beside a copy with LF": lambda tiny: (
        tiny.files() | {name: data.replace(b"\r", b"") for name, data in tiny.files("git/").items()}
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_gives_the_same_table_from_a_folder_or_a_zip(layout, narrow):
    files = LAYOUTS[layout](narrow)
    narrow.assert_right(har.averages(unpacked("my files", files)))
    Path("my.zip").write_bytes(zipped(files))
    narrow.assert_right(har.averages("my.zip"))


def test_a_zip_may_have_backslashes_and_no_suffix(tiny):
    Path("download").write_bytes(zipped({n.replace("/", "\\"): d for n, d in tiny.files().items()}))
    tiny.assert_right(har.averages("download"))


def test_a_tilde_is_the_home_folder(tiny, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tiny.root.parent))
    tiny.assert_right(har.averages("~/UCI HAR Dataset"))


def test_a_read_only_source_is_read_and_left_as_it_is(tiny):
    before = files_in(tiny.root)
    paths = [tiny.root, *tiny.root.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    tiny.assert_right(har.averages(tiny.root))
    assert files_in(tiny.root) == before
    for path in paths:
        path.chmod(0o755)


@posix_only
def test_the_search_survives_loops_broken_links_and_pipes(tiny):
    home = tiny.root.parent
    (home / "loop").symlink_to(home)
    (home / "features.txt").symlink_to(home / "gone")
    os.mkfifo(home / "train.csv")
    tiny.assert_right(har.averages(home))


def test_the_search_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_ENTRIES", 20)
    unpacked("home", {f"{n}/{n}.txt": b"" for n in range(30)})
    with pytest.raises(
        har.HarTidyError, match=r"too large to search.*limit of 20 files and folders"
    ):
        har.averages("home")


def test_two_different_data_sets_are_listed(tiny):
    unpacked("both", tiny.files("first/"))
    tiny.set_cell("test/y_test.txt", 1, 1, "1")
    unpacked("both", {"second.zip": zipped(tiny.files())})
    with pytest.raises(har.HarTidyError, match=r"(?s)differ.*first.*second\.zip"):
        har.averages("both")


def test_two_different_copies_of_a_file_are_refused(tiny):
    tiny.write("y_test.txt", "1\n" * 13)
    with pytest.raises(har.HarTidyError, match=r"y_test\.txt and .*y_test\.txt differ"):
        har.averages(tiny.root)


@pytest.mark.parametrize(
    "name", ["features.txt", "activity_labels.txt", "train/X_train.txt", "test/subject_test.txt"]
)
def test_a_missing_or_empty_file_is_named(name, tiny, cli):
    tiny.write(name, "")
    assert f"{Path(name)} is empty" in cli("run", tiny.root).err
    (tiny.root / name).unlink()
    result = cli("run", tiny.root)
    assert result.status == 2 and f"has no {name}" in result.err


def test_one_split_alone_needs_the_option(tiny):
    source = unpacked("half", {n: d for n, d in tiny.files().items() if "train" not in n})
    with pytest.raises(har.HarTidyError, match="--split test"):
        har.averages(source)
    tiny.assert_right(har.averages(source, split="test"), splits=["test"])


OPENML_CSV = ",".join([*(f'"V{n}"' for n in range(1, 562)), '"Class"\n']).encode()
OPENML_ARFF = "".join(f"@attribute V{n} numeric\n" for n in range(1, 562)) + "@attribute Class {1}"
LFS = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 66006256\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("data.zip", LFS, "Git LFS pointer"),
        ("data.zip", b"\n<!DOCTYPE html><html>", "HTML page"),
        ("data.zip", zipped({"features.txt": bytes(range(256))})[:200], "only part of a zip"),
        ("data.zip", b"", "is empty"),
        ("har.csv", OPENML_CSV, "OpenML's copy"),
        ("har.arff", OPENML_ARFF.encode(), "OpenML's copy"),
        ("data.zip", zipped({"RawData/acc_exp01_user01.txt": b"1 0 0"}), "341.*har-tidy extract"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_lookalike_is_named_as_what_it_is(name, content, message):
    folder = unpacked("found", {name: content})
    for source in (folder, folder / name):
        with pytest.raises(har.HarTidyError, match=message):
            har.averages(source)


def test_an_lfs_pointer_inside_the_data_set_is_named(tiny):
    tiny.write("train/X_train.txt", LFS)
    with pytest.raises(har.HarTidyError, match=r"X_train\.txt is a Git LFS pointer"):
        har.averages(tiny.root)


def test_a_damaged_zip_entry_is_refused(tiny):
    archive = zipped(tiny.files(), compression=0)
    Path("data.zip").write_bytes(archive.replace(b"2\n3\n1\n1\n", b"2\n1\n1\n1\n", 1))
    with pytest.raises(har.HarTidyError, match=r"Cannot unpack .*y_test\.txt"):
        har.averages("data.zip")


def claiming_size(archive, name, size):
    entry = archive.rindex(b"PK\1\2", 0, archive.rindex(name.encode()))
    return archive[: entry + 24] + struct.pack("<I", size) + archive[entry + 28 :]


def nested(archive, depth):
    return nested(zipped({"inner.zip": archive}), depth - 1) if depth > 1 else archive


X_TRAIN = "UCI HAR Dataset/train/X_train.txt"
PAST_THE_LIMITS = {
    "depth": lambda tiny: nested(zipped(tiny.files()), 4),
    "unpacked size": lambda tiny: claiming_size(zipped(tiny.files()), X_TRAIN, 4 * 10**9),
    "inner zip": lambda tiny: claiming_size(nested(zipped(tiny.files()), 2), "inner.zip", 10**9),
    "line": lambda tiny: zipped(tiny.files() | {X_TRAIN: b"1 " * 30_000_000}),
    "rows": lambda tiny: zipped(tiny.files() | {X_TRAIN.replace("X", "y"): b"1\n" * 9_000_000}),
    "names": lambda tiny: zipped(tiny.files() | {"UCI HAR Dataset/features.txt": b"a\n" * 2**22}),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_input_past_a_limit_is_refused_under_a_memory_cap(tiny):
    zips = {f"{kind}.zip": make(tiny) for kind, make in PAST_THE_LIMITS.items()}
    unpacked(".", zips)
    script = """
import resource, sys, pandas
from har_tidy.cli import main
used = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (used + 400 * 2**20,) * 2)
for name in sys.argv[1:]:
    print("status", main(["run", name]), file=sys.stderr)"""
    command = [sys.executable, "-c", script, *zips]
    err = subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
    refusals = err.split("status 2\n")[:-1]
    assert ["past the limit" in refusal for refusal in refusals] == [True] * len(zips), err


@pytest.mark.parametrize(
    ("source", "message"),
    [("nowhere", "does not exist"), (".", "Found no data set"), ("", "Expected a path")],
)
def test_a_source_without_data_is_refused(source, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.averages(source)


def test_a_data_set_past_the_depth_of_the_search_gets_the_documented_message(tiny):
    unpacked("home", tiny.files("a/" * (limits.SEARCH_DEPTH + 1)))
    with pytest.raises(har.HarTidyError, match=r"is too large to search.*limit of 8 levels"):
        har.averages("home")


def test_a_search_that_meets_too_many_zips_names_that_limit():
    unpacked("home", {f"{n}.zip": zipped({"notes.md": b""}) for n in range(26)})
    with pytest.raises(har.HarTidyError, match=r"is too large to search.*limit of 25 zips"):
        har.averages("home")
