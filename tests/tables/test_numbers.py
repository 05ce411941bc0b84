"""pandas reads a file only where it gives what the plain parser does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from har_tidy.tables.dialect import Dialect
from har_tidy.tables.numbers import Rows, read_with_pandas

ODD = ["", " ", "x", "TRUE", "NA", "inf", "1_0", "0x1", "1 2", "1,2", '"', "1e", "-"]


def dialect(separator, width):
    return Dialect(separator, ".", (), 1, width, 0, ())


@given(
    separator=st.sampled_from(" ,\t"),
    cells=st.lists(st.floats(-9, 9).map(repr), min_size=12, max_size=12),
    changes=st.dictionaries(st.integers(0, 11), st.sampled_from(ODD), max_size=2),
)
def test_values_are_those_of_float_or_the_file_is_declined(separator, cells, changes):
    cells = [changes.get(place, cell) for place, cell in enumerate(cells)]
    lines = [separator.join(cells[start : start + 3]) + "\n" for start in range(0, 12, 3)]
    values = read_with_pandas(map(str.encode, lines), dialect(separator, 3), [2, 0], {})
    assert changes or values is not None
    if values is not None:
        rows = [line.split(separator if separator != " " else None) for line in lines]
        assert {len(row) for row in rows} == {3}
        assert values.tolist() == [[float(row[2]), float(row[0])] for row in rows]


def test_a_first_row_as_short_as_the_selection_is_declined():
    assert read_with_pandas([b"1 2\n1 2 3\n1 2 3 4\n"], dialect(" ", 3), [0], {}) is None


@pytest.mark.parametrize("word", ["TRUE", "text"])
def test_a_word_alone_in_pandas_last_chunk_is_declined(word):
    rows = [b"0.5," * 560 + b"0.5\n"] * 2048  # a whole number of pandas' chunks
    assert np.array_equal(read_with_pandas(rows, dialect(",", 561), [0], {}), [[0.5]] * 2048)
    rows.append(word.encode() + b",0.5" * 560 + b"\n")
    assert read_with_pandas(rows, dialect(",", 561), [0], {}) is None


def test_ctrl_c_is_not_taken_for_an_odd_file():
    def blocks():
        yield b"1,2\n"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read_with_pandas(blocks(), dialect(",", 2), [0], {})


@given(
    cells=st.lists(st.floats(-9, 9).map(repr), min_size=9, max_size=9),
    changes=st.dictionaries(
        st.integers(0, 8), st.sampled_from([*ODD, "NaN", "\u22121"]), max_size=2
    ),
)
def test_with_gaps_allowed_it_still_agrees_with_the_plain_parser(cells, changes):
    cells = [changes.get(place, cell) for place, cell in enumerate(cells)]
    block = "".join(",".join(cells[start : start + 3]) + ",\n" for start in (0, 3, 6)).encode()
    padded = Dialect(",", ".", (), 1, 3, 1, ())
    values = read_with_pandas([block], padded, [2, 0], {}, allows_gaps=True)
    assert values is not None or not set(changes.values()) <= {"", "NaN", "\u22121"}
    if values is not None:
        plain = Rows("a file", padded, [2, 0], allows_gaps=True).parse(block, 1)
        np.testing.assert_array_equal(values, plain)


def test_a_column_of_labels_reaches_its_coder_as_it_is_spelt():
    content = b"01,0.5\n1,0.5\n1e1,0.5\n10,0.5\n"
    coder = ["01", "1", "1e1", "10"].index
    values = read_with_pandas([content], dialect(",", 2), [0], {0: coder})
    assert values[:, 0].tolist() == [0, 1, 2, 3]
