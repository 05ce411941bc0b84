"""Tables on either scale, cut and saved as people do it, and the numbers that they should give."""

import numpy as np
import pandas as pd

import har_tidy as har
from tests.helpers import ROOT, warnings_given

PAIR = ["subject", "activity"]
UNITS = ("normalized", "physical")


def _with_features(table, chosen):
    keys = [name for name in table if name in (*PAIR, "split")]
    return table[keys + table.columns.drop(keys)[chosen].tolist()]


CUTS = {
    "whole": lambda t: t,
    "filtered": lambda t: t[t["subject"] < 5],
    "rounded": lambda t: t.round(2),
    "a few columns": lambda t: _with_features(t, slice(0, 6)),
    "a few spreads, filtered": lambda t: _with_features(t[t["subject"] < 5], slice(3, 6)),
    "gravity's means, filtered": lambda t: _with_features(t[t["subject"] < 5], slice(6, 9)),
}
# Only here may a number be wrong, and only with a warning. Gravity's means lie within [-1, 1] on
# both scales, and a CSV file has no record. They are taken for normalised.
FITS_BOTH_SCALES = {
    ("windows", "physical", "gravity's means, filtered", "CSV"),
    ("averages", "physical", "gravity's means, filtered", "CSV"),
}


def _csv(table):
    table.to_csv("t.csv", index=False)
    return "t.csv", pd.read_csv("t.csv")


def _parquet(table):
    table.to_parquet("t.parquet")
    return "t.parquet", pd.read_parquet("t.parquet")


def _pickle(table):
    table.to_pickle("t.pickle")
    return pd.read_pickle("t.pickle"), pd.read_pickle("t.pickle")


# Each gives the table as a source, and as the frame that a user reads back.
FORMS = {"frame": lambda t: (t, t), "CSV": _csv, "Parquet": _parquet, "pickle": _pickle}


def tables_of(source):
    kinds = {"windows": har.windows, "averages": har.averages}
    return {(kind, u): make(source, units=u) for kind, make in kinds.items() for u in UNITS}


def _on_both_scales(table, units):
    """By the formula of docs/features.md."""
    values = table.drop(columns=[*PAIR, "split"], errors="ignore")
    bounds = pd.read_csv(ROOT / "har_tidy/catalog/bounds.csv", comment="#", index_col="feature")
    originals = har.variables().set_index("name")["original"][values.columns]
    low, high = (bounds.loc[originals, end].to_numpy() for end in ("low", "high"))
    if units == "physical":
        return {"normalized": 2 * (values - low) / (high - low) - 1, "physical": values}
    return {"normalized": values, "physical": low + (values + 1) / 2 * (high - low)}


def _outcome(call, expected):
    with warnings_given() as warnings:
        try:
            found = call()[expected.columns]
        except har.HarTidyError:
            return "refused"
    if np.allclose(found, expected, rtol=0, atol=1e-7):
        return "right"
    return "wrong, with a warning" if warnings else "wrong"


def outcomes(table, kind, units, form):
    source, frame = FORMS[form](table)
    truth = _on_both_scales(table, units)
    found = {"to_physical": _outcome(lambda: har.to_physical(frame), truth["physical"])}
    for wanted in UNITS if kind == "windows" else ():
        means = truth[wanted].groupby([table["subject"], table["activity"]], observed=True).mean()
        found[wanted] = _outcome(lambda u=wanted: har.averages(source, units=u), means)
    return found


def assert_right(tables, cut, form):
    """The one refusal that is right is that of `to_physical` for a table in physical units."""
    for (kind, units), table in tables.items():
        found = outcomes(CUTS[cut](table), kind, units, form)
        cell = kind, units, cut, form
        if cell in FITS_BOTH_SCALES:
            assert "wrong" not in [found["to_physical"], found.get("physical")], cell
            continue
        expected = dict.fromkeys(found, "right")
        if units == "physical":
            expected["to_physical"] = "refused"
        assert found == expected, cell
