"""Copies of the data set in other forms, given as the source."""

import gzip
import io
import re
import subprocess
import tarfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from har_tidy.support import limits
from tests.copies import FORMS, tiny_frame
from tests.helpers import AWKWARD_LABELS, NAMES, Tiny, in_turn, needs_r, unpacked, zipped


def assert_whole(tiny, source, **options):
    tiny.assert_right(har.averages(source, features="all", **options), range(len(tiny.names)))


def write_halves(tiny, folder, form="kaggle", name="{}.csv"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for split in tiny.rows:
        tiny_frame(tiny, form, [split]).to_csv(Path(folder, name.format(split)), index=False)


@pytest.mark.parametrize(
    ("form", "name"), in_turn(FORMS, ["har.csv", "export.dat", "my data.tsv.gz"])
)
def test_one_table_under_any_name_gives_the_same_averages(form, name, tiny):
    tiny_frame(tiny, form).to_csv(name, index=False, sep="\t" if "tsv" in name else ",")
    assert_whole(tiny, name)
    if name != "export.dat":
        tiny.assert_right(har.averages("."))


def test_a_parquet_table_may_have_its_keys_in_the_index_and_lie_in_a_zip(narrow):
    tiny_frame(narrow, "merged with ids").set_index(["subject", "activity"]).to_parquet("t.parquet")
    assert_whole(narrow, "t.parquet")
    Path("t.zip").write_bytes(zipped({"t.parquet": Path("t.parquet").read_bytes()}))
    assert_whole(narrow, "t.zip")


def test_a_gap_in_a_parquet_table_is_located(tiny):
    table = tiny_frame(tiny, "merged")
    table.iloc[4, 1] = np.nan
    table.to_parquet("t.parquet")
    with pytest.raises(har.HarTidyError, match="row 5, column 2: expected a finite number"):
        har.averages("t.parquet")


def test_a_table_may_have_any_subset_of_the_features(tiny):
    tiny_frame(tiny)[["Activity", NAMES[4], "subject", NAMES[0]]].to_csv("t.csv")
    tiny.assert_right(har.averages("t.csv"), [0, 4])


@pytest.mark.parametrize(("names", "format"), in_turn(CHOICES["names"], CHOICES["format"]))
def test_our_own_table_of_windows_is_a_source(names, format, tiny):
    har.run(tiny.root, features="all", names=names, windows=True, format=format)
    assert_whole(tiny, f"data/tidy_windows.{format}")


def test_our_own_folder_with_its_windows_in_every_format_is_a_source(narrow):
    har.run(narrow.root, windows=True, format=CHOICES["format"])
    narrow.assert_right(har.averages("."))


def test_our_own_table_keeps_labels_that_are_not_the_published_ones(narrow):
    narrow.write("activity_labels.txt", AWKWARD_LABELS)
    har.run(narrow.root, windows=True)
    for name in ("data/tidy_windows.csv", "data/tidy_windows.txt"):
        pd.testing.assert_frame_equal(har.averages(name), har.averages(narrow.root))


def test_the_split_comes_from_its_column_or_else_from_the_subjects(narrow):
    table = tiny_frame(narrow)
    table.to_csv("plain.csv")
    table.assign(set=np.where(table["subject"] == 3, "Test", "Train")).to_csv("own.csv")
    assert set(har.load("plain.csv", split="test")["subject"]) == {12}
    assert set(har.load("own.csv", split="test")["subject"]) == {3}


def test_one_whole_split_in_one_table_needs_the_option(stand_in, caplog):
    train = har.load(stand_in, features="tBodyAcc-std()-X", split="train")
    train.drop(columns="split").to_csv("samsungData.csv", index=False)
    for source in ("samsungData.csv", train):
        for split in ("all", "test"):
            with pytest.raises(har.HarTidyError, match=r"only half.*--split train"):
                har.averages(source, split=split)
        assert har.averages(source, split="train").shape == (126, 3)
    assert not caplog.records


def test_a_few_subjects_of_one_split_are_averaged(narrow):
    tiny_frame(narrow, "samsung", ["train"]).to_csv("some.csv", index=False)
    narrow.assert_right(har.averages("some.csv"), splits=["train"])
    windows = har.load(narrow.root)
    narrow.assert_right(har.averages(windows[windows["subject"] == 12]), splits=["test"])


def test_a_source_in_physical_units_is_put_back_on_the_published_scale(demo, caplog):
    har.run(demo, units="physical", windows=True)
    for features, units in product(["mean-std", ["tBodyAcc-mean()-X"]], CHOICES["units"]):
        found = har.averages("data/tidy_windows.csv", features=features, units=units)
        expected = har.averages(demo, features=features, units=units)
        pd.testing.assert_frame_equal(found, expected, rtol=0, atol=1e-12)
    assert "The source is in physical units" in caplog.text


@pytest.mark.parametrize("shape", CHOICES["shape"])
def test_a_table_of_averages_is_named_as_one(shape, narrow):
    for source in (*har.run(narrow.root, shape=shape, format=CHOICES["format"])[:4], "data"):
        with pytest.raises(har.HarTidyError, match=r"table of averages.*har-tidy check"):
            har.averages(source)


@pytest.mark.parametrize("name", ["{}.csv", "{}.csv.gz", "HAR_{}_set.csv"])
def test_the_path_of_one_half_finds_the_other(name, narrow):
    write_halves(narrow, "kaggle", name=name)
    for source in ("kaggle", *(f"kaggle/{name.format(split)}" for split in narrow.rows)):
        assert_whole(narrow, source)


def test_a_copy_of_the_activity_that_disagrees_is_located(tiny):
    table = tiny_frame(tiny, "merged with ids")
    table.loc[4, "activity_id"] = 2
    table.to_csv("t.csv", index=False)
    with pytest.raises(har.HarTidyError, match="line 6, column 562: activity_id disagrees"):
        har.averages("t.csv")


def test_words_count_for_more_than_codes_beside_them(narrow):
    table = tiny_frame(narrow, "tutorial")
    table.assign(Activity=table["ActivityName"].rank(method="dense")).to_csv("t.csv")
    assert_whole(narrow, "t.csv")


def test_gzipped_files_are_read_within_the_limits(tiny, monkeypatch):
    files = {f"{name}.gz": gzip.compress(data) for name, data in tiny.files().items()}
    assert_whole(tiny, unpacked("packed", files))
    monkeypatch.setattr(limits, "NAME_FILE_BYTES", 10_000)
    with pytest.raises(har.HarTidyError, match=r"features\.txt\.gz unpacks to a size past"):
        har.averages("packed")
    monkeypatch.setattr(limits, "NAME_FILE_BYTES", 10**6)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 80_000)
    with pytest.raises(har.HarTidyError, match=r"X_train\.txt\.gz unpacks to a size past"):
        har.averages("packed")


