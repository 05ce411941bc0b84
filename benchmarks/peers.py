"""The whole job as a skilled user would write it, reading only the wanted columns.

    python benchmarks/peers.py pandas|numpy|polars FOLDER OUT.csv

Each imports only what it needs, because imports are most of the time at the real size.
"""

import sys
from pathlib import Path

SPLITS = ("train", "test")


def wanted_columns(folder: Path) -> dict[int, str]:
    names = (folder / "features.txt").read_text().split()[1::2]
    return {
        position: name
        for position, name in enumerate(names)
        if "-mean()" in name or "-std()" in name
    }


def activity_labels(folder: Path) -> dict[int, str]:
    words = (folder / "activity_labels.txt").read_text().split()
    return dict(zip(map(int, words[::2]), words[1::2], strict=True))


def files(folder: Path, stem: str) -> list[Path]:
    return [folder / split / f"{stem}_{split}.txt" for split in SPLITS]


def with_pandas(folder: Path, out: Path) -> None:
    import pandas as pd

    def read(stem: str, columns: list[int]) -> pd.DataFrame:
        parts = (
            pd.read_csv(f, sep=r"\s+", header=None, usecols=columns) for f in files(folder, stem)
        )
        return pd.concat(parts, ignore_index=True)

    columns = wanted_columns(folder)
    keys = [read("subject", [0])[0].rename("subject"), read("y", [0])[0].rename("activity")]
    means = read("X", list(columns)).rename(columns=columns).groupby(keys).mean()
    means.rename(index=activity_labels(folder), level="activity").to_csv(out)


def with_numpy(folder: Path, out: Path) -> None:
    import numpy as np

    columns, labels = wanted_columns(folder), activity_labels(folder)
    x = np.vstack([np.loadtxt(file, usecols=list(columns)) for file in files(folder, "X")])
    subject, code = (
        np.concatenate([np.loadtxt(file, dtype=int) for file in files(folder, stem)])
        for stem in ("subject", "y")
    )
    pairs, group = np.unique(subject * 100 + code, return_inverse=True)
    means = np.array([np.bincount(group, column) for column in x.T]) / np.bincount(group)
    rows = [
        [p // 100, labels[p % 100], *row]
        for p, row in zip(pairs.tolist(), means.T.tolist(), strict=True)
    ]
    lines = (",".join(map(str, row)) for row in [["subject", "activity", *columns.values()], *rows])
    out.write_text("\n".join(lines) + "\n")


def with_polars(folder: Path, out: Path) -> None:
    import polars as pl

    def scan(stem: str, name: str) -> pl.LazyFrame:
        return pl.scan_csv(
            files(folder, stem), has_header=False, new_columns=[name], quote_char=None
        )

    x = scan("X", "line").select(
        pl.col("line")
        .str.slice(16 * position, 16)
        .str.strip_chars_start()
        .cast(pl.Float64)
        .alias(name)
        for position, name in wanted_columns(folder).items()
    )
    parts = pl.collect_all(
        [scan("subject", "subject"), scan("y", "activity"), x], engine="streaming"
    )
    table = parts[0].hstack(parts[1]).hstack(parts[2])
    means = table.group_by("subject", "activity").mean().sort("subject", "activity")
    means.with_columns(pl.col("activity").replace_strict(activity_labels(folder))).write_csv(out)


if __name__ == "__main__":
    peer = {"pandas": with_pandas, "numpy": with_numpy, "polars": with_polars}[sys.argv[1]]
    peer(Path(sys.argv[2]), Path(sys.argv[3]))
