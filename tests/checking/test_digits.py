import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tidy.checking.digits import Numbers

DIGITS = "0123456789"
NUMBER = st.tuples(
    st.sampled_from(["", "+", "-"]),
    st.text(DIGITS, max_size=3),
    st.sampled_from(["", ".", ","]),
    st.text(DIGITS, min_size=1, max_size=17),
    st.sampled_from(["", "", "e0", "E+12", "e-007", "e-330", "e999"]),
).map("".join)
NEAR_MISS = st.text("0123456789.+-eE", max_size=5)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(NUMBER, min_size=1, max_size=4), st.lists(NEAR_MISS, max_size=1))
def test_a_column_of_plain_numbers_is_read_as_it_is_cell_by_cell(numbers, near_misses):
    column = "\n".join(numbers + near_misses)
    at_once, one_by_one = Numbers.parse(column), Numbers.parse(column + "\nword")
    for part in ("values", "decimals", "has_exponent"):
        np.testing.assert_array_equal(getattr(at_once, part), getattr(one_by_one, part)[:-1])
