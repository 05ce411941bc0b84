import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from har_tidy.support.table_formats import formatted, formatted_rows

DECIMALS = st.builds(
    lambda digits, exponent: float(f"{digits}e{exponent}"),
    st.integers(-(10**14), 10**14) | st.integers(-999, 999),
    st.integers(-17, 2),
)
NEIGHBOURS = st.builds(np.nextafter, DECIMALS, st.sampled_from([-np.inf, np.inf]))
EDGES = st.sampled_from([-0.0, 1e-3, 1e-4, 9.999999999999, 10.0, 9.9999999999999, 1e5, np.nan])
NUMBERS = DECIMALS | NEIGHBOURS | EDGES | st.floats()


def plainly(value):
    """R's rule: 15 significant digits, with an exponent if that is shorter."""
    if np.isnan(value):
        return "NA"
    if np.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    return min(f"{value + 0.0:.15g}", re.sub(r"\.?0*e", "e", f"{value + 0.0:.14e}"), key=len)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2), elements=NUMBERS))
def test_the_fast_way_writes_what_the_plain_way_does(values):
    expected = [",".join(map(plainly, row)) for row in values.tolist()]
    assert [",".join(formatted(row)) for row in values] == expected
    assert [row.decode() for row in formatted_rows(values)] == expected


def test_a_table_of_many_blocks_is_written_whole():
    random = np.random.default_rng(0)
    values = np.column_stack([random.uniform(-11, 11, 4000).round(n) for n in range(16)])
    expected = [",".join(map(plainly, row)).encode() for row in values.tolist()]
    assert formatted_rows(values) == expected
