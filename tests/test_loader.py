import json
import logging
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import tiny_frame
from tests.helpers import LABELS, Tiny, unpacked


def test_load_stacks_train_on_test_and_loses_no_column(tiny):
    table = har.load(tiny.root)
    expected = [
        [s, LABELS[code], split, *x] for split, rows in tiny.rows.items() for s, code, x in rows
    ]
    assert table.to_numpy().tolist() == expected
    assert table.columns.is_unique and table["subject"].dtype == "int64"
    assert table["activity"].cat.categories.tolist() == list(LABELS.values())


def test_the_rows_are_numbered_afresh_and_the_split_is_a_categorical(tiny):
    table = har.load(tiny.root, features="tBodyAcc-std()-X")
    assert list(table) == ["subject", "activity", "split", "tBodyAcc-std()-X"]
    assert table.index.tolist() == list(range(37))
    assert table["split"].cat.categories.tolist() == ["train", "test"]
    assert table.attrs == {"origin": "other"}
    assert har.load(tiny.root, scale="normalized").attrs["units"] == "normalized"


def as_files(tiny, labels_file):
    return tiny.root


def as_one_table(tiny, labels_file):
    tiny_frame(tiny).assign(Activity=codes_in(tiny)).to_csv(labels_file.with_name("t.csv"))
    return labels_file.parent


def as_two_tables(tiny, labels_file):
    for split in tiny.rows:
        table = tiny_frame(tiny, splits=[split]).assign(Activity=codes_in(tiny, [split]))
        table.to_csv(labels_file.with_name(f"{split}.csv"), index=False)
    return labels_file.parent


def codes_in(tiny, splits=("train", "test")):
    return [code for split in splits for _, code, _ in tiny.rows[split]]


OWN_LABELS = {1: "rowing", 2: "cycling", 3: "skating"}


@pytest.mark.parametrize("split", ["all", "test"])
@pytest.mark.parametrize("form", [as_files, as_one_table, as_two_tables])
def test_each_form_gives_the_wanted_split_and_feature_with_its_own_labels(form, split, narrow):
    text = "".join(f"{code} {label}\n" for code, label in OWN_LABELS.items())
    narrow.write("activity_labels.txt", text)
    labels_file = unpacked("copy", {"activity_labels.txt": text.encode()}) / "activity_labels.txt"
    table = har.load(form(narrow, labels_file), features="tBodyAcc-std()-X", split=split)
    assert table.to_numpy().tolist() == [
        [subject, OWN_LABELS[code], name, x[3]]
        for name, rows in narrow.rows.items()
        if split in ("all", name)
        for subject, code, x in rows
    ]


@pytest.mark.parametrize(("split", "rows"), [("all", slice(37)), ("test", slice(24, 37))])
def test_a_frame_gives_the_wanted_split_and_feature(split, rows, narrow):
    frame = tiny_frame(narrow)
    table = har.load(frame, features="tBodyAcc-std()-X", split=split).drop(columns="split")
    expected = frame[["subject", "Activity", "tBodyAcc-std()-X"]][rows]
    assert table.to_numpy().tolist() == expected.to_numpy().tolist()


@pytest.mark.parametrize("name", ["X_test.txt", "y_test.txt", "subject_test.txt"])
def test_files_of_different_lengths_are_not_put_side_by_side(name, tiny):
    tiny.edit(f"test/{name}", lambda text: text.partition("\n")[2])
    with pytest.raises(har.HarTidyError, match=f"{name} has 12 rows but .* has 13"):
        har.load(tiny.root)


def test_too_few_names_are_refused_with_the_file_that_lacks_them(tiny):
    tiny.edit("features.txt", lambda text: "".join(text.splitlines(keepends=True)[:100]))
    with pytest.raises(har.HarTidyError, match=r"each name in .*features\.txt, found 561"):
        har.load(tiny.root)


def test_an_unidentified_name_is_warned_of_again_by_a_later_step(tiny, caplog):
    tiny.set_cell("features.txt", 1, 2, "tBodyAcc-mean()")
    table = har.load(tiny.root)
    assert caplog.text.count("Could not identify 1 column") == 1
    har.select(table)
    assert caplog.text.count("Could not identify 1 column") == 2


def test_a_manifest_gives_the_origin_and_the_splits(tiny, caplog):
    caplog.set_level(logging.INFO)
    record = {"format": 1, "kind": "synthetic", "recordings": 0, "recordings_name": ""}
    tiny.write("har_tidy.json", json.dumps(record | {"splits": ["test"]}))
    table = har.load(tiny.root)
    assert table.attrs["origin"] == "synthetic" and set(table["split"]) == {"test"}
    assert f"Source: {tiny.root} (as given; SYNTHETIC data, nobody was measured)" in caplog.messages


def test_the_source_is_logged(tiny, caplog):
    caplog.set_level(logging.INFO)
    har.load(tiny.root, features="tBodyAcc-std()-X")
    har.load(tiny_frame(tiny), features="tBodyAcc-std()-X")
    assert f"Source: {tiny.root} (as given)" in caplog.messages
    assert "Source: a DataFrame of 37 rows" in caplog.messages


def test_data_set_341_is_known_by_its_files_and_its_names_are_no_misspellings(caplog):
    files = Tiny(Path("made"), ["tBodyAcc-Mean-1", "tBodyAcc-STD-1"]).files("")
    files = {name.replace("subject", "subject_id"): data for name, data in files.items()}
    assert har.load(unpacked("341", files)).attrs["origin"] == "data set 341"
    assert "Could not identify" not in caplog.text


def test_files_whose_values_are_on_another_scale_are_not_called_normalised(tiny):
    for split, rows in tiny.rows.items():
        np.savetxt(tiny.root / f"{split}/X_{split}.txt", [np.multiply(x, 40) for *_, x in rows])
    assert har.load(tiny.root).attrs.get("units") != "normalized"


def test_a_table_of_another_kind_is_refused_with_advice():
    with pytest.raises(har.HarTidyError, match="to_frame"):
        har.load(pd.Series([1]))


def test_the_code_book_is_told_what_was_read_and_what_was_odd(tiny):
    tiny.edit("test/y_test.txt", lambda text: text.replace("2", "1"))
    text = " ".join(har.code_book(tiny.root, features="tBodyAcc-std()-X", split="test").split())
    assert "- `activity_labels.txt` - `test/X_test.txt`" in text and "| 13 | 564 |" in text
    assert "| 3 | `WALKING_DOWNSTAIRS` | 6 |" in text and "**Warning.** There are no" in text
