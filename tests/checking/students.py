"""What the tests of `check` share."""

from har_tidy.checking.checker import examine
from har_tidy.checking.grid_reader import read_grid
from har_tidy.checking.reference import Reference


def checker_for(source):
    """As `har.check`, but the data set is read once, which saves most of a test's time."""
    reference = Reference.load(source)
    return lambda table: examine(read_grid(table), reference).report
