"""From a folder of exports and recordings.csv to a data set, a table and a code book."""

import io
import json
import sys
from pathlib import Path
from zipfile import ZIP_STORED

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.cli import main
from har_tidy.support import limits
from tests.helpers import code_book, files_in, unpacked, zipped
from tests.phone_exports import (
    g_force,
    held,
    multi_record,
    phyphox,
    saved,
    sensor_logger,
    stamps,
    walk,
)

T, SHORT = stamps(), stamps(3, rate=50)  # six windows, and one
HEADER = "file,subject,activity,up,split\n"
LINES = "walk.zip,2,walk,y,\nlogger,2,Brushing teeth,,train\nmore/multi.csv,7,6,-x,test\n"


UPRIGHT = phyphox(T, motion=held(walk, "y"))
EXPORTS = {
    "walk.zip": zipped({f"My walk/{name}": content for name, content in UPRIGHT.items()}),
    "more/multi.csv": multi_record(stamps(rate=200), T, held(walk, "-x")),
    "notes.txt": b"We went for a walk, a run, a swim, and a rest.",
    **{f"logger/{name}": data for name, data in sensor_logger(stamps(13, rate=56)).items()},
}


@pytest.fixture
def exports():
    return saved(EXPORTS, "class")


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    """The data set of all the exports, which no test may change."""
    folder = listed(unpacked(tmp_path_factory.mktemp("class"), EXPORTS))
    return har.extract_dataset(folder / "recordings.csv", out=tmp_path_factory.mktemp("set"))


def listed(folder, text=HEADER + LINES):
    return unpacked(folder, {"recordings.csv": text.encode()})


def test_the_exports_become_a_data_set_with_their_labels(exports, cli):
    result = cli("extract", listed(exports), "--out", "set")
    assert result.status == 0 and result.err.count("warning") == 1
    assert "warning: more/multi.csv: The sign of the acceleration is not known" in result.err
    table = har.windows("set", features="all")
    assert table.iloc[:, :3].to_numpy().tolist() == [
        *[[2, "WALKING", "train"]] * 6,
        *[[2, "Brushing teeth", "train"]] * 9,
        *[[7, "LAYING", "test"]] * 6,
    ]
    expected = har.read_recording(exports / "walk.zip", up="y").features()
    pd.testing.assert_frame_equal(table.iloc[:6, 3:], expected.reset_index(drop=True), rtol=1e-7)
    gravity = har.averages("set", units="physical").filter(like="gravity_acceleration_mean")
    np.testing.assert_allclose(gravity, [[0.94, -0.28, 0.19]] * 3, atol=0.01)
    assert har.inertial_signals("set").shape == (21, 128, 9)

    assert cli("run", "set").status == 0
    book = " ".join(code_book().split())
    assert "| `walk.zip` | 2 | `WALKING` | phyphox | 100 Hz | 100 Hz | `y` | 1 |" in book
    assert "| Sensor Logger | 56 Hz | 56 Hz |" in book and "| Physics Toolbox | 200 Hz |" in book
    assert "data set 341" not in book and "left out" not in book
    assert not any(b"SECRET-ID" in content for content in files_in("set").values())


def test_one_recording_without_a_gyroscope_leaves_the_348_features_for_all(
    exports, cli, monkeypatch
):
    # To render the plots is slow, and their own tests do it.
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda _, path, **__: Path(path).touch()
    )
    unpacked(exports, {"more/multi.csv": multi_record(T, stamps(rate=15), held(walk, "-x"))})
    result = cli("extract", listed(exports), "--out", "set")
    assert "no gyroscope to use in more/multi.csv" in result.err
    table = har.windows("set", features="all", names="original").iloc[:6, 3:]
    expected = har.read_recording(exports / "walk.zip", up="y").features(names="original")
    expected = expected.loc[:, ~expected.columns.str.contains("Gyro")].reset_index(drop=True)
    pd.testing.assert_frame_equal(table, expected, rtol=1e-7)

    assert cli("run", "set").status == cli("plot", "set").status == 0
    assert pd.read_csv("data/tidy_averages.csv").shape == (3, 42)
    assert har.check("data/tidy_averages.csv", "set")
    book = " ".join(code_book().split())
    assert "348 of the 561 remain" in book and "its 15 Hz is too slow" in book
    assert har.inertial_signals("set").shape == (21, 128, 6)
    with pytest.raises(har.HarTidyError, match="without a gyroscope"):
        har.plot_signals("set", signal="body_gyro")


