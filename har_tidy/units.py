"""Convert a table from the published scale to physical units."""

import logging

import pandas as pd

from har_tidy.catalog.bounds import denormalize
from har_tidy.errors import HarTidyError, some
from har_tidy.options import validate
from har_tidy.reading.assumed_scale import assumed_scale
from har_tidy.reading.scale import WHY_OTHER, record_of, scale_of
from har_tidy.standard import through_the_door

_STATE_THE_SCALE = 'If they are normalised, say so with scale="normalized" (--scale normalized).'
log = logging.getLogger(__name__)


def to_physical(table: pd.DataFrame, *, scale: str | None = None) -> pd.DataFrame:
    """Convert normalised features to g, rad/s, Hz and so on; `variables` lists the units.

    A table is refused if it is in physical units already, or seems to be, and so is one whose
    values were rescaled. If the table is not known to be normalised but may be, it is converted
    with a warning. Columns of your own, such as an age, stay as they are.

    Parameters
    ----------
    table : DataFrame
        Windows or averages, wide or long, with features named in any style.
    scale : {"normalized", "physical"}, optional
        The scale that the table is on. It takes the place of any assumption.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> physical = har.load(demo).pipe(har.select).pipe(har.to_physical)
    >>> bool((physical["tBodyAcc-std()-X"] > 0).all())
    True
    """
    validate(scale=scale)
    door = through_the_door(table)
    names = door.measurements
    undescribed = [name for name in names if door.features[name].number is None]
    if undescribed:
        raise HarTidyError(
            f"Cannot give {some(undescribed)} in physical units: bounds are known only for the 561 "
            "published features. If it is one of them, give it the name that it has in "
            "features.txt. Otherwise leave it out, or keep the units normalized."
        )
    normalized = door.numbers(names, "convert").astype(float)
    others = door.table.drop(columns=names)
    if len(normalized):
        labelled = pd.concat([others, normalized], axis="columns")
        labelled.attrs = table.attrs
        _expect_normalized(labelled, scale)

    values = denormalize(normalized.to_numpy(), [door.features[name] for name in names])
    physical = pd.DataFrame(values, normalized.index, normalized.columns, copy=False)

    converted = door.way_back(pd.concat([others, physical], axis="columns")[door.table.columns])
    converted.attrs = table.attrs | record_of(physical, "physical")
    return converted


def _expect_normalized(table: pd.DataFrame, stated: str | None) -> None:
    scale = scale_of(table, stated)
    if scale == "other":
        raise HarTidyError(
            f"Cannot convert to physical units: the values {WHY_OTHER}. Convert the table before "
            "you rescale it."
        )
    if scale == "physical":
        raise HarTidyError(
            "The table is already in physical units. Converting it again would give wrong values."
        )
    if scale == "unknown":
        assume_normalized(assumed_scale(table))


def assume_normalized(assumption: str) -> None:
    """Refuse to convert values whose scale is unknown, or else warn that they will be."""
    if assumption == "other":
        raise HarTidyError(
            "Cannot convert to physical units: the values fit neither the published scale of "
            "[-1, 1] nor physical units, so they seem to have been rescaled. Convert the table "
            f"before you rescale it. {_STATE_THE_SCALE}"
        )
    if assumption == "physical":
        raise HarTidyError(
            "The values seem to be already in physical units, and converting them again would "
            f"give wrong ones. {_STATE_THE_SCALE}"
        )
    log.warning(
        "The values do not show whether they are normalised, as they are neither the published "
        "ones nor as har_tidy made them. They were converted on the assumption that they are, "
        "which is wrong if they were rescaled or in physical units already. %s",
        _STATE_THE_SCALE,
    )
