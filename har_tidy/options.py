"""The values that each option takes. Free of pandas, so that ``--help`` starts at once."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from har_tidy.catalog import Feature
from har_tidy.errors import HarTidyError, did_you_mean

PathLike = str | os.PathLike[str]
Features = str | Iterable[str]
Names = str | Callable[[Feature], str]

CHOICES = {
    "features": ("mean-std", "mean-freq", "any-mean", "all"),
    "names": ("descriptive", "original", "camel", "snake", "dashed", "dotted"),
    "units": ("normalized", "physical"),
    "shape": ("wide", "long"),
    "split": ("all", "train", "test"),
    "format": ("txt", "csv", "tsv", "parquet"),
    "signal": ("total_acc", "body_acc", "body_gyro"),
}
DEFAULT_FORMATS = ("txt", "csv")


def validate(**options: object) -> None:
    """Refuse a value that its option does not have, and name the nearest one that it has."""
    for option, value in options.items():
        choices = CHOICES[option]
        is_list = (
            option == "features" and isinstance(value, Iterable) and not isinstance(value, str)
        )
        is_function = option == "names" and callable(value)
        if not (is_list or is_function or (isinstance(value, str) and value in choices)):
            raise HarTidyError(
                f"{value!r} is not a choice for {option}.{did_you_mean(value, choices)} "
                f"The choices are {', '.join(choices)}."
            )


def as_path(value: PathLike) -> Path:
    """A path that a user gave, with ``~`` expanded."""
    if not isinstance(value, str | os.PathLike) or value == "":
        found = "an empty string" if isinstance(value, str) else type(value).__name__
        raise HarTidyError(f"Expected a path, found {found}.")
    # Unlike Path.expanduser, this leaves a name such as "~data" alone.
    return Path(os.path.expanduser(value))  # noqa: PTH111
