"""Each app's export, in each of its forms, gives back the motion that it was made from."""

import re
from pathlib import Path

import numpy as np
import pytest

import har_tidy as har
from tests import phone_exports as phones
from tests.helpers import zipped
from tests.phone_exports import (
    G,
    g_force,
    multi_record,
    opposite,
    phyphox,
    saved,
    sensor_logger,
    stamps,
    walk,
    with_clock,
)

T = stamps()
ACC, GYRO = walk(T)
QUOTED = ['"time"', '"x"', '"y"', '"z"']
COMMAS = {"separator": ";", "decimal": ","}
FROM_IOS = g_force(T, opposite(walk)).replace(b"TgF", b"gFTotal")


def assert_is_the_walk(recording, start=0.0, columns=6, within=0.002):
    samples = recording.samples.iloc[10:-10]
    expected = np.hstack(walk(start + samples.index.to_numpy()))[:, :columns]
    assert len(samples) > 450
    np.testing.assert_allclose(samples, expected, atol=within)


@pytest.mark.parametrize(
    "export",
    [
        g_force(T),
        g_force(T, **COMMAS).replace(b"-", "\N{MINUS SIGN}".encode()),
        b"# Physics Toolbox, version 1, on a phone, today\n# Target rate: 100\n" + g_force(T),
        with_clock(g_force(T), 13 * 3600 + 55, "{:02}:{:02}:{:02}:{:03}"),
        with_clock(g_force(T), 24 * 3600 - 5, "{:02}:{:02}:{:02}:{:03}"),
        with_clock(FROM_IOS, 3595, "2024-01-31 {:02}:{:02}:{:02}.{:03}0"),
        with_clock(FROM_IOS, 3595, "31/1/2024 {:02}:{:02}:{:02}.{:03}"),
        re.sub(rb"(?m)^(.*?),(.*)", rb"\2,\1", phones.dated(g_force(T, opposite(walk)))),
        g_force(T).decode().replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=["plain", "commas", "comments", "clock", "midnight", "date", "day first", "last", "utf-16"],
)
def test_the_g_force_meter(export):
    recording = har.read_recording(saved(export))
    assert (recording.app, round(recording.rate)) == ("Physics Toolbox", 100)
    assert_is_the_walk(recording, columns=3)


@pytest.mark.parametrize("dialect", [{}, COMMAS])
def test_each_sensor_of_a_multi_record_has_its_own_rate(dialect):
    export = multi_record(stamps(rate=200), stamps(rate=80, start=0.101), **dialect)
    recording = har.read_recording(saved(export))
    assert (round(recording.rate), round(recording.gyroscope_rate)) == (200, 80)
    assert_is_the_walk(recording, start=0.101)


def test_a_multi_record_may_leave_other_sensors_blank_and_unused_columns_odd():
    lines = ["time,gFx,gFy,gFz,Gain,Latitude,wx,wy,wz"]
    for t, acc, gyro in zip(T, ACC, walk(T + 0.004)[1], strict=True):
        lines.append("{:.3f},{},{},{},-∞,N 52,,,".format(t, *acc))
        lines.append("{:.3f},,,,-∞,N 52,{},{},{}".format(t + 0.004, *gyro))
    assert_is_the_walk(har.read_recording(saved("\n".join(lines).encode())), start=0.004)


def test_a_clock_of_12_hours_may_pass_one_o_clock():
    export = with_clock(g_force(T), 13 * 3600 - 5, "{}:{:02}:{:02}.{:03} PM")
    assert_is_the_walk(har.read_recording(saved(export.replace(b"\n13:", b"\n1:"))), columns=3)


@pytest.mark.parametrize("name", ["Angular velocity", "Rotation"])
def test_phyphox_has_other_headings_for_the_gyroscope(name):
    files = phyphox(T) | {"Gyroscope.csv": phones.phyphox_file(name, "rad/s", T, GYRO)}
    assert_is_the_walk(har.read_recording(saved(files)))


def test_an_old_file_with_two_decimals_repeats_its_stamps():
    recording = har.read_recording(saved(g_force(stamps(rate=240), form="{:.2f}")))
    assert round(recording.rate) == 240
    assert_is_the_walk(recording, columns=3, within=0.02)


def test_a_still_phone_that_repeats_its_rounded_values_is_not_slow():
    def lying(t):
        noise = np.random.default_rng(0).normal(0, 0.002, (len(t), 3))
        return noise + np.array([0, 0.6, 0.8]), noise + 0.01

    export = saved(multi_record(T, T, lying, form="{:.2f}"))
    recording = har.read_recording(export, platform="android")
    assert recording.features().shape == (6, 561) and not recording.warnings


@pytest.mark.parametrize("ios", [False, True])
@pytest.mark.parametrize("dialect", [{}, COMMAS, {"separator": "\t", "decimal": ","}])
def test_phyphox(ios, dialect):
    files = phyphox(T + 40, ios=ios, **dialect)
    files["Magnetometer.csv"] = phones.phyphox_file("", "µT", T, ACC, **dialect)
    for name in ("Gravity", "Linear Accelerometer"):  # with the accelerometer's own headings
        files[f"{name}.csv"] = phones.phyphox_file("" if ios else "Acceleration", "m/s^2", T, GYRO)
    recording = har.read_recording(saved(files))
    assert recording.app == "phyphox"
    assert_is_the_walk(recording, start=40.003)


@pytest.mark.parametrize(
    "files",
    [
        {"Raw Data.csv": phones.phyphox_file("Acceleration", "m/s^2", T, ACC * G)},
        {"my walk.csv": phones.phyphox_file("", "m/s^2", T, ACC * G)},
        {"linear walk without glasses.csv": phones.phyphox_file("", "m/s^2", T, ACC * G)},
        {"Acceleration.csv": phones.table(['"t"', '"z"', '"y"', '"x"'], [T, ACC[:, ::-1] * G])},
        {
            "Linear Acceleration.csv": phones.phyphox_file(
                "Linear Acceleration", "m/s^2", T, ACC * G - 3
            ),
            "Gravity.csv": phones.phyphox_file("Acceleration", "m/s^2", T, 0 * ACC + 3),
        },
    ],
    ids=lambda files: next(iter(files)),
)
def test_other_phyphox_experiments(files):
    assert_is_the_walk(har.read_recording(saved(files)), columns=3)


def test_a_few_missing_values_are_bridged():
    acc = ACC * G
    acc[[0, 300, 301, 600], 1] = np.nan
    export = phones.phyphox_file("Acceleration", "m/s^2", T, acc).replace(b"NAN", b"NaN")
    assert_is_the_walk(har.read_recording(saved(export)), start=0.01, columns=3)


@pytest.mark.parametrize(
    ("platform", "standardised", "has"),
    [
        ("android", False, "TotalAcceleration"),
        *(
            (platform, standardised, has)
            for platform in ("android", "ios")
            for standardised in (False, True)
            for has in ("Gravity", "AccelerometerUncalibrated")
        ),
    ],
)
def test_sensor_logger(platform, standardised, has):
    files = {"TotalAcceleration.csv": b"", "Gravity.csv": b"time,seconds_elapsed,z,y,x\n"}
    files |= sensor_logger(T[::2], platform=platform, standardised=standardised, has=[has])
    files["GyroscopeUncalibrated.csv"] = phones.logger_file(T[::2], GYRO[::2] + 1)
    recording = har.read_recording(saved(files))
    assert recording.app == "Sensor Logger"
    assert_is_the_walk(recording)


@pytest.mark.parametrize("platform", ["android", "ios"])
def test_sensor_loggers_export_of_2021_has_only_nanoseconds(platform):
    files = sensor_logger(T, platform=platform)
    for name in ("Accelerometer.csv", "Gravity.csv", "Gyroscope.csv"):
        files[name] = re.sub(rb"(?m)^([^,]*),[^,]*", rb"\1", files[name])
    assert files["Gravity.csv"].startswith(b"time,z,y,x\n17000")
    recording = har.read_recording(saved(files))
    assert (round(recording.rate), round(recording.gyroscope_rate)) == (100, 100)
    assert_is_the_walk(recording)


@pytest.mark.parametrize("time", ["", "12:59:02:000", "13:07:00:000"], ids=["blank", "old", "late"])
def test_a_first_row_with_a_blank_or_stale_time_is_skipped(time):
    header, rows = with_clock(g_force(T), 13 * 3600, "{:02}:{:02}:{:02}:{:03}").split(b"\n", 1)
    recording = har.read_recording(saved(b"\n".join([header, f"{time},0,0,1,1".encode(), rows])))
    assert not recording.warnings
    assert_is_the_walk(recording, columns=3)


def test_a_watch_beside_the_phone_is_not_read():
    watch = {f"Watch{name}.csv": phones.logger_file(T, GYRO) for name in ("Gravity", "Gyroscope")}
    assert_is_the_walk(har.read_recording(saved(sensor_logger(T) | watch)))


def test_a_gyroscope_with_other_headings_is_not_passed_over():
    files = phyphox(T) | {"Gyroscope.csv": phones.table(["t", "a", "b", "c"], [T, GYRO])}
    (warning,) = har.read_recording(saved(files)).warnings
    assert "gyroscope is left out, because its file is not as phyphox writes it" in warning


def test_a_gyroscope_under_another_name_is_neither_joined_nor_passed_over():
    files = phyphox(T)
    files["7_Accelerometer.csv"] = files.pop("Accelerometer.csv")
    for path in (saved(files), "export/7_Accelerometer.csv"):
        recording = har.read_recording(path)
        assert recording.gyroscope_rate is None and "name does not match" in recording.warnings[0]


@pytest.mark.parametrize(
    ("factor", "columns", "warning"),
    [(180 / np.pi * 2, 3, "left out.*reaches 69.*degrees"), (1, 6, "taken to be in rad/s")],
)
def test_a_gyroscope_that_states_no_unit_never_passes_in_silence(factor, columns, warning):
    files = {
        "Accelerometer.csv": phones.table(QUOTED, [T, ACC * G]),
        "Gyroscope.csv": phones.table(QUOTED, [T, GYRO * factor]),
    }
    recording = har.read_recording(saved(files))
    assert re.search(warning, recording.warnings[0]) and recording.sign_source == "inferred"
    assert_is_the_walk(recording, columns=columns)


def without(files, name):
    return {other: content for other, content in files.items() if other != name}


def multi_with(*headings):
    return phones.table(["time", "gFx", "gFy", "gFz", "TgF", *headings], [T, ACC, T, GYRO])


ALONE = without(phyphox(T), "Gyroscope.csv")
IN_DEGREES = phones.phyphox_file("Gyroscope", "°/s", T, GYRO)
UNUSED_GYROSCOPES = {
    "deg/s": multi_with("wx (deg/s)", "wy (deg/s)", "wz (deg/s)"),
    "other headings": multi_with("GyroX", "GyroY", "GyroZ"),
    "two axes": multi_with("wx", "wy", "p"),
    "other name": ALONE | {"Drehrate.csv": phones.phyphox_file("", "rad/s", T, GYRO)},
    "other name and unit": ALONE | {"Sensor 2.csv": IN_DEGREES},
    "only the name": ALONE | {"Rotation.csv": phones.table(QUOTED, [T, GYRO])},
    "workbook": ALONE | {"Gyroscope.xls": b"\xd0\xcf\x11\xe0"},
    "uncalibrated": without(sensor_logger(T), "Gyroscope.csv")
    | {"GyroscopeUncalibrated.csv": phones.logger_file(T, GYRO)},
}


@pytest.mark.parametrize("case", UNUSED_GYROSCOPES)
def test_a_gyroscope_that_is_not_used_gets_a_warning(case):
    path = saved(UNUSED_GYROSCOPES[case])
    for source in (path, *path.glob("Accelerometer.csv")):
        recording = har.read_recording(source)
        (warning,) = recording.warnings
        assert re.search("gyroscope.* is left out", warning) and recording.gyroscope_rate is None


def test_another_recordings_gyroscope_or_a_note_is_no_cause_for_a_warning():
    files = {"Accelerometer.csv": ALONE["Accelerometer.csv"], "Gyroscope.csv": IN_DEGREES}
    files = {f"b_{name}": content for name, content in files.items()}
    files |= {"a.csv": ALONE["Accelerometer.csv"], "gyro.txt": b"It was off.", "gyro.jpg": b"\xff"}
    folder = saved(files | {"recordings.csv": b"file,subject,activity\na.csv,1,walk"})
    assert not har.read_recording(folder / "a.csv").warnings
    assert "left out" not in (har.extract_dataset(folder, out="set") / "har_tidy.json").read_text()


def sprint(t):
    """Swinging the phone adds 4 g along X, and turns it at up to 48 rad/s."""
    acc, gyro = walk(t)
    return acc + np.array([4, 0, 0]), 80 * gyro


@pytest.mark.parametrize("make", [phyphox, sensor_logger, g_force])
def test_hard_movement_does_not_overrule_the_apps_unit(make):
    recording = har.read_recording(saved(make(T, motion=sprint)))
    assert recording.samples["acc_x"].mean() == pytest.approx(4.94, abs=0.02)
    assert "Very hard movement" in recording.warnings[0]
    if make is not g_force:
        assert recording.samples["gyro_x"].max() == pytest.approx(48, abs=0.2)
        assert "reaches 48" in recording.warnings[1]


def test_no_value_is_too_large_for_a_unit_in_the_headings():
    header = ["time", "gFx (g)", "gFy (g)", "gFz (g)"]
    recording = har.read_recording(saved(phones.table(header, [T, 10 * ACC])), platform="android")
    assert recording.samples["acc_x"].mean() == pytest.approx(9.4, abs=0.2)
    assert "not in the units" in recording.warnings[0]


def test_an_export_may_be_a_zip_a_folder_above_it_or_one_of_its_files():
    files = sensor_logger(T, platform="ios")
    inside = {f"walk/{name}": content for name, content in files.items()}
    folder = saved({"walk.zip": zipped(inside | {"__MACOSX/walk/._Gravity.csv": b"\0"})}, "zips")
    renamed = saved({f"walk_1_{name}": content for name, content in files.items()}, "renamed")
    saved({"sit_1_Gyroscope.csv": phones.logger_file(T, ACC)}, "renamed")
    for path in (folder, folder / "walk.zip", renamed / "walk_1_Accelerometer.csv"):
        assert_is_the_walk(har.read_recording(path))


def test_location_and_device_files_are_not_opened(monkeypatch):
    private = dict.fromkeys(["Location.csv", "meta/device.csv"], b"time,latitude,longitude,z\n")
    folder, opened, real_open = saved(sensor_logger(T) | private), set(), Path.open

    def watched(path, *arguments):
        opened.add(path.name)
        return real_open(path, *arguments)

    monkeypatch.setattr(Path, "open", watched)
    har.read_recording(folder)
    assert "Gravity.csv" in opened and not opened & {"Location.csv", "device.csv"}


LINEAR = phones.table(["time", "ax (m/s^2)", "ay (m/s^2)", "az (m/s^2)", "aT (m/s^2)"], [T, ACC, T])
LATER = phones.logger_file(T, GYRO, phones.EPOCH + 90 * 10**9)
SLOW = phyphox(stamps(rate=20))
REFUSED = {
    "linear": (LINEAR, "no gravity.*g-Force Meter"),
    "linear on iOS": (
        phones.table(["time", "ax", "ay", "az", "atotal"], [T, ACC, T]),
        "no gravity.*g-Force Meter",
    ),
    "empty accelerometer": (phyphox(T) | {"Accelerometer.csv": b""}, "has no acceleration"),
    "shortened clock": (
        with_clock(g_force(T), 0, "{1:02}:{2:02}.{3:03}"),
        "found '00:00.000'. A spreadsheet",
    ),
    "other event": (
        phyphox(T) | {"meta/time.csv": b"event,experiment time\nSTART,0\nGO,5\n"},
        "line 3: expected START or PAUSE",
    ),
    "without g": (
        {"Raw Data.csv": phones.phyphox_file("Linear Acceleration", "m/s^2", T, ACC * G)},
        "no gravity.*Acceleration with g",
    ),
    "renamed": (phones.phyphox_file("", "m/s^2", T, GYRO * G), "no gravity: over a window"),
    "logger": (sensor_logger(T, has=[]), "no gravity.*switch on Gravity"),
    "gravity alone": (
        {"Gravity.csv": phones.phyphox_file("Acceleration", "m/s^2", T, ACC * G)},
        "no acceleration: it holds only gravity",
    ),
    "gyroscope alone": (without(phyphox(T), "Accelerometer.csv"), "only angular velocity"),
    "no platform": (without(sensor_logger(T), "Metadata.csv"), "no Metadata.csv.*opposite signs"),
    "edited": (g_force(T, lambda t: (ACC * G, GYRO)), "not in the units"),
    "slow": (g_force(stamps(rate=39)), "39 Hz.*40 Hz or more.*fastest"),
    "very slow": (phyphox(stamps(60, rate=1)), "at 1 Hz.*sensor rate"),
    "short": (g_force(stamps(2.5)), "too short: it lasts 2.49 s.*10 s or more"),
    "one row": (g_force(T[:1]), "too short"),
    "no rows": (b"time,gFx,gFy,gFz,TgF\n", "too short"),
    "empty": (b"", "is empty"),
    "other lengths": (phyphox(T, stamps(30)), "different runs: they cover 0.0 to 10.0 s and"),
    "other times": (phyphox(T, T + 100), "different runs"),
    "other starts": (sensor_logger(T) | {"Gyroscope.csv": LATER}, "different runs.*90 s apart"),
    "twice": (
        phyphox(T) | {"Acceleration.csv": phyphox(T)["Accelerometer.csv"]},
        "different runs.*both hold",
    ),
    "joined": (g_force(np.append(T, T)), "line 1,002: the time goes back by 9.99 s"),
    "text": (g_force(T) + b"10,x,0,0,1\n", "line 1,002, column 2: .*export the recording again"),
    "cut off": (g_force(T) + b"10,1\n", "line 1,002, column 3: .*cut off"),
    "commas twice": (g_force(T, decimal=","), "expected 5 values as in the header, found 10"),
    "damaged": (phyphox(T) | {"Gyroscope.csv": b"\0" * 9}, "Gyroscope.csv, line 1"),
    "bad events": (phyphox(T) | {"meta/time.csv": b"a,b\n1,2\n"}, "time.csv, line 2"),
    "excel": ({"walk.xls": b"\xd0\xcf\x11\xe0"}, "Excel.*Export the recording as CSV"),
    "unknown": (
        {"accelerometer.csv": phones.table(["time", "x", "y", "z"], [T, ACC * G])},
        "headings are time, x, y, z.*extract_features",
    ),
    "other unit": (phones.phyphox_file("Acceleration", "g", T, ACC), "extract_features"),
    "silent g-force": (multi_record(stamps(0), T), "no gravity: the g-force meter never reported"),
    "zero g-force": (g_force(T, lambda t: (0 * ACC, GYRO)), "g-force meter never reported"),
    "second header": (g_force(T) + b"\n" + g_force(T + 20), "two recordings.*header on line 1,003"),
    "other header": (g_force(T) + multi_record(T, T), "two recordings.*header on line 1,003"),
    "json": ({"a.json": b'[{"sensor":"Gravity","z":"1"}]'}, "Sensor Logger's JSON.*as CSV"),
    "watch": ({f"Watch{n}": data for n, data in sensor_logger(T).items()}, "a watch's recording"),
    "watch's platform": (sensor_logger(T, platform="watchos"), "a watch's recording"),
    "wrist": ({"WristMotion.csv": b"time,seconds_elapsed,gravityX,gravityY\n"}, "watch's"),
    "slow, two names": (
        {"7_Accelerometer.csv": SLOW["Accelerometer.csv"], "Gyroscope.csv": SLOW["Gyroscope.csv"]},
        "too slow: it was recorded at 20 Hz",
    ),
    "edited gravity": (
        sensor_logger(T) | {"Gravity.csv": phones.table(["t", "a", "b", "c"], [T, ACC])},
        "Gravity.csv holds no motion data.*headings are t, a, b, c",
    ),
    "rounded time": (g_force(0 * T, lambda t: (ACC, GYRO)), "same time in every row"),
    "no unit": (
        {"accel.csv": phones.table(QUOTED, [T, ACC])},
        "state no unit, so it was converted from m/s².*0.1 g",
    ),
    "no unit, too large": ({"accel.csv": phones.table(QUOTED, [T, ACC * 32])}, "state no unit"),
    "nothing usable": ({"a.xls": b"", "b.csv": b""}, "no motion data.*\n.*Excel.*\n.*is empty"),
    "several": ({"a.csv": g_force(T), "b.csv": g_force(T)}, "2 recordings: a.csv, b.csv.*extract"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_says_what_to_do(case):
    export, message = REFUSED[case]
    with pytest.raises(har.HarTidyError, match=message):
        har.read_recording(saved(export))


def test_a_workbook_or_a_missing_file_is_named():
    folder = saved({"a.xls": b"\xd0\xcf\x11\xe0", "b.xlsx": zipped({"xl/workbook.xml": b""})})
    saved({"d.json": b"[]"})
    messages = {"a.xls": "Excel", "b.xlsx": "Excel", "c.zip": "does not exist", "d.json": "as CSV"}
    for name, message in (messages | {"e" * 300: "Check the path"}).items():
        with pytest.raises(har.HarTidyError, match=message):
            har.read_recording(folder / name)
