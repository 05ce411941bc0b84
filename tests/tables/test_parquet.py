"""Parquet as people save it: in one file or in partitions, and with columns of any kind."""

import shutil
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import har_tidy as har
from har_tidy.support import limits
from har_tidy.tables import parquet
from har_tidy.tables.parquet import existing_table
from tests.copies import tiny_frame
from tests.helpers import NAMES, Tiny, files_in, unpacked, zipped

FEATURES = [0, 4, 41]


@pytest.fixture
def tiny(tmp_path):
    """Only as wide as FEATURES needs."""
    return Tiny(tmp_path / "source", NAMES[:42])


@pytest.fixture
def windows(tiny):
    table = tiny_frame(tiny, "merged").rename(columns={"Activity": "activity"})
    return table[["subject", "activity", *(NAMES[feature] for feature in FEATURES)]].copy()


def read(path, *limit):
    return parquet.read(existing_table(Path(path)), *limit)


@pytest.mark.parametrize("keys", [["subject"], ["activity"], ["activity", "subject"]])
@pytest.mark.parametrize("name", ["windows", "my windows.parquet"])
def test_a_partitioned_folder_is_a_source(name, keys, tiny, windows):
    windows.to_parquet(name, partition_cols=keys)
    tiny.assert_right(har.averages(name), FEATURES)
    tiny.assert_right(har.averages("."), FEATURES)


def test_a_partitioned_folder_may_be_the_working_directory(tiny, windows, monkeypatch):
    windows.to_parquet("windows", partition_cols=["subject"])
    monkeypatch.chdir("windows")
    tiny.assert_right(har.averages("."), FEATURES)


@pytest.mark.parametrize("prefix", ["", "export/windows/"])
def test_a_partitioned_folder_may_be_zipped(prefix, tiny, windows):
    windows.to_parquet("windows", partition_cols=["subject"])
    Path("all.zip").write_bytes(zipped(files_in("windows", prefix)))
    tiny.assert_right(har.averages("all.zip"), FEATURES)


def test_train_and_test_may_each_be_partitioned(tiny, windows):
    is_test = np.arange(len(windows)) >= len(tiny.rows["train"])
    windows[~is_test].to_parquet("train", partition_cols=["subject"])
    windows[is_test].to_parquet("test", partition_cols=["subject"])
    tiny.assert_right(har.averages("."), FEATURES)
    tiny.assert_right(har.averages("train"), FEATURES)


@pytest.mark.parametrize("dropped", [["subject"], []], ids=["key in folder", "key in both"])
def test_parts_count_whatever_their_names_and_markers_do_not(dropped, tiny, windows):
    for subject, rows in windows.groupby("subject"):
        folder = unpacked(f"windows/subject={subject}", {"_SUCCESS": b"", ".a.crc": b"crc"})
        rows = rows.drop(columns=dropped)
        rows[:5].to_parquet(folder / "000000_0", index=False)
        rows.iloc[5:, ::-1].to_parquet(folder / "b.snappy.parquet", index=False)
    tiny.assert_right(har.averages("windows"), FEATURES)


def test_numbered_parts_without_keys_are_one_table(tiny, windows):
    Path("windows.parquet").mkdir()
    windows[:20].to_parquet("windows.parquet/part.0.parquet", index=False)
    windows[20:].to_parquet("windows.parquet/part.1.parquet", index=False)
    tiny.assert_right(har.averages("windows.parquet"), FEATURES)


def test_the_keys_come_first_unescaped_and_in_order():
    table = pd.DataFrame({"x": [0.1, 0.2, 0.3], "id": [10, 2, 2], "pose": ["a/b c", "é", None]})
    table.to_parquet("t", partition_cols=["id", "pose"])
    rows = read("t").fillna("missing").to_numpy().tolist()
    assert rows == [["2", "é", 0.2], ["2", "missing", 0.3], ["10", "a/b c", 0.1]]


