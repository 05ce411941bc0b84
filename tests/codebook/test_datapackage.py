import json
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import AWKWARD_LABELS, dev_tool


@pytest.mark.parametrize("shape", CHOICES["shape"])
@pytest.mark.parametrize("labels", [None, AWKWARD_LABELS])
def test_frictionless_accepts_the_data_package(shape, labels, tiny):
    if labels:
        tiny.write("activity_labels.txt", labels)
    har.run(tiny.root, format=CHOICES["format"], shape=shape, windows=True)
    report = dev_tool("frictionless").validate("data/datapackage.json")
    assert report.valid, report.flatten(["message"])[:3]
    assert [task.stats["rows"] for task in report.tasks] == [9 if shape == "wide" else 594] * 4 + [
        37
    ] * 4


@pytest.mark.parametrize("shape", CHOICES["shape"])
def test_the_data_package_meets_the_version_1_schemas(shape, tiny):
    """The datapackage library ships the schemas of version 1."""
    profile = dev_tool("datapackage").Profile
    tiny.write("activity_labels.txt", AWKWARD_LABELS)
    har.run(tiny.root, format=CHOICES["format"], shape=shape, windows=True)
    package = json.loads(Path("data/datapackage.json").read_bytes())
    assert profile("data-package").validate(package) and len(package["resources"]) == 8
    for resource in package["resources"]:
        assert (resource["profile"], resource["type"]) == ("tabular-data-resource", "table")
        assert profile("tabular-data-resource").validate(resource)
