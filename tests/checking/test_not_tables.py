from pathlib import Path

import pytest

import har_tidy as har
from tests.helpers import in_turn


def accounting(value):
    return f"({-value:.4f})" if value < 0 else f"{value:.4f}"


NOTATIONS = [accounting, "({:.4f})".format, "{:.2%}".format, "np.float64({})".format, "{}g".format]


@pytest.mark.parametrize(("notation", "shape"), in_turn(NOTATIONS, ["wide", "long", "unnamed"]))
def test_numbers_in_another_notation_are_not_called_wrong(notation, shape, table, demo, cli):
    table = table.iloc[:, :2].join(table.iloc[:, 2:14].map(notation))
    if shape == "long":
        table = table.melt(["subject", "activity"])
    table.to_csv("table.csv", index=False, header=shape != "unnamed")
    result = cli("check", "table.csv", "--source", demo)
    assert result.status == 2 and "in a notation that cannot be read" in result.err, result.err


def test_a_remark_that_looks_like_a_number_does_no_harm(table, demo):
    assert har.check(table.assign(version="v1.2", share="12.5%"), demo)


TIBBLE = """# A tibble: 180 x 68
  subject activity tBodyAccMeanX
    <int> <fct>            <dbl>
1       1 LAYING           0.111
2       1 SITTING          0.222
# i 178 more rows
"""
PRINTED = {
    "pandas": lambda t: t.to_string(max_rows=10, max_cols=6, show_dimensions=True),
    "pandas, all rows": lambda t: t.to_string(max_cols=6),
    "in pages": lambda t: "\n".join(t.iloc[:, n : n + 5].to_string() for n in range(0, 68, 5)),
    "tibble": lambda t: TIBBLE,
}


@pytest.mark.parametrize("printed", PRINTED)
def test_console_output_is_named_as_such(printed, table, demo):
    Path("table.txt").write_text(PRINTED[printed](table))
    with pytest.raises(har.HarTidyError, match=r"console output.*write\.table.*to_csv"):
        har.check("table.txt", demo)


def test_console_output_that_is_whole_is_checked(table, demo):
    Path("table.txt").write_text(table.to_string())
    assert har.check("table.txt", demo)


@pytest.mark.parametrize(("start", "words"), [(r"{\rtf1\ansi", "rich text"), ("%PDF-1.4", "PDF")])
def test_a_document_is_named_as_such(start, words, table, demo):
    Path("table.txt").write_text(f"{start}\n{table.to_csv()}")
    with pytest.raises(har.HarTidyError, match=f"{words}.*write.table"):
        har.check("table.txt", demo)


@pytest.mark.parametrize("separator", " ,")
@pytest.mark.parametrize("first_row", [0, 170])
def test_conflict_markers_are_named_as_such(first_row, separator, table, demo):
    lines = table.to_csv(sep=separator, index=False).splitlines(keepends=True)
    ours = "".join(lines[first_row:])
    conflict = f"<<<<<<< HEAD\n{ours}=======\n{ours}>>>>>>> main\n"
    Path("table.txt").write_text("".join(lines[:first_row]) + conflict)
    with pytest.raises(har.HarTidyError, match=f"line {first_row + 1}: .*git's conflict markers"):
        har.check("table.txt", demo)


def test_a_table_that_was_appended_twice_is_not_console_output(table, demo):
    Path("table.txt").write_text(2 * table.to_csv(sep=" ", index_label=False))
    with pytest.raises(har.HarTidyError, match=r"line 182: the header stands here a second time"):
        har.check("table.txt", demo)


def test_a_rule_above_a_table_is_not_console_output(table, demo):
    Path("table.txt").write_text("My averages\n---\n" + table.to_csv())
    assert har.check("table.txt", demo)


def test_the_rows_that_data_table_skips_are_console_output(demo):
    Path("table.txt").write_text("  subject activity x\n  1: 1 SIT 0.2\n ---\n180: 30 SIT 0.3\n")
    with pytest.raises(har.HarTidyError, match="line 3: this is console output"):
        har.check("table.txt", demo)


def test_a_short_line_is_not_blamed_on_numbered_headings(table, demo):
    table.columns = [f"Group.{number}" for number in range(1, 69)]
    Path("table.txt").write_text(table.to_csv(index=False) + "30,WALKING\n")
    with pytest.raises(har.HarTidyError, match=r"line 182: expected 68 fields.*found 2"):
        har.check("table.txt", demo)


def test_columns_of_lists_and_bytes_are_only_unchecked(table, demo):
    lists = [[0.5] * (row % 3 + 2) for row in table.index]
    report = har.check(table.assign(samples=lists, raw=b"\xff\n\x00", info=[{"a": 1}] * 180), demo)
    assert report and report.notes[0].details == ("samples", "raw", "info")


def test_another_librarys_frame_gets_the_advice_of_the_steps(demo):
    class Polars:
        def to_pandas(self): ...

    with pytest.raises(har.HarTidyError, match=r"Call its to_pandas\(\) first"):
        har.check(Polars(), demo)
