"""Files as editors, spreadsheets, R, NumPy and pandas save them again."""

import csv
import io
import shutil

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from har_tidy.tables import numbers
from tests.helpers import LABELS, NAMES, Tiny


def lines(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


TEXT = {
    "LF": lines(str),
    "CRLF": lines(lambda line: line + "\r"),
    "CR": lambda text: "\r".join(text.splitlines()) + "\r",
    "CR CR LF": lines(lambda line: line + "\r\r"),
    "mixed": lambda text: "".join(
        x + ("\n", "\r\n", "\r")[i % 3] for i, x in enumerate(text.splitlines())
    ),
    "no last newline": str.rstrip,
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\t\n", 2) + "\n\n",
    "spaces": lines(lambda line: f"  {line} \t"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE without BOM": lambda text: text.encode("utf-16-be"),
    "title in Latin-1": lambda text: ("Données de l'étude\n" + text).encode("latin-1"),
    "each line in one quoted cell": lines(lambda line: f'"{line}"'),
    "empty cells beside each line": lines(lambda line: f"{line};;"),
    "quoted cell, then empty ones": lines(lambda line: f'"{line}",,'),
    "comment": lambda text: "# saved on 2 May 2020\n" + text,
}


@pytest.mark.parametrize("way", TEXT)
def test_resaved_text_gives_the_same_table(way, narrow):
    for name in narrow.files(""):
        narrow.edit(name, TEXT[way])
    narrow.assert_right(har.averages(narrow.root))


def to_csv(**options):
    return lambda frame: frame.to_csv(**{"header": False, "index": False, **options})


def as_r(separator, corner):
    def write(frame):
        frame = frame.set_axis([f"V{n + 1}" for n in range(frame.shape[1])], axis=1)
        frame.index = [str(n + 1) for n in range(len(frame))]
        return frame.to_csv(sep=separator, quoting=csv.QUOTE_NONNUMERIC, index_label=corner)

    return write


def as_floats(write):
    return lambda frame: write(frame.apply(lambda c: c.astype(float) if c.dtype.kind == "i" else c))


TABLES = {
    "tabs": to_csv(sep="\t"),
    "commas": to_csv(),
    "semicolons and decimal commas": as_floats(to_csv(sep=";", decimal=",")),
    "tabs and decimal commas": as_floats(to_csv(sep="\t", decimal=",")),
    "quoted decimal commas": as_floats(to_csv(decimal=",")),
    "all quoted": to_csv(quoting=csv.QUOTE_ALL),
    "floats": as_floats(to_csv(sep=" ")),
    "NumPy": as_floats(to_csv(sep=" ", float_format="%.18e")),
    "capital exponents": as_floats(to_csv(float_format="%+.7E")),
    "trailing separators": lambda frame: to_csv()(frame).replace("\n", ",\n"),
    "empty rows": lambda frame: to_csv()(frame) + ",,,\n,,,\n",
    "sep line": lambda frame: "sep=;\n" + to_csv(sep=";")(frame),
    "pandas header": to_csv(header=True),
    "pandas index": to_csv(index=True),
    "pandas defaults": to_csv(header=True, index=True),
    "R write.table": as_r(" ", False),
    "R write.csv": as_r(",", ""),
}


def resave(data, write):
    for name in data.files(""):
        data.write(name, write(pd.read_csv(data.root / name, sep=r"\s+", header=None)))


@pytest.mark.parametrize("way", TABLES)
def test_resaved_numbers_give_the_same_table(way, tmp_path):
    data = Tiny(tmp_path / "source", NAMES[:30])  # the last five names hold commas
    resave(data, TABLES[way])
    data.assert_right(har.averages(data.root))
    data.assert_right(har.averages(data.root, features="all"), range(30))


@pytest.mark.parametrize("way", ["commas", "R write.table"])
def test_all_561_features_may_be_resaved(way, tiny):
    resave(tiny, TABLES[way])
    tiny.assert_right(har.averages(tiny.root, features="all"), range(561))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("e", "D"),
        lambda text: text.replace("-", "\N{MINUS SIGN}"),
        lambda text: text.replace(".", ","),
        lambda text: text.replace(" ", "\t"),
        lines(lambda line: "," + ",".join(line.split())),
        lines(lambda line: ", ".join(line.split())),
        lambda text: " ".join(NAMES) + "\n" + text,
        lambda text: "Training set, 2012\n\n" + "\t".join(NAMES) + "\n" + text,
    ],
)
def test_other_spellings_of_the_measurements_give_the_same_table(change, tiny):
    tiny.edit("train/X_train.txt", change)
    tiny.assert_right(har.averages(tiny.root))


