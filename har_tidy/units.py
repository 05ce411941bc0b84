"""Convert a table from the published scale to physical units."""

import logging

import pandas as pd

from har_tidy.catalog.bounds import denormalize
from har_tidy.errors import HarTidyError, some
from har_tidy.options import validate
from har_tidy.reading.scale import WHY_OTHER, record_of, scale_of
from har_tidy.standard import through_the_door

log = logging.getLogger(__name__)


def to_physical(table: pd.DataFrame, *, scale: str | None = None) -> pd.DataFrame:
    """Convert normalised features to g, rad/s, Hz and so on; `variables` lists the units.

    A table that is known to be in physical units already is refused, and so is one of z-scores or
    of values from 0 to 1. If the table is not known to be normalised, it is converted with a
    warning.

    Parameters
    ----------
    table : DataFrame
        Windows or averages, wide or long, with features named in any style.
    scale : {"normalized", "physical"}, optional
        The scale that the table is on. It is needed only to end that warning.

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
    undescribed = [name for name, feature in door.features.items() if feature.number is None]
    if undescribed:
        raise HarTidyError(
            f"Cannot give {some(undescribed)} in physical units: bounds are known only for the 561 "
            "published features. If it is one of them, give it the name that it has in "
            "features.txt. Otherwise leave it out, or keep the units normalized."
        )
    normalized = door.numbers("convert").astype(float)
    if len(normalized):
        _expect_normalized(scale_of(normalized, scale))

    values = denormalize(normalized.to_numpy(), list(door.features.values()))
    physical = pd.DataFrame(values, normalized.index, normalized.columns, copy=False)
    others = door.table.drop(columns=normalized.columns)

    converted = door.way_back(pd.concat([others, physical], axis="columns")[door.table.columns])
    converted.attrs = table.attrs | record_of(physical, "physical")
    return converted


def _expect_normalized(scale: str) -> None:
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
        log.warning(
            "The values do not show whether they are normalised, as they are neither the published "
            "ones nor as har_tidy made them. They were converted on the assumption that they are, "
            "which is wrong if they were rescaled or in physical units already. If they are "
            'normalised, say so with scale="normalized" (--scale normalized).'
        )
