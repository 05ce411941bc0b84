"""Time several ways to do one job, in turn, so that a noisy moment hits them all alike."""

import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median

import pandas as pd

from har_tidy.support.markdown import table

Times = dict[str, list[float]]


def race(jobs: Mapping[str, Callable[[], object]], rounds: int) -> Times:
    times: Times = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: seconds[1:] for name, seconds in times.items()}  # the first round warms up


def ratio(one: list[float], other: list[float]) -> float:
    """The median of each round's ratio."""
    return median(a / b for a, b in zip(one, other, strict=True))


def execute(command: Sequence[object]) -> None:
    subprocess.run(list(map(str, command)), check=True)


def peak_mib(command: Sequence[object]) -> float:
    """By GNU time: a child forked from this large process would start at this process's size."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "kib"
        execute(["time", "-f", "%M", "-o", report, *command])
        return int(report.read_text()) / 1024


def comparison(times: Times, ours: str, theirs: str) -> list[str]:
    """A row of a table: each job's name and median time, and how the two compare."""
    cost = ratio(times[ours], times[theirs])
    verdict = f"{cost:.2f}x as long" if cost >= 0.5 else f"{1 / cost:.1f}x as fast"
    seconds = [f"{median(times[job]):.3f}" for job in (ours, theirs)]
    return [ours, seconds[0], theirs, seconds[1], verdict]


def print_comparisons(rows: Sequence[Sequence[str]]) -> None:
    print(table(["har_tidy", "Seconds:", "Compared with", "Seconds:", "Ratio:"], rows), end="\n\n")


def expect_the_same_values(one: Path, other: Path) -> None:
    expected = pd.read_csv(other)
    found = pd.read_csv(one).set_axis(expected.columns, axis=1)
    pd.testing.assert_frame_equal(found, expected, rtol=0, atol=1e-12)