def test_labels_may_have_a_bare_decimal_comma(narrow):
    for name in ("train/y_train.txt", "test/subject_test.txt"):
        narrow.edit(name, lines(lambda line: line + ",0"))
    narrow.assert_right(har.averages(narrow.root))


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("separator", ",;\t ")
def test_row_0_of_subject_1_is_not_taken_for_a_header(separator, header, narrow):
    subjects = [1] * 12 + [3] * 12
    saved = pd.DataFrame(subjects).to_csv(sep=separator, header=header)
    narrow.write("train/subject_train.txt", saved)
    assert har.load(narrow.root, split="train")["subject"].tolist() == subjects


def test_seventeen_digits_are_read_to_the_bit(tiny):
    values = np.random.default_rng(0).uniform(-1, 1, (13, 561))
    text = io.StringIO()
    np.savetxt(text, values)
    tiny.write("test/X_test.txt", text.getvalue())
    assert (har.load(tiny.root, split="test").iloc[:, 3:].to_numpy() == values).all()


@pytest.mark.parametrize("size", [8977, 8978, 1000])
def test_block_boundaries_change_neither_values_nor_line_numbers(size, tiny, monkeypatch):
    monkeypatch.setattr(numbers, "_BLOCK_BYTES", size)
    monkeypatch.setattr(numbers, "_STREAMED_BYTES", size)
    tiny.edit("train/X_train.txt", lambda text: text + "\r\n")
    tiny.assert_right(har.averages(tiny.root))
    tiny.edit("train/X_train.txt", lambda text: text + "1 2 3\r\n")
    with pytest.raises(har.HarTidyError, match="line 26,"):
        har.averages(tiny.root)


@pytest.mark.parametrize("top", ["", "name\n", "0\n", "The features of the study\n"])
def test_features_need_no_index(top, tiny):
    tiny.write("features.txt", top + "\n".join(NAMES))
    tiny.assert_right(har.averages(tiny.root, features="all"), range(561))


def test_names_that_a_spreadsheet_split_at_their_commas_are_joined_again(tiny):
    cells = pd.Series(tiny.read("features.txt").splitlines()).str.split(",", expand=True)
    tiny.write("features.txt", to_csv(quoting=csv.QUOTE_ALL)(cells))
    assert har.load(tiny.root).columns[[3 + 25, -1]].tolist() == [NAMES[25], NAMES[-1]]


def test_numbered_lists_may_come_in_any_order(narrow):
    for name in ("features.txt", "activity_labels.txt"):
        narrow.edit(name, lambda text: "\n".join(sorted(text.splitlines(), reverse=True)))
    narrow.assert_right(har.averages(narrow.root))


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_labels_may_be_padded_accented_and_of_several_words(encoding, narrow):
    narrow.write(
        "activity_labels.txt", "2 2 flights up  \n1 À pied   \n3 down, fast\n".encode(encoding)
    )
    labels = har.load(narrow.root)["activity"].cat.categories
    assert labels.tolist() == ["À pied", "2 flights up", "down, fast"]


