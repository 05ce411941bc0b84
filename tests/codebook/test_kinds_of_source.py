"""Each kind of source gets the statements that are true of it, and no others."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import har_tidy as har
from har_tidy.codebook import book
from har_tidy.downloader import locate
from har_tidy.options import Options
from har_tidy.pipeline import tidy
from tests.helpers import ROOT, Tiny, code_book, unpacked
from tests.phone_exports import g_force, phyphox, saved, stamps, walk

PHONES, NO_GYROSCOPE = "phones", "phones without a gyroscope"
EXTRACTED = {"extracted", PHONES, NO_GYROSCOPE}
KNOWN_METHOD = {"published", "synthetic", *EXTRACTED}
KINDS = [*sorted(KNOWN_METHOD), "data set 341", "other"]

# Each statement, and all the kinds of source that it is true of.
STATEMENTS = {
    "The data is the UCI": {"published"},
    "Thirty volunteers": {"published"},
    "Samsung": {"published"},
    "70% of the volunteers": {"published"},
    "(0.07, 0.64, 0.54) g": {"published"},
    "94% of the": {"published"},
    "fitted on both splits": {"published"},
    "Only 540 columns": {"published"},
    "39 say": {"published"},
    "not in time order": {"published"},
    "125 windows": {"published"},
    "Subject 25": {"published"},
    "This data is synthetic": {"synthetic"},
    "not the published data set": {*EXTRACTED, "data set 341", "other"},
    "smartphone sensor data": {"published", *EXTRACTED},
    "Who wore the phone": {"published", *EXTRACTED},
    "Butterworth": {"published", *EXTRACTED},
    "share half their samples": {"published", *EXTRACTED},
    "filter is of order 10": {"published", *EXTRACTED},
    "561 features per window": {"published", "extracted", PHONES},
    "561 statistics": {"published", "extracted", PHONES},
    "gyroscope[Gyroscope]": {"published", "extracted", PHONES},
    "drift is removed": {"published", "extracted", PHONES},
    "348 features per window": {NO_GYROSCOPE},
    "348 statistics": {NO_GYROSCOPE},
    "labels.txt that came with them": {"extracted"},
    "[Recordings](#recordings)": {PHONES, NO_GYROSCOPE},
    "converted to g and rad/s": {PHONES},
    "## Errata": KNOWN_METHOD,
    "Some columns are copies": KNOWN_METHOD,
    "known by their names alone": {"other"},
    "units are unknown": {"data set 341"},
    "Its description says what it measures": {*KNOWN_METHOD, "other"},
    "### Glossary": {*KNOWN_METHOD, "other"},
}


def from_phones(folder, exports):
    lines = ["file,subject,activity,up,split"]
    for subject, export in enumerate(exports, start=1):
        path = saved(export, f"{folder}/exports/{subject}")
        lines.append(f"{path.name},{subject},walking,x,{'train' if subject == 1 else 'test'}")
    unpacked(folder, {"exports/recordings.csv": "\n".join(lines).encode()})
    har.extract_dataset(folder / "exports", out=folder / "set")
    return folder / "set"


def from_experiments(folder):
    raw = unpacked(folder / "lab", {"RawData/labels.txt": b"1 1 1 1 500\n"})
    for sensor, samples in zip(("acc", "gyro"), walk(stamps(rate=50)), strict=True):
        np.savetxt(raw / f"RawData/{sensor}_exp01_user01.txt", samples)
    har.extract_dataset(raw, out=folder / "set")
    return folder / "set"


def as_data_set_341(folder):
    files = Tiny(folder / "made", ["tBodyAcc-Mean-1", "tBodyAcc-STD-1"]).files("")
    return unpacked(
        folder / "set", {n.replace("subject", "subject_id"): d for n, d in files.items()}
    )


@pytest.fixture(scope="module")
def sources(tmp_path_factory, demo, stand_in):
    new = tmp_path_factory.mktemp
    return {
        "published": stand_in,
        "synthetic": demo,
        "extracted": from_experiments(new("experiments")),
        PHONES: from_phones(new("phones"), [phyphox(stamps()), phyphox(stamps(seconds=8))]),
        NO_GYROSCOPE: from_phones(new("phones"), [phyphox(stamps()), g_force(stamps(seconds=8))]),
        "data set 341": as_data_set_341(new("341")),
        "other": Tiny(new("other")).root,
    }


def one_line(text):
    return " ".join(re.sub("(?m)^> ", "", text).replace("&#91;", "[").replace("&#93;", "]").split())


def package():
    return json.loads(Path("data/datapackage.json").read_bytes())


@pytest.mark.parametrize("units", ["normalized", "physical"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_book_makes_the_statements_that_are_true_of_its_source(kind, units, sources):
    if (kind, units) == ("data set 341", "physical"):
        with pytest.raises(har.HarTidyError, match="physical units"):
            har.run(sources[kind], units=units)
        return
    har.run(sources[kind], units=units, scale="normalized" if kind == "other" else None)
    text = one_line(code_book())
    made = {statement for statement in STATEMENTS if statement in text}
    assert made == {statement for statement, kinds in STATEMENTS.items() if kind in kinds}

    contents = re.findall(r"\[([\w ]+)\]\(#", code_book().partition("\n## ")[0])
    assert contents == re.findall("(?m)^## (.*)", code_book())

    stated = {field["unit"] for field in package()["resources"][0]["schema"]["fields"][2:]}
    if kind == "data set 341":
        assert stated == {"unknown"} and "unknown" in package()["description"]
    elif units == "normalized":
        assert stated == {"normalised, unitless"} and "in physical units" not in text
        assert kind != NO_GYROSCOPE or "rad/s" not in text
    else:
        assert {"g", "g/s"} <= stated and ("rad/s" in stated) == (kind != NO_GYROSCOPE)
        assert "unitless" not in text
        assert kind == "published" or "[-1, 1]" not in text
    if kind != "data set 341":
        is_assumed = "taken to be normalised" in text or "on an assumption" in text
        assert is_assumed == (kind == "other") == ("assume" in package().get("description", ""))
    assert ("sources" in package()) == ("CC BY" in str(package())) == (kind == "published")


@pytest.mark.parametrize("kind", ["synthetic", *sorted(EXTRACTED)])
def test_the_errata_that_other_data_gets_hold_in_that_data(kind, sources):
    windows = har.load(sources[kind])
    for copy in ("tGravityAccMag-mean()", "tBodyAccMag-sma()"):
        np.testing.assert_allclose(windows[copy], windows["tBodyAccMag-mean()"], atol=1e-6)
    names = (sources[kind] / "features.txt").read_text().split()[1::2]
    assert {names.count(name) for name in names if "bandsEnergy" in name} == {3}
    assert "angle(tBodyAccJerkMean),gravityMean)" in names and "BodyBody" in " ".join(names)


def test_an_erratum_about_one_subject_needs_that_subject(stand_in):
    assert "Subject 25" in har.code_book(stand_in, split="train")
    assert "Subject 25" not in har.code_book(stand_in, split="test")


def test_the_footnote_comes_only_with_an_inferred_erratum(demo):
    assert "†" not in har.code_book(demo)
    assert har.code_book(demo, features="tBodyAcc-mad()-X").count("†") == 2


@pytest.mark.parametrize(
    "rescaled",
    [lambda x: (x - x.mean()) / x.std(), lambda x: (x - x.min()) / (x.max() - x.min())],
    ids=["z-scores", "0 to 1"],
)
def test_on_an_unknown_scale_no_unit_is_claimed(rescaled, demo):
    windows = har.load(demo, features="mean-std").set_index(["subject", "activity", "split"])
    har.write(rescaled(windows), "rescaled.csv")
    har.run("rescaled.csv")
    text, described = one_line(code_book()), package()
    assert "scale of the features is unknown" in text and "same for every feature: unknown." in text
    assert not re.search("unitless|no units|--units|Each was rescaled", text)
    assert "scale of the features is unknown" in described["description"]
    assert {f["unit"] for f in described["resources"][0]["schema"]["fields"][2:]} == {"unknown"}


def test_the_scale_is_not_claimed_for_an_undescribed_feature(tiny):
    assert "does not apply" not in one_line(har.code_book(tiny.root, scale="normalized"))
    tiny.set_cell("features.txt", 1, 2, "pulse-mean()")
    text = one_line(har.code_book(tiny.root, scale="normalized"))
    assert "does not apply to the undescribed" in text


def test_codes_are_given_only_where_the_source_has_them(tiny):
    assert "| Code | Label | Windows |" in one_line(har.code_book(tiny.root))
    har.write(har.load(tiny.root), "windows.csv")
    text = one_line(har.code_book("windows.csv"))
    assert "| Code |" not in text and "| `WALKING` | 13 |" in text
    assert "This run read this file: - `windows.csv`" in text


def test_a_pair_without_windows_is_said_to_have_no_average(tiny):
    assert "has no average" not in har.code_book(tiny.root)
    tiny.edit("test/y_test.txt", lambda text: text.replace("2", "1"))
    assert "has no average" in har.code_book(tiny.root)


def with_exports(sources, *changes):
    result = tidy(locate(sources[PHONES]), Options())
    origin = result.source.origin
    first = origin.phone_exports[0]
    exports = [replace(first, file=f"{n}.csv", **change) for n, change in enumerate(changes)]
    source = replace(result.source, origin=replace(origin, phone_exports=tuple(exports)))
    return one_line(book.render(replace(result, source=source)))


@pytest.mark.parametrize(
    ("platform", "negated", "sign_source", "cell"),
    [
        ("ios", True, "inferred", "negated (iOS, inferred)"),
        ("ios", False, "file", "kept (iOS, as the export shows)"),
        ("android", False, "stated", "kept (Android, stated in the list)"),
        (None, False, "inferred", "kept (inferred)"),
        (None, False, "app", "kept (this app has one sign on all phones)"),
    ],
)
def test_each_recordings_sign_is_given_with_its_grounds(
    platform, negated, sign_source, cell, sources
):
    sign = {"platform": platform, "negated": negated, "sign_source": sign_source}
    text = with_exports(sources, sign)
    assert f"| `x` | 1 | {cell} |" in text
    assert ("inferred sign may be wrong" in text) == (cell == "negated (iOS, inferred)")


def test_no_sign_is_made_up_for_a_data_set_that_did_not_record_it():
    text = one_line(har.code_book(ROOT / "tests/stored/1.1.0/phones"))
    assert text.count("| not recorded |") == 2 and "did not record" in text and "kept" not in text
    assert "upside down" not in text  # neither of its recordings is from Physics Toolbox


def test_an_old_data_set_says_that_physics_toolbox_was_never_negated(sources):
    unrecorded = {"app": "Physics Toolbox", "platform": None, "negated": None, "sign_source": None}
    assert "any from an iPhone is upside down" in with_exports(sources, unrecorded)


def test_a_warning_that_several_recordings_share_is_given_once(sources):
    warnings = [("Slow.", "Short."), ("Slow.",), ("Slow.", "Short.")]
    text = with_exports(sources, *({"warnings": texts} for texts in warnings))
    assert "- All 3 files: Slow. - `0.csv`, `2.csv`: Short. ##" in text


def test_one_split_of_the_recordings_says_that_the_others_are_unused(sources):
    assert "Only the recordings" not in har.code_book(sources[PHONES])
    assert "Only the recordings of the test split" in har.code_book(sources[PHONES], split="test")


def test_a_frame_with_text_subjects_is_described_as_such(tiny):
    windows = har.load(tiny.root).drop(columns="split")
    har.run(windows.assign(subject=windows["subject"].map({3: "A10", 12: "A2", 21: "=C|1"})))
    text = one_line(code_book())
    assert "| text | <code>=C&#124;1</code>, `A2`, `A10` |" in text and "C|1" not in text
    assert "| A2 | 4 | 3 | 6 | 0 | 0 | 0 | 13 | | A10 | 6 |" in text
    assert "as a DataFrame" in text and "This run read" not in text and "an apostrophe" in text
    assert "Read the 37 windows" in text and "train" not in text
    field = package()["resources"][1]["schema"]["fields"][0]
    assert (field["type"], field["constraints"]["enum"]) == ("string", ["'=C|1", "A2", "A10"])


def test_the_published_labels_over_other_values_get_nothing_of_the_study(stand_in_windows, caplog):
    windows = stand_in_windows
    windows.iloc[:, 3:] = windows.iloc[::-1, 3:].to_numpy()
    text = one_line(har.code_book(windows))
    made = {statement for statement in STATEMENTS if statement in text}
    assert made == {statement for statement, kinds in STATEMENTS.items() if "other" in kinds}
    assert "numbers of windows" not in text
    assert "the published labels but not the published values" in caplog.text


def test_values_beyond_the_published_range_are_put_in_the_tables_units(tmp_path):
    def vigorous(seconds):
        acceleration, angular_velocity = walk(seconds)
        return acceleration, 8 * angular_velocity

    source = from_phones(tmp_path, [phyphox(stamps(), motion=vigorous)])
    assert "outside [-1, 1]" in one_line(har.code_book(source))
    text = one_line(har.code_book(source, units="physical"))
    assert "outside the published range" in text and "[-1, 1]" not in text
