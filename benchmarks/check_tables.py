"""Time `har-tidy check` on each published table in the test data's tables/ folders.

Usage: python benchmarks/check_tables.py SOURCE, with HAR_TIDY_TEST_DATA set. Each table gets a
process of its own, so the time includes starting Python and reading the data set.
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from har_tidy.support.markdown import table

TARGET_SECONDS = 5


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
    if not check_tables(Path(sys.argv[1]), Path(os.environ["HAR_TIDY_TEST_DATA"]) / "tables"):
        sys.exit(f"A table took more than {TARGET_SECONDS} s.")
