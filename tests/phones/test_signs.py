"""Each app's sign is known, inferred with a warning, or stated by the user."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import har_tidy as har
from har_tidy.reading.files import File
from har_tidy.reading.origin import stated_origin
from tests.helpers import ROOT, unpacked
from tests.phone_exports import (
    G,
    dated,
    g_force,
    opposite,
    phyphox,
    saved,
    sensor_logger,
    stamps,
    table,
    walk,
)

T = stamps(4, rate=50)
ACC, GYRO = walk(T)
MOVEMENT = ACC - ACC.mean(axis=0)
UNRELATED = 0.3 * GYRO[:, ::-1]


def multi(sign, linear):
    header = ["time", "gFx", "gFy", "gFz", "ax", "ay", "az", "wx", "wy", "wz"]
    return table(header, [T, sign * ACC, G * linear, GYRO])


def without_metadata(files):
    return {name: content for name, content in files.items() if name != "Metadata.csv"}


def with_heading_of_ios(export):
    return export.replace(b"TgF", b"gFTotal")


def renamed(files):
    """All but Metadata.csv, which may then be that of any export in the folder."""
    return {f"walk_{name}".replace("walk_Meta", "Meta"): data for name, data in files.items()}


OTHER_PHONES = {"Metadata.csv": b"platform\nios\n"}
ANDROID, IOS = ("android", False), ("ios", True)
# The export, the stated platform, the record of its sign, and a part of the warning.
CASES = {
    "seconds": (g_force(T), None, (*ANDROID, "inferred"), None),
    "dates": (
        dated(g_force(T, opposite(walk))),
        None,
        (*IOS, "inferred"),
        'the time stamps, which have a date. To overrule that, pass platform="android"',
    ),
    "dates and TgF": (dated(g_force(T), b"TgF"), None, (*ANDROID, "inferred"), "is not known"),
    "both headings": (
        table(["time", "gFx", "gFy", "gFz", "TgF", "gFTotal"], [T, ACC, T, T]),
        None,
        (*ANDROID, "inferred"),
        "not known, because the file has marks of both",
    ),
    "dates and TgF, settled": (
        dated(g_force(T, opposite(walk)), b"TgF"),
        "ios",
        (*IOS, "stated"),
        None,
    ),
    "dates, overruled": (dated(g_force(T)), "android", (*ANDROID, "stated"), None),
    "seconds, overruled": (g_force(T, opposite(walk)), "iOS", (*IOS, "stated"), None),
    "dates, confirmed": (dated(multi(-1, MOVEMENT)), None, (*IOS, "inferred"), "and from the lin"),
    "dates, unconfirmed": (dated(multi(-1, UNRELATED)), None, (*IOS, "inferred"), "a date. To"),
    "dates, refuted": (dated(multi(1, MOVEMENT)), None, (*ANDROID, "inferred"), "keeps its sign"),
    "linear alone": (multi(-1, MOVEMENT), None, (*IOS, "inferred"), "inferred from the linear"),
    "linear agrees": (multi(1, MOVEMENT), None, (*ANDROID, "inferred"), None),
    "linear unrelated": (multi(1, UNRELATED), None, (*ANDROID, "inferred"), "is not known"),
    "no clue, settled": (multi(-1, UNRELATED), "ios", (*IOS, "stated"), None),
    "heading": (
        with_heading_of_ios(g_force(T, opposite(walk))),
        None,
        (*IOS, "inferred"),
        'inferred from the heading gFTotal. To overrule that, pass platform="android"',
    ),
    "heading, overruled": (with_heading_of_ios(g_force(T)), "android", (*ANDROID, "stated"), None),
    "against the linear": (multi(1, -MOVEMENT), "android", (*ANDROID, "stated"), "check the plat"),
    "phyphox": (phyphox(T, ios=True), "ios", (None, False, "app"), None),
    "logger": (sensor_logger(T, platform="ios"), "ios", (*IOS, "file"), None),
    "standardised": (sensor_logger(T, walk, "ios", True), None, ("ios", False, "file"), None),
    "logger's total": (
        without_metadata(sensor_logger(T, has=["TotalAcceleration"])),
        None,
        (*ANDROID, "file"),
        None,
    ),
    "shared": (
        renamed(sensor_logger(T, platform="ios")),
        None,
        (*IOS, "inferred"),
        "may be another recording's",
    ),
    "shared, confirmed": (
        renamed(sensor_logger(T, walk, "ios", True)),
        "ios",
        ("ios", False, "file"),
        None,
    ),
    "shared, overruled": (
        renamed(sensor_logger(T)) | OTHER_PHONES,
        "android",
        (*ANDROID, "stated"),
        None,
    ),
    "shared, refuted": (
        renamed(sensor_logger(T, has=["TotalAcceleration"])) | OTHER_PHONES,
        None,
        (*ANDROID, "file"),
        None,
    ),
    "lost, Android": (without_metadata(sensor_logger(T)), "android", (*ANDROID, "stated"), None),
    "lost, iOS": (
        without_metadata(sensor_logger(T, platform="ios")),
        "ios",
        (*IOS, "stated"),
        "unless Sensor Logger was set to standardise",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_samples_get_androids_sign_and_the_recording_says_how(case):
    export, platform, record, warning = CASES[case]
    recording = har.read_recording(saved(export), platform=platform)
    samples = recording.samples.iloc[10:-10]
    expected = np.hstack(walk(samples.index.to_numpy()))[:, : samples.shape[1]]
    np.testing.assert_allclose(samples, expected, atol=0.03)
    assert (recording.platform, recording.negated, recording.sign_source) == record
    assert [warning in text for text in recording.warnings] == ([True] if warning else [])


def test_a_doubt_about_up_names_the_sign_too_if_that_was_inferred_in_silence():
    export = saved(g_force(T, opposite(walk)))
    assert 'give platform="ios"' in har.read_recording(export).warnings[0]
    assert "platform" not in har.read_recording(export, platform="android").warnings[0]


def test_a_standardisation_that_is_neither_true_nor_false_is_refused():
    files = sensor_logger(T, platform="ios", standardised=True)
    files["Metadata.csv"] = files["Metadata.csv"].replace(b"true", b"WAHR")
    with pytest.raises(har.HarTidyError, match=r"Metadata\.csv: expected true or false.*'wahr'"):
        har.read_recording(saved(files))


def test_a_platform_that_cannot_be_right_is_refused():
    with pytest.raises(har.HarTidyError, match=r"recorded on Android.*given as ios"):
        har.read_recording(saved(sensor_logger(T)), platform="ios")
    with pytest.raises(har.HarTidyError, match="choices are android, ios"):
        har.read_recording(saved(g_force(T)), platform="windows")


def test_the_list_states_a_platform_and_the_manifest_records_each_sign():
    folder = saved({"a.csv": dated(g_force(T)), "b.csv": dated(g_force(T, opposite(walk)))})
    text = b"file,subject,activity,Platform\na.csv,1,walk,Android\nb.csv,2,walk,\n"
    dataset = har.extract_dataset(unpacked(folder, {"recordings.csv": text}), out="set")
    gravity = har.averages(dataset, units="physical")["time_gravity_acceleration_mean_x"]
    assert gravity.tolist() == pytest.approx([0.94, 0.94], abs=0.01)
    exports = json.loads((dataset / "har_tidy.json").read_text())["phone_exports"]
    assert [(one["platform"], one["negated"], one["sign_source"]) for one in exports] == [
        ("android", False, "stated"),
        ("ios", True, "inferred"),
    ]


def test_what_release_1_1_0_stored_has_no_recorded_sign():
    stored = ROOT / "tests/stored/1.1.0"
    recording = pickle.loads((stored / "recording.pickle").read_bytes())
    origin = stated_origin(File.on_disk(stored / "phones/har_tidy.json"))
    for one in (recording, replace(recording), *origin.phone_exports):
        assert (one.platform, one.negated, one.sign_source) == (None, None, None)
