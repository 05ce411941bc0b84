"""The examples of docs/phones.md, run as they stand."""

import shlex
from pathlib import Path

import pandas as pd

from tests.helpers import examples_in, zipped
from tests.phone_exports import g_force, phyphox, saved, stamps

PAGE = "docs/phones.md"


def test_from_a_folder_with_an_unusable_file_to_the_table_with_no_labels_typed(cli):
    (tree,) = examples_in(PAGE, "text")
    folder, *names = tree.split()
    contents = [
        zipped(phyphox(stamps(start=1))),
        b'[{"sensor":"Gravity"}]',
        zipped(phyphox(stamps())),
        g_force(stamps()),
    ]
    saved(dict(zip(names, contents, strict=True)), folder)
    (first,), then = (block.splitlines() for block in examples_in(PAGE, "sh"))

    command, target = first.split(" > ")
    Path(target).touch()  # as the shell does, before the command starts
    result = cli(*shlex.split(command)[1:])
    assert result.status == 2 and "Subject_2.json is Sensor Logger's JSON" in result.err
    assert [result.out] == examples_in(PAGE, "csv")
    Path(target).write_text(result.out, encoding="utf-16")  # as Windows PowerShell does

    assert [cli(*shlex.split(command)[1:]).status for command in then] == [0, 0]
    table = pd.read_csv(Path("my_results/data/tidy_averages.csv"))
    assert table.iloc[:, :2].to_numpy().tolist() == [[1, "WALKING"], [1, "SITTING"], [2, "WALKING"]]
    assert table.shape == (3, 42)

    variables = {}
    exec(*examples_in(PAGE, "python"), variables)
    assert variables["features"].shape == (6, 561)
