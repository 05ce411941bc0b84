"""Which line is the header, and where the data begins."""

from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.reading.files import File
from har_tidy.tables.dialect import sniff

HEADER = "activity,subject,tBodyAcc-mean()-X,tBodyAcc-std()-X,note,author"
ROWS = [
    "WALKING,1,0.5,-0.5,,",
    "WALKING,1,0.25,-0.75,,",
    "WALKING,1,0.0,-1.0,slow,me",
    "WALKING,2,-0.5,-0.25,fast,me",
    "WALKING,2,0.75,-0.5,fast,me",
    "WALKING,2,0.5,-0.75,fast,me",
]


def saved(lines):
    Path("t.csv").write_text("\n".join(lines) + "\n")
    return Path("t.csv")


@pytest.mark.parametrize(
    "titles", [[], ["My windows"], ["Table 1,,,,,"], ["version,2", "# made in 2024, by me"]]
)
@pytest.mark.parametrize("blank_notes", [2, 5, 6])
def test_a_blank_in_a_column_of_notes_loses_no_row(titles, blank_notes):
    rows = [",".join([*row.split(",")[:4], "", ""]) for row in ROWS[:blank_notes]]
    table = har.averages(saved([*titles, HEADER, *rows, *ROWS[blank_notes:]]))
    assert table.iloc[:, 2:].to_numpy().tolist() == [[0.25, -0.75], [0.25, -0.5]]


@pytest.mark.parametrize("gap", ["", "NA", "missing"])
@pytest.mark.parametrize("row", [0, 1, 4])
def test_a_gap_gets_the_same_error_in_the_first_row_as_in_any_other(gap, row):
    rows = [*ROWS[:row], f"WALKING,1,{gap},{gap},,", *ROWS[row:]]
    message = f"line {row + 2}, column 3: expected a finite number"
    with pytest.raises(har.HarTidyError, match=message):
        har.averages(saved([HEADER, *rows]))


@pytest.mark.parametrize(
    ("above", "header"),
    [
        ([], []),
        (["a,b,c"], ["a", "b", "c"]),
        (["0,1,2"], ["0", "1", "2"]),
        (["a,b,2024"], ["a", "b", "2024"]),
        (["one, long, title, with, commas", "a,b,c"], ["a", "b", "c"]),
        (["time,time,time", "a,b,c", "g,g,s"], ["a", "b", "c"]),
    ],
)
def test_the_header_is_told_from_titles_groups_and_units(above, header):
    dialect = sniff(File.on_disk(saved([*above, ",,0.5", *["3,0.5,0.25"] * 5])))
    assert (dialect.header, dialect.first_line) == (header, len(above) + 1)


def test_rs_header_of_numbers_stands_above_row_names_that_are_words():
    dialect = sniff(File.on_disk(saved(['"1.1","2.1"', '"a",0.5,0.25', '"b",0.5,0.75'])))
    assert (dialect.header, dialect.first_line) == (["1.1", "2.1"], 2)


NUMBERED = [f"{n},{n // 3 + 1},WALKING,0.5,-0.{n}" for n in range(1, 7)]
NUMBERED_HEADER = ",subject,activity,tBodyAcc-mean()-X,tBodyAcc-std()-X"


@pytest.mark.parametrize(
    "row",
    [
        "0,1,2,,",
        "0,1",
        '"0,1,WALKING,0.5,0.25',
        "0;1;WALKING;0.5;0.25",
        ",anna,WALKING,,",
        ",anna,WALKING,missing,missing",
    ],
)
def test_a_damaged_first_row_is_not_taken_for_a_part_of_the_header(row):
    with pytest.raises(har.HarTidyError, match="line 2, column"):
        har.averages(saved([NUMBERED_HEADER, row, *NUMBERED]))


def test_a_first_row_that_begins_with_a_hash_is_data():
    lines = [NUMBERED_HEADER, "# 2 people", "#0,1,WALKING,-1.0,0.25", *NUMBERED]
    assert har.averages(saved(lines)).iloc[:, 2].tolist() == [0, 0.5, 0.5]


@pytest.mark.parametrize("line", [",,,g,g", "Training set of 2012"])
def test_a_line_of_words_below_the_header_is_left_out_with_a_warning(line, caplog):
    lines = ["My windows", NUMBERED_HEADER, "# a comment", line, *NUMBERED]
    assert har.averages(saved(lines)).iloc[:, 2].tolist() == [0.5] * 3
    assert caplog.text.count("below the header") == 1 and f"the line {line!r}" in caplog.text


def test_a_file_of_one_column_may_have_several_titles_with_numbers_in_them(tiny):
    tiny.edit("train/y_train.txt", lambda text: "Table 1\nsaved on 2 May 2020\n" + text)
    tiny.assert_right(har.averages(tiny.root))