def test_without_the_list_one_is_printed_that_works_once_filled_in(exports, cli):
    saved({"a, b.csv": g_force(SHORT)}, "class")
    saved({f"{n}_{name}": data for n in "12" for name, data in phyphox(SHORT).items()}, "class")
    result = cli("extract", exports, "--out", "set")
    assert result.status == 2 and not Path("set").exists()
    printed = result.out
    assert printed.startswith(HEADER) and HEADER not in result.err
    names = ["1_Accelerometer.csv", "2_Accelerometer.csv", '"a, b.csv"', "logger", "more/multi.csv"]
    assert printed.strip().split("\n")[1:] == [
        *(f"{name},,,x,train" for name in names),
        "walk.zip,,WALKING,x,train",
    ]
    listed(exports, printed.replace(",,,", ",1,sitting,").replace(",,W", ",1,W"))
    assert len(har.load(har.extract_dataset(exports, out="set"))) == 3 * 1 + 2 * 6 + 9


@pytest.mark.parametrize("name", ["walk.zip", "more/multi.csv", "logger/Gravity.csv"])
def test_the_list_for_a_single_export_goes_beside_it(name, exports, cli):
    path = exports / name
    result = cli("extract", path, "--out", "set")
    assert f"as {path.parent / 'recordings.csv'}" in result.err
    assert f"\n{path.name},," in result.out
    result = cli("extract", listed(path.parent) / path.name)
    assert "Add its line to" in result.err and ">" not in result.err


def test_one_export_after_another_gives_a_list_that_works(cli):
    names = ["Subject_1_walking.csv", "Subject_2_sitting.csv"]
    folder = saved(dict.fromkeys(names[:1], g_force(SHORT)) | {names[1]: g_force(SHORT * 1.01)})
    the_list = folder / "recordings.csv"
    for name in [*names, names[0]]:  # the last is a rerun
        with the_list.open("a") as appended:
            appended.write(cli("extract", folder / name).out)
    header, *lines = the_list.read_text().splitlines()
    assert [line.partition(",")[0] for line in lines] == names
    assert cli("extract", folder, "--out", "set").status == 0
    with pytest.raises(har.HarTidyError) as error:
        har.extract_dataset(folder / names[0], out=None)
    assert error.value.proposal.splitlines() == [header, lines[0]]

    the_list.write_text("\n".join([header, lines[0], header, lines[1]]))
    assert cli("extract", folder, "--out", "again").status == 0
    assert set(har.load("again")["subject"]) == {1, 2}

    the_list.write_text("\n".join([header, lines[0], f"{names[1]},subject,sitting"]))
    assert "line 3, subject: expected" in cli("extract", folder, "--out", "third").err


def test_any_name_survives_a_stdout_that_lacks_its_letters(monkeypatch):
    folder = saved({"Łucja 歩く.csv": g_force(SHORT)})
    redirected = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", redirected)
    assert main(["extract", str(folder)]) == 2
    assert "Łucja 歩く.csv,".encode() in redirected.buffer.getvalue()


def test_with_a_list_the_folder_to_write_to_is_asked_for(exports, cli):
    result = cli("extract", listed(exports))
    assert (result.status, result.out) == (2, "") and "--out DIR" in result.err


