"""Time `har-tidy check` on each published table of the test data, and `har-tidy mark` on classes.

Usage: python benchmarks/check_tables.py SOURCE, with HAR_TIDY_TEST_DATA set. Each table gets a
process of its own, so the time includes starting Python and reading the data set.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from har_tidy.support.markdown import table

TARGET_SECONDS = 5
CLASS_SIZE = 40
OTHER_FILES = 500  # in a class of that size; one of them is large
LARGE_FILE_BYTES = 40_000_000
MOST_COST_OF_OTHER_FILES = 1.3
ROUNDS = 5


def check_tables(source: Path, tables: Path) -> bool:
    """Print the times for each folder, and return whether every table met the target."""
    rows, longest = [], 0.0
    for folder in sorted(path for path in tables.iterdir() if path.is_dir()):
        files = [file for file in sorted(folder.iterdir()) if file.name != "INDEX.tsv"]
        seconds = {file.name: _cpu_seconds(file, source) for file in files}
        slowest = max(seconds, key=seconds.__getitem__)
        times = [f"{median(seconds.values()):.1f}", f"{seconds[slowest]:.1f}"]
        rows.append([folder.name, str(len(files)), *times, slowest])
        longest = max(longest, seconds[slowest])
    headings = ["Folder", "Tables:", "Median CPU seconds:", "Most:", "Slowest table"]
    print(table(headings, rows), end="\n\n")
    return longest <= TARGET_SECONDS


def mark_classes(source: Path, tables: Path) -> bool:
    """Print the times, and return whether other files and a larger class cost no more than due."""
    classes = [(CLASS_SIZE, 0), (CLASS_SIZE, OTHER_FILES), (10 * CLASS_SIZE, 10 * OTHER_FILES)]
    runs: list[list[tuple[float, int]]] = [[] for _ in classes]
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(number)) for number in range(len(classes))]
        for folder, (size, other_files) in zip(folders, classes, strict=True):
            _write_class(folder, size, tables)
            _add_other_work(folder, size, other_files)
        for _ in range(ROUNDS):  # in turn, so that a noisy moment hits them all alike
            for folder, (size, _), measured in zip(folders, classes, runs, strict=True):
                measured.append(_marked(folder, size, source))

    seconds = [median(time for time, _ in measured) for measured in runs]
    peaks = [max(mib for _, mib in measured) for measured in runs]
    rows = zip(classes, seconds, peaks, strict=True)
    headings = ["Students:", "Other CSV files:", "Seconds:", "Peak MiB:"]
    print(table(headings, [[*sizes, f"{time:.1f}", mib] for sizes, time, mib in rows]))
    plain, cluttered, large = seconds
    grows_with_the_class = large <= 10 * cluttered and peaks[2] <= 10 * peaks[1]
    return cluttered <= MOST_COST_OF_OTHER_FILES * plain and grows_with_the_class


def _write_class(folder: Path, size: int, tables: Path) -> None:
    """Each student has a copy of a published table, and every fifth one a wrong one."""
    right, wrong = (sorted((tables / kind).iterdir()) for kind in ("right", "wrong"))
    wrong += [tables / "more/merge-unsorted.txt", tables / "unexplained/features-mixed.txt"]
    for number in range(size):
        files = right if number % 5 else wrong
        (folder / str(number)).mkdir(parents=True)
        shutil.copy(files[number % len(files)], folder / str(number))


def _add_other_work(folder: Path, size: int, count: int) -> None:
    """Made-up readings of air pollution, as another part of the course has them."""
    header = '"Date","sulfate","nitrate","ID"\n'
    rows = "".join(f'"2003-01-{n % 28 + 1:02}",{n % 97 / 7:.2f},NA,{n % 30}\n' for n in range(2000))
    for number in range(count):
        repeats = 1 if number % OTHER_FILES else LARGE_FILE_BYTES // len(rows)
        (folder / str(number % size) / f"{number}.csv").write_text(header + rows * repeats)


def _marked(folder: Path, size: int, source: Path) -> tuple[float, int]:
    """The seconds that the command takes, and its peak memory by GNU time."""
    arguments = ["mark", str(folder), "--source", str(source), "--out", f"{folder}-marks"]
    command = ["time", "-f", "%e %M", sys.executable, "-m", "har_tidy", *arguments]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"{size - size // 5} right, 0 incomplete, {size // 5} wrong" in result.stdout
    seconds, kib = result.stderr.split()[-2:]
    return float(seconds), int(kib) // 1024


def _cpu_seconds(file: Path, source: Path) -> float:
    command = [sys.executable, "-m", "har_tidy", "check", str(file), "--source", str(source)]
    before = os.times()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    after = os.times()
    if "Traceback" in result.stderr:
        raise RuntimeError(result.stderr)
    user = after.children_user - before.children_user
    return user + after.children_system - before.children_system


if __name__ == "__main__":
    folders = Path(sys.argv[1]), Path(os.environ["HAR_TIDY_TEST_DATA"]) / "tables"
    all_are_quick = check_tables(*folders)
    if not mark_classes(*folders):
        sys.exit("Other files, or a larger class, made marking slower than they should.")
    if not all_are_quick:
        sys.exit(f"A table took more than {TARGET_SECONDS} s.")