def test_a_gzipped_file_that_is_cut_off_is_refused(tiny):
    packed = gzip.compress(tiny_frame(tiny).to_csv().encode())
    Path("t.csv.gz").write_bytes(packed[:-2000])
    with pytest.raises(har.HarTidyError, match=r"Cannot unpack t\.csv\.gz"):
        har.averages("t.csv.gz")


def test_a_tar_archive_is_named_as_an_archive(narrow):
    with tarfile.open("data.tar.gz", "w:gz") as archive:
        archive.add(narrow.root, "data")
    with pytest.raises(har.HarTidyError, match="Unpack it first"):
        har.averages("data.tar.gz")


def test_a_whole_data_set_wins_over_the_copies_in_and_beside_it(tiny, tmp_path, cli):
    other = Tiny(tmp_path / "other", NAMES[::-1])
    write_halves(other, tiny.root / "csv_files", "tutorial")
    tiny_frame(other).to_csv(tiny.root.parent / "merged.csv")
    unpacked(tiny.root.parent / "half", {n: d for n, d in other.files().items() if "test" not in n})
    har.run(other.root, out=tiny.root, windows=True)
    for source in (tiny.root, tiny.root.parent):
        assert_whole(tiny, source)
        assert f"Source: {tiny.root} (as given)" in cli("run", source).err