@pytest.mark.parametrize("keys", [["fold", "subject"], ["subject", "fold"], ["fold"]])
def test_a_folder_that_is_split_by_another_key_is_read_whole(keys, tiny, windows, caplog):
    windows.assign(fold=np.arange(len(windows)) % 3).to_parquet("windows", partition_cols=keys)
    Path("all.zip").write_bytes(zipped(files_in("windows", "windows/")))
    for source in ("windows", "all.zip"):
        tiny.assert_right(har.averages(source), FEATURES)
    assert caplog.text.count("is split by fold. All its parts were read") == 2


@pytest.mark.parametrize("name", ["runs", "runs.parquet"])
def test_folders_that_each_hold_all_the_data_are_not_pooled(name, windows):
    for seed in (1, 2):
        Path(f"{name}/seed={seed}").mkdir(parents=True)
        windows.iloc[seed:].to_parquet(f"{name}/seed={seed}/windows.parquet", index=False)
    with pytest.raises(har.HarTidyError, match="split by seed, and its parts overlap: 35 rows"):
        har.averages(name)


def test_folders_that_differ_only_in_their_keys_are_not_copies(tiny, windows):
    windows.to_parquet("a", partition_cols=["subject"])
    shutil.copytree("a", "b")
    tiny.assert_right(har.averages("."), FEATURES)
    Path("b/subject=21").rename("b/subject=22")
    with pytest.raises(har.HarTidyError, match="Found data sets that differ"):
        har.averages(".")


def test_a_search_that_is_cut_short_reads_no_part_for_the_whole(windows, monkeypatch):
    windows.to_parquet("windows", partition_cols=["subject"])
    monkeypatch.setattr(limits, "SEARCH_ENTRIES", 5)
    with pytest.raises(har.HarTidyError, match="past the limit of 5 files"):
        har.averages("windows")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("written twice", "have the same rows"),
        ("a column less", r"differ in their columns \(tBodyAcc-mean\(\)-X\)"),
        ("cut off", r"Cannot read .*subject=3.* as Parquet"),
    ],
)
def test_parts_that_do_not_belong_together_are_refused(fault, message, windows):
    windows.to_parquet("windows", partition_cols=["subject"])
    (part,) = Path("windows/subject=3").iterdir()
    if fault == "written twice":
        windows.to_parquet("windows", partition_cols=["subject"])
    elif fault == "a column less":
        pd.read_parquet(part).drop(columns=NAMES[0]).to_parquet(part)
    else:
        part.write_bytes(part.read_bytes()[:-100])
    for source in ("windows", "."):
        with pytest.raises(har.HarTidyError, match=message):
            har.averages(source)


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_check_reads_a_partitioned_folder_with_its_key(shape, tiny, cli):
    har.averages(tiny.root, shape=shape).to_parquet("mine", partition_cols=["subject"])
    assert cli("check", "mine", "--source", tiny.root).status == 0
    for old, new in [(3, 0), (21, 3), (0, 21)]:  # two subjects change places
        Path(f"mine/subject={old}").rename(f"mine/subject={new}")
    assert cli("check", "mine", "--source", tiny.root).status == 1


def test_check_finds_no_table_in_the_data_sets_own_folder(tiny, cli):
    result = cli("check", tiny.root, "--source", tiny.root)
    assert result.status == 2 and "Found no table in" in result.err


ODD_CELLS = {
    "(a list)": [[0.5, 0.25], np.zeros(0), None],
    "(a record)": [{"x": 1}, {"x": 2}, None],
    "(bytes)": [b"\xff\xfe", b"\x00", None],
}


@pytest.mark.parametrize("words", ODD_CELLS)
def test_lists_and_bytes_are_no_measurements(words, tiny, windows):
    cells = (ODD_CELLS[words] * len(windows))[: len(windows)]
    windows.assign(extra=cells).to_parquet("t.parquet")
    tiny.assert_right(har.averages("t.parquet"), FEATURES)

    windows.assign(**{NAMES[0]: cells}).to_parquet("t.parquet")
    with pytest.raises(har.HarTidyError) as refusal:
        har.averages("t.parquet")
    assert f"row 1, column 3: expected a finite number, found {words!r}" in str(refusal.value)


