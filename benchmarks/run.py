"""Measure har_tidy beside its peers, check that all agree, and print Markdown tables.

    python benchmarks/run.py "UCI HAR Dataset.zip" recordings.zip --plain .venv/bin/python

Needs the `sensors` and `benchmark` extras, GNU time, R with data.table, and 2 GB of disk.
`--plain` is a Python with the README's install, which has no pyarrow for pandas to import.
"""

import argparse
import compileall
import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from heavy_jobs import an_hour_from_a_phone, heavy_jobs
from measure import comparison, print_comparisons, race
from peers import files, wanted_columns
from whole_runs import whole_runs

import har_tidy as har


def prepare(archive: Path, scratch: Path) -> dict[str, Path]:
    """The data set as published, ten times over, and re-saved with commas and with spaces."""
    with zipfile.ZipFile(archive) as zipped:
        zipped.extractall(scratch / "cache")
    real = scratch / "cache" / "UCI HAR Dataset"
    os.environ.update(HAR_TIDY_CACHE=str(real.parent), HAR_TIDY_OFFLINE="1")
    copies = {name: scratch / name for name in ("10x", "commas", "spaces")}
    for copy in copies.values():
        shutil.copytree(real, copy, ignore=shutil.ignore_patterns("Inertial Signals"))
    for stem in ("X", "y", "subject"):
        for file in files(copies["10x"], stem):
            file.write_bytes(file.read_bytes() * 10)
    for name, separator in (("commas", ","), ("spaces", " ")):
        for file in files(copies[name], "X"):
            np.savetxt(file, np.loadtxt(file), fmt="%.8g", delimiter=separator)
    return {"1x": real, "zip": archive, **copies}


def live_calls(folders: dict[str, Path], recordings: Path, rounds: int) -> None:
    real = folders["1x"]
    columns = list(wanted_columns(real))
    recording = joined_recordings(recordings, windows=len(har.load(real)))

    def loadtxt(usecols: list[int] | None) -> np.typing.NDArray[np.float64]:
        return np.vstack([np.loadtxt(file, usecols=usecols) for file in files(real, "X")])

    def read_csv(name: str, separator: str, usecols: list[int] | None) -> list[pd.DataFrame]:
        return [
            pd.read_csv(f, sep=separator, header=None, usecols=usecols)
            for f in files(folders[name], "X")
        ]

    np.testing.assert_array_equal(har.load(real).iloc[:, 3:], loadtxt(None))
    np.testing.assert_array_equal(har.model_data(real).X, loadtxt(None))
    for name in ("commas", "spaces"):
        pd.testing.assert_frame_equal(har.load(folders[name]), har.load(real), check_exact=True)
    load_66 = partial(har.load, features="mean-std")
    jobs: dict[str, Callable[[], object]] = {
        "`har.averages`": partial(har.averages, real),
        "`loadtxt` of 66 columns": partial(loadtxt, columns),
        "`har.load`": partial(har.load, real),
        "`loadtxt` of all columns": partial(loadtxt, None),
        "Loading a copy re-saved with commas": partial(load_66, folders["commas"]),
        "`read_csv` of 66 columns, commas": partial(read_csv, "commas", ",", columns),
        "Loading a copy re-saved with spaces": partial(load_66, folders["spaces"]),
        "`read_csv` of 66 columns, spaces": partial(read_csv, "spaces", " ", columns),
        "`har.model_data`": partial(har.model_data, real),
        "`read_csv` of all columns": partial(read_csv, "1x", r"\s+", None),
        "`har.extract_features` of 10,299 windows": partial(har.extract_features, *recording),
    }
    times = race(jobs, rounds)
    names = list(jobs)
    pairs = list(zip(names[:-1:2], names[1::2], strict=True))
    pairs += [(name, "`loadtxt` of all columns") for name in ("`har.model_data`", names[-1])]
    print_comparisons([comparison(times, *pair) for pair in pairs])


def joined_recordings(archive: Path, windows: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The real recordings end to end, cut to give this many windows."""
    with zipfile.ZipFile(archive) as zipped:
        acc, gyro = (
            pd.concat(
                pd.read_csv(zipped.open(name), sep=" ", header=None)
                for name in sorted(zipped.namelist())
                if f"RawData/{sensor}_" in name
            ).head(250 + 129 + 64 * (windows - 1))
            for sensor in ("acc", "gyro")
        )
    assert len(har.extract_features(acc, gyro)) == windows
    return acc, gyro


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", type=Path)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("--plain", type=Path, required=True)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    compileall.compile_dir(Path(har.__file__).parent, quiet=1)  # as pip did for the peers
    with tempfile.TemporaryDirectory() as scratch:
        folders = prepare(options.dataset, Path(scratch))
        whole_runs(folders, options.plain, Path(scratch) / "out", options.rounds)
        live_calls(folders, options.recordings, options.rounds)
        heavy_jobs(folders["1x"], Path(scratch) / "heavy", options.rounds)
        an_hour_from_a_phone(Path(scratch) / "phone", options.rounds)


if __name__ == "__main__":
    main()
