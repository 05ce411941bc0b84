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
def test_someone_elses_file_is_replaced_only_by_force(name, tiny, cli):
    unpacked(".", {name: b"Mine \xe9"})
    result = cli("run", tiny.root)
    assert result.status == 2 and "--force" in result.err
    assert files_in(".") == {name: b"Mine \xe9"}
    assert cli("run", tiny.root, "--force").status == 0
    assert b"har_tidy" in files_in(".")[name]


def test_our_code_book_is_replaced_unless_it_was_edited(tiny, cli):
    har.run(tiny.root)
    Path("CodeBook.md").write_bytes(code_book().replace("\n", "\r\n").encode())
    assert cli("run", tiny.root, "--features", "all").status == 0
    Path("CodeBook.md").write_bytes(code_book().encode() + b"My notes\n")
    assert cli("run", tiny.root).status == 2
    assert code_book().endswith("My notes\n")


def test_tables_from_an_earlier_run_are_kept_and_pointed_out(tiny, cli):
    har.run(tiny.root)
    assert "earlier run" in cli("run", tiny.root, "--format", "tsv", "--quiet").err
    assert Path("data/tidy_averages.csv").exists()


def test_an_unwritable_output_folder_is_named(tiny, cli):
    Path("blocked").write_text("a file in the way")
    result = cli("run", tiny.root, "--out", "blocked/results")
    assert result.status == 2 and "Cannot write in blocked" in result.err


@posix_only
def test_a_full_disk_leaves_the_earlier_results_as_they_were(tiny):
    har.run(tiny.root, features=["tBodyAcc-mean()-X"])
    before = files_in(".")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    result = finish(start_cli("run", tiny.root, "--windows", prelude=limit))
    assert result.status == 2 and "free space" in result.err
    assert files_in(".") == before
