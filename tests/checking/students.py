"""What the tests of `check` share."""

from har_tidy.checking.checker import examine
from har_tidy.checking.reference import Reference


def checker_for(source):
    """As `har.check`, but the data set is read once, which saves most of a test's time."""
    reference = Reference.load(source)
    return lambda table: examine(table, lambda: reference).report


def steps_called(status, report):
    return {step for step, found in enumerate(report.steps, start=1) if found == status}
