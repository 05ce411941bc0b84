import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tidy.reading import fixed_width
from har_tidy.reading.files import File
from tests.helpers import published_field

fields = st.builds(
    lambda sign, digits, exponent: (
        f" {sign}{digits // 10**7}.{digits % 10**7:07}e{exponent:+04}".encode()
    ),
    st.sampled_from(" -"),
    st.integers(0, 10**8 - 1),
    st.integers(-20, 10) | st.integers(-340, 300),
)


def read(content, width, columns):
    return fixed_width.read(
        File(Path("x"), len(content), lambda: io.BytesIO(content)), width, columns
    )


def bits(values):
    return np.asarray(values, float).tobytes()


@settings(max_examples=150)
@given(st.lists(fields, min_size=1, max_size=20), st.sampled_from([b"\n", b"\r\n"]))
def test_the_decoder_gives_the_bits_that_float_gives(row, line_end):
    values = read((b"".join(row) + line_end) * 2, len(row), range(len(row)))
    assert bits(values) == bits([float(field) for field in row] * 2)


@settings(max_examples=8)
@given(fields)
def test_after_any_byte_of_a_field_changes_the_decoder_is_right_or_declines(field):
    accepted = 0
    for place in range(16):
        for byte in range(256):
            changed = field[:place] + bytes([byte]) + field[place + 1 :]
            values = fixed_width.decode(np.frombuffer(changed, np.uint8).reshape(1, 16))
            if values is not None:
                accepted += 1
                assert bits(values) == bits([float(changed)])
    assert accepted > 80  # each digit may be any digit


@settings(max_examples=250)
@given(st.lists(fields, min_size=6, max_size=6), st.integers(0, 99), st.integers(0, 255))
def test_after_any_byte_of_a_file_changes_the_decoder_is_right_or_declines(six, place, byte):
    content = bytearray(b"".join([*six[:3], b"\r\n", *six[3:], b"\r\n"]))
    content[place] = byte
    values = read(bytes(content), 3, [0, 1, 2])
    if values is not None:
        rows = [[float(field) for field in line.split()] for line in bytes(content).splitlines()]
        assert bits(values) == bits(rows)


def test_only_the_wanted_columns_are_decoded_across_many_blocks():
    expected = np.random.default_rng(0).uniform(-1, 1, (30_000, 3)).round(7)
    text = "".join(f"{'not a number':>16}{''.join(map(published_field, r))}\n" for r in expected)
    assert bits(read(text.encode(), 4, [1, 3])) == bits(expected[:, [0, 2]])


@pytest.mark.parametrize(
    "content", [b"", b"0.25 0.5\n", b"  2.5000000e-001", b"  9.0000000e+999\n"]
)
def test_another_layout_is_declined(content):
    assert read(content, 1, [0]) is None


def test_encode_writes_the_published_layout():
    row = np.array([[0.25, -0.000123456789, 0, 1e-200, 12.5]])
    assert fixed_width.encode(row) == (
        b"  2.5000000e-001 -1.2345679e-004  0.0000000e+000  0.0000000e+000  1.2500000e+001\r\n"
    )