def test_a_table_wins_over_our_outputs_but_two_tables_are_listed(narrow, cli):
    tiny_frame(narrow).to_csv("merged.csv")
    for _ in range(2):
        assert "Source: merged.csv" in cli("run", ".", "--windows").err
    tiny_frame(narrow, "tutorial").to_csv("other.csv")
    assert re.search(r"(?s)differ.*merged\.csv.*other\.csv", cli("run", ".").err)


@pytest.mark.parametrize("kept", ["nothing", "features", "txt$(?<!X_test.txt)"])
def test_a_partial_folder_in_the_working_directory_hides_no_good_zip(kept, narrow, caplog):
    Path("UCI HAR Dataset").mkdir()
    unpacked(".", {name: data for name, data in narrow.files().items() if re.search(kept, name)})
    Path("UCI HAR Dataset.zip").write_bytes(zipped(narrow.files()))
    narrow.assert_right(har.averages())
    assert "Passed over UCI HAR Dataset, which is not a whole data set" in caplog.text


def test_half_a_folder_in_the_working_directory_still_serves_for_that_half(tiny):
    unpacked(".", {name: data for name, data in tiny.files().items() if "train" not in name})
    tiny.assert_right(har.averages(split="test"), splits=["test"])


def test_data_set_341s_feature_files_run_with_their_names_undescribed(tmp_path):
    names = ["tBodyAcc-Mean-1  ", "tBodyAcc-STD-1", "tBodyAccMag-ARCoeff-1", *["fAcc-ropy-1"] * 2]
    tiny = Tiny(tmp_path / "made", names)
    tiny.write("features.txt", "\r\n".join(names))
    files = {n.replace("subject", "subject_id").title(): d for n, d in tiny.files("").items()}
    source = unpacked("HAPT", files)
    tiny.assert_right(har.averages(source), [0, 1])
    book = har.code_book(source, features="all")
    assert book.count("Undescribed: ") == 5 and "data set 341" in book
    assert "units are unknown" in book
    with pytest.raises(har.HarTidyError, match="har-tidy run"):
        har.extract_dataset(source, out="set")


def as_text(table, **options):
    return table.to_csv(**{"index": False, **options}).encode()


WITHOUT_SUBJECTS = {
    "OpenML": lambda t: {
        "har.csv": as_text(
            t.drop(columns="subject").set_axis(
                [*(f"V{n + 1}" for n in range(561)), "Class"], axis=1
            )
        )
    },
    "IBM": lambda t: {"Human_Activity_Recognition.csv": as_text(t.drop(columns="subject"))},
    "simplified Kaggle": lambda t: {
        "train.csv": as_text(t.drop(columns="subject"), index=True, index_label="rn")
    },
    "UCI 364": lambda t: {
        "final_X_train.txt": as_text(t.iloc[:, :561], header=False),
        "activity_labels.txt": b"1 WALKING\n",
    },
    "mlcourse": lambda t: {"samsung_train.txt": as_text(t.iloc[:, :561], header=False, sep=" ")},
}


@pytest.mark.parametrize("copy", WITHOUT_SUBJECTS)
def test_a_copy_without_subjects_is_told_so_and_where_the_full_one_is(copy, tiny):
    files = WITHOUT_SUBJECTS[copy](tiny_frame(tiny))
    folder = unpacked("copy", files)
    for source in (folder, folder / next(iter(files))):
        with pytest.raises(har.HarTidyError, match=r"has no subjects.*doi\.org"):
            har.averages(source)


def test_ucis_layout_without_its_subject_files_is_told_the_same(tiny):
    source = unpacked("copy", {n: d for n, d in tiny.files().items() if "subject" not in n})
    with pytest.raises(har.HarTidyError, match=r"has no subjects.*doi\.org"):
        har.averages(source)


def test_model_data_is_told_where_the_same_windows_have_their_subjects(tiny):
    with pytest.raises(har.HarTidyError, match=r"validate a model.*`model_data\(\)` has the"):
        har.model_data(tiny_frame(tiny).iloc[:, :561].assign(Activity="WALKING"))


