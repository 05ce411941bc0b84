"""The examples of docs/phones.md, run as they stand."""

import shlex
from pathlib import Path

import pandas as pd

from tests.helpers import examples_in, zipped
from tests.phone_exports import g_force, held, phyphox, saved, stamps, walk

PAGE = "docs/phones.md"


def test_the_way_from_a_phone_to_the_table(cli):
    upright = zipped(phyphox(stamps(), motion=held(walk, "y")))
    exports = {
        "walk.zip": upright,
        "sit.zip": upright,
        "jog.csv": g_force(stamps(), held(walk, "-y")),
    }
    folder = saved(exports, "my_recordings")
    first, then = (block.splitlines() for block in examples_in(PAGE, "sh"))
    (recordings,) = examples_in(PAGE, "csv")

    assert recordings.splitlines()[0] in cli(*shlex.split(first[0])[1:]).out
    (folder / "recordings.csv").write_text(recordings)
    assert [cli(*shlex.split(command)[1:]).status for command in then] == [0, 0]
    table = pd.read_csv(Path("my_results/data/tidy_averages.csv"))
    assert table["activity"].tolist() == ["WALKING", "SITTING", "jogging"]
    assert table.shape == (3, 42)

    names = {}
    exec(*examples_in(PAGE, "python"), names)
    assert names["features"].shape == (6, 561)
