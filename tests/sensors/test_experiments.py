from pathlib import Path

import numpy as np
import pytest

import har_tidy as har
from tests.helpers import files_in, unpacked, zipped

LABELS = "1 4 1 251 506\n1 4 2 601 728\n2 9 1 301 500\n2 9 2 501 520\n2 9 2 673 800\n"


def noise(seed, mean, spread):
    samples = np.random.default_rng(seed).normal(mean, spread, (800, 3))
    return "".join(f"{x} {y} {z}\n" for x, y, z in samples.round(6).tolist()).encode()


RAW = {
    "activity_labels.txt": b"1 RUN  \n2 JUMP\n",
    "RawData/labels.txt": LABELS.encode(),
    "RawData/acc_exp01_user04.txt": noise(0, [1, 0, 0], 0.2),
    "RawData/gyro_exp01_user04.txt": noise(1, 0, 0.4),
    "RawData/acc_exp02_user09.txt": noise(2, [1, 0, 0], 0.2),
    "RawData/gyro_exp02_user09.txt": noise(3, 0, 0.4),
}


@pytest.fixture
def raw():
    return unpacked("raw", RAW)


def test_extract_writes_a_data_set_that_run_takes_as_it_is(raw, cli):
    Path("raw.zip").write_bytes(zipped(files_in(raw, "study/")))
    assert cli("extract", "raw.zip", "--out", "set").status == 0
    table = har.windows("set", features="all")
    assert table.iloc[:, :3].to_numpy().tolist() == [
        *[[4, "RUN", "train"]] * 3,
        [4, "JUMP", "train"],
        *[[9, "RUN", "train"]] * 2,
        [9, "JUMP", "train"],
    ]
    arrays = [np.loadtxt(raw / f"RawData/{sensor}_exp01_user04.txt") for sensor in ("acc", "gyro")]
    expected = har.extract_features(*arrays, starts=[250, 314, 378, 600])
    np.testing.assert_allclose(table.iloc[:4, 3:], expected, rtol=1e-7)
    assert har.inertial_signals("set").shape == (7, 128, 9)
    assert cli("run", "set").status == 0
    assert "from 2 recordings in `raw.zip`" in Path("CodeBook.md").read_text(encoding="utf-8")


def test_an_assignment_splits_the_subjects(raw):
    unpacked(raw, {"Test/subject_id_test.txt": b"4\n4\n"})
    table = har.load(har.extract_dataset(raw, out="set"))
    assert dict(table[["subject", "split"]].to_numpy()) == {9: "train", 4: "test"}
    (Path("set") / "test/X_test.txt").unlink()
    with pytest.raises(har.HarTidyError, match=r"has no test/X_test\.txt"):
        har.load("set")


def test_without_names_the_activities_go_by_their_codes(raw):
    table = har.load(har.extract_dataset(raw / "RawData", out="set"))
    assert table["activity"].cat.categories.tolist() == ["ACTIVITY_1", "ACTIVITY_2"]


def test_a_data_set_is_replaced_only_by_force_and_then_wholly(raw, tiny, cli):
    tiny.write("notes.md", "mine")
    before = tiny.files()
    assert "--force" in cli("extract", raw, "--out", tiny.root).err
    assert tiny.files() == before
    assert cli("extract", raw, "--out", tiny.root, "--force").status == 0
    assert tiny.read("notes.md") == "mine" and not (tiny.root / "test/X_test.txt").exists()
    assert cli("extract", raw, "--out", raw, "--force").status == 2


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "RawData/labels.txt",
            LABELS + "2 9 1 700 900\n",
            "line 6, column 5: .*ends at sample 900",
        ),
        ("RawData/labels.txt", LABELS + "3 9 1 1 200\n", "line 6, .*no acc_exp03_user09"),
        ("RawData/labels.txt", LABELS + "2 9 5 1 200\n", "line 6, column 3: .*code 5 has no label"),
        ("RawData/labels.txt", LABELS + "2 9 1 0 200\n", "counted from 1"),
        ("RawData/labels.txt", "1 4 1 251 300\n", "no segment as long as a window"),
        ("RawData/gyro_exp02_user09.txt", "0 0 0\n" * 799, "exp02_user09.*800 samples"),
        ("RawData/acc_exp02_user09.txt", "9.8 0 0\n" * 800, "exp02_user09.*m/s²"),
        ("RawData/acc_exp02_user09.txt", "1 0 0\n1 NaN 0\n", "line 2, column 2"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_is_located_and_the_old_data_set_is_kept(name, content, message, raw, tiny):
    unpacked(raw, {name: content.encode()})
    before = tiny.files()
    with pytest.raises(har.HarTidyError, match=message):
        har.extract_dataset(raw, out=tiny.root, force=True)
    assert tiny.files() == before


def test_the_first_manifest_format_still_opens(tiny):
    manifest = '{"format": 1, "kind": "extracted", "splits": ["train"], '
    manifest += '"recordings": 3, "recordings_name": "lab"}'
    tiny.write("har_tidy.json", manifest)
    assert "3 recordings in `lab`" in har.code_book(tiny.root)
    tiny.write("har_tidy.json", manifest.replace("1", "2"))
    with pytest.raises(har.HarTidyError, match="later har_tidy"):
        har.load(tiny.root)


def test_degrees_get_one_warning_that_names_the_recordings(raw, caplog):
    for file in raw.glob("RawData/gyro_*"):
        np.savetxt(file, np.degrees(np.loadtxt(file)))
    har.extract_dataset(raw, out="set")
    (warning,) = [record.message for record in caplog.records if record.levelname == "WARNING"]
    assert warning.startswith("2 recordings (exp01_user04, exp02_user09)") and "degrees" in warning


def test_labels_from_the_first_sample_get_a_warning(raw, caplog):
    har.extract_dataset(
        unpacked(raw, {"RawData/labels.txt": b"1 4 1 251 400\n2 9 1 1 200"}), out="set"
    )
    assert "In experiment 2, a window begins before the filters have settled" in caplog.text