@pytest.mark.parametrize("keys_first", [False, True])
@pytest.mark.parametrize("cells_lost", [2, 10, 300])
def test_a_frame_read_from_a_cut_off_file_is_told_so(keys_first, cells_lost, tiny):
    whole = har.load(tiny.root).drop(columns="split")
    whole = whole if keys_first else whole[[*whole.columns[2:], *whole.columns[:2]]]
    cut = pd.read_csv(io.StringIO(whole.head(20).to_csv(index=False).rsplit(",", cells_lost)[0]))
    for frame in (cut, cut.copy().assign(split="train"), pd.concat([cut, whole.tail(17)])):
        for call in (har.averages, har.model_data, har.aggregate):
            with pytest.raises(har.HarTidyError, match=r"row 20: the row ends early.*cut off"):
                call(frame)


def test_gaps_in_derived_columns_or_in_one_unused_cell_are_no_cut(tiny):
    frame = har.load(tiny.root).copy()
    x, y = frame.iloc[:, 3], frame.iloc[:, 4]
    tiny.assert_right(har.averages(frame.assign(dx=x.diff() / 2, dy=y.diff() / 2)))
    tiny.assert_right(har.averages(frame.assign(next_x=x.shift(-1))))
    frame.iloc[-1, -1] = float("nan")
    tiny.assert_right(har.averages(frame))
    with pytest.raises(har.HarTidyError, match="row 37: the row ends early"):
        har.averages(frame, features="all")


def test_a_gap_at_the_end_of_a_column_of_ones_own_is_no_cut(tiny):
    frame = har.load(tiny.root).copy()
    frame["next"] = frame["subject"].shift(-1)
    tiny.assert_right(har.averages(frame))


@pytest.mark.parametrize("end", ["\n", "\r\n", " "])
def test_whole_lines_of_features_txt_are_headings(end, tiny):
    frame = har.load(tiny.root)
    lines = [line + end for line in tiny.read("features.txt").splitlines()]
    table = har.averages(frame.set_axis([*frame.columns[:3], *lines], axis=1))
    tiny.assert_right(table)
    assert list(table) == list(har.averages(tiny.root))


def test_an_rda_is_named_as_rs_format():
    unpacked("r", {"samsungData.rda": gzip.compress(b"RDX2\nX\n")})
    for source in ("r", "r/samsungData.rda"):
        with pytest.raises(har.HarTidyError, match=r"(?s)R's own format.*write\.csv\(get\(load"):
            har.averages(source)


@needs_r
def test_the_r_line_gives_a_table_that_is_read(narrow, cli):
    tiny_frame(narrow).to_csv("made.csv", index=False)
    save = 'samsungData <- read.csv("made.csv"); save(samsungData, file = "samsungData.rda")'
    subprocess.run(["Rscript", "-e", save], check=True)
    line = cli("run", "samsungData.rda").err.splitlines()[-1]
    subprocess.run(["Rscript", "-e", line], check=True)
    assert_whole(narrow, "samsungData.csv")


@pytest.mark.parametrize(
    "line",
    [
        "{} {}\tseen",
        "{},{},seen",
        "{};{};seen, twice",
        '{} "{}" "seen"',
        "{} {} seen",
        "{} {},seen",
    ],
)
def test_a_column_of_remarks_does_not_join_the_labels(line, narrow, caplog):
    labels = [text.split() for text in narrow.read("activity_labels.txt").splitlines()]
    narrow.write("activity_labels.txt", "".join(line.format(*pair) + "\n" for pair in labels))
    narrow.assert_right(har.averages(narrow.root))
    assert "column of remarks" in caplog.text


def test_an_empty_file_is_called_empty():
    Path("merged.csv").touch()
    with pytest.raises(har.HarTidyError, match=r"merged\.csv is empty"):
        har.load("merged.csv")


def test_a_workbook_is_called_one_wherever_it_is_met(tiny):
    parts = {"[Content_Types].xml": b"<Types/>", "xl/workbook.xml": b"<workbook/>"}
    folder = unpacked("excel", {"Windows.XLSX": zipped(parts)})
    message = r"Windows\.XLSX is an Excel workbook\. Save it as CSV"
    for source in (folder, folder / "Windows.XLSX"):
        with pytest.raises(har.HarTidyError, match=message):
            har.averages(source)
    with pytest.raises(har.HarTidyError, match=message):
        har.check(folder / "Windows.XLSX", tiny.root)