def test_a_class_may_hand_in_more_zips_than_a_search_opens(cli, monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_ZIPS", 1)
    folder = saved({f"{name}.zip": zipped({"a.csv": g_force(SHORT)}) for name in "abc"})
    assert "c.zip,,,x,train" in cli("extract", folder, "--out", "set").out
    listed(folder, "file,subject,activity\na.zip,1,walking\nb.zip,2,walking\n")
    result = cli("extract", folder, "--out", "set")
    assert result.status == 0 and "does not list c.zip, which" in result.err


def test_the_folder_may_be_zipped_or_be_given_by_its_list(exports, extracted):
    Path("class.zip").write_bytes(zipped({"a.csv": g_force(SHORT), "b.csv": g_force(SHORT)}))
    with pytest.raises(har.HarTidyError, match=r"Unpack it into class\. Save"):
        har.extract_dataset("class.zip", out="a")
    Path("class.zip").write_bytes(zipped(files_in(listed(exports), "class/"), ZIP_STORED))
    found = har.load(har.extract_dataset("class.zip", out="b"))
    pd.testing.assert_frame_equal(found, har.load(extracted))


def test_a_list_from_a_spreadsheet(exports, caplog):
    text = "\ufeffOur class;;;\r\nActivity;Subject ID;File;Up;Notes\r\nWalking;S02;walk.zip;Y;\r\n"
    text += "walk;3,0;more\\multi.csv;'-x;windy\r\nwalk 2;3;logger\r\n;;;;\r\n"
    table = har.averages(har.extract_dataset(listed(exports, text), out="set"))
    assert table.iloc[:, :2].to_numpy().tolist() == [[2, "WALKING"], [3, "WALKING"], [3, "walk 2"]]
    assert "'Notes' is not used" in caplog.text and "degrees" not in caplog.text
    assert "one activity: 'walk' and 'Walking'" in caplog.text


# Small stand-ins for the exports, as only the list matters here.
FOR_FAULTS = {
    "walk.zip": zipped({"a.csv": g_force(SHORT)}),
    "more/multi.csv": g_force(SHORT + 1),
    **{f"logger/{name}": content for name, content in phyphox(SHORT).items()},
    "notes.txt": EXPORTS["notes.txt"],
}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no recordings.csv"),
        ("# to do", "expected the headings file, subject and activity, found nothing"),
        (
            "file,subject,activity,platform\nwalk.zip,1,walk,nokia",
            "line 2, platform: .*android, ios",
        ),
        (LINES, "expected the headings"),
        (HEADER, "lists no recordings"),
        ("file,subject,activity,person\n", "mean the same"),
        (HEADER + "walk.zip,,,x,train", "line 2, subject: expected a whole number.*found nothing"),
        (HEADER + "walk.zip,Ada,walk", "line 2, subject: .*found 'Ada'"),
        (HEADER + "walk.zip,#DIV/0!,walk", "line 2, subject"),
        (HEADER + "walk.zip,1.5,walk", "line 2, subject"),
        (HEADER + "walk.zip,A1,walk\nlogger,B1,sit", "line 3: 'B1' and 'A1' on line 2 would both"),
        (HEADER + "walk.zip,1,", "line 2, activity"),
        (HEADER + "walk.zip,1,9", "line 2, activity"),
        (HEADER + ",1,walk", "line 2, file"),
        (HEADER + "walk.zip,1,walk,#NAME?", "line 2: .*not a choice for up.*type '-y"),
        (HEADER + "walk.zip,1,walk,x,dev", "line 2, split: expected train or test"),
        (HEADER + "walk.zip,1,walk,x,test,6", "line 2: expected 5 values"),
        (HEADER + LINES + "b.csv,7,sit", "line 5: subject 7 is in train, but in test on line 4"),
        (HEADER + LINES + "logger/Gyroscope.csv,1,sit", "line 5: .*same recording as on line 3"),
        (
            HEADER + "wlak.zip,1,sit\nnotes.txt,1,sit",
            r"line 2: .*'walk.zip'\?\n.*line 3: .*no motion",
        ),
    ],
)
def test_a_fault_in_the_list_is_located_and_the_old_data_set_is_kept(text, message, extracted):
    before = files_in(extracted)
    with pytest.raises(har.HarTidyError, match=message):
        har.extract_dataset(listed(saved(FOR_FAULTS), text), out=extracted, force=True)
    assert files_in(extracted) == before


def test_subject_0_may_come_first_with_a_single_window():
    folder = saved({"a.csv": g_force(stamps(3)), "b.csv": g_force(T)})
    listed(folder, "file,subject,activity\na.csv,0,歩く\nb.csv,1,走る\n")
    table = har.load(har.extract_dataset(folder, out="set"))
    assert table.iloc[:, :2].to_numpy().tolist() == [[0, "歩く"], *[[1, "走る"]] * 6]


def test_other_commands_and_folders_get_the_right_pointer(exports, cli):
    assert "har-tidy extract" in cli("run", exports).err
    assert "Choose another --out" in cli("extract", listed(exports), "--out", exports).err
    assert "as CSV" in cli("extract", saved({"a.xls": b"\xd0\xcf\x11\xe0"}), "--out", "set").err
    other = saved({"a.csv": b"t,x,y,z\n0,1,0,0\n"}, "other")
    assert "extract_features" in cli("extract", other, "--out", "set").err


def test_a_damaged_account_of_the_exports_is_refused(extracted):
    manifest = unpacked("set", files_in(extracted)) / "har_tidy.json"
    record = json.loads(manifest.read_text())
    assert record["format"] == 1
    manifest.write_text(json.dumps(record | {"phone_exports": [{"file": "a"}]}))
    with pytest.raises(har.HarTidyError, match="is damaged"):
        har.load("set")
