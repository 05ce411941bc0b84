"""The whole code book and data package for each kind of source, and for the rarer options.

The expected text is in pinned/; its figures are those of made-up windows. After a change that is
meant to alter it, run this file with `--repin`, and read the difference before you commit it.
"""

import json
from pathlib import Path

import pytest

import har_tidy as har
from tests.copies import tiny_frame
from tests.helpers import AWKWARD_LABELS, NAMES, Tiny, unpacked

PINNED = Path(__file__).with_name("pinned")

# One feature for each statistic, and so for each erratum that touches only some.
EACH_STATISTIC = [
    "tBodyAcc-mad()-X",
    "tBodyAcc-max()-Y",
    "tGravityAcc-min()-Z",
    "tGravityAcc-correlation()-X,Y",
    "tBodyAccJerk-energy()-X",
    "tBodyGyro-iqr()-Y",
    "tBodyGyroJerk-entropy()-Z",
    "tBodyAccMag-sma()",
    "tGravityAccMag-mean()",
    "tBodyGyroMag-arCoeff()2",
    "fBodyAcc-sma()",
    "fBodyAcc-maxInds-X",
    "fBodyAccJerk-meanFreq()-Y",
    "fBodyGyro-bandsEnergy()-9,16-Z",
    "fBodyAccMag-std()",
    "fBodyBodyGyroMag-skewness()",
    "fBodyBodyGyroJerkMag-kurtosis()",
    "angle(tBodyAccJerkMean),gravityMean)",
    "angle(X,gravityMean)",
]


def stated(tiny, kind, exports=()):
    """The tiny data set, with the manifest that har_tidy writes for this kind of data."""
    record = {"format": 1, "kind": kind, "splits": ["train", "test"]}
    record |= {"recordings": len(exports) or 3, "recordings_name": "lab", "phone_exports": exports}
    tiny.write("har_tidy.json", json.dumps(record))
    return tiny.root


def export(file, subject, **changes):
    record = {"file": file, "subject": subject, "activity": "WALKING", "app": "phyphox"}
    record |= {"rate": 99.6, "gyroscope_rate": 50.2, "up": "-y", "runs": 2, "warnings": []}
    return record | changes


@pytest.fixture
def published_with_other_options(stand_in):
    har.run(
        stand_in,
        features=["tGravityAccMag-mean()", "fBodyBodyGyroMag-std()"],
        names=lambda feature: f"v{feature.number}",
        units="physical",
        shape="long",
        split="test",
        format=["tsv", "parquet"],
        windows=True,
    )


@pytest.fixture
def synthetic(tiny):
    har.run(stated(tiny, "synthetic"), features="tBodyAcc-mad()-X", names="camel", format="csv")


@pytest.fixture
def extracted(tiny):
    har.run(stated(tiny, "extracted"), features=EACH_STATISTIC, format="csv")


@pytest.fixture
def phones(tiny):
    long = "It has a warning that is too long for one line, " * 3 + "and so is wrapped."
    both = ["It is slow.", "It is short."]
    exports = [
        export("a.zip", 21, platform="ios", negated=True, sign_source="inferred", warnings=both),
        export("b", 3, platform="android", negated=False, sign_source="stated", warnings=both[:1]),
        export("c.csv", 3, platform="ios", negated=False, sign_source="file", warnings=both),
        export("d.csv", 12, negated=False, sign_source="app", warnings=["It is slow.", long]),
    ]
    source = stated(tiny, "extracted", exports)
    har.run(source, features="angle(Y,gravityMean)", units="physical", split="train", format="csv")


@pytest.fixture
def phones_without_a_gyroscope():
    tiny = Tiny(Path("phones"), [name for name in NAMES if "Gyro" not in name])
    exports = [export("a.csv", 3, gyroscope_rate=0, warnings=["Odd."])]
    source = stated(tiny, "extracted", exports)
    har.run(source, features="fBodyAccMag-mean()", names="original", format="csv")


@pytest.fixture
def data_set_341():
    files = Tiny(Path("made"), ["tBodyAcc-Mean-1", "tBodyAcc-STD-1"]).files("")
    files = {name.replace("subject", "subject_id"): data for name, data in files.items()}
    har.run(unpacked("341", files), format="csv")


@pytest.fixture
def other_with_awkward_text(tiny):
    tiny.write("activity_labels.txt", AWKWARD_LABELS)
    tiny.set_cell("features.txt", 1, 2, "@pulse")
    tiny.edit("test/y_test.txt", lambda text: text.replace("1", "2"))
    features = ["@pulse", "tBodyAcc-mean()-Y"]
    har.run(tiny.root, features=features, names="original", shape="long", scale="normalized")


