"""Recompute har_tidy/catalog/fingerprints.csv from the published data set.

Usage: python tools/compute_fingerprints.py uci-har.zip
"""

import argparse
from pathlib import Path

import pandas as pd

import har_tidy as har
from har_tidy.catalog import KEYS, PAIR
from har_tidy.catalog.fingerprints import FIGURES, FINGERPRINTS_FILE, fingerprints
from har_tidy.catalog.published import SIZES
from har_tidy.support.atomic import staging, write_text

CREDIT = (
    "# Written by tools/compute_fingerprints.py from UCI data set 240\n"
    "# (Anguita, Ghio, Oneto, Parra and Reyes-Ortiz).\n"
)


def fingerprints_table(windows: pd.DataFrame) -> str:
    values = windows.drop(columns=list(KEYS)).to_numpy()
    subjects = windows["subject"].to_numpy()
    codes = windows["activity"].cat.codes.to_numpy().astype("int64") + 1
    table = pd.DataFrame({"feature": range(1, values.shape[1] + 1)})
    for split in SIZES:
        rows = (windows["split"] == split).to_numpy() | (split == "all")
        found = fingerprints(values, subjects, codes, rows)
        own = windows[rows].drop(columns="split")
        averages = own.groupby(PAIR, observed=True).mean().to_numpy()
        figures = [*found, averages.mean(axis=0), averages.std(axis=0), values[rows].std(axis=0)]
        for name, numbers in zip(FIGURES, figures, strict=True):
            table[f"{split}_{name}"] = numbers
    return CREDIT + table.to_csv(index=False, float_format="%.7f", lineterminator="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", type=Path)
    parser.add_argument("--out", type=Path, default=FINGERPRINTS_FILE)
    options = parser.parse_args()

    table = fingerprints_table(har.load(options.dataset))
    with staging(options.out.parent) as scratch:
        write_text(scratch / options.out.name, table)


if __name__ == "__main__":
    main()
