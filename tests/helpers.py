"""A tiny synthetic data set whose right answers are worked out without har_tidy."""

import io
import logging
import random
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from functools import cache
from logging.handlers import BufferingHandler
from pathlib import Path
from statistics import fmean
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from har_tidy.cli import main
from tests.feature_list import FEATURES

ROOT = Path(__file__).parents[1]
NAMES = [feature.published for feature in FEATURES]
MEAN_STD = [i for i, name in enumerate(NAMES) if "-mean()" in name or "-std()" in name]
LABELS = {1: "WALKING", 2: "WALKING_UPSTAIRS", 3: "WALKING_DOWNSTAIRS"}
# The tiny data set's windows for each split, subject and activity code.
WINDOW_COUNTS = {
    "train": {21: {1: 3, 2: 5, 3: 3}, 3: {1: 6, 2: 3, 3: 4}},
    "test": {12: {1: 4, 2: 3, 3: 6}},
}
AWKWARD_LABELS = '1 =1+1\n2 a|b <i>`c`\n3 say "hi", twice\n'

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")


def published_field(value):
    mantissa, exponent = f"{value:.7e}".split("e")
    return f"{mantissa}e{int(exponent):+04d}".rjust(16)


@cache
def _tiny_rows(width):
    """Each split's windows, as (subject, activity code, values)."""
    dice = random.Random(1)

    def skewed():
        return float(f"{2 * dice.random() ** 2 - 1:.7e}")

    rows = {}
    for split, subjects in WINDOW_COUNTS.items():
        pairs = [
            (subject, code)
            for subject, counts in subjects.items()
            for code, count in counts.items()
            for _ in range(count)
        ]
        pairs.sort(key=lambda _: dice.random())  # shuffle() may change between Python's versions
        rows[split] = [(*pair, tuple(skewed() for _ in range(width))) for pair in pairs]
    return rows


@cache
def _published_line(values):
    return "".join(map(published_field, values)) + "\r\n"


class Tiny:
    """Subjects 21 and 3 in train (24 windows) and 12 in test (13), each with three activities.

    The groups are uneven, the values are skewed and the rows are shuffled. So a median, a mean of
    means, or labels that are out of step with their rows all give another table than the right one.
    """

    def __init__(self, root, names=NAMES, rows=None):
        self.root, self.names, self.rows = root, names, {}
        for split, windows in (rows or _tiny_rows(len(names))).items():
            self.rows[split] = [(subject, code, list(x)) for subject, code, x in windows]
            lines = [_published_line(tuple(row[2])) for row in windows]
            self.write(f"{split}/X_{split}.txt", "".join(lines))
            self.write(f"{split}/y_{split}.txt", "".join(f"{row[1]}\n" for row in windows))
            self.write(f"{split}/subject_{split}.txt", "".join(f"{row[0]}\n" for row in windows))
        self.write("features.txt", "".join(f"{i} {name}\n" for i, name in enumerate(names, 1)))
        self.write("activity_labels.txt", "".join(f"{i} {name}\n" for i, name in LABELS.items()))

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def read(self, name):
        return (self.root / name).read_bytes().decode()

    def edit(self, name, change):
        self.write(name, change(self.read(name)))

    def set_cell(self, name, line, column, text):
        rows = [row.split() for row in self.read(name).splitlines()]
        rows[line - 1][column - 1] = text
        self.write(name, "".join(" ".join(row) + "\n" for row in rows))

    def files(self, prefix="UCI HAR Dataset/"):
        return files_in(self.root, prefix)

    def assert_right(self, table, columns=None, splits=("train", "test")):
        """`columns` are places in features.txt: by default, those of mean() and std()."""
        if columns is None:
            columns = [i for i in MEAN_STD if i < len(self.names)]
        rows = [row for split in splits for row in self.rows[split]]
        pairs = sorted({row[:2] for row in rows})
        assert table.iloc[:, :2].to_numpy().tolist() == [[s, LABELS[code]] for s, code in pairs]
        groups = [[row[2] for row in rows if row[:2] == pair] for pair in pairs]
        means = [[fmean([values[i] for values in group]) for i in columns] for group in groups]
        np.testing.assert_allclose(table.iloc[:, 2:].to_numpy(float), means, rtol=0, atol=1e-15)


def in_turn(*choices):
    """Cases in which each value of each parameter occurs, without all their combinations."""
    choices = [list(values) for values in choices]
    turns = range(max(map(len, choices)))
    return [tuple(values[turn % len(values)] for values in choices) for turn in turns]


def files_in(folder, prefix=""):
    paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    memory = io.BytesIO()
    with zipfile.ZipFile(memory, "w", compression, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return memory.getvalue()


def unpacked(folder, files):
    for name, content in files.items():
        (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
        (Path(folder) / name).write_bytes(content)
    return Path(folder)


def run_main(capsys, arguments):
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as stop:
        status = stop.code
    out, err = capsys.readouterr()
    return SimpleNamespace(status=status, out=out, err=err)


def start_cli(*arguments, prelude=""):
    """The command in a process of its own, after some lines of set-up."""
    code = f"import sys\n{prelude}\nfrom har_tidy.cli import main\nsys.exit(main())"
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}"]
    return subprocess.Popen([*command, *map(str, arguments)], stderr=subprocess.PIPE, text=True)


def finish(process):
    err = process.communicate(timeout=120)[1]
    return SimpleNamespace(status=process.returncode, err=err)


def code_book():
    return Path("CodeBook.md").read_text(encoding="utf-8")


def dev_tool(module):
    """A package of the dev extra. Without it, the calling test is skipped."""
    return pytest.importorskip(module, reason="needs the dev extra")


def examples_in(page, language):
    """The fenced blocks of one language on a page of the docs."""
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text)


def small_table():
    """Ten windows in no order, with averages that can be worked out by hand."""
    rows = [
        (10, "LAYING", "test", 0.75, 0.0, -1.0),
        (2, "LAYING", "test", -1.0, 0.5, 0.0),
        (10, "WALKING", "test", 1.0, 0.25, -0.25),
        (10, "LAYING", "test", 0.0, 0.0, -1.0),
        (2, "LAYING", "test", -1.0, 0.0, 0.0),
        (10, "WALKING", "test", 0.25, 0.25, -0.25),
        (2, "LAYING", "test", 1.0, 0.0, 0.0),
        (10, "LAYING", "test", 0.0, -0.75, -0.25),
        (10, "WALKING", "test", 0.25, 1.0, -1.0),
        (2, "LAYING", "test", -1.0, 0.0, 1.0),
    ]
    features = ["tBodyAcc-std()-X", "tBodyAcc-max()-X", "tBodyAcc-mean()-X"]
    return pd.DataFrame(rows, columns=["subject", "activity", "split", *features])


def as_lists(table):
    """The headings, and then the rows."""
    return [list(table.columns), *table.to_numpy().tolist()]


@contextmanager
def warnings_given():
    handler = BufferingHandler(1000)
    handler.setLevel(logging.WARNING)
    logging.getLogger("har_tidy").addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logging.getLogger("har_tidy").removeHandler(handler)
