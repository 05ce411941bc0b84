from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import code_book, files_in, finish, posix_only, start_cli, unpacked


def test_write_refuses_an_unknown_format():
    with pytest.raises(har.HarTidyError, match="Did you mean 'csv'"):
        har.write(pd.DataFrame({"a": [1]}), "table.cvs")


def test_the_same_input_gives_the_same_bytes(tiny):
    har.run(tiny.root, out="a", windows=True, format=CHOICES["format"])
    har.run(unpacked("moved", tiny.files()), out="b", windows=True, format=CHOICES["format"])
    assert files_in("a") == files_in("b")
    keys = pd.read_csv("a/data/tidy_windows.csv").iloc[:7, :3].to_numpy().tolist()
    assert keys == [[3, "WALKING", "train"]] * 6 + [[3, "WALKING_UPSTAIRS", "train"]]


@pytest.mark.parametrize("name", ["CodeBook.md", "data/datapackage.json"])
def test_someone_elses_file_is_replaced_only_by_force(name, narrow, cli):
    unpacked(".", {name: b"Mine \xe9"})
    result = cli("run", narrow.root)
    assert result.status == 2 and "--force" in result.err
    assert files_in(".") == {name: b"Mine \xe9"}
    assert cli("run", narrow.root, "--force").status == 0
    assert b"har_tidy" in files_in(".")[name]


def test_our_code_book_is_replaced_unless_it_was_edited(narrow, cli):
    har.run(narrow.root)
    Path("CodeBook.md").write_bytes(code_book().replace("\n", "\r\n").encode())
    assert cli("run", narrow.root, "--features", "all").status == 0
    Path("CodeBook.md").write_bytes(code_book().encode() + b"My notes\n")
    assert cli("run", narrow.root).status == 2
    assert code_book().endswith("My notes\n")


def test_tables_from_an_earlier_run_are_kept_and_pointed_out(narrow, cli):
    har.run(narrow.root)
    assert "earlier run" in cli("run", narrow.root, "--format", "tsv", "--quiet").err
    assert Path("data/tidy_averages.csv").exists()


def test_an_unwritable_output_folder_is_named(narrow, cli):
    Path("blocked").write_text("a file in the way")
    result = cli("run", narrow.root, "--out", "blocked/results")
    assert result.status == 2 and "Cannot write in blocked" in result.err


@posix_only
def test_a_full_disk_leaves_the_earlier_results_as_they_were(tiny):
    har.run(tiny.root, features=["tBodyAcc-mean()-X"])
    before = files_in(".")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    result = finish(start_cli("run", tiny.root, "--windows", prelude=limit))
    assert result.status == 2 and "free space" in result.err
    assert files_in(".") == before


def test_each_key_in_the_index_is_written_and_the_rest_of_it_is_named(caplog):
    table = pd.DataFrame(
        {"subject": [1], "note": "a", "activity": "WALKING", "tBodyAcc-mean()-X": 0.5}
    )
    table = table.set_index("subject", drop=False).set_index(["note", "activity"], append=True)
    written = har.write(table, "table.csv").read_text().replace('"', "")
    assert written == "activity,subject,tBodyAcc-mean()-X\nWALKING,1,0.5\n"
    assert caplog.messages == [
        "The index 'note' was not written. To keep it, write table.reset_index()."
    ]


def test_a_code_book_saved_with_a_byte_order_mark_is_still_ours(tiny):
    har.run(tiny.root, features="tBodyAcc-mean()-X")
    Path("CodeBook.md").write_text(code_book(), encoding="utf-8-sig")
    har.run(tiny.root, features="tBodyAcc-std()-X")
    assert "tBodyAcc-std()-X" in code_book()


def test_only_the_tables_that_a_run_did_not_write_are_pointed_out(tiny, caplog):
    har.run(tiny.root, features="tBodyAcc-mean()-X", format="csv", windows=True)
    assert not caplog.messages
    har.run(tiny.root, features="tBodyAcc-mean()-X", format="csv")
    (warning,) = caplog.messages
    assert warning.endswith(f"new code book: {Path('data/tidy_windows.csv')}")
