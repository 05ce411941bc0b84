"""Which of the copies in the working directory a run reads. The choice decides the table."""

import pytest

import har_tidy as har
from tests.helpers import unpacked, zipped


def with_subject(tiny, number, prefix="UCI HAR Dataset/"):
    """The tiny data set's files, marked by the number of the test split's subject."""
    tiny.write("test/subject_test.txt", f"{number}\n" * 13)
    return tiny.files(prefix)


def subject_read(**options):
    return har.load(features="tBodyAcc-mean()-X", **options)["subject"].iloc[-1]


def test_a_folder_comes_before_a_zip_and_a_short_name_before_a_long_one(tiny):
    unpacked(".", {"UCI HAR Dataset (1).zip": zipped(with_subject(tiny, 41))})
    assert subject_read() == 41
    unpacked(".", {"uci_har_dataset.zip": zipped(with_subject(tiny, 42))})
    assert subject_read() == 42
    unpacked(".", with_subject(tiny, 43, "getdata_projectfiles_UCI HAR Dataset/"))
    assert subject_read() == 43


def test_a_copy_with_an_empty_file_does_not_hide_a_whole_one(tiny, caplog):
    unpacked(".", with_subject(tiny, 41) | {"UCI HAR Dataset/train/y_train.txt": b""})
    unpacked("data", with_subject(tiny, 42))
    assert subject_read() == 42 and "its train/y_train.txt is missing or empty" in caplog.text


@pytest.mark.parametrize(("split", "subject"), [("test", 41), ("all", 42)])
def test_half_a_data_set_is_used_only_if_it_has_the_wanted_split(split, subject, tiny):
    files = with_subject(tiny, 41)
    unpacked(".", {name: data for name, data in files.items() if "/train/" not in name})
    unpacked("data", with_subject(tiny, 42))
    assert subject_read(split=split) == subject


def test_the_working_directory_is_the_source_if_it_is_the_downloads_folder(tiny, monkeypatch):
    unpacked("here", with_subject(tiny, 41))
    monkeypatch.chdir("here/UCI HAR Dataset")
    for _ in range(2):  # the second run finds the first one's tables there too
        har.run(windows=True, offline=True)
        assert subject_read() == 41


@pytest.mark.parametrize(("name", "within"), [("mine", ""), ("UCI HAR Dataset", "other/")])
def test_any_other_working_directory_is_not(name, within, tiny, monkeypatch):
    unpacked("here", tiny.files(f"{name}/{within}"))
    monkeypatch.chdir(f"here/{name}")
    with pytest.raises(har.HarTidyError, match="Could not get the data set"):
        har.run(offline=True)


@pytest.mark.parametrize("within", ["UCI HAR Dataset", "UCI HAR Dataset/train/X_train.txt"])
def test_a_path_into_a_zip_is_told_to_pass_the_zip(within, tiny):
    unpacked(".", {"x.zip": zipped(with_subject(tiny, 41))})
    with pytest.raises(har.HarTidyError, match=r"lies in a zip\. Pass x\.zip itself"):
        har.averages(f"x.zip/{within}")
    assert subject_read(source="x.zip") == 41