@pytest.fixture
def other_in_one_table(tiny):
    tiny_frame(tiny).to_csv("copy.csv", index=False)
    features = ["tBodyAcc-mean()-X", "tBodyAcc-std()-X", "tBodyGyro-std()-Z"]
    har.run("copy.csv", features=features, units="physical", format="txt")


@pytest.fixture
def frame_on_an_unknown_scale(tiny):
    frame = tiny_frame(tiny)[["tBodyAcc-mean()-X", "tBodyAcc-std()-X"]] * 40
    subjects = ["=Al", "Bo", "Cy", "Di", "Ed", "Flo", "Zoë"]
    frame["subject"] = [subjects[row % 7] for row in range(37)]
    frame["activity"] = "WALKING"
    frame["split"] = ["train" if row % 7 < 2 else "test" for row in range(37)]
    har.run(frame, format="tsv", windows=True)


@pytest.mark.parametrize(
    "run",
    [
        "published_with_other_options",
        "synthetic",
        "extracted",
        "phones",
        "phones_without_a_gyroscope",
        "data_set_341",
        "other_with_awkward_text",
        "other_in_one_table",
        "frame_on_an_unknown_scale",
    ],
)
def test_a_run_writes_the_pinned_book_and_data_package(run, request, pytestconfig):
    request.getfixturevalue(run)
    for written in (Path("CodeBook.md"), Path("data/datapackage.json")):
        pinned = PINNED / f"{run}{written.suffix}"
        if pytestconfig.getoption("repin"):
            pinned.write_bytes(written.read_bytes())
        assert written.read_bytes().decode().split("\n") == pinned.read_bytes().decode().split("\n")


@pytest.mark.parametrize(
    ("features", "words", "columns"),
    [
        ("mean-freq", "the `mean()`, `std()` and `meanFreq()` features", 82),
        ("any-mean", "every feature with mean or std in its name", 89),
        ("all", "every feature", 564),
    ],
)
def test_the_book_says_what_each_selection_keeps(features, words, columns, tiny):
    text = " ".join(har.code_book(tiny.root, features=features).split())
    assert f"| 2 | Keep {words}. | 37 | {columns} |" in text


def test_a_warning_of_both_recordings_is_said_to_be_of_all(tiny):
    exports = [export(name, 3, warnings=["Odd."]) for name in "ab"]
    source = stated(tiny, "extracted", exports)
    assert "- All 2 files: Odd." in har.code_book(source, features="tBodyAcc-std()-X")


@pytest.mark.parametrize("name", ["CodeBook.md", "data/datapackage.json"])
def test_a_run_replaces_what_it_wrote_but_not_what_was_edited(name, tiny):
    har.run(tiny.root, features="tBodyAcc-mean()-X")
    har.run(tiny.root, features="tBodyAcc-std()-X")
    Path(name).write_bytes(Path(name).read_bytes().replace(b"har_tidy", b"me"))
    with pytest.raises(har.HarTidyError, match="edited since"):
        har.run(tiny.root, features="tBodyAcc-std()-X")


def test_no_footnote_is_given_where_no_erratum_is_inferred(tiny):
    text = har.code_book(stated(tiny, "synthetic"), features="tGravityAccMag-mean()")
    assert "This touches 1 column here. ## Licence" in " ".join(text.split())


def test_train_is_named_before_test_even_if_it_is_the_smaller(tiny):
    for name in ("X", "y", "subject"):
        tiny.edit(f"train/{name}_train.txt", lambda text: "".join(text.splitlines(True)[:5]))
    text = har.code_book(tiny.root, features="tBodyAcc-std()-X")
    assert "Stack the 5 train and 13 test windows" in text


def test_one_split_of_a_table_is_named_among_the_steps(tiny):
    text = har.code_book(tiny_frame(tiny), features="tBodyAcc-std()-X", split="test")
    assert "Read the 13 windows of the test split, each" in text


def test_a_stated_sign_is_not_called_inferred(tiny):
    exports = [export("a", 3, platform="ios", negated=True, sign_source="stated")]
    source = stated(tiny, "extracted", exports)
    assert "inferred sign" not in har.code_book(source, features="tBodyAcc-std()-X")


def test_the_windows_are_counted_in_the_order_of_the_tables_subjects(tiny):
    frame = tiny_frame(tiny)[["subject", "Activity", "tBodyAcc-std()-X"]]
    frame = frame.assign(subject=frame["subject"].map({3: "A10", 12: "A2", 21: "B1"}))
    counts = har.code_book(frame).partition("## Windows")[2]
    assert counts.index("A2") < counts.index("A10") < counts.index("B1")