@pytest.mark.parametrize("words", ODD_CELLS)
def test_check_judges_the_numbers_beside_lists_and_bytes(words, tiny):
    table = har.averages(tiny.root)
    table.assign(extra=ODD_CELLS[words] * 3).to_parquet("t.parquet")
    assert har.check("t.parquet", tiny.root)
    table.iloc[4, 7] += 0.1
    table.assign(extra=ODD_CELLS[words] * 3).to_parquet("t.parquet")
    assert not har.check("t.parquet", tiny.root)


def test_a_column_of_tensors_is_no_measurement(tiny, windows):
    signals = pa.FixedShapeTensorArray.from_numpy_ndarray(np.ones((len(windows), 2, 3)))
    pq.write_table(pa.Table.from_pandas(windows).append_column("signals", signals), "t.parquet")
    tiny.assert_right(har.averages("t.parquet"), FEATURES)


def test_a_table_without_rows_is_empty(windows):
    windows[:0].to_parquet("t.parquet")
    with pytest.raises(har.HarTidyError, match="is empty"):
        har.averages("t.parquet")


def test_labels_may_be_bytes_and_numbers_decimals(tiny, windows):
    windows["activity"] = [label.encode() for label in windows["activity"]]
    windows["subject"] = [Decimal(subject) for subject in windows["subject"]]
    windows.to_parquet("t.parquet")
    tiny.assert_right(har.averages("t.parquet"), FEATURES)


def test_too_many_values_are_refused_before_any_is_read(monkeypatch):
    pd.DataFrame({"a": range(1000), "b": 0.5, "c": range(1000)}).to_parquet("t.parquet")
    pd.read_parquet("t.parquet").assign(c=[1, 2] * 500).to_parquet("t", partition_cols=["c"])
    pd.DataFrame({"a": [[0.5] * 1500] * 2}).to_parquet("lists.parquet")
    assert read("t.parquet", 48_000, 16).shape == read("t", 48_000, 16).shape == (1000, 3)
    monkeypatch.setattr(pq.ParquetFile, "iter_batches", lambda *_: pytest.fail("read the values"))
    for path in ("t.parquet", "t", "lists.parquet"):
        with pytest.raises(har.HarTidyError, match=r"has 3,000 values .* limit of 2,999 values"):
            read(path, 47_999, 16)
    monkeypatch.setattr(limits, "ROWS", 999)
    with pytest.raises(har.HarTidyError, match="has 1,000 rows, which is past the limit of 999"):
        read("t")


def test_check_refuses_a_small_file_of_very_many_values(cli):
    zeros = pa.array(np.zeros(2**20, np.int8))
    pq.write_table(pa.table({f"V{number}": zeros for number in range(17)}), "t.parquet")
    assert Path("t.parquet").stat().st_size < 100_000
    result = cli("check", "t.parquet")
    assert result.status == 2 and "past the limit of 16,777,216 values (256 MiB)" in result.err


@pytest.mark.parametrize("is_categorical", [False, True])
def test_a_long_text_that_is_repeated_counts_each_time(is_categorical):
    column = pa.array(["x" * 1000] * 3000)
    column = column.dictionary_encode() if is_categorical else column
    pq.write_table(pa.table({"remark": column}), "t.parquet")
    assert Path("t.parquet").stat().st_size < 10_000
    assert len(read("t.parquet", 4 * limits.MIB)) == 3000
    with pytest.raises(har.HarTidyError, match="past the limit of 2 MiB"):
        read("t.parquet", 2 * limits.MIB)


def test_the_folder_that_pyarrow_writes_without_partitions_is_one_table(tiny, windows):
    for rows in (windows[:20], windows[20:]):
        pq.write_to_dataset(pa.Table.from_pandas(rows), "windows")
    tiny.assert_right(har.averages("windows"), FEATURES)
    pq.write_to_dataset(pa.Table.from_pandas(har.averages(tiny.root)), "mine")
    assert har.check("mine", tiny.root)


def test_a_named_range_index_is_a_column_and_a_plain_one_is_not():
    table = pd.DataFrame({"x": [0.5, 0.25]})
    table.set_axis(pd.RangeIndex(3, 7, 2, name="subject")).to_parquet("t.parquet")
    assert read("t.parquet").to_dict("list") == {"subject": [3, 5], "x": [0.5, 0.25]}
    table.to_parquet("t.parquet")
    assert list(read("t.parquet")) == ["x"]
