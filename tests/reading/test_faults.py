"""Damaged files end in one message that says where, never in a table."""

import re

import pytest

import har_tidy as har
from tests.helpers import NAMES, files_in, in_turn

X, Y, SUBJECT = "train/X_train.txt", "train/y_train.txt", "train/subject_train.txt"


@pytest.fixture
def refuses(tiny, cli):
    def check(message, *options, source=tiny):
        result = cli("run", source.root, *options)
        assert result.status == 2
        assert re.search(message, result.err), result.err
        assert result.err.count("error:") == 1 and files_in(".") == {}

    return check


@pytest.mark.parametrize(
    ("line", "cell"),
    in_turn([1, 7, 24], ["NA", "nan", "Inf", "1e999", "oops", "1_0", "#DIV/0!", "0,5", "0x10"]),
)
def test_what_is_not_a_number_is_located(cell, line, tiny, refuses):
    tiny.set_cell(X, line, 4, cell)
    refuses(rf"X_train.txt, line {line}, column 4: expected a finite number.*{re.escape(cell)}")


def test_a_column_of_booleans_is_not_read_as_ones(tiny, refuses):
    for line in range(1, 25):
        tiny.set_cell(X, line, 2, "TRUE")
    refuses("line 1, column 2: .*'TRUE'")


@pytest.mark.parametrize("column", [7, 561])
def test_a_gap_in_a_column_not_in_use_does_no_harm(column, tiny):
    tiny.set_cell(X, 2, column, "NA")
    tiny.assert_right(har.averages(tiny.root))
    tiny.edit(X, lambda text: text.replace(" ", ",").replace("NA", ""))
    tiny.assert_right(har.averages(tiny.root))


@pytest.mark.parametrize(
    ("separator", "changes"),
    in_turn([" ", ",", "\t"], [{1: ""}, {5: ""}, {1: "0 0"}, {24: "0 0"}, {3: "", 4: "0 0"}]),
)
def test_ragged_rows_are_located(changes, separator, tiny, refuses):
    for line, cell in changes.items():
        tiny.set_cell(X, line, 20, cell)
    tiny.edit(X, lambda text: re.sub(" +", separator, text))
    refuses(rf"line {min(changes)}, column 56[12]: expected 561 values.*found 56[02]")


@pytest.mark.parametrize("name", [X, Y, SUBJECT])
def test_row_counts_must_agree(name, tiny, refuses):
    tiny.edit(name, lambda text: "".join(text.splitlines(keepends=True)[:9]))
    refuses(rf"{name[6:]} has 9 rows but .* has 24\. The file looks cut off")


@pytest.mark.parametrize("lost", [*range(3, 20), 100, 650])
def test_a_file_cut_anywhere_is_refused(lost, narrow, refuses):
    narrow.edit(X, lambda text: text[:-lost])
    refuses(r"X_train.txt, line (21|24), column", "--features", "all", source=narrow)


def test_a_cut_inside_the_last_subject_is_refused(tiny, refuses):
    tiny.edit("test/subject_test.txt", lambda text: text[:-2])
    refuses("line 13, column 1: .*'12'.*found '1'.*cut off")


@pytest.mark.parametrize(
    ("name", "line", "cell", "message"),
    [
        (Y, 3, "7", "y_train.txt, line 3, column 1: activity code 7 has no label"),
        (Y, 3, "1.5", "line 3, column 1: expected a whole activity code, found 1.5"),
        (Y, 1, "NA", "y_train.txt, line 1, column 1: .*'NA'"),
        (Y, 1, "oops", "has 23 rows below its header 'oops'"),
        (SUBJECT, 2, "2.5", "subject_train.txt, line 2, column 1: expected a whole subject"),
        (SUBJECT, 2, "9" * 30, "expected a whole subject number, found 1e\\+30"),
        (SUBJECT, 2, "1e30", "expected a whole subject"),
        (X, 2, "\0", "line 2: expected text, found a NUL"),
        ("activity_labels.txt", 2, "1", "line 2, column 1: expected a new number"),
        ("activity_labels.txt", 2, "two", "line 2, column 1: expected a whole number"),
        ("features.txt", 9, "8", "features.txt, line 9, column 1: expected a new number"),
    ],
)
def test_bad_labels_and_names_are_located(name, line, cell, message, tiny, refuses):
    tiny.set_cell(name, line, 1, cell)
    refuses(message)


def test_line_numbers_count_headers_and_blank_lines(tiny, refuses):
    tiny.set_cell(Y, 3, 1, "7")
    tiny.edit(Y, lambda text: "activity\n\n" + text)
    refuses("line 5, column 1: activity code 7")


def test_two_codes_may_not_share_a_label(tiny, refuses):
    tiny.set_cell("activity_labels.txt", 3, 2, "WALKING")
    refuses("line 3, column 2: expected a label of its own")


@pytest.mark.parametrize("kept", [slice(1, None), slice(-1), slice(100)])
@pytest.mark.parametrize("numbered", [True, False])
def test_too_few_feature_names_never_shift_the_columns(kept, numbered, tiny, refuses):
    tiny.write(
        "features.txt",
        "\n".join((tiny.read("features.txt").splitlines() if numbered else NAMES)[kept]),
    )
    refuses(r"expected \d+ columns, one for each name in .*features.txt, found 561")


def test_a_header_that_contradicts_features_txt_is_refused(tiny, refuses):
    tiny.edit(X, lambda text: " ".join([NAMES[1], NAMES[0], *NAMES[2:]]) + "\n" + text)
    refuses(r"header, column 1: expected 'tBodyAcc-mean\(\)-X'")


@pytest.mark.parametrize("order", [[1, 2, 4, 3, *range(5, 25)], range(24, 0, -1)])
def test_row_names_that_show_sorting_are_refused(order, tiny, refuses):
    rows = tiny.read(X).splitlines()
    tiny.write(X, "".join(f'"{n}" {rows[n - 1]}\n' for n in order))
    refuses("X_train.txt, line")
