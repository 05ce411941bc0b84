"""A class's folder without a list: every unusable file is named, and a list is proposed."""

import unicodedata
from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.support import limits
from tests.helpers import files_in, unpacked, zipped
from tests.phone_exports import (
    dated,
    g_force,
    held,
    logger_file,
    multi_record,
    opposite,
    phyphox,
    saved,
    sensor_logger,
    stamps,
    walk,
)

HEADER = "file,subject,activity,up,split\n"
T = stamps(4, rate=50)


def clip(number, motion=walk):
    """No two numbers give the same samples."""
    return g_force(T + number, motion)


def inside(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


UNUSABLE = {
    "SITTING/Subject_3.csv": (g_force(stamps(rate=10)), "too slow"),
    "SITTING/Subject_4.csv": (b"", "is empty"),
    "SITTING/Subject_5.csv": (b"\0\1\2", "NUL byte"),
    "SITTING/Subject_6.json": (b'[{"sensor":"Gravity"}]', "Sensor Logger's JSON"),
    "SITTING/Subject_7.xls": (b"\xd0\xcf\x11\xe0", "Excel"),
    "SITTING/Subject_8.zip": (zipped(phyphox(T))[:900], "part of a zip"),
    "SITTING/Subject_9.txt": (b"t,a,b,c\n0,1,0,0\n", "no motion data"),
    "SITTING/Subject_10.rar": (b"Rar!", "Unpack it"),
    "SITTING/Subject_11/Gyroscope.csv": (b"\0", "NUL byte"),
    "SITTING/Subject_12": (g_force(T), "Add .csv"),
    "SITTING/Subject_13.zip": (zipped({"photo.jpg": b"\xff"}), "holds no CSV file"),
    "SITTING/Device 14.csv": (g_force(T), "give it another name"),
    "WALKING/Subject_2/Subject_2.csv": (b"t,a,b,c\n0,1,0,0\n", "no motion data"),
}


@pytest.fixture
def folder():
    logger = sensor_logger(T) | {"Compass.csv": logger_file(T, walk(T)[1]), "Light.csv": b""}
    files = {
        "WALKING/Subject_1.csv": clip(1),
        "SITTING/Subject_1.csv": clip(2),
        "SITTING/Subject_11/Accelerometer.csv": phyphox(T + 3)["Accelerometer.csv"],
        "README": b"Thank you.",
        "notes.txt": b"Hand in a walk, a rest, a climb, and more.\nBy Friday.",
        **inside("WALKING/Subject_2", logger),
    }
    return saved(files | {name: content for name, (content, _) in UNUSABLE.items()}, "class")


def test_every_unusable_file_is_named_once_and_the_others_are_proposed(folder, cli):
    result = cli("extract", folder)
    assert result.status == 2
    assert result.out == HEADER + (
        "SITTING/Subject_1.csv,1,SITTING,x,train\n"
        "WALKING/Subject_1.csv,1,WALKING,x,train\n"
        "WALKING/Subject_2,2,WALKING,x,train\n"
    )
    reasons = [line for line in result.err.splitlines() if line.startswith("- ")]
    assert len(reasons) == len(UNUSABLE)
    for name, (_, reason) in UNUSABLE.items():
        assert any(str(folder / name) in line and reason in line for line in reasons), name


def test_the_saved_proposal_works_and_what_it_lacks_is_still_mentioned(folder, cli):
    (folder / "recordings.csv").write_bytes("".encode("utf-16"))  # as PowerShell's > leaves it
    proposal = cli("extract", folder, "--out", "set").out
    assert not Path("set").exists()
    (folder / "recordings.csv").write_bytes(proposal.replace("\n", "\r\n").encode("utf-16"))
    result = cli("extract", folder, "--out", folder / "set")
    assert (result.status, result.out) == (0, "")
    assert all(name in result.err for name in ("Subject_3.csv", "Subject_6.json", "Subject_7.xls"))
    labels = har.averages(folder / "set").iloc[:, :2].to_numpy().tolist()
    assert labels == [[1, "WALKING"], [1, "SITTING"], [2, "WALKING"]]

    har.run(folder / "set", out=folder / "results")
    again = cli("extract", folder, "--out", "other")
    assert again.err.count("\n- ") == result.err.count("\n- ")  # results are not recordings


def test_a_name_is_found_however_its_accents_were_stored_or_saved(cli):
    pages = ["utf-8", "cp437", "cp850", "cp866", "cp1252"]
    forms = ["NFC", "NFD"]
    names = {f"Zoë/#2, Łucja {page} {form}.csv": form for page in pages for form in forms}
    names["#1 Léa utf-8.csv"] = "NFD"  # without quotes, its line would be a comment
    folder = saved({unicodedata.normalize(form, name): clip(1) for name, form in names.items()})
    lines = cli("extract", folder).out.replace(",,,", ",1,walking,").splitlines()[1:]
    garbled = [
        line.encode().decode(page, errors="replace")
        for page in pages
        for line in lines
        if page in line
    ]
    as_saved = (HEADER + "\n".join(garbled)).encode("utf-16")
    dataset = har.extract_dataset(unpacked(folder, {"recordings.csv": as_saved}), out="set")
    assert len(har.load(dataset)) == 2 * len(names)
    book = har.code_book(dataset)
    assert all(name in book for name in names)


def test_composed_names_find_decomposed_ones_in_a_zip():
    files = {"Zoe\u0308.csv": clip(1), "recordings.csv": "file,subject,activity\nZoë.csv,1,sit"}
    Path("class.zip").write_bytes(zipped(files))
    assert len(har.load(har.extract_dataset("class.zip", out="set"))) == 2


def test_a_folder_with_nothing_usable_prints_no_list(cli):
    result = cli("extract", saved({"a.json": b'[{"sensor":"Gravity"}]', "b.csv": b""}))
    assert (result.status, result.out) == (2, "")
    assert "a.json is Sensor Logger's JSON" in result.err and "b.csv is empty" in result.err


def test_in_python_the_error_carries_the_proposal(capsys):
    with pytest.raises(har.HarTidyError, match=r"Subject_4\.csv,4,WALKING") as raised:
        har.extract_dataset(saved({"Subject_4.csv": clip(1)}, "WALKING"), out="set")
    assert raised.value.proposal == HEADER + "Subject_4.csv,4,WALKING,x,train\n"
    assert not capsys.readouterr().out


def test_a_folders_own_name_counts_only_if_it_is_nothing_but_a_label(cli):
    assert "a.csv,,,x" in cli("extract", saved({"a.csv": clip(1)}, "walking study")).out


@pytest.mark.parametrize(
    ("names", "splits", "warning"),
    [
        (["Test/sit/user1.csv", "Train/sit/user2.csv"], ["test", "train"], None),
        (["test/sit/user1.csv", "week/sit/user2.csv"], ["train", "train"], None),
        (["test/sit/user1.csv", "train/lie/user1.csv"], ["train", "train"], "Subject 1 is both"),
        (["a/sit/user1.csv", "b/sit/user1.csv"], ["train", "train"], "such as a/sit, b/sit"),
    ],
)
def test_folders_state_the_split_and_may_hide_two_people_with_one_number(
    names, splits, warning, cli
):
    result = cli("extract", saved({name: clip(number) for number, name in enumerate(names)}))
    assert [line.split(",")[-1] for line in result.out.splitlines()[1:]] == splits
    assert warning in result.err if warning else "warning" not in result.err


def test_zips_past_the_limit_of_a_search_are_read_too(cli, monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_ZIPS", 1)
    zips = {
        f"Subject_{n}.zip": zipped({"walk.csv": clip(n), "sit.csv": clip(n + 5), "lie.csv": b""})
        for n in (1, 2)
    }
    result = cli("extract", saved(zips))
    assert result.err.count("lie.csv is empty") == 2
    unpacked("export", {"recordings.csv": result.out.encode()})
    assert len(har.averages(har.extract_dataset("export", out="set"))) == 4


def test_all_faults_of_a_list_and_its_files_come_together(folder):
    text = HEADER + "SITTING/Subject_3.csv,Ada,9\ngone.csv,1,sit,z\nWALKING/Subject_1.csv,1,1,,test"
    with pytest.raises(har.HarTidyError) as raised:
        har.extract_dataset(unpacked(folder, {"recordings.csv": text.encode()}), out="set")
    faults = ["2, subject", "2, activity", "too slow", "3: 'z'", "not exist", "4: subject 1 is in"]
    lines = str(raised.value).splitlines()[:-1]
    assert all(fault in line for fault, line in zip(faults, lines, strict=True))


def test_copies_are_pointed_out_and_a_common_warning_is_given_once(cli):
    files = {f"ios{n}.csv": dated(clip(n, opposite(walk))) for n in range(4)}
    files["slow0.csv"] = multi_record(T, stamps(4, rate=14))
    files["slow1.csv"] = multi_record(T + 1, stamps(4, rate=20, start=1))
    files |= {"a.csv": clip(9, held(walk, "y")), "b.csv": clip(9, held(walk, "y")) + b"\n"}
    lines = [f"{name},1,walk,{'y' if len(name) == 5 else 'x'}\n" for name in files]
    folder = saved(files | {"recordings.csv": "".join([HEADER, *lines]).encode()})
    result = cli("extract", folder, "--out", "set")
    assert result.status == 0 and result.err.count("warning") == 5
    assert "2 recordings (slow0.csv, slow1.csv): The sign of the acceleration is not" in result.err
    assert "4 recordings (ios0.csv, ios1.csv, ios2.csv and 1 more): The acceleration" in result.err
    assert "2 recordings (slow0.csv, slow1.csv): The gyroscope" in result.err
    assert "its 14 to 20 Hz is too slow. The features need 40 Hz" in result.err
    assert "hold the same samples: a.csv and b.csv." in result.err
    assert b"same samples as a.csv" in files_in("set")["har_tidy.json"]


def test_only_an_upright_activity_says_anything_about_up_or_the_sign(caplog):
    activities = ["LAYING", "lying", "6", "sit", "stand_to_lie", "walk", "push-ups"]
    files = {f"{n}.csv": clip(n, held(walk, "y")) for n in range(len(activities))}
    lines = [f"{n}.csv,1,{activity},x\n" for n, activity in enumerate(activities)]
    folder = saved(files | {"recordings.csv": "".join([HEADER, *lines]).encode()})
    har.extract_dataset(folder, out="set")
    (warning,) = [text for text in caplog.messages if "up=" in text or "iPhone" in text]
    assert warning.startswith("2 recordings (5.csv, 6.csv)") and "not upright" in warning


def test_a_name_that_says_lying_gets_no_advice_on_up_either(cli):
    result = cli("extract", saved({"LAYING/a.csv": clip(1, held(walk, "y"))}))
    assert "a.csv,,LAYING" in result.out and "warning" not in result.err


@pytest.mark.parametrize("listed", [b"", b"file,subject,activity\n1,1,sit\n2,2,sit\n3,3,sit"])
def test_the_same_advice_is_given_once_for_all_files(listed, cli):
    files = {"recordings.csv": listed}
    for name in "123":
        files |= inside(name, sensor_logger(T, has=[]))
    result = cli("extract", saved(files), "--out", "set")
    assert all(f"{Path('export', name)} has no gravity" in result.err for name in "123")
    assert result.err.count("switch on Gravity") == result.err.count("The features need") == 1
