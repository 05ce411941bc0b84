import json
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import AWKWARD_LABELS, code_book, dev_tool, in_turn, needs_r


@pytest.mark.parametrize(("shape", "labels"), in_turn(CHOICES["shape"], [None, AWKWARD_LABELS]))
def test_frictionless_accepts_the_data_package(shape, labels, narrow):
    if labels:
        narrow.write("activity_labels.txt", labels)
    har.run(narrow.root, format=CHOICES["format"], shape=shape, windows=True)
    report = dev_tool("frictionless").validate("data/datapackage.json")
    assert report.valid, report.flatten(["message"])[:3]
    assert [task.stats["rows"] for task in report.tasks] == [9 if shape == "wide" else 54] * 4 + [
        37
    ] * 4


@pytest.mark.parametrize("shape", CHOICES["shape"])
def test_the_data_package_meets_the_version_1_schemas(shape, narrow):
    """The datapackage library ships the schemas of version 1."""
    profile = dev_tool("datapackage").Profile
    narrow.write("activity_labels.txt", AWKWARD_LABELS)
    har.run(narrow.root, format=CHOICES["format"], shape=shape, windows=True)
    package = json.loads(Path("data/datapackage.json").read_bytes())
    assert profile("data-package").validate(package) and len(package["resources"]) == 8
    for resource in package["resources"]:
        assert (resource["profile"], resource["type"]) == ("tabular-data-resource", "table")
        assert profile("tabular-data-resource").validate(resource)


BACKSLASH_AND_QUOTE = ['a\\b "c"', "ends in \\", 'd\\"e']


@pytest.fixture
def run_with_backslashes(tiny):
    lines = [f"{code} {label}\n" for code, label in enumerate(BACKSLASH_AND_QUOTE, start=1)]
    tiny.write("activity_labels.txt", "".join(lines))
    har.run(tiny.root, features="tBodyAcc-std()-X")


def test_labels_with_a_backslash_and_a_quote_are_read_back_whole(run_with_backslashes):
    package = dev_tool("frictionless").Package("data/datapackage.json")
    assert package.validate().valid
    for resource in package.resources:
        assert [row["activity"] for row in resource.read_rows()[:3]] == BACKSLASH_AND_QUOTE
    for line in re.findall("tidy_averages = (.*)", code_book()):
        assert eval(line, {"pd": pd})["activity"][:3].tolist() == BACKSLASH_AND_QUOTE


@needs_r
def test_r_reads_them_back_too(run_with_backslashes):
    line = re.search("tidy_averages <- read.table.*", code_book())[0]
    Path("t.R").write_text(f"{line}\nwriteLines(tidy_averages$activity[1:3])")
    shown = subprocess.check_output(["Rscript", "t.R"], text=True)
    assert shown.splitlines() == BACKSLASH_AND_QUOTE


def test_the_dialect_gives_the_line_ends_that_the_files_have(tiny):
    har.run(tiny.root, features="tBodyAcc-std()-X")
    for resource in json.loads(Path("data/datapackage.json").read_bytes())["resources"]:
        content = Path("data", resource["path"]).read_bytes()
        assert content.count(resource["dialect"]["lineTerminator"].encode()) == 10
