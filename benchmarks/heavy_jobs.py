"""Time the jobs that write or read all 561 features of every window, and other long jobs."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import comparison, execute, expect_the_same_values, peak_mib, print_comparisons, race

import har_tidy as har

HAR_TIDY = [sys.executable, "-m", "har_tidy"]


def heavy_jobs(real: Path, out: Path, rounds: int) -> None:
    run: list[object] = [*HAR_TIDY, "run", "--quiet", "--out"]
    windows = har.windows(real, features="all")
    exported = har.write(windows, out / "tidy_windows.csv")
    check = f"import har_tidy as h; assert h.check({str(exported)!r}, {str(real)!r})"

    jobs: dict[str, Callable[[], object]] = {
        "`har.write` of all windows": partial(har.write, windows, out / "written.csv"),
        "`to_csv`": partial(windows.to_csv, out / "pandas.csv", index=False),
        "`har.check` of that file": partial(har.check, exported, real),
        "`read_csv`": partial(pd.read_csv, exported),
        "`run --demo`": partial(execute, [*run, out / "demo", "--demo"]),
        "`run` on the real data": partial(execute, [*run, out / "real", real]),
    }
    times = race(jobs, rounds)
    expect_the_same_values(out / "written.csv", out / "pandas.csv")

    names = list(jobs)
    pairs = zip(names[::2], names[1::2], strict=True)
    print_comparisons([comparison(times, *pair) for pair in pairs])
    size, peak = exported.stat().st_size / 2**20, peak_mib([sys.executable, "-c", check])
    print(f"Checking that file of {size:.0f} MiB peaks at {peak:.0f} MiB.", end="\n\n")


def an_hour_from_a_phone(out: Path, rounds: int) -> None:
    """A made-up hour at 400 Hz, saved as phyphox saves its accelerometer and gyroscope."""
    random = np.random.default_rng(0)
    out.mkdir(parents=True)
    sensors = (("Accelerometer", "m/s^2", [9.8, 0, 0]), ("Gyroscope", "rad/s", [0, 0, 0]))
    for name, unit, level in sensors:
        count = 3600 * 400
        times = (np.arange(count) + random.uniform(0, 0.5, count)) / 400
        table = np.column_stack([times, random.normal(level, 1, (count, 3))])
        header = ",".join(['"Time (s)"', *(f'"{axis} ({unit})"' for axis in "XYZ")])
        np.savetxt(out / f"{name}.csv", table, "%.9E", ",", header=header, comments="")

    jobs: dict[str, Callable[[], object]] = {
        "`read_recording` and its features": lambda: har.read_recording(out).features(),
        "`read_csv` of its two files": lambda: [pd.read_csv(file) for file in out.iterdir()],
    }
    print_comparisons([comparison(race(jobs, rounds), *jobs)])