def kaggle(tiny, change=lambda frame: frame, **options):
    folder = tiny.root.parent / "kaggle"
    folder.mkdir()
    for split, rows in tiny.rows.items():
        frame = pd.DataFrame([[*x, s, LABELS[code]] for s, code, x in rows])
        frame.columns = [*tiny.names, "subject", "Activity"]
        change(frame).to_csv(folder / f"{split}.csv", **{"index": False, **options})
    return folder


@pytest.mark.parametrize(
    "options", [{}, {"index": True}, {"sep": ";", "decimal": ","}, {"quoting": csv.QUOTE_ALL}]
)
def test_kaggles_copy_gives_the_same_table(options, narrow):
    folder = kaggle(narrow, **options)
    narrow.assert_right(har.averages(folder, features="all"), range(12))
    narrow.assert_right(har.averages(shutil.make_archive("archive", "zip", folder)))
    narrow.assert_right(har.averages(folder / "test.csv", split="test"), splits=["test"])


def test_kaggles_copy_has_its_repeated_names_told_apart(tiny):
    tiny.assert_right(har.averages(kaggle(tiny), features="all"), range(561))


def test_kaggles_copy_may_have_been_through_pandas(tiny):
    folder = kaggle(tiny)
    for path in folder.iterdir():
        pd.read_csv(path).to_csv(path, index=False)  # repeated names gain .1 and .2
    table = har.averages(folder, features="all", names="original")
    tiny.assert_right(table, range(561))
    assert table.columns[2 + 316] == "fBodyAcc-bandsEnergy()-1,8-Y"


def test_reordered_columns_go_by_name_and_bands_get_no_guessed_axis(tiny):
    folder = kaggle(tiny, lambda frame: frame.iloc[:, ::-1])
    tiny.assert_right(har.averages(folder))
    assert "fBodyAcc-bandsEnergy()-1,8-X" not in har.load(folder).columns


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f.drop(columns="subject"), "one column named subject, found 0"),
        (lambda f: f.replace("WALKING", "7"), "line 2, column 563: .*WALKING.*'7'"),
        (lambda f: f.assign(subject=1.5), "line 2, column 562: expected a whole subject"),
    ],
)
def test_faults_in_kaggles_copy_are_located(change, message, tiny):
    with pytest.raises(har.HarTidyError, match=message):
        har.averages(kaggle(tiny, change))


def test_names_outside_the_catalogue_are_kept_safely_and_marked(tmp_path, caplog):
    names = ["tBodyAcc-mean()-X", "heartRate-mean()", "subject", "2 x", "2 x", "tBodyAcc-mean()-X"]
    tiny = Tiny(tmp_path / "own", names)
    table = har.averages(tiny.root, features="all")
    tiny.assert_right(table, range(6))
    assert table.columns[2:].tolist() == [
        *("time_body_acceleration_mean_x", "heart_rate_mean", "subject_2"),
        *("feature_2_x", "feature_2_x_2", "t_body_acc_mean_x_2"),
    ]
    assert "not among the 561 published features: 'heartRate-mean()'" in caplog.text
    assert "heart_rate_mean" in har.averages(tiny.root)
    assert har.code_book(tiny.root, features="all").count("Undescribed: ") == 5
    with pytest.raises(har.HarTidyError, match=r"Cannot give heartRate-mean\(\).* in physical"):
        har.averages(tiny.root, units="physical")


@pytest.mark.parametrize("stride", [1, 7, 2**17])
@pytest.mark.parametrize("odd", ["  ", "\t", " \t"])
def test_one_odd_gap_among_single_spaces_shifts_no_column(odd, stride, narrow, monkeypatch):
    monkeypatch.setattr("har_tidy.tables.text.STRIDE", stride)
    monkeypatch.setattr(numbers, "_STREAMED_BYTES", 200)  # the gap is not in the first block
    rows = [" ".join(line.split()) for line in narrow.read("test/X_test.txt").splitlines()]
    rows[2] = rows[2].replace(" ", odd, 1)
    narrow.write("test/X_test.txt", "\n".join(rows) + "\n")
    narrow.assert_right(har.averages(narrow.root))
