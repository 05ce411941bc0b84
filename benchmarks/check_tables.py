"""Time `har-tidy check` on each published table of the test data, and on a class's folder.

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
CLASS_SIZES = (100, 200, 400)
READ_ALL = """
import pathlib, sys, pandas
for file in pathlib.Path(sys.argv[1]).glob("*/*"):
    pandas.read_csv(file, sep={".csv": ",", ".tsv": "\\t"}.get(file.suffix, " "))
"""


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


def check_classes(source: Path, tables: Path) -> None:
    """Each student has a copy of a published table, and every fifth one a wrong one."""
    right, wrong = (sorted((tables / kind).iterdir()) for kind in ("right", "wrong"))
    wrong += [tables / "more/merge-unsorted.txt", tables / "unexplained/features-mixed.txt"]
    rows = []
    for size in CLASS_SIZES:
        with tempfile.TemporaryDirectory() as folder:
            for number in range(size):
                files = right if number % 5 else wrong
                Path(folder, str(number)).mkdir()
                shutil.copy(files[number % len(files)], Path(folder, str(number)))
            marking = ["-m", "har_tidy", "check", folder, "--source", str(source)]
            seconds, mib, output = _measured(marking)
            assert f"{size - size // 5} right, {size // 5} wrong" in output
            rows.append([size, seconds, mib, _measured(["-c", READ_ALL, folder])[0]])
    print(table(["Tables:", "Seconds:", "Peak MiB:", "Seconds for `read_csv`:"], rows))


def _measured(arguments: list[str]) -> tuple[str, int, str]:
    """A Python process's seconds, its peak memory by GNU time, and its output."""
    command = ["time", "-f", "%e %M", sys.executable, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if "Traceback" in result.stderr:
        raise RuntimeError(result.stderr)
    seconds, kib = result.stderr.split()[-2:]
    return f"{float(seconds):.1f}", int(kib) // 1024, result.stdout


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
    check_classes(*folders)
    if not all_are_quick:
        sys.exit(f"A table took more than {TARGET_SECONDS} s.")
